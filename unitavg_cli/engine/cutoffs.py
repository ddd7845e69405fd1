"""The work at each cutoff: fit every unit, then forecast by every fitted scheme."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from unitavg_cli.averaging.estimator import Estimator, UnitAverages
from unitavg_cli.averaging.focus import Index
from unitavg_cli.config.forecast import Window
from unitavg_cli.numerics.arrays import Floats, Ints, Mask, complete, row_dot
from unitavg_cli.numerics.fits import LinearFits
from unitavg_cli.numerics.ols import Covariance, fit_expanding, fit_ols
from unitavg_cli.timeseries.shrinkage import Shrinkage

OTHERS = -1  # the lender that stands for all those with the smallest weights


@dataclass(frozen=True)
class Method:
    estimator: Estimator  # with the schemes that weigh units
    shrinkages: list[Shrinkage]
    covariance: Covariance
    hac_lags: int | None
    lenders: int  # how many of a target's weights are kept

    @property
    def titles(self) -> list[str]:
        return [scheme.title for scheme in (*self.estimator.schemes, *self.shrinkages)]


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
    """For S schemes, of which W weigh units; N units and C cutoffs. NaN where a unit sat out."""

    forecasts: Floats  # (C, S, N), of the regression's outcome
    own_weight: Floats  # (C, W, N)
    effective_lenders: Floats  # (C, W, N)
    singular: Mask  # (C, N): had its data, and still could not be fitted
    t_sums: Floats  # (C, 2, p): Σ |t| and Σ t over the units
    weights: list[SparseWeights]  # at the latest cutoff

    @classmethod
    def joined(cls, parts: list["Fitted"]) -> "Fitted":
        return cls(
            np.concatenate([part.forecasts for part in parts]),
            np.concatenate([part.own_weight for part in parts]),
            np.concatenate([part.effective_lenders for part in parts]),
            np.concatenate([part.singular for part in parts]),
            np.concatenate([part.t_sums for part in parts]),
            parts[-1].weights,
        )


def fit_batch(batch: CutoffBatch) -> Fitted:
    method, (units, length, size) = batch.method, batch.samples.shape
    weighing = len(method.estimator.schemes)
    fitted = Fitted(
        np.full((batch.cutoffs, len(method.titles), units), np.nan),
        np.full((batch.cutoffs, weighing, units), np.nan),
        np.full((batch.cutoffs, weighing, units), np.nan),
        np.zeros((batch.cutoffs, units), bool),
        np.zeros((batch.cutoffs, 2, size - 1)),
        [],
    )
    for step, fits in enumerate(_fits(batch)):
        latest = np.ascontiguousarray(batch.samples[:, length - batch.cutoffs + step, :-1])
        has_data = (fits.rows >= batch.needed_rows) & complete(latest)
        fitted.singular[step] = has_data & ~fits.usable
        if not (present := has_data & fits.usable).any():
            continue
        lenders = fits[present]
        t_values = lenders.coefficients / np.maximum(lenders.standard_errors, 1e-300)
        fitted.t_sums[step] = np.abs(t_values).sum(axis=0), t_values.sum(axis=0)

        for index, scheme in enumerate(method.shrinkages, weighing):
            coefficients = scheme.coefficients(lenders)
            fitted.forecasts[step, index, present] = row_dot(coefficients, latest[present])
        fits = replace(fits, usable=present)
        for averages in method.estimator.for_units(fits, Index(latest), present):
            cell = step, averages.scheme, averages.targets
            fitted.forecasts[cell] = averages.estimates
            fitted.own_weight[cell] = averages.own_weights
            fitted.effective_lenders[cell] = averages.effective_lenders
            if batch.is_latest and step == batch.cutoffs - 1:
                title = method.titles[averages.scheme]
                fitted.weights.append(largest_weights(title, averages, method.lenders))
    return fitted


def _fits(batch: CutoffBatch) -> Iterator[LinearFits]:
    """At each cutoff, on the rows whose outcome is known by then."""
    method, last = batch.method, batch.samples.shape[1] - batch.horizon
    ends = range(last - batch.cutoffs + 1, last + 1)
    if batch.window == "expanding" and method.covariance == "classical":
        yield from fit_expanding(batch.samples[:, :last], ends[0])
        return
    for end in ends:
        start = 0 if batch.window == "expanding" else end - batch.window
        yield fit_ols(batch.samples[:, start:end], method.covariance, method.hac_lags)


def largest_weights(scheme: str, averages: UnitAverages, most: int) -> SparseWeights:
    """Keep each target's `most` largest weights, and the sum of the others."""
    weights, floor = averages.weights, np.zeros((len(averages.weights), 1))
    if weights.shape[1] > most:
        floor = np.partition(weights, -most - 1, axis=1)[:, -most - 1, None]
    kept = weights > floor
    listed = np.column_stack([weights * kept, (weights * ~kept).sum(axis=1)])
    rows, columns = np.nonzero(listed)
    lenders = np.append(averages.lenders, OTHERS)[columns]
    return SparseWeights(scheme, averages.targets[rows], lenders, listed[rows, columns])
