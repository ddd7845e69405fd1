"""Synthetic panels of any size."""

import numpy as np
import pandas as pd

STATES, UNITS_PER_DISTRICT = 16, 27.5


def wide_panel(units, months):
    random = np.random.default_rng(units)
    path = random.normal(0, 0.02, (months, units)) + random.normal(0, 0.02, (months, 1))
    for month in range(1, months):
        path[month] += 0.95 * path[month - 1]
    periods = pd.period_range(end="2025-12", periods=months, freq="M", name="period")
    rates = random.uniform(3, 12, units) * np.exp(path)
    return pd.DataFrame(rates, periods, [f"Synthetic {unit}" for unit in range(units)]).round(2)


def municipalities(units, months):
    """Counts, most of them small, and a register that puts them in districts and states."""
    random = np.random.default_rng(units)
    districts = round(units / UNITS_PER_DISTRICT)
    district = np.sort(random.integers(0, districts, units))
    state = district * STATES // districts

    def persistent(series, memory, size):
        path = random.normal(0, size, (months, series))
        for month in range(1, months):
            path[month] += memory * path[month - 1]
        return path

    season = np.cos(np.arange(months) * np.pi / 6)[:, None] * random.uniform(0, 0.2, units)
    cycle = persistent(1, 0.85, 0.003).cumsum(axis=0) * random.normal(1, 0.25, units)
    local = persistent(districts, 0.95, 0.01)[:, district] + persistent(units, 0.93, 0.02)
    level = random.lognormal(np.log(35), 1.5, units)
    mean = level * np.exp(season + cycle + local)
    # Most of a month's unemployed were so in the month before, so the noise lasts.
    counts = np.maximum(mean + np.sqrt(mean) * persistent(units, 0.8, 0.6), 0).round().astype(int)

    periods = pd.period_range(end="2025-12", periods=months, freq="M", name="period")
    names = [f"Synthetic town {unit}" for unit in range(units)]
    angle = 2.4 * district  # the golden angle spreads the districts evenly over a disc
    radius = 3 * np.sqrt((district + 0.5) / districts)
    scatter = random.normal(0, 1.5 / np.sqrt(districts), (2, units))
    register = pd.DataFrame(
        {
            "id": [f"T{unit:05}" for unit in range(units)],
            "name": names,
            "land": [f"Synthetic state {number}" for number in state],
            "county": [f"Synthetic district {number}" for number in district],
            "lon": 10 + 1.6 * (radius * np.cos(angle) + scatter[0]),
            "lat": 51 + radius * np.sin(angle) + scatter[1],
        }
    )
    return pd.DataFrame(counts, periods, names), register
