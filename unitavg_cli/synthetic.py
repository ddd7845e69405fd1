"""The demo's made-up panel: the real districts, with invented rates."""

import numpy as np
import pandas as pd

from unitavg_cli.numerics.arrays import Floats

SEED = 2007
MONTHS = pd.period_range("2007-05", periods=202, freq="M")


def synthetic_rates(register: pd.DataFrame) -> pd.DataFrame:
    """Log rates are a level, a trend, a season, and national, regional and local factors."""
    random = np.random.default_rng(SEED)
    units, time = len(register), np.arange(len(MONTHS))

    def per_unit(mean: float, deviation: float) -> Floats:
        return random.normal(mean, deviation, (units, 1))

    def persistent(count: int, memory: float, size: float) -> Floats:
        path = random.normal(0, size, (count, len(time)))
        for now in time[1:]:
            path[:, now] += memory * path[:, now - 1]
        return path

    east = (register["east_west"] == "east").to_numpy()[:, None]
    north = (register["lat"].to_numpy()[:, None] - 51) / 3
    level = per_unit(1.6, 0.2) + 0.2 * north + 0.45 * east
    trend = -(per_unit(0.3, 0.08) + 0.3 * east) * (1 - np.exp(-time / 110))
    angle = 2 * np.pi * (MONTHS.month.to_numpy() - 2) / 12
    season = np.abs(per_unit(0.055, 0.025)) * np.cos(angle) + per_unit(0.03, 0.008) * np.cos(
        2 * angle
    )
    cycle = per_unit(1, 0.25) * persistent(1, 0.85, 0.003).cumsum(axis=1)
    directorate, names = pd.factorize(register["directorate"])
    regional = persistent(len(names), 0.95, 0.005)[directorate]
    rates = np.exp(level + trend + season + cycle + regional + persistent(units, 0.93, 0.008))

    frame = pd.DataFrame(rates.T, MONTHS, register["name"].to_numpy())
    frame["Deutschland"] = np.average(rates, axis=0, weights=register["labour_force"])
    return frame.round(1)
