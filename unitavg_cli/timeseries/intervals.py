"""Forecast intervals from the errors observed by each cutoff.

Each series has a scale: its recent mean absolute error. The half-width is that scale times a
quantile, over all series, of past errors divided by the scale that held when they were made.
Past its first few errors, a series' scale depends on no other's size.
"""

import numpy as np

from unitavg_cli.numerics.arrays import Floats, ratio, shift

LEVELS = (80, 95)
MEMORY = 240  # cutoffs whose errors count in the quantiles
FADE, LONG_FADE = 0.9, 0.99  # what an error counts, beside one that is a period younger
RECENT_SHARE = 0.5  # of the scale; the rest is the long-run mean
CAP = 3.0  # no error counts for more than so many scales
MINIMUM_ERRORS = 20
FEW_ERRORS = 6  # until a series has so many, its scale leans on the others'
PRIOR_ERRORS = 4  # independent ones, which the tail is taken to rest on from the start
LEAST_DEVIATION = (1.05, 1.25)  # of that t, in scales, for each level; a normal's is 1.25
_BINS = np.geomspace(0.1, 100, 695)  # of standardised errors: 1 % apart


def half_widths(errors: Floats, horizon: int, pooled: int | None = None) -> Floats:
    """(levels, S, R, C) for errors (S, R, C), of which column c is known `horizon` later.

    Each of the S schemes has its own quantiles, from its first `pooled` series. The others are
    their totals.
    """
    size = np.abs(errors)
    scale = _scales(size.reshape(-1, size.shape[-1]), horizon).reshape(size.shape)
    _steady_the_first(scale, size, horizon)
    quantiles = [
        _scheme_quantiles(*pair, horizon)
        for pair in zip(size[:, :pooled], scale[:, :pooled], strict=True)
    ]
    widths: Floats = np.stack(quantiles, axis=1)[:, :, None, :] * scale
    return widths


def _scheme_quantiles(size: Floats, scale: Floats, horizon: int) -> Floats:
    quantiles = _quantiles(ratio(size, scale), horizon)
    # No error was made under a known scale yet: today's scale stands in.
    for cutoff in np.flatnonzero(np.isnan(quantiles[0]))[horizon:]:
        past = ratio(size[:, : cutoff - horizon + 1], scale[:, cutoff, None])
        if len(past := np.sort(past[~np.isnan(past)])) >= MINIMUM_ERRORS:
            quantiles[:, cutoff] = past[
                np.ceil(np.array(LEVELS) * (len(past) + 1) / 100).astype(int) - 1
            ]
    return np.maximum(quantiles, _least_quantiles(size, horizon))


def _scales(size: Floats, horizon: int) -> Floats:
    """Each series' scale, as known at each cutoff (R, C)."""
    scale = np.full(size.shape[::-1], np.nan)
    fades, shares = np.c_[[FADE, LONG_FADE]], np.array([RECENT_SHARE, 1 - RECENT_SHARE])
    total, weight = np.zeros((2, 2, len(size)))
    for cutoff, latest in enumerate(size.T[: max(len(scale) - horizon, 0)].copy(), horizon):
        known = latest >= 0
        # One shock may raise the scale, but not hold it up for years.
        cap = np.where(weight[1] > 3, CAP * scale[cutoff - 1], np.inf)
        total = fades * total + np.where(known, np.fmin(latest, np.where(cap > 0, cap, np.inf)), 0)
        weight = fades * weight + known
        scale[cutoff] = shares @ ratio(total, weight)
    return np.ascontiguousarray(scale.T)


def _steady_the_first(scale: Floats, size: Floats, horizon: int) -> None:
    """One error may be near 0 by luck. Draws such scales toward the median, at most halfway."""
    known = ~np.isnan(size).all(axis=0)
    seen = shift(known.cumsum(axis=1) * 1.0, horizon)
    for cutoff in np.flatnonzero(((seen > 0) & (seen < FEW_ERRORS)).any(axis=0)):
        share = np.maximum(FEW_ERRORS - seen[:, cutoff], 0) / (2 * FEW_ERRORS - 2)
        for own in scale[..., cutoff]:
            if (own > 0).any():
                usual = np.median(own[own > 0])
                drawn = usual * np.maximum(own / usual, 0.1) ** (1 - share)
                own[:] = np.where(share > 0, drawn, own)


def _quantiles(standardised: Floats, horizon: int) -> Floats:
    """(levels, C), from counts in fine bins: far faster than sorting at each cutoff."""
    cutoffs, known = standardised.shape[1], ~np.isnan(standardised)
    step = np.log(_BINS[1] / _BINS[0])
    bins = np.ceil(np.log(np.clip(standardised[known], *_BINS[[0, -2]]) / _BINS[0]) / step)
    cells = np.nonzero(known)[1] * len(_BINS) + bins.astype(np.intp)
    counts = np.bincount(cells, minlength=cutoffs * len(_BINS)).reshape(cutoffs, -1).cumsum(axis=0)
    counts[MEMORY:] -= counts[:-MEMORY].copy()
    below = counts.cumsum(axis=1)
    total = below[:, -1]
    ranks = np.minimum(np.ceil(np.c_[list(LEVELS)] * (total + 1) / 100), total)
    found = _BINS[[np.searchsorted(row, rank) for row, rank in zip(below, ranks.T, strict=True)],].T
    return shift(np.where(total >= MINIMUM_ERRORS, found, np.nan), horizon)


def _least_quantiles(size: Floats, horizon: int) -> Floats:
    """Errors overlap in time and move together, so a short record says little of the tails.

    The quantiles are at least those of Student's t for as many errors as do not overlap.
    """
    from scipy.special import stdtrit

    record = np.nan_to_num(shift((~np.isnan(size).all(axis=0)).cumsum() * 1.0, horizon))
    freedom = PRIOR_ERRORS + np.minimum(record, MEMORY) / horizon
    student = stdtrit(freedom, 0.5 + np.c_[list(LEVELS)] / 200)
    least: Floats = student * np.c_[list(LEAST_DEVIATION)]
    return least
