"""What is asked of the fits, and the answer for one set of them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from unitavg_cli.averaging.focus import Index, Link, LongRun
from unitavg_cli.averaging.problem import Problem, UnitAttributes, blocks
from unitavg_cli.averaging.schemes import Scheme, checked_weights
from unitavg_cli.averaging.solvers import Solver
from unitavg_cli.config import estimate as settings
from unitavg_cli.errors import SettingError, suggestion
from unitavg_cli.numerics.arrays import Floats, Ints, Mask, row_dot
from unitavg_cli.numerics.fits import Fits
from unitavg_cli.options import Named

UNIT_ROOT = 1 - 1e-6  # rounded data can give a persistence of 1, less float noise


@dataclass(frozen=True)
class Answer:
    """Of one scheme, for some targets."""

    scheme: int
    targets: Ints  # (m,)
    lenders: Ints  # (n,)
    weights: Floats  # (m, n)
    estimates: Floats  # (m,)


@dataclass(frozen=True)
class Estimand:
    focus: Index | LongRun  # an Index has a point for each of the N units
    targets: Mask  # (N,)
    schemes: list[Scheme]
    attributes: UnitAttributes
    solver: Solver

    def has_focus(self, fits: Fits) -> Mask:
        """A series that does not settle has no long-run effect."""
        if isinstance(self.focus, LongRun):
            return fits.usable & (fits.coefficients @ self.focus.persistence < UNIT_ROOT)
        return fits.usable

    def answers(self, fits: Fits, present: Mask) -> Iterator[Answer]:
        lenders, fits, attributes = np.flatnonzero(present), fits[present], self.attributes[present]
        for block in blocks(np.flatnonzero(self.targets[present]), max(len(lenders), 1)):
            focus = self.focus
            if isinstance(focus, Index):
                focus = replace(focus, point=focus.point[lenders[block]])
            problem = Problem(
                fits, block, focus.gradient(fits.coefficients[block]), attributes, self.solver
            )
            values = focus.values(fits.coefficients)
            for index, scheme in enumerate(self.schemes):
                weights = checked_weights(scheme, problem)
                yield Answer(index, lenders[block], lenders, weights, row_dot(weights, values))

    def estimates(self, fits: Fits, present: Mask) -> Floats:
        """(schemes, targets), NaN for a target that sits out."""
        estimates = np.full((len(self.schemes), len(present)), np.nan)
        for answer in self.answers(fits, present):
            estimates[answer.scheme, answer.targets] = answer.estimates
        return estimates[:, self.targets]


def build_focus(
    choice: Named, parameters: list[str], latest: Floats, coming: str, link: Link
) -> tuple[Index | LongRun, str]:
    """The focus that a config names, and words for it."""

    def vector(values: dict[str, float], default: Floats | float = 0) -> Floats:
        filled = np.broadcast_to(default, latest.shape).astype(float)
        for name, value in values.items():
            if name not in parameters:
                raise SettingError(
                    "focus", f"no parameter '{name}'. {suggestion(name, parameters)}"
                )
            filled[:, parameters.index(name)] = value
        return filled

    match choice:
        case settings.Coefficient(of=name):
            return Index(vector({name: 1})), f"the coefficient {name}"
        case settings.LinearCombination(weights=weights):
            terms = " + ".join(f"{weight:g} × {name}" for name, weight in weights.items())
            return Index(vector(weights)), terms.replace("+ -", "− ")
        case settings.ConditionalMean(at=at):
            point = vector(at, latest)
            for name in np.array(parameters)[np.isnan(point).all(axis=0)]:
                raise SettingError(
                    "focus", f"{name} is not known for {coming}. Give it under 'at', or set as_of."
                )
            given = ", ".join(f"{name} = {value:g}" for name, value in at.items())
            return Index(
                point, link
            ), f"the conditional mean at {given or f'the regressors of {coming}'}"
        case settings.LongRunEffect(effect=effect, persistence=persistence):
            marks = (vector(dict.fromkeys(names, 1))[0] for names in (effect, persistence))
            return LongRun(*marks), f"the long-run effect of {' + '.join(effect)}"
    raise NotImplementedError(choice.name)
