"""`average`: the paper's estimator for any focus, on estimates made anywhere."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, get_args

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from pydantic import ValidationError

from unitavg_cli.api.inputs import as_fits
from unitavg_cli.averaging.focus import numerical_gradient
from unitavg_cli.averaging.problem import Problem, UnitAttributes
from unitavg_cli.averaging.schemes import LargeN, Scheme, checked_weights
from unitavg_cli.averaging.solvers import Loss, SolverName, choose_solver
from unitavg_cli.config.choices import choose
from unitavg_cli.config.registry import SCHEMES
from unitavg_cli.config.validation import explain
from unitavg_cli.errors import InputError, suggestion
from unitavg_cli.numerics.arrays import Floats

ByUnit = ArrayLike | Sequence[Any] | Mapping[Any, Any]


@dataclass(frozen=True, eq=False)
class Average:
    estimate: float
    weights: "pd.Series[float]"  # by unit


def average(
    estimates: ByUnit,
    covariances: ByUnit | None = None,
    *,
    focus: Callable[[Floats], float],
    target: Hashable,
    scheme: str | Mapping[str, Any] | Scheme = "fixed_n",
    gradient: Callable[[Floats], ArrayLike] | None = None,
    loss: Loss = "squared",
    solver: SolverName = "fast",
) -> Average:
    """Estimate `focus` for the unit `target` as a weighted mean of all units' values of it.

    `estimates` (N, p) and `covariances` (N, p, p) are arrays or dicts by unit. The covariances are
    those of the estimates, not T times them. statsmodels results carry their own.
    `focus` maps a unit's parameters (p,) to a number; its `gradient` is numerical unless given.
    `scheme` is written as in a config, such as `{"top_units": {"count": 5}}`.
    """
    for name, value, allowed in (("loss", loss, Loss), ("solver", solver, SolverName)):
        if value not in get_args(allowed):
            raise InputError(f"Unknown {name} {value!r}. {suggestion(value, get_args(allowed))}")
    if not callable(focus) or not (gradient is None or callable(gradient)):
        raise InputError("focus and gradient must be functions, such as lambda theta: theta[0].")
    units, fits = as_fits(estimates, covariances)
    if target not in units:
        raise InputError(f"Unknown target {target!r}. {suggestion(target, map(str, units))}")
    position, ids = units.index(target), [str(unit) for unit in units]

    pairs = zip(units, fits.coefficients, strict=True)
    values = np.array([_finite(focus(theta.copy()), 1, "focus", unit)[0] for unit, theta in pairs])
    own = fits.coefficients[position].copy()
    slope = (
        gradient(own)
        if gradient
        else numerical_gradient(focus, own, fits.standard_errors[position])
    )
    problem = Problem(
        fits,
        np.array([position]),
        _finite(slope, len(own), "gradient", target)[None],
        UnitAttributes(np.array(ids)),
        choose_solver(solver, loss),
    )
    weights = checked_weights(_scheme(scheme, ids), problem)[0]
    weights.flags.writeable = False
    return Average(float(weights @ values), pd.Series(weights, units, name="weight", copy=False))


def _finite(result: ArrayLike, size: int, what: str, unit: Hashable) -> Floats:
    numbers = np.ravel(np.asarray(result, dtype=float))
    if len(numbers) != size or not np.isfinite(numbers).all():
        raise InputError(
            f"Unit {unit!r}: the {what} gave {numbers}, expected {size} finite number(s)."
        )
    return numbers


def _scheme(given: Any, ids: list[str]) -> Scheme:
    try:
        scheme = choose(SCHEMES, "scheme", dict(given) if isinstance(given, Mapping) else given)
    except ValidationError as failure:
        key, cause = explain(failure, given)
        raise InputError(f"{'.'.join(map(str, ('scheme', *key)))}: {cause}") from None
    except ValueError as error:
        raise InputError(f"scheme: {error}") from None
    if not isinstance(scheme, Scheme):
        raise InputError(f"scheme: '{scheme.name}' does not weigh units. Choose one that does.")
    for unit in (isinstance(scheme, LargeN) and scheme.units) or ():
        if unit not in ids:
            raise InputError(f"scheme: unknown unit '{unit}'. {suggestion(unit, ids)}")
    return scheme
