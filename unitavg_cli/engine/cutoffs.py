"""The work at each cutoff: fit every unit, then forecast by every fitted scheme."""

from dataclasses import dataclass

import numpy as np

from unitavg_cli.averaging.problem import Problem, UnitAttributes, blocks
from unitavg_cli.averaging.schemes import Scheme, checked_weights
from unitavg_cli.averaging.solvers import Solver
from unitavg_cli.config.forecast import Window
from unitavg_cli.numerics.arrays import Floats, Ints, Mask, row_dot
from unitavg_cli.numerics.fits import LinearFits
from unitavg_cli.numerics.ols import Covariance, fit_ols
from unitavg_cli.timeseries.shrinkage import Shrinkage

OTHERS = -1  # the lender that stands for all those with the smallest weights


@dataclass(frozen=True)
class Method:
    schemes: list[Scheme | Shrinkage]
    attributes: UnitAttributes
    solver: Solver
    covariance: Covariance
    hac_lags: int | None
    lenders: int  # how many of a target's weights are kept


@dataclass(frozen=True)
class CutoffBatch:
    """Some consecutive cutoffs of one window and horizon: one task for a worker."""

    method: Method
    samples: Floats  # (N, t, p + 1), ending at the last cutoff
    cutoffs: int
    window: Window
    needed_rows: int
    horizon: int
    is_latest: bool


@dataclass(frozen=True)
class SparseWeights:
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
    sparse_weights: list[SparseWeights]  # at the latest cutoff


def fit_batch(batch: CutoffBatch) -> Fitted:
    method, samples = batch.method, batch.samples
    units, length, size = samples.shape
    forecasts, own_weight, concentration = np.full(
        (3, batch.cutoffs, len(method.schemes), units), np.nan
    )
    singular, t_sum = (
        np.zeros((batch.cutoffs, units), bool),
        np.zeros((batch.cutoffs, size - 1)),
    )
    sparse_weights = []

    for step, cutoff in enumerate(range(length - batch.cutoffs, length)):
        end = cutoff - batch.horizon + 1  # later rows have their outcome after the cutoff
        start = 0 if batch.window == "expanding" else end - batch.window
        fits = fit_ols(samples[:, start:end], method.covariance, method.hac_lags)
        latest = samples[:, cutoff, :-1]
        complete = (fits.rows >= batch.needed_rows) & ~np.isnan(latest).any(axis=1)
        singular[step] = complete & ~fits.usable
        if not (present := complete & fits.usable).any():
            continue
        fits, latest, attributes = fits[present], latest[present], method.attributes[present]
        members = np.flatnonzero(present)
        t_sum[step] = _absolute_t(fits).sum(axis=0)

        for index, scheme in enumerate(method.schemes):
            if isinstance(scheme, Shrinkage):
                forecasts[step, index, members] = row_dot(scheme.coefficients(fits), latest)
        for targets in blocks(np.arange(len(members)), len(members)):
            problem = Problem(fits, targets, latest[targets], attributes, method.solver)
            for index, scheme in enumerate(method.schemes):
                if not isinstance(scheme, Scheme):
                    continue
                weights, cell = checked_weights(scheme, problem), (step, index, members[targets])
                forecasts[cell] = row_dot(weights, problem.linear_focus)
                own_weight[cell], concentration[cell] = (
                    weights[problem.own],
                    row_dot(weights, weights),
                )
                if batch.is_latest and cutoff == length - 1:
                    sparse_weights.append(
                        largest_weights(
                            scheme.title, weights, members[targets], members, method.lenders
                        )
                    )
    return Fitted(forecasts, own_weight, concentration, singular, t_sum, sparse_weights)


def largest_weights(
    scheme: str, weights: Floats, targets: Ints, lenders: Ints, most: int
) -> SparseWeights:
    """Keep each target's `most` largest weights, and the sum of the others."""
    floor = np.zeros((len(weights), 1))
    if weights.shape[1] > most:
        floor = np.partition(weights, -most - 1, axis=1)[:, -most - 1, None]
    kept = weights > floor
    listed = np.column_stack([weights * kept, (weights * ~kept).sum(axis=1)])
    rows, columns = np.nonzero(listed)
    return SparseWeights(
        scheme, targets[rows], np.append(lenders, OTHERS)[columns], listed[rows, columns]
    )


def _absolute_t(fits: LinearFits) -> Floats:
    return np.abs(fits.coefficients) / np.maximum(fits.standard_errors, 1e-300)
