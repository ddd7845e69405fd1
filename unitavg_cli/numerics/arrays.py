"""Array types and the few array helpers that the core shares."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Mask = NDArray[np.bool_]

FADING_BLOCK = 32  # periods that one matrix product takes, in place of a loop over each


def row_dot(left: Floats, right: Floats) -> Floats:
    """Dot products along the last axis."""
    product: Floats = np.vecdot(left, right)
    return product


@cache
def pairs(size: int) -> tuple[Ints, ...]:
    """All j and k with j ≤ k."""
    return np.triu_indices(size)


def shift(series: Floats, steps: int) -> Floats:
    """Move values later along the last axis (earlier if negative), padding with NaN."""
    moved = np.full_like(series, np.nan)
    kept = max(series.shape[-1] - abs(steps), 0)
    if steps >= 0:
        moved[..., steps:] = series[..., :kept]
    else:
        moved[..., :kept] = series[..., -steps:]
    return moved


def complete(rows: Floats) -> Mask:
    """Which rows (..., k) have no NaN."""
    found: Mask = ~np.isnan(rows @ np.ones(rows.shape[-1]))  # much faster than `any` on short rows
    return found


def triangle(matrices: Floats) -> Floats:
    """The R of QR."""
    return np.asarray(np.linalg.qr(matrices, mode="r"))


def inverse(matrices: Floats) -> Floats:
    return np.asarray(np.linalg.inv(matrices), dtype=float)


def ratio(numerator: Floats, denominator: Floats) -> Floats:
    """A quotient that is NaN, without a warning, where the denominator is 0."""
    return numerator / np.where(denominator == 0, np.nan, denominator)


def logarithm(values: Floats) -> Floats:
    """Of counts. A count of 0 is taken as a half."""
    return positive_log(np.where(values == 0, 0.5, values))


def positive_log(values: Floats) -> Floats:
    """NaN, without a warning, where there is no logarithm."""
    return np.log(np.where(values > 0, values, np.nan))


def known_mean(values: Floats, axis: int) -> Floats:
    """The mean of the values that are not NaN; NaN where there are none."""
    total: Floats = values.sum(axis=axis)
    if values.shape[axis] and not np.isnan(total).any():
        return np.asarray(total / values.shape[axis])
    return ratio(np.nansum(values, axis=axis), (~np.isnan(values)).sum(axis=axis))


def group_sums(weights: Floats | Mask, values: Floats) -> Floats:
    """Weighted sums (..., G, T) of values (..., N, T). A sum is NaN if one of its parts is."""
    gaps, weights = np.isnan(values), np.asarray(weights, dtype=float)
    if not gaps.any():
        return weights @ values
    sums = weights @ np.where(gaps, 0, values)
    return np.where(np.abs(weights) @ gaps.astype(float) > 0, np.nan, sums)


def square_root(matrices: Floats) -> Floats:
    """L with L L' = the matrix, for positive semi-definite matrices (..., p, p)."""
    # Scaling to unit diagonal keeps small variances accurate beside large ones.
    scale = np.sqrt(np.maximum(np.diagonal(matrices, axis1=-2, axis2=-1), 0))[..., None]
    divisor = np.where(scale > 0, scale, 1)
    values, vectors = np.linalg.eigh(matrices / divisor / divisor.mT)
    root: Floats = scale * vectors * np.sqrt(np.maximum(values, 0))[..., None, :]
    return root


def last_periods(series: Floats, count: int) -> Floats:
    """The end of a series (..., T), with NaN in front if it is shorter than `count`."""
    padding = np.full((*series.shape[:-1], max(count - series.shape[-1], 0)), np.nan)
    return np.concatenate([padding, series[..., -count:]], axis=-1)


def running_mean(series: Floats) -> Floats:
    """Of the known values so far, along the last axis."""
    return ratio(np.nancumsum(series, axis=-1), (~np.isnan(series)).cumsum(axis=-1))


def fading_sum(series: Floats, fade: float) -> Floats:
    """Of the known values so far, each counting `fade` times as much as the next."""
    rows = np.where(np.isnan(series), 0, series).reshape(-1, series.shape[-1])
    weights, total = _fading_weights(fade), np.empty(rows.shape)
    before = np.zeros((len(rows), 1))
    for start in range(0, rows.shape[1], FADING_BLOCK):
        block = slice(start, start + FADING_BLOCK)
        with_before = np.hstack([before, rows[:, block]])
        size = with_before.shape[1]
        total[:, block] = with_before @ weights[:size, 1:size]
        before = total[:, block][:, -1:]
    return total.reshape(series.shape)


@cache
def _fading_weights(fade: float) -> Floats:
    """What the period of each row counts in that of each column."""
    periods = np.arange(FADING_BLOCK + 1)
    return np.triu(fade ** np.abs(periods - periods[:, None]).astype(float))


def fading_count(series: Floats, fade: float) -> Floats:
    """The weights that `fading_sum` has used. Series with the same gaps share one row of them."""
    known = ~np.isnan(series)
    first = known.reshape(-1, known.shape[-1])[:1]
    if known.ndim > 1 and (known == first).all():
        known = first.reshape([1] * (known.ndim - 1) + [-1])
    return fading_sum(known.astype(float), fade)


def fading_mean(series: Floats, fade: float) -> Floats:
    return ratio(fading_sum(series, fade), fading_count(series, fade))
