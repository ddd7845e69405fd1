"""A structural time-series model: a level, two damped drifts, and a season that sums to zero.

    y_t = level_t + season_t + noise_t        level_t = level_{t−1} + fast_t + slow_t + shock_t

Each drift is an AR(1). A Kalman filter with fixed variances runs on each unit. The panel's common
movement is another matter: it has hardly any noise, and in some years it drifts far more. So it is
filtered as calm and as turbulent, and the two readings count by how likely they make the recent
past. A unit gets what this adds to its own filter's reading, times its loading on that movement.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from unitavg_cli.numerics.arrays import Floats, known_mean, ratio, shift
from unitavg_cli.timeseries import seasons
from unitavg_cli.timeseries.aggregate import aggregate
from unitavg_cli.timeseries.online import pooled_slopes

DIFFUSE = 1e4  # the variance of what is not known at the start
SMOOTHNESS = 0.6  # the correlation of the seasonal shocks of neighbouring months
SHAPES, SHAPE_WEIGHT = 4, 0.5  # a unit's season is drawn so far toward so many common shapes
FADE = 0.93  # what an innovation counts in the likelihood, beside one that is a period younger
PRIOR_PERIODS = 60  # for which the correction by the latest errors is held at 0, per step ahead


@dataclass(frozen=True)
class Variances:
    """Of monthly shocks, relative to the level's. Drifts are (persistence, variance)."""

    season: float
    noise: float
    drifts: tuple[tuple[float, float], ...]


# Chosen on German outcomes up to 2016, and on Finland, France and the UK (docs/monthly.md).
OWN = Variances(season=0.06, noise=0.3, drifts=((0.8, 0.005), (0.995, 0.0003)))
CALM = Variances(season=0.15, noise=0.01, drifts=((0.8, 0.05), (0.995, 0.0003)))
TURBULENT = Variances(season=0.08, noise=0.01, drifts=((0.9, 0.3), (0.99, 0.003)))


class Filtered:
    """The Kalman filter's states (T, N, k) of series (N, T): level, drifts, season from t on."""

    def __init__(self, series: Floats, season: int, variances: Variances) -> None:
        months, self.seasonal = 12 // season, slice(1 + len(variances.drifts), None)
        persistence, variance = np.array(variances.drifts).T
        # Over longer periods, a drift adds up faster than the level's shocks do.
        stationary, persistence = months * variance / (1 - persistence**2), persistence**months
        size = 1 + len(persistence) + season
        self.transition = np.diag([1.0, *persistence, *np.zeros(season)])
        self.transition[0, : self.seasonal.start] = 1
        self.transition[self.seasonal, self.seasonal] = np.roll(np.eye(season), 1, axis=1)
        self.observed = np.isin(np.arange(size), (0, self.seasonal.start)).astype(float)

        zero_sum = np.eye(season) - 1 / season
        apart = np.abs(np.subtract.outer(*[np.arange(season)] * 2))
        alike = SMOOTHNESS ** (months * np.minimum(apart, season - apart))
        shocks = np.diag([1.0, *(stationary * (1 - persistence**2)), *np.zeros(season)])
        shocks[self.seasonal, self.seasonal] = variances.season * zero_sum @ alike @ zero_sum
        start = np.diag([1e3 * DIFFUSE, *stationary, *np.zeros(season)])
        start[self.seasonal, self.seasonal] = DIFFUSE * zero_sum
        self.states, self.innovations = self._run(series, start, shocks, variances.noise / months)

    def change(self, horizon: int) -> Floats:
        """The signal `horizon` periods ahead, less the latest value (N, T)."""
        ahead = self.observed @ np.linalg.matrix_power(self.transition, horizon)
        change: Floats = (self.states @ (ahead - self.observed)).T - self.noise
        return change

    def seasonal_change(self, horizon: int) -> Floats:
        """The part of `change` that is season."""
        pattern = self.states[..., self.seasonal]
        change: Floats = (pattern[..., horizon % pattern.shape[-1]] - pattern[..., 0]).T
        return change

    def share_seasons(self) -> None:
        """Draw each unit's season toward the panel's main seasonal shapes."""
        pattern = self.states[..., self.seasonal]
        steps = np.roll(pattern, -1, axis=-1) - pattern
        shared = np.array([seasons.common_pattern(year, SHAPES) for year in steps])
        pattern[..., 1:] += SHAPE_WEIGHT * (shared - steps).cumsum(axis=-1)[..., :-1]

    def _run(
        self, series: Floats, start: Floats, shocks: Floats, noise: float
    ) -> tuple[Floats, Floats]:
        # Units with the same gaps have the same gains.
        patterns, pattern = np.unique(~np.isnan(series), axis=0, return_inverse=True)
        covariance = np.repeat(start[None], len(patterns), axis=0)
        state = np.zeros((len(series), len(start)))
        state[:, 0] = np.nan_to_num(series[np.arange(len(series)), np.isnan(series).argmin(axis=1)])
        states, innovations = np.empty((series.shape[1], *state.shape)), np.empty(series.shape)
        for time, (values, seen) in enumerate(zip(series.T, patterns.T, strict=True)):
            cross = covariance @ self.observed
            gain = cross * (seen / (cross @ self.observed + noise))[:, None]
            innovations[:, time] = values - state @ self.observed
            states[time] = state + gain[pattern] * np.nan_to_num(innovations[:, time, None])
            state = states[time] @ self.transition.T
            covariance -= gain[:, :, None] * cross[:, None, :]
            covariance = self.transition @ covariance @ self.transition.T + shocks
        counted = np.cumsum(~np.isnan(series), axis=1)
        # Until a year and a period are in, the season is not known.
        year = len(start) - self.seasonal.start
        states[(counted <= year).T] = innovations[counted <= year + 1] = np.nan
        self.noise = series - (states @ self.observed).T
        return states, innovations


class StructuralModel:
    """Of a panel (N, T). Column t of every result uses nothing later than t."""

    def __init__(self, series: Floats, season: int) -> None:
        self.series, self.season = series, season
        self.common = aggregate(series[None], np.ones((1, len(series))))

    def change(self, horizon: int) -> Floats:
        """The forecast change over `horizon` periods, corrected by what past errors have taught."""
        own, as_a_unit, loading = self._own, self._as_a_unit, self.loadings
        common = sum(weight * filtered.change(horizon) for weight, filtered in self._regimes)
        change = own.change(horizon) + loading * np.nan_to_num(common - as_a_unit.change(horizon))
        surprise = sum(weight * filtered.innovations for weight, filtered in self._regimes)
        latest = [loading * surprise, own.innovations - loading * as_a_unit.innovations]
        errors = shift(self.series, -horizon) - self.series - change
        regressors = np.stack(latest, axis=-1)
        slopes = pooled_slopes(regressors, errors, horizon, PRIOR_PERIODS * horizon)
        corrected: Floats = change + np.vecdot(np.nan_to_num(regressors), slopes)
        return corrected

    def trend(self, horizon: int) -> Floats:
        """The part of the last period's `change` (N,) that is not season."""
        own, as_a_unit = (f.seasonal_change(horizon) for f in (self._own, self._as_a_unit))
        common = sum(weight * f.seasonal_change(horizon) for weight, f in self._regimes)
        seasonal = own + self.loadings * np.nan_to_num(common - as_a_unit)
        trend: Floats = (self.change(horizon) - seasonal)[:, -1]
        return trend

    @cached_property
    def loadings(self) -> Floats:
        return loadings(self.series, self.common, self.season)

    @cached_property
    def _own(self) -> Filtered:
        own = Filtered(self.series, self.season, OWN)
        own.share_seasons()
        return own

    @cached_property
    def _as_a_unit(self) -> Filtered:
        return Filtered(self.common, self.season, OWN)

    @cached_property
    def _regimes(self) -> list[tuple[Floats, Filtered]]:
        """Each reading of the common movement, with its weight (T,): SSE^(−n/2), normalised."""
        filters = [Filtered(self.common, self.season, v) for v in (CALM, TURBULENT)]
        squares = np.concatenate([filtered.innovations**2 for filtered in filters])
        age = np.subtract.outer(*[np.arange(squares.shape[1])] * 2)
        fading = np.tril(FADE ** np.abs(age)).T
        count, total = ~np.isnan(squares) @ fading, np.nan_to_num(squares) @ fading
        likelihood = -count / 2 * np.log(total + 1e-300)
        weights = np.exp(likelihood - likelihood.max(axis=0))
        return list(zip(weights / weights.sum(axis=0), filters, strict=True))


def loadings(series: Floats, common: Floats, season: int) -> Floats:
    """How far each series (N, T) has moved with a common one (1, T), as known in each period.

    It is the slope of a regression in seasonally differenced changes over a quarter. The
    correlation in it is drawn halfway toward the panel's mean, so units' scales do not matter.
    """

    def movement(values: Floats) -> Floats:
        yearly = values - shift(values, season)
        return yearly - shift(yearly, seasons.quarter(season))

    own, shared = movement(series), movement(common)
    known = ~np.isnan(own + shared)
    cross, own_square, shared_square = (
        np.where(known, product, 0).cumsum(axis=1) for product in (own * shared, own**2, shared**2)
    )
    correlation = ratio(cross, np.sqrt(own_square * shared_square))
    drawn = (correlation + known_mean(correlation, axis=0)) / 2
    return np.nan_to_num(drawn * np.sqrt(ratio(own_square, shared_square)), nan=1)
