"""The BA's rates are over a labour force that it fixes each May, for twelve months."""

import numpy as np

from unitavg_cli.numerics.arrays import Ints

NEW_BASE = 5  # May
RATE_ROUNDING = 0.05


def base_years(first_month: int, periods: int) -> Ints:
    return (first_month + np.arange(periods) - (NEW_BASE - 1)) // 12
