"""The published forecast of every region, in one language. A region is its row in the totals."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from unitavg_cli.config.panel_keys import Measure
from unitavg_cli.distribution.spread import BOUNDS
from unitavg_cli.hierarchy.groups import UNIT
from unitavg_cli.numerics.arrays import last_periods
from unitavg_cli.reports.bulletin.quantities import Entry, Quantity, Step
from unitavg_cli.reports.bulletin.regions import Region, named_regions
from unitavg_cli.reports.bulletin.remarks import Remarks, joined
from unitavg_cli.reports.data import ReportData
from unitavg_cli.reports.drawing.fan import Fan
from unitavg_cli.reports.language import Language

Record = dict[Any, Any]  # a row of a CSV table


@dataclass(frozen=True)
class Bulletin:
    report: ReportData
    say: Language
    _entries: dict[int, dict[Step, Entry]] = field(default_factory=dict)

    @property
    def measure(self) -> Measure:
        """That of `forecast`, which the bulletin leads with."""
        return self.report.panel.reported

    @cached_property
    def measures(self) -> list[Measure]:
        """With the count or the rate beside it, if that is known."""
        forecasts = self.report.result.forecasts
        known: list[Measure] = [m for m in ("count", "rate") if forecasts[m].notna().any()]
        return list(dict.fromkeys([self.measure, *known]))

    @cached_property
    def regions(self) -> list[Region]:
        return named_regions(self.report.totals, self.say)

    @cached_property
    def remarks(self) -> Remarks:
        return Remarks(self.report, self.say)

    @cached_property
    def periods(self) -> list[Step]:
        """The latest that is known, then those that are forecast."""
        horizons = sorted({horizon for _, horizon in self._forecasts})
        return [Step(self.report.panel.periods[-1] + h, h) for h in (0, *horizons)]

    @cached_property
    def years(self) -> list[Step]:
        """Likewise. Empty if the horizons reach no year's end, or the periods are years."""
        years = sorted({year for _, year in self._annual})
        if not years or self.report.panel.season == 1:
            return []
        return [
            Step(pd.Period(str(year), "Y"), ahead, is_year=True)
            for ahead, year in enumerate([years[0] - 1, *years])
        ]

    @property
    def latest(self) -> Step:
        return self.periods[0]

    @property
    def next(self) -> Step:
        return self.periods[1]

    @cached_property
    def highlights(self) -> list[Step]:
        """The next period, and the last that is within a year."""
        within = [step for step in self.periods[1:] if step.horizon <= self.report.panel.season]
        return list(dict.fromkeys([self.next, *within[-1:]]))

    def entries(self, row: int) -> dict[Step, Entry]:
        """For each of the periods and years."""
        if row not in self._entries:
            found = [*self._of_periods(row), *self._of_years(row)]
            self._entries[row] = {entry.step: entry for entry in found}
        return self._entries[row]

    def fan(self, row: int) -> Fan:
        ahead = [self.entries(row)[step].main for step in self.periods[1:]]
        columns = {"forecast": [quantity.exact for quantity in ahead]}
        columns |= {name: [quantity.bounds[name] for quantity in ahead] for name in BOUNDS}
        horizons = [step.horizon for step in self.periods[1:]]
        return Fan.of(self.report.totals.actual[self.measure][row], horizons, columns)

    def fallbacks(self, row: int) -> int:
        """How many of its units have no model forecast for the next period."""
        return int(self._forecasts.get((row, self.next.horizon), {}).get("units_fallback", 0))

    def chart_remark(self, row: int) -> str:
        return self.remarks.of_chart(row, self.fallbacks(row))

    def stamp(self, remark: str = "") -> str:
        """For whatever can be cut out: that it is a forecast, from when, and what qualifies it."""
        stamp = self.say("title.stamp", period=self.say.period(self.latest.period))
        return joined(stamp, self.remarks.general, remark)

    def subject(self, measure: Measure) -> str:
        """Its name inside a sentence."""
        return self.say(f"subject.{self._kind(measure)}")

    def measure_name(self, measure: Measure) -> str:
        name = self.say(f"measure.{self._kind(measure)}")
        if measure == "count" and self.say.in_thousands:
            return self.say("measure.in_thousands", measure=name)
        return name

    def measure_heading(self, measure: Measure) -> str:
        """Over numbers that do not carry their unit."""
        name = self.measure_name(measure)
        return f"{name} (%)" if measure == "rate" else name

    def year_before(self, step: Step) -> pd.Period:
        return step.period - (1 if step.is_year else self.report.panel.season)

    def step_name(self, step: Step) -> str:
        period = self.say.period(step.period)
        return self.say("period.average", year=period) if step.is_year else period

    def by_region(self, table: pd.DataFrame, column: str) -> dict[tuple[int, Any], Record]:
        """The rows of a table of regions, by the region's row and the column's value."""
        rows = self.report.totals.hierarchy.rows_of(table)
        keys = zip(rows.tolist(), table[column].tolist(), strict=True)
        return dict(zip(keys, table.to_dict("records"), strict=True))

    def _kind(self, measure: Measure) -> str:
        is_named = measure == "other" or self.report.panel.of_unemployment
        return measure if is_named else f"plain_{measure}"

    @cached_property
    def _forecasts(self) -> dict[tuple[int, int], Record]:
        report = self.report
        units, groups = (
            table[(table["scheme"] == report.scheme) & (table["window"] == report.main_case[0])]
            for table in (report.result.forecasts, report.result.aggregates)
        )
        units = units.assign(level=UNIT, units_fallback=units["fallback"].astype(int))
        return self.by_region(pd.concat([groups.assign(unit=""), units]), "horizon")

    @cached_property
    def _annual(self) -> dict[tuple[int, int], Record]:
        return self.by_region(self.report.result.annual, "year")

    def _of_periods(self, row: int) -> list[Entry]:
        totals, season = self.report.totals, self.report.panel.season
        past = {
            measure: dict(enumerate(last_periods(totals.actual[measure][row], season + 1), -season))
            for measure in self.measures
        }
        records = [self._forecasts.get((row, step.horizon), {}) for step in self.periods]
        return self._chained(row, self.periods, records, past, season)

    def _of_years(self, row: int) -> list[Entry]:
        if not self.years:
            return []
        totals, season = self.report.totals, self.report.panel.season
        this_year = (self.latest.period.ordinal + 1) % season  # its periods that are known
        past = {}
        for measure in self.measures:
            known = last_periods(totals.observed[measure][row], 2 * season + this_year)
            past[measure] = {-1: known[:season].mean(), 0: known[season : 2 * season].mean()}
        records = [self._annual.get((row, step.period.year), {}) for step in self.years]
        return self._chained(row, self.years, records, past, season=1)

    def _chained(
        self,
        row: int,
        steps: list[Step],
        records: list[Record],
        past: dict[Measure, dict[int, Any]],
        season: int,
    ) -> list[Entry]:
        """Each step is compared with earlier ones: forecasts, or the `past` by its horizon."""
        values = {measure: dict(known) for measure, known in past.items()}
        entries = []
        for step, record in zip(steps, records, strict=True):
            quantities = {}
            for measure, series in values.items():
                bounds: dict[str, float] = {}
                if step.is_forecast:
                    series[step.horizon], bounds = self._forecast(record, measure)
                quantities[measure] = Quantity(
                    measure,
                    exact=float(series[step.horizon]),
                    bounds=bounds,
                    before=float(series.get(step.horizon - 1, math.nan)),
                    year_ago=float(series.get(step.horizon - season, math.nan)),
                    most_decimals=self.say.digits(measure),
                )
            if step.is_forecast:
                entries.append(self._entry(row, step, record, quantities))
            else:
                entries.append(Entry(step, quantities, self.remarks.of_actual(row)))
        return entries

    def _entry(
        self, row: int, step: Step, record: Record, quantities: dict[Measure, Quantity]
    ) -> Entry:
        remark = self.remarks.of_forecast(row, record.get("units_fallback", 0))
        totals, is_fixed = self.report.totals, any(q.width == 0 for q in quantities.values())
        if self.report.config.scenario and is_fixed and len(totals.units_of(row)) == totals.nation:
            return Entry(step, quantities, joined(self.say("remark.given"), remark), is_given=True)
        return Entry(
            step,
            quantities,
            remark,
            adjusted_change=record.get("adjusted_change", math.nan),
            indicator_effect=record.get("indicator_effect", math.nan),
        )

    def _forecast(self, record: Record, measure: Measure) -> tuple[float, dict[str, float]]:
        """And its bounds."""
        column, prefix = ("forecast", "") if measure == self.measure else (measure, f"{measure}_")
        bounds = {name: record.get(prefix + name, math.nan) for name in BOUNDS}
        scenario = self.report.config.scenario
        if scenario and np.isclose(bounds["lo_80"], bounds["hi_80"], rtol=1e-7, atol=0):
            # A given value is exact. The other measure only follows from it, with no known range.
            is_given = measure == (scenario.measure or self.measure)
            bounds = dict.fromkeys(BOUNDS, record[column] if is_given else math.nan)
        return record.get(column, math.nan), bounds
