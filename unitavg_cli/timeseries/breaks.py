"""Chow's test for a break in all coefficients at a known date."""

import numpy as np

from unitavg_cli.numerics.arrays import Floats
from unitavg_cli.numerics.ols import fit_ols


def chow_test(samples: Floats, split: int) -> tuple[Floats, Floats]:
    """F and its p-value for `samples` (..., T, p + 1), whose second regime starts at row `split`.

    Both are NaN where a regime cannot be fitted.
    """
    from scipy.special import fdtrc

    size = samples.shape[-1] - 1
    whole, before, after = map(fit_ols, (samples, samples[..., :split, :], samples[..., split:, :]))
    apart = np.where(before.usable & after.usable, before.residual_sum + after.residual_sum, np.nan)
    freedom = whole.rows - 2 * size
    statistic = np.maximum(whole.residual_sum - apart, 0) / size * freedom / apart
    return statistic, fdtrc(size, freedom, statistic)
