"""What the reports of a forecast run are about."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from unitavg_cli.config.forecast import ForecastConfig, Window
from unitavg_cli.notes import Notes
from unitavg_cli.panel.panel import Panel
from unitavg_cli.results.forecast import Forecast

if TYPE_CHECKING:
    from unitavg_cli.reports.geography import Geography

Case = tuple[Window, int]  # a window and a horizon


@dataclass(frozen=True)
class ReportData:
    result: Forecast
    panel: Panel
    config: ForecastConfig
    notes: Notes
    geography: "Geography | None"

    @property
    def scheme(self) -> str:
        return self.config.headline

    @property
    def reference(self) -> str:
        return self.config.titles[0]

    @property
    def main_case(self) -> Case:
        """The first window and the nearest horizon that have forecasts."""
        first = self.result.forecasts.iloc[0]
        return first["window"], int(first["horizon"])

    @property
    def scored_cases(self) -> list[Case]:
        """Those with a backtest. Of many horizons, a few stand for all."""
        table = self.result.relative_mse
        horizons = sorted(set(table["horizon"]))
        if len(horizons) > 4:
            horizons = [horizons[0], *(h for h in horizons[1:-1] if h in (3, 6)), horizons[-1]]
        cases = dict.fromkeys(zip(table["window"], table["horizon"], strict=True))
        return [case for case in cases if case[1] in horizons]

    @property
    def lending_scheme(self) -> str:
        """The headline scheme, or the one nearest to it that weighs units."""
        weighing = [t for t in self.config.titles if t in set(self.result.weight_summary["scheme"])]
        blend = next((s for s in self.config.schemes if s.title == self.scheme), None)
        wanted: list[str] = [self.scheme, *getattr(blend, "of", ()), *weighing[1:], weighing[0]]
        return next(title for title in wanted if title in weighing)

    @property
    def quantity(self) -> str:
        names = {"rate": "unemployment rate (%)", "count": "number of unemployed", "other": "value"}
        adjusted = ", seasonally adjusted" if self.panel.provenance.adjusted else ""
        return names[self.panel.measure] + adjusted

    @property
    def unit_word(self) -> str:
        return "district" if self.panel.units.are_districts else "unit"

    @property
    def forecast_title(self) -> str:
        window = "" if len(self.config.windows) == 1 else f", {window_name(self.main_case[0])}"
        return f"Forecast of the {self.quantity}: {self.scheme}{window}"

    def case_name(self, case: Case) -> str:
        window = window_name(case[0])
        if len(self.config.horizons) == 1:
            return window
        return f"h = {case[1]}" if len(self.config.windows) == 1 else f"{window}, h = {case[1]}"


def window_name(window: Window) -> str:
    return "expanding window" if window == "expanding" else f"T = {window}"


def of_case(table: pd.DataFrame, case: Case) -> pd.DataFrame:
    return table[(table["window"] == case[0]) & (table["horizon"] == case[1])]
