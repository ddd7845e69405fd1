"""Synthetic panels of any size."""

import numpy as np
import pandas as pd


def wide_panel(units, months):
    random = np.random.default_rng(units)
    path = random.normal(0, 0.02, (months, units)) + random.normal(0, 0.02, (months, 1))
    for month in range(1, months):
        path[month] += 0.95 * path[month - 1]
    periods = pd.period_range(end="2025-12", periods=months, freq="M", name="period")
    rates = random.uniform(3, 12, units) * np.exp(path)
    return pd.DataFrame(rates, periods, [f"Synthetic {unit}" for unit in range(units)]).round(2)
