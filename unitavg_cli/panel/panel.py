"""The Panel."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from unitavg_cli.config.panel import Measure
from unitavg_cli.core.arrays import Floats
from unitavg_cli.core.problem import Traits
from unitavg_cli.errors import SettingError, suggestion
from unitavg_cli.reading.periods import parse_period
from unitavg_cli.reading.register import Register
from unitavg_cli.reading.words import plain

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

    units: pd.DataFrame  # indexed by id: name, and the register's columns
    periods: pd.PeriodIndex
    series: dict[str, Floats]  # each (N, T): own, national, … as each unit sees them
    covariates: dict[str, Floats]  # each (N, T)
    measure: Measure
    provenance: Provenance
    register: Register | None

    @property
    def values(self) -> Floats:
        return self.series["own"]

    @property
    def season(self) -> int:
        """Periods in a year."""
        return {"M": 12, "Q": 4, "Y": 1}[self.periods.freqstr[0]]

    @property
    def traits(self) -> Traits:
        groups = {str(name): pd.factorize(column)[0] for name, column in self.units.items()}
        return Traits(self.units.index.to_numpy(), groups, location(self.units))

    def position(self, period: str, key: str) -> int:
        """Of a period that a setting names. It may lie outside the panel."""
        month = setting_month(period, key)
        return int(month // (12 // self.season) - self.periods[0].ordinal)

    def unit(self, label: str, key: str) -> int:
        """The position of a unit that a setting names by id or name."""
        ids = self.units.index
        found = [id_ for id_, name in self.units["name"].items() if plain(name) == plain(label)]
        if self.register:
            found = [id_ for _, id_ in self.register.lookup(label) if id_ in ids]
        if len(found) != 1:
            hint = suggestion(label, self.units["name"])
            raise SettingError(key, f"no unit '{label}' in the panel. {hint}")
        return int(ids.get_indexer(pd.Index(found))[0])

    def describe(self, unit: int) -> str:
        id_, name = self.units.index[unit], self.units["name"].iloc[unit]
        return str(name) if id_ == name else f"{id_} {name}"


def setting_month(period: str, key: str) -> int:
    """The last month of the period that a setting names; the first, if it is a start."""
    if (stamp := parse_period(period)) is None or "/" in period[:3]:
        raise SettingError(
            key, f"'{period}' is not a period. Write it like 2019-12, 2019Q4 or 2019."
        )
    return stamp.month + (0 if key.endswith(("start", "break_date")) else stamp.span - 1)


def location(units: pd.DataFrame) -> Floats | None:
    """Points on the unit sphere (N, 3), whose distances rank as those on the ground do."""
    if not {"lon", "lat"} <= set(units.columns):
        return None
    lon, lat = np.radians(units[["lon", "lat"]].to_numpy(dtype=float).T)
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def unit_weights(units: pd.DataFrame) -> Floats:
    """What each unit counts in a mean of rates."""
    return np.asarray(units.get("labour_force", np.ones(len(units))), dtype=float)
