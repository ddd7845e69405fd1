"""What qualifies a number, in the words that stand beside it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from unitavg_cli.numerics.arrays import Ints, Mask
from unitavg_cli.reports.data import ReportData
from unitavg_cli.reports.drawing.fan import HISTORY
from unitavg_cli.reports.language import Language
from unitavg_cli.results.latest import fallback_counts, is_unweighted


def joined(*remarks: str) -> str:
    """Each of their parts once."""
    parts = (part for remark in remarks for part in remark.split("; "))
    return "; ".join(dict.fromkeys(filter(None, parts)))


def with_remark(text: str, remark: str) -> str:
    return f"{text} ({remark})" if remark else text


@dataclass(frozen=True)
class Remarks:
    """Regions go by their row in the totals."""

    report: ReportData
    say: Language

    @cached_property
    def general(self) -> str:
        """What holds for every forecast."""
        is_conditional = self.report.config.scenario is not None
        return joined(self.of_data, self.say("remark.conditional") if is_conditional else "")

    @cached_property
    def of_data(self) -> str:
        """What holds for every number."""
        panel, say = self.report.panel, self.say
        marks = {
            "synthetic": panel.provenance.synthetic,
            "adjusted": panel.provenance.adjusted,
            panel.count_unit: bool(panel.count_unit),
        }
        remarks = [say(f"remark.{mark}") for mark, holds in marks.items() if holds]
        if panel.subgroup:
            remarks.append(say("remark.subgroup", name=panel.subgroup))
        return joined(*remarks)

    def of_forecast(self, row: int, fallbacks: int) -> str:
        """`fallbacks` counts its units that have no model forecast."""
        if not fallbacks or self.report.totals.unsettled[row]:
            return self._of_region(row)
        key = "remark.fallback" if row < self.report.totals.nation else "remark.fallbacks"
        return joined(self._of_region(row), self.say(key, count=fallbacks))

    def of_actual(self, row: int) -> str:
        """A total's latest figure rests on guesses for its units that are late."""
        count = self._late_units[row]
        return joined(self._of_region(row), self.say("remark.late", count=count) if count else "")

    def of_chart(self, row: int, fallbacks: int) -> str:
        """A chart reaches further back than a table."""
        estimated = self._estimated_in_charts.get(row, "")
        return joined(self.of_actual(row), self.of_forecast(row, fallbacks), estimated)

    def _of_region(self, row: int) -> str:
        totals, say, marks = self.report.totals, self.say, []
        if totals.unsettled[row]:
            return say("remark.unsettled")
        if self._unweighted[row]:
            marks.append(say("remark.unweighted"))
        if totals.incomplete[row]:
            group = row - totals.nation
            present, missing = totals.present[group], totals.missing[group]
            marks.append(say("remark.incomplete", present=present, whole=present + missing))
        if share := totals.unassigned[row]:
            key = "remark.unassigned" if share > 0 else "remark.exceeded"
            marks.append(say(key, share=say.share(abs(share), 1)))
        return joined(*marks, self._estimated_in_tables.get(row, ""))

    @cached_property
    def _unweighted(self) -> Mask:
        return is_unweighted(self.report.totals)

    @cached_property
    def _late_units(self) -> Ints:
        totals = self.report.totals
        is_sum = np.concatenate([np.zeros(totals.nation, bool), np.isnan(totals.given[:, -1])])
        return np.where(is_sum, fallback_counts(totals, totals.late), 0)

    @cached_property
    def _estimated_in_tables(self) -> dict[int, str]:
        """They compare with last year, and no further back."""
        return self._estimated_since((self.report.panel.periods[-1] + 1).asfreq("Y") - 1)

    @cached_property
    def _estimated_in_charts(self) -> dict[int, str]:
        return self._estimated_since(self.report.panel.periods[-HISTORY:][0])

    def _estimated_since(self, start: pd.Period) -> dict[int, str]:
        """For each unit whose figures from `start` on are not all its own."""
        units, say = self.report.panel.units, self.say
        firsts = {id_: pd.Period(ordinal=m, freq="M") for id_, m in units.estimated_before.items()}
        return {
            row: say("remark.estimated_past", period=say.period(firsts[id_]))
            for row, id_ in enumerate(units.ids)
            if id_ in firsts and firsts[id_].start_time > start.start_time
        }
