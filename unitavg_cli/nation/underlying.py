"""Split the nation's changes into a season, an underlying movement, and shocks."""

from dataclasses import dataclass

import numpy as np

from unitavg_cli.numerics.arrays import Floats, Mask, known_mean
from unitavg_cli.timeseries import seasons
from unitavg_cli.timeseries.shocks import SCALE_MEMORY, SCALE_MINIMUM

LIMIT = 3.0  # usual sizes, to which a surprise is cut
SHOCK = 9.0  # usual sizes, past which it is a shock and counts as 0


@dataclass(frozen=True)
class Underlying:
    """Of a series of T periods. Row t uses nothing later than t."""

    movement: Floats  # (T,): the change, without season and shocks
    seasonal: Floats  # (T, season): the usual changes of the coming year, which sum to 0
    after_shock: Mask  # (T,): less than a year after one
    shock_left: Floats  # (T,): what is left, in that year, of a shock that raised the series

    def seasonal_change(self, horizon: int) -> Floats:
        coming = np.arange(horizon) % self.seasonal.shape[1]
        change: Floats = self.seasonal[:, coming].sum(axis=1)
        return change


def underlying(series: Floats, season: int) -> Underlying:
    """A surprise is a change less its season and the last quarter's movement."""
    changes, quarter = seasons.changes(series), seasons.quarter(season)
    found = Underlying(
        movement=np.full(len(series), np.nan),
        seasonal=np.full((len(series), season), np.nan),
        after_shock=np.zeros(len(series), bool),
        shock_left=np.zeros(len(series)),
    )
    if len(series) <= season:
        return found

    # The first year only starts the season off.
    memory = seasons.SeasonalMemory(1, season, seasons.DECAY)
    calm_changes = np.full(len(series), np.nan)
    found.movement[1 : season + 1] = known_mean(changes[1 : season + 1], axis=0)
    sizes: list[float] = []
    last_shock, last_rise, risen = -np.inf, -np.inf, 0.0
    for time in range(1, len(series)):
        calm_changes[time] = changes[time]
        if time > season:
            adjusted = changes[time] - found.seasonal[time - 1, 0]
            trend = np.nan_to_num(known_mean(found.movement[time - quarter : time], axis=0))
            surprise, usual = float(adjusted - trend), _usual_size(sizes)
            # A shock seldom comes in one period, so the next ones are judged more strictly.
            threshold = LIMIT if time - last_shock <= quarter else SHOCK
            if abs(surprise) > SHOCK * usual:
                last_shock = time
                last_rise = time if surprise > 0 else last_rise
            if abs(surprise) > threshold * usual:
                surprise = 0.0
            elif not np.isnan(surprise):
                surprise = float(np.clip(surprise, -LIMIT * usual, LIMIT * usual))
                sizes.append(surprise)
            found.movement[time] = trend + surprise
            calm_changes[time] = found.movement[time] + found.seasonal[time - 1, 0]
            found.after_shock[time] = time - last_shock < season
            risen = risen + np.nan_to_num(adjusted) if time - last_rise <= season else 0.0
            found.shock_left[time] = max(risen, 0)
        year = slice(max(time - season, 0) + 1, max(time, season) + 1)
        drift = known_mean((calm_changes if time > season else changes)[year], axis=0)
        memory.learn(time, calm_changes[time, None] - drift)
        if time >= season:
            coming = np.nan_to_num([memory.expected(time + 1 + step)[0] for step in range(season)])
            found.seasonal[time] = coming - coming.mean()
    found.movement[: season + 1] = np.nan
    return found


def _usual_size(surprises: list[float]) -> float:
    recent = np.array(surprises[-SCALE_MEMORY:])
    size = np.sqrt(np.mean(recent**2)) if len(recent) >= SCALE_MINIMUM else 0
    return float(size) if size > 1e-12 else np.inf
