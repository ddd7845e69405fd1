"""The unit averaging estimator, equation (1): μ̂(w) = Σ_j w_j μ(θ̂_j).

This is the one step from fits to an estimate. Forecasts, `estimate`, `average` and the simulation
all take it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from unitavg_cli.averaging.focus import Focus
from unitavg_cli.averaging.problem import Problem, UnitAttributes, blocks
from unitavg_cli.averaging.schemes import Scheme
from unitavg_cli.averaging.solvers import Solver
from unitavg_cli.averaging.weights import RestrictedWeights, Weights
from unitavg_cli.numerics.arrays import Floats, Ints, Mask
from unitavg_cli.numerics.fits import Fits


@dataclass(frozen=True)
class UnitAverages:
    """Of one scheme, for m targets and n lenders. Each draw of a batch has rows of its own."""

    scheme: int
    targets: Ints  # (m,)
    lenders: Ints  # (n,)
    weights: Weights | RestrictedWeights  # (m, n)
    own_weights: Floats  # (m,)
    estimates: Floats  # (m,)

    @property
    def effective_lenders(self) -> Floats:
        """1 / Σ w²: as many as equal weights would need to be as concentrated."""
        return 1 / self.weights.sum_of_squares()


@dataclass(frozen=True)
class Estimator:
    schemes: Sequence[Scheme]
    attributes: UnitAttributes
    solver: Solver

    def for_units(self, fits: Fits, focus: Focus, targets: Mask) -> Iterator[UnitAverages]:
        """Units that could not be fitted, or have no value of the focus, take no part."""
        present = takes_part(fits, focus)
        lenders, fits = np.flatnonzero(present), fits[present]
        among = replace(self, attributes=self.attributes[present])
        for block in blocks(np.flatnonzero(targets[present]), max(len(lenders), 1)):
            for averages in among.for_targets(fits, focus.of(lenders[block]), block):
                yield replace(averages, targets=lenders[block], lenders=lenders)

    def for_targets(self, fits: Fits, focus: Focus, targets: Ints) -> Iterator[UnitAverages]:
        """All units lend, and `focus` is that of the targets. `fits` may be a batch of draws."""
        problem = Problem(
            fits,
            targets,
            focus.gradient(fits.coefficients[..., targets, :]),
            self.attributes,
            self.solver,
            None if focus.is_linear else focus.values(fits.coefficients),
        )
        lenders = np.arange(fits.coefficients.shape[-2])
        for index, scheme in enumerate(self.schemes):
            weights = scheme.checked_weights(problem)
            estimates, own = weights.mean_of(problem.focus), weights.on(problem.own[1])
            yield UnitAverages(index, targets, lenders, weights, own, estimates)


def takes_part(fits: Fits, focus: Focus) -> Mask:
    return fits.usable & focus.is_defined(fits.coefficients)
