"""The published forecast of one region and its parts, as the page, workbook and console show it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from unitavg_cli.config.panel import Measure
from unitavg_cli.hierarchy.groups import UNIT, region_keys
from unitavg_cli.numerics.arrays import ratio
from unitavg_cli.reports.data import ReportData
from unitavg_cli.reports.language import Language
from unitavg_cli.results.latest import is_unweighted
from unitavg_cli.text import plain

HISTORY = 48  # periods in a chart
_GERMANY = {"deutschland", "germany", "dg"}
_NAMELESS = {"", "national", "total", "insgesamt", "gesamt"}


@dataclass(frozen=True)
class Bulletin:
    report: ReportData
    say: Language

    @property
    def measure(self) -> Measure:
        """The one that has bounds."""
        return self.report.panel.reported

    @cached_property
    def measures(self) -> list[Measure]:
        known: list[Measure] = [m for m in ("count", "rate") if self._rows[m].notna().any()]
        return known or [self.measure]

    @cached_property
    def regions(self) -> pd.DataFrame:
        """By row of the totals, coarsest first: level, unit, name, and a key for links."""
        totals = self.report.totals
        table = totals.regions.copy()
        table.loc[totals.nation, "name"] = self._nation_name
        label = table["unit"].where(table["level"] == UNIT, totals.regions["name"])
        keys = (
            table["level"]
            + "-"
            + label.map(lambda text: plain(text).replace(" ", "-").replace("%", ""))
        )
        table["key"] = keys.where(~keys.duplicated(), keys + "-" + table.index.astype(str))
        table = table[self.report.focus.parts]
        return table.sort_values("level", key=lambda level: level == UNIT, kind="stable")

    @property
    def region_name(self) -> str:
        return str(self.regions["name"][self.report.focus.row])

    @property
    def levels(self) -> list[str]:
        """Those of the parts."""
        return list(self.regions["level"].drop(self.report.focus.row).unique())

    @cached_property
    def monthly(self) -> pd.DataFrame:
        """A row for each region and horizon: as in the CSV files, and for each of the measures m
        the columns m, latest_m and year_ago_m; then `year_change` and `remark`."""
        table, season = self._rows.copy(), self.report.panel.season
        table[self.measure] = table["forecast"]
        back = (table["horizon"] - season).to_numpy()
        for measure in self.measures:
            observed = self.report.totals.actual[measure]
            seen = (back <= 0) & (-back < observed.shape[1])
            earlier = table.set_index(["row", "horizon"])[measure].reindex(
                pd.MultiIndex.from_arrays([table["row"], back])
            )
            table[f"latest_{measure}"] = observed[table["row"], -1]
            past = observed[table["row"], np.where(seen, back - 1, 0)]
            table[f"year_ago_{measure}"] = np.where(seen, past, earlier)
        lead = self.measures[0]
        now, then = table[lead].to_numpy(), table[f"year_ago_{lead}"].to_numpy()
        # Counts change by per cent, which makes regions of any size comparable.
        table["year_change"] = 100 * (ratio(now, then) - 1) if lead == "count" else now - then
        fallbacks = table["units_fallback"].astype(int)
        return table.assign(remark=self._remarks(table["row"], fallbacks))

    @cached_property
    def annual(self) -> pd.DataFrame:
        table = self._of_parts(self.report.result.annual)
        table[self.measure] = table["forecast"]
        return table.assign(remark=self._remarks(table["row"], table["units_fallback"]))

    def of_focus(self, table: pd.DataFrame) -> pd.DataFrame:
        return table[table["row"] == self.report.focus.row]

    def measure_name(self, measure: Measure) -> str:
        is_named = measure == "other" or self.report.panel.of_unemployment
        name = self.say(f"measure.{measure}" if is_named else f"measure.plain_{measure}")
        if measure == "count" and self.say.in_thousands:
            return self.say("measure.in_thousands", measure=name)
        return name

    def year_change(self, value: float) -> str:
        lead = self.measures[0]
        if lead == "count":
            return self.say.share(value / 100, 1, signed=True)
        return self.say.number(value, self.say.digits(lead), signed=True)

    @cached_property
    def general_remark(self) -> str:
        """What holds for every number."""
        origin, unit = self.report.panel.provenance, self.report.panel.count_unit
        marks = {
            "synthetic": origin.synthetic,
            "adjusted": origin.adjusted,
            "conditional": self.report.config.scenario is not None,
            unit: bool(unit),
        }
        remarks = [self.say(f"remark.{mark}") for mark, holds in marks.items() if holds]
        if subgroup := self.report.panel.subgroup:
            remarks.append(self.say("remark.subgroup", name=subgroup))
        return "; ".join(remarks)

    @cached_property
    def chart_remarks(self) -> dict[int, str]:
        """By row. A chart reaches further back than a table."""
        first = self.monthly.drop_duplicates("row")
        remarks: dict[int, str] = dict(zip(first["row"], first["remark"], strict=True))
        for row, mark in self._estimates_since(self.report.panel.periods[-HISTORY:][0]).items():
            if mark not in remarks.get(row, ""):
                remarks[row] = "; ".join(filter(None, [remarks.get(row), mark]))
        return remarks

    def full_remark(self, remark: str) -> str:
        return "; ".join(filter(None, [self.general_remark, remark]))

    @cached_property
    def _rows(self) -> pd.DataFrame:
        result = self.report.result
        table = pd.concat(
            [
                result.aggregates.assign(unit=""),
                result.forecasts.assign(
                    level=UNIT, units_fallback=result.forecasts["fallback"].astype(int)
                ),
            ]
        )
        published = (table["scheme"] == self.report.scheme) & (
            table["window"] == self.report.main_case[0]
        )
        return self._of_parts(table[published])

    def _of_parts(self, table: pd.DataFrame) -> pd.DataFrame:
        rows = region_keys(self.report.totals.regions).get_indexer(region_keys(table))
        table = table.assign(row=rows)[self.report.focus.parts[rows]].reset_index(drop=True)
        return table.assign(name=table["row"].map(self.regions["name"]))

    def _estimates_since(self, start: pd.Period) -> dict[int, str]:
        """By row, a remark for each unit whose figures from `start` on are not all its own."""
        units, say = self.report.panel.units, self.say
        firsts = {id_: pd.Period(ordinal=m, freq="M") for id_, m in units.estimated_before.items()}
        return {
            row: say("remark.estimated_past", period=say.period(firsts[id_]))
            for row, id_ in enumerate(units.ids)
            if id_ in firsts and firsts[id_].start_time > start.start_time
        }

    def _remarks(self, rows: "pd.Series[int]", fallbacks: "pd.Series[int]") -> list[str]:
        totals, say, unweighted = self.report.totals, self.say, is_unweighted(self.report.totals)
        # The tables compare with last year, and no further back.
        estimated = self._estimates_since((totals.panel.periods[-1] + 1).asfreq("Y") - 1)

        def remark(row: int, fallback: int) -> str:
            if totals.unsettled[row]:
                return say("remark.unsettled")
            marks, group = [say("remark.unweighted")] * bool(unweighted[row]), row - totals.nation
            if totals.incomplete[row]:
                present = totals.present[group]
                marks.append(
                    say("remark.incomplete", present=present, whole=present + totals.missing[group])
                )
            if share := totals.unassigned[row]:
                key = "remark.unassigned" if share > 0 else "remark.exceeded"
                marks.append(say(key, share=say.share(abs(share), 1)))
            if row in estimated:
                marks.append(estimated[row])
            if fallback:
                marks.append(
                    say("remark.fallback") if group < 0 else say("remark.fallbacks", count=fallback)
                )
            return "; ".join(marks)

        return list(map(remark, rows, fallbacks))

    @property
    def _nation_name(self) -> str:
        totals, panel = self.report.totals, self.report.panel
        if totals.incomplete[totals.nation] and not totals.withheld[totals.nation]:
            return self.say("nation.partial")
        if panel.units.level or plain(panel.nation_name) in _GERMANY:
            return self.say("nation.germany")
        if plain(panel.nation_name) not in _NAMELESS:
            return panel.nation_name
        return self.say(
            "nation.unweighted" if is_unweighted(totals)[totals.nation] else "nation.total"
        )
