"""The work at each cutoff: fit every unit, then forecast by every fitted scheme."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from unitavg_cli.averaging.estimator import Estimator, UnitAverages
from unitavg_cli.averaging.focus import Index
from unitavg_cli.config.forecast_keys import Window
from unitavg_cli.numerics.arrays import Floats, Ints, Mask, complete, row_dot
from unitavg_cli.numerics.fits import LinearFits
from unitavg_cli.numerics.ols import Covariance, fit_expanding, fit_ols
from unitavg_cli.timeseries.shrinkage import Shrinkage

OTHERS = -1  # the lender that stands for all those with the smallest weights
FITS_AT_ONCE = 3200  # enough to spread the cost of a NumPy call, and few enough for the cache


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
    coefficients: Floats  # (S, N, p): those that each unit's latest forecast was made with

    @classmethod
    def joined(cls, parts: list["Fitted"]) -> "Fitted":
        return cls(
            np.concatenate([part.forecasts for part in parts]),
            np.concatenate([part.own_weight for part in parts]),
            np.concatenate([part.effective_lenders for part in parts]),
            np.concatenate([part.singular for part in parts]),
            np.concatenate([part.t_sums for part in parts]),
            parts[-1].weights,
            parts[-1].coefficients,
        )


def fit_batch(batch: CutoffBatch) -> Fitted:
    # Once it has freed a block this large, glibc keeps smaller ones instead of mapping each anew.
    np.empty(30_000_000, np.uint8)
    method, (units, length, size) = batch.method, batch.samples.shape
    weighing = len(method.estimator.schemes)
    fitted = Fitted(
        np.full((batch.cutoffs, len(method.titles), units), np.nan),
        np.full((batch.cutoffs, weighing, units), np.nan),
        np.full((batch.cutoffs, weighing, units), np.nan),
        np.zeros((batch.cutoffs, units), bool),
        np.zeros((batch.cutoffs, 2, size - 1)),
        [],
        np.full((len(method.titles), units, size - 1), np.nan),
    )
    latest = np.ascontiguousarray(batch.samples[:, length - batch.cutoffs :, :-1].swapaxes(0, 1))
    for steps, fits in _fits(batch):
        has_data = (fits.rows >= batch.needed_rows) & complete(latest[steps])
        fitted.singular[steps] = has_data & ~fits.usable
        fits = replace(fits, usable=has_data & fits.usable)
        some = fits.usable.any(axis=1)
        steps, fits = steps[some], fits[some]
        if not len(steps):
            continue
        t_values = (
            fits.usable[..., None] * fits.coefficients / np.maximum(fits.standard_errors, 1e-300)
        )
        fitted.t_sums[steps] = np.stack([np.abs(t_values), t_values], axis=1).sum(axis=2)
        for index, scheme in enumerate(method.shrinkages, weighing):
            coefficients = scheme.coefficients(fits)
            forecasts = row_dot(coefficients, latest[steps])
            fitted.forecasts[steps, index] = np.where(fits.usable, forecasts, np.nan)
            fitted.coefficients[index] = coefficients[-1]
        for position, step in enumerate(steps):
            _average(batch, fits[position], latest[step], step, fitted)
    return fitted


def _average(
    batch: CutoffBatch, fits: LinearFits, latest: Floats, step: int, fitted: Fitted
) -> None:
    """Fill in one cutoff's forecasts by the schemes that weigh units."""
    method = batch.method
    for averages in method.estimator.for_units(fits, Index(latest), fits.usable):
        cell = step, averages.scheme, averages.targets
        fitted.forecasts[cell] = averages.estimates
        fitted.own_weight[cell] = averages.own_weights
        fitted.effective_lenders[cell] = averages.effective_lenders
        if batch.is_latest and step == batch.cutoffs - 1:
            title = method.titles[averages.scheme]
            fitted.weights.append(largest_weights(title, averages, method.lenders))
            borrowed = averages.weights.array() @ fits.coefficients[averages.lenders]
            fitted.coefficients[averages.scheme, averages.targets] = borrowed


def _fits(batch: CutoffBatch) -> Iterator[tuple[Ints, LinearFits]]:
    """Of a few cutoffs at a time, each on the rows whose outcome is known by then."""
    method, last = batch.method, batch.samples.shape[1] - batch.horizon
    ends, together = (
        np.arange(last - batch.cutoffs + 1, last + 1),
        max(FITS_AT_ONCE // len(batch.samples), 1),
    )
    if batch.window == "expanding" and method.covariance == "classical":
        found = fit_expanding(batch.samples[:, :last], ends[0], together)
    else:
        together = 1 if batch.window == "expanding" else together
        starts = ends * 0 if batch.window == "expanding" else ends - batch.window
        windows = [batch.samples[:, start:end] for start, end in zip(starts, ends, strict=True)]
        stacks = (
            np.stack(windows[step : step + together]) for step in range(0, len(ends), together)
        )
        found = (fit_ols(stack, method.covariance, method.hac_lags) for stack in stacks)
    steps = np.split(np.arange(batch.cutoffs), range(together, batch.cutoffs, together))
    return zip(steps, found, strict=True)


def largest_weights(scheme: str, averages: UnitAverages, most: int) -> SparseWeights:
    """Keep each target's `most` largest weights, and the sum of the others."""
    weights, floor = averages.weights.array(), np.zeros((len(averages.targets), 1))
    if weights.shape[1] > most:
        floor = np.partition(weights, -most - 1, axis=1)[:, -most - 1, None]
    kept = weights > floor
    listed = np.column_stack([weights * kept, (weights * ~kept).sum(axis=1)])
    rows, columns = np.nonzero(listed)
    lenders = np.append(averages.lenders, OTHERS)[columns]
    return SparseWeights(scheme, averages.targets[rows], lenders, listed[rows, columns])
