"""Forecast intervals from the errors observed by each cutoff."""

import numpy as np

from unitavg_cli.numerics.arrays import Floats

LEVELS = (80, 95)
MEMORY = 36  # cutoffs whose errors count
FADE = 0.9  # what an error counts, beside one that is a period younger
PRIOR = 3.0  # a unit's scale starts from the panel's, as if from so many fresh errors
CAP = 5.0  # no error counts for more than so many scales
MINIMUM_ERRORS = 20


def half_widths(errors: Floats, horizon: int) -> Floats:
    """Half widths (levels, N, C) for errors (N, C), of which column c is known `horizon` later.

    Each unit has a scale: its fading mean absolute error. The width is that scale times a
    quantile, over all units, of past errors divided by the scale that held when they were made.
    """
    size = np.abs(errors)
    scale = _scales(size, horizon)
    standardised = (size / scale).T.copy()
    widths = np.full((len(LEVELS), *size.shape), np.nan)
    for cutoff in range(horizon, size.shape[1]):
        end = cutoff - horizon + 1
        past = standardised[max(end - MEMORY, 0) : end].ravel()
        past = np.sort(past[~np.isnan(past)])
        if len(past) < MINIMUM_ERRORS:
            # No error was made under a known scale yet: today's scale stands in.
            past = size[:, max(end - MEMORY, 0) : end] / scale[:, cutoff, None]
            past = np.sort(past[~np.isnan(past)])
        if len(past) >= MINIMUM_ERRORS:
            ranks = np.ceil(np.array(LEVELS) * (len(past) + 1) / 100).astype(int) - 1
            widths[:, :, cutoff] = np.outer(past[ranks], scale[:, cutoff])
    return widths


def _scales(size: Floats, horizon: int) -> Floats:
    """Each unit's fading mean absolute error, as known at each cutoff (N, C)."""
    scale = np.full(size.shape, np.nan)
    total, weight = np.zeros((2, len(size)))
    for cutoff in range(horizon, size.shape[1]):
        latest = size[:, cutoff - horizon]
        known = ~np.isnan(latest)
        # fmin: one shock may raise the scale, but not hold it up for years.
        counted = np.fmin(latest, CAP * scale[:, cutoff - 1])
        total, weight = FADE * total + np.where(known, counted, 0), FADE * weight + known
        if total.any():
            scale[:, cutoff] = (total + PRIOR * total.sum() / weight.sum()) / (weight + PRIOR)
    return scale
