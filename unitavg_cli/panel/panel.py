"""The Panel."""

from dataclasses import dataclass

import pandas as pd

from unitavg_cli.config.panel import Measure
from unitavg_cli.errors import SettingError
from unitavg_cli.numerics.arrays import Floats
from unitavg_cli.panel.units import Units
from unitavg_cli.reading.periods import parse_period

SYNTHETIC = "synthetic data"
ADJUSTED = "seasonally adjusted by STL on the whole sample, which looks past each cutoff"


@dataclass(frozen=True)
class Provenance:
    """What every output must say of its data."""

    credit: str
    synthetic: bool
    adjusted: bool = False

    def mark(self, table: pd.DataFrame) -> None:
        """Add a `note` column, if the numbers are not what a reader would assume."""
        if note := "; ".join([SYNTHETIC] * self.synthetic + ["whole-sample STL"] * self.adjusted):
            table["note"] = pd.Series(note, table.index, dtype=pd.CategoricalDtype([note]))

    @property
    def caption(self) -> str:
        origin = "SYNTHETIC DATA: made-up numbers." if self.synthetic else self.credit
        return f"{origin} Series {ADJUSTED}." if self.adjusted else origin


@dataclass(frozen=True)
class Panel:
    """N units, sorted by id, over T periods without holes. A gap is NaN."""

    units: Units
    periods: pd.PeriodIndex
    series: dict[str, Floats]  # each (N, T): own, national, … as each unit sees them
    covariates: dict[str, Floats]  # each (N, T + 1): a nowcast needs the period after the last
    measure: Measure
    provenance: Provenance

    @property
    def values(self) -> Floats:
        return self.series["own"]

    @property
    def season(self) -> int:
        """Periods in a year."""
        return {"M": 12, "Q": 4, "Y": 1}[self.periods.freqstr[0]]

    def position(self, period: str, key: str, *, is_start: bool) -> int:
        """Of a period that a setting names. It may lie outside the panel."""
        month = setting_month(period, key, is_start=is_start)
        return int(month // (12 // self.season) - self.periods[0].ordinal)


def setting_month(period: str, key: str, *, is_start: bool) -> int:
    """The last month of the period that a setting names; the first, if it is a start."""
    if (stamp := parse_period(period)) is None or "/" in period[:3]:
        raise SettingError(
            key, f"'{period}' is not a period. Write it like 2019-12, 2019Q4 or 2019."
        )
    return stamp.month + (0 if is_start else stamp.span - 1)
