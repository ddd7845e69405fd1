"""Naive forecasts, which a model must beat to be worth having."""

from unitavg_cli.averaging.schemes import BaseScheme
from unitavg_cli.numerics.arrays import Floats
from unitavg_cli.timeseries.seasons import last_years_change


class Baseline(BaseScheme):
    def forecasts(self, series: Floats, horizon: int, season: int) -> Floats:
        """The forecast made in each period (N, T)."""
        raise NotImplementedError


class NoChange(Baseline):
    name = "no_change"

    def forecasts(self, series: Floats, horizon: int, season: int) -> Floats:
        return series


class LastYearsChange(Baseline):
    name = "last_years_change"

    def forecasts(self, series: Floats, horizon: int, season: int) -> Floats:
        return series + last_years_change(series, horizon, season)
