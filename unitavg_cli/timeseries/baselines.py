"""Schemes that forecast from the series alone, without the config's regression."""

from dataclasses import dataclass
from functools import cached_property

from unitavg_cli.averaging.schemes import BaseScheme
from unitavg_cli.numerics.arrays import Floats
from unitavg_cli.timeseries.calendar_effect import CalendarEffect
from unitavg_cli.timeseries.seasons import last_years_change
from unitavg_cli.timeseries.structural import StructuralModel


@dataclass(frozen=True)
class OwnSeries:
    """The units' series (N, T), in logs if the model is."""

    observed: Floats
    tamed: Floats  # without shocks, if the config cuts them
    season: int
    calendar: Floats | None = None  # (K, N, T + horizons)

    @cached_property
    def structural(self) -> StructuralModel:
        return StructuralModel(self.tamed, self.season)

    @cached_property
    def calendar_effect(self) -> CalendarEffect | None:
        if self.calendar is None:
            return None
        return CalendarEffect(self.tamed, self.calendar, self.season)


class SeriesScheme(BaseScheme):
    def forecasts(self, series: OwnSeries, horizon: int) -> Floats:
        """The forecast made in each period (N, T)."""
        raise NotImplementedError


class Baseline(SeriesScheme):
    """A naive forecast, which a model must beat to be worth having."""


class NoChange(Baseline):
    name = "no_change"

    def forecasts(self, series: OwnSeries, horizon: int) -> Floats:
        return series.observed


class LastYearsChange(Baseline):
    name = "last_years_change"

    def forecasts(self, series: OwnSeries, horizon: int) -> Floats:
        return series.observed + last_years_change(series.observed, horizon, series.season)


class Structural(SeriesScheme):
    name = "structural"

    def forecasts(self, series: OwnSeries, horizon: int) -> Floats:
        return series.observed + series.structural.change(horizon)
