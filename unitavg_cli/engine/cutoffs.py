"""The work at each cutoff: fit every unit, then forecast by every fitted scheme."""

from dataclasses import dataclass

import numpy as np

from unitavg_cli.config.forecast import Window
from unitavg_cli.core.arrays import Floats, Ints, Mask, row_dot
from unitavg_cli.core.fits import LinearFits
from unitavg_cli.core.ols import Covariance, fit_ols
from unitavg_cli.core.problem import Problem, Traits, blocks
from unitavg_cli.core.shrinkage import Shrinkage
from unitavg_cli.core.solvers import Solver
from unitavg_cli.core.weighting import Scheme, checked_weights

OTHERS = -1  # the lender that stands for all those with the smallest weights


@dataclass(frozen=True)
class Method:
    schemes: list[Scheme | Shrinkage]
    traits: Traits
    solver: Solver
    covariance: Covariance
    hac_lags: int | None
    lenders: int  # how many of a target's weights are kept


@dataclass(frozen=True)
class Stretch:
    """Some consecutive cutoffs of one window and horizon: one task for a worker."""

    method: Method
    samples: Floats  # (N, t, p + 1), ending at the last cutoff
    cutoffs: int
    window: Window
    needed_rows: int
    horizon: int
    is_latest: bool


@dataclass(frozen=True)
class Loans:
    """One scheme's weights for some targets, as a list."""

    scheme: str
    targets: Ints
    lenders: Ints
    weights: Floats


@dataclass(frozen=True)
class Fitted:
    """For S schemes, N units and C cutoffs. NaN where a unit sat out."""

    forecasts: Floats  # (C, S, N), of the regression's outcome
    own_weight: Floats  # (C, S, N)
    concentration: Floats  # (C, S, N): Σ w²
    singular: Mask  # (C, N): had its data, and still could not be fitted
    t_sum: Floats  # (C, p): Σ |t| over the units
    loans: list[Loans]  # at the latest cutoff


def fit_stretch(stretch: Stretch) -> Fitted:
    method, samples = stretch.method, stretch.samples
    units, length, size = samples.shape
    forecasts, own_weight, concentration = np.full(
        (3, stretch.cutoffs, len(method.schemes), units), np.nan
    )
    singular, t_sum = (
        np.zeros((stretch.cutoffs, units), bool),
        np.zeros((stretch.cutoffs, size - 1)),
    )
    loans = []

    for step, cutoff in enumerate(range(length - stretch.cutoffs, length)):
        end = cutoff - stretch.horizon + 1  # later rows have their outcome after the cutoff
        start = 0 if stretch.window == "expanding" else end - stretch.window
        fits = fit_ols(samples[:, start:end], method.covariance, method.hac_lags)
        latest = samples[:, cutoff, :-1]
        complete = (fits.rows >= stretch.needed_rows) & ~np.isnan(latest).any(axis=1)
        singular[step] = complete & ~fits.usable
        if not (present := complete & fits.usable).any():
            continue
        fits, latest, traits = fits[present], latest[present], method.traits[present]
        members = np.flatnonzero(present)
        t_sum[step] = _absolute_t(fits).sum(axis=0)

        for index, scheme in enumerate(method.schemes):
            if isinstance(scheme, Shrinkage):
                forecasts[step, index, members] = row_dot(scheme.coefficients(fits), latest)
        for targets in blocks(np.arange(len(members)), len(members)):
            problem = Problem(fits, targets, latest[targets], traits, method.solver)
            for index, scheme in enumerate(method.schemes):
                if not isinstance(scheme, Scheme):
                    continue
                weights, cell = checked_weights(scheme, problem), (step, index, members[targets])
                forecasts[cell] = row_dot(weights, problem.linear_focus)
                own_weight[cell], concentration[cell] = (
                    weights[problem.own],
                    row_dot(weights, weights),
                )
                if stretch.is_latest and cutoff == length - 1:
                    loans.append(
                        list_loans(scheme.title, weights, members[targets], members, method.lenders)
                    )
    return Fitted(forecasts, own_weight, concentration, singular, t_sum, loans)


def list_loans(scheme: str, weights: Floats, targets: Ints, lenders: Ints, most: int) -> Loans:
    """Keep each target's `most` largest weights, and the sum of the others."""
    floor = np.zeros((len(weights), 1))
    if weights.shape[1] > most:
        floor = np.partition(weights, -most - 1, axis=1)[:, -most - 1, None]
    kept = weights > floor
    listed = np.column_stack([weights * kept, (weights * ~kept).sum(axis=1)])
    rows, columns = np.nonzero(listed)
    return Loans(scheme, targets[rows], np.append(lenders, OTHERS)[columns], listed[rows, columns])


def _absolute_t(fits: LinearFits) -> Floats:
    return np.abs(fits.coefficients) / np.maximum(fits.standard_errors, 1e-300)
