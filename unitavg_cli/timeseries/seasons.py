"""Causal filters on series (N, T): the value at t uses nothing later than t."""

import numpy as np

from unitavg_cli.numerics.arrays import Floats, complete, known_mean, ratio, shift

DECAY = 0.7
# The usual size of a surprise is the root mean square of the last so many, and at least so many.
SCALE_MEMORY, SCALE_MINIMUM = 36, 6
# For a year after a surprise of so many times the limit, the limit is this low.
UPHEAVAL, AFTERMATH_LIMIT = 3.0, 0.1


def changes(series: Floats) -> Floats:
    return series - shift(series, 1)


def trailing_mean(series: Floats, span: int) -> Floats:
    """The mean of the known values among the last `span`."""
    total, known = np.zeros(series.shape), np.zeros(series.shape)
    for steps in range(min(span, series.shape[-1])):
        earlier = shift(series, steps)
        total += np.nan_to_num(earlier)
        known += ~np.isnan(earlier)
    return ratio(total, known)


class _SeasonalMemory:
    """For each month of the year, a mean of its changes in which each year back counts less."""

    def __init__(self, units: int, season: int, decay: float) -> None:
        self.season, self.decay = season, decay
        self.total, self.weight = np.zeros((2, season, units))

    def expected(self, time: int) -> Floats:
        return ratio(self.total[time % self.season], self.weight[time % self.season])

    def learn(self, time: int, change: Floats) -> None:
        month, known = time % self.season, ~np.isnan(change)
        self.total[month] = self.decay * self.total[month] + np.where(known, change, 0)
        self.weight[month] = self.decay * self.weight[month] + known


def expected_changes(series: Floats, season: int, decay: float) -> Floats:
    """The change that earlier years suggest for each period, up to a year ahead (N, T + season)."""
    memory = _SeasonalMemory(len(series), season, decay)
    expected = np.full((len(series), series.shape[1] + season), np.nan)
    for time, change in enumerate(changes(series).T):
        memory.learn(time, change)
        expected[:, time + season] = memory.expected(time)
    return expected


def last_years_change(series: Floats, horizon: int, season: int) -> Floats:
    """The change over the coming `horizon` periods, if the last year repeats itself."""
    years, periods = divmod(horizon, season)
    year_ago = shift(series, season)
    return years * (series - year_ago) + shift(series, season - periods) - year_ago


def without_shocks(series: Floats, season: int, limit: float) -> Floats:
    """The series with each surprise cut to `limit` times the usual size.

    A surprise is a change less its seasonal mean. What is cut off stays out of all later levels
    and seasonal means, so a shock is neither extrapolated nor expected again next year. The year
    after an upheaval is cut harder, or its recovery would pass for a season.
    """
    memory = _SeasonalMemory(len(series), season, DECAY)
    sizes, excess = np.full(series.shape, np.nan), np.zeros(series.shape)
    calm_from = np.zeros(len(series))
    for time, change in enumerate(changes(series).T):
        recent = sizes[:, max(time - SCALE_MEMORY, 0) : time]
        usual = np.sqrt(known_mean(recent**2, axis=1))
        usual[((~np.isnan(recent)).sum(axis=1) < SCALE_MINIMUM) | (usual < 1e-12)] = np.inf
        surprise = change - memory.expected(time)
        sizes[:, time] = np.minimum(np.abs(surprise), limit * usual)

        bound = usual * np.where(time < calm_from, min(AFTERMATH_LIMIT, limit), limit)
        calm_from[np.abs(surprise) > UPHEAVAL * limit * usual] = time + season + 1
        excess[:, time] = np.nan_to_num(surprise - np.clip(surprise, -bound, bound))
        memory.learn(time, change - excess[:, time])
    tamed: Floats = series - excess.cumsum(axis=1)
    return tamed


def common_pattern(years: Floats, factors: int) -> Floats:
    """Each unit's year (N, season) as a mix of the panel's few main seasonal shapes."""
    known = complete(years)
    if min(known.sum(), years.shape[1]) <= factors:
        return years
    shapes = np.linalg.svd(years[known], full_matrices=False).Vh[:factors]
    return np.where(known[:, None], years @ shapes.T @ shapes, years)
