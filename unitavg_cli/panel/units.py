"""The units of a panel, and what the register knows of them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from unitavg_cli.averaging.problem import UnitAttributes
from unitavg_cli.errors import SettingError, suggestion
from unitavg_cli.numerics.arrays import Floats
from unitavg_cli.reading.register import Register
from unitavg_cli.reading.words import plain


@dataclass(frozen=True)
class Units:
    table: pd.DataFrame  # sorted by id, its index: name, and the register's columns
    register: Register | None = None

    def __len__(self) -> int:
        return len(self.table)

    @property
    def ids(self) -> "pd.Index[str]":
        return self.table.index

    @property
    def names(self) -> "pd.Series[str]":
        return self.table["name"]

    @property
    def are_districts(self) -> bool:
        return self.register is not None and self.register.built_in

    @property
    def weights(self) -> Floats:
        """What each unit counts in a mean of rates."""
        return np.asarray(self.table.get("labour_force", np.ones(len(self))), dtype=float)

    @property
    def location(self) -> Floats | None:
        """Points on the unit sphere (N, 3), whose distances rank as those on the ground do."""
        if not {"lon", "lat"} <= set(self.table.columns):
            return None
        lon, lat = np.radians(self.table[["lon", "lat"]].to_numpy(dtype=float).T)
        return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])

    @property
    def attributes(self) -> UnitAttributes:
        groups = {str(name): pd.factorize(column)[0] for name, column in self.table.items()}
        return UnitAttributes(self.ids.to_numpy(), groups, self.location)

    def find(self, label: str, key: str) -> int:
        """The position of a unit that the setting `key` names by id or name."""
        if self.register:
            found = [id_ for _, id_ in self.register.lookup(label) if id_ in self.ids]
        else:
            found = [id_ for id_ in self.ids if plain(id_) == plain(label)]
        if len(found) != 1:
            raise SettingError(
                key, f"no unit '{label}' in the data. {suggestion(label, self.names)}"
            )
        return list(self.ids).index(found[0])

    def describe(self, position: int) -> str:
        id_, name = self.ids[position], self.names.iloc[position]
        return name if id_ == name else f"{id_} {name}"
