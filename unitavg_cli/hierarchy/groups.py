"""What sums to what: a panel's units, and their groups from the nation down."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from unitavg_cli.numerics.arrays import Floats, Ints, Mask, group_sums, ratio
from unitavg_cli.regions.units import Units

UNIT, NATIONAL = "unit", "national"


def region_keys(table: pd.DataFrame) -> "pd.Index[str]":
    """What tells the regions of a table with level, unit and name apart."""
    label = table["unit"].where(table["level"] == UNIT, table["name"])
    return pd.Index(table["level"].astype(str) + "\t" + label.astype(str))


@dataclass(frozen=True)
class Group:
    level: str
    name: str
    id: str  # its official key; empty if it has none
    members: Mask  # (N,)
    absent: int  # regions that belong to it, or may, and are not among the panel's units


@dataclass(frozen=True)
class Hierarchy:
    """R regions: the N units, then the G groups, of which the nation is the first."""

    units: Units

    @cached_property
    def groups(self) -> list[Group]:
        absent = self.units.absent.index.difference(self.units.ids)
        nation = Group(NATIONAL, NATIONAL, "", np.ones(len(self.units), bool), len(absent))
        return [nation, *(group for level in self.units.levels for group in self._of(level))]

    @cached_property
    def members(self) -> Mask:
        """The summing matrix (G, N)."""
        return np.array([group.members for group in self.groups])

    @cached_property
    def sizes(self) -> Ints:
        """How many units each group has."""
        return np.asarray(self.members.sum(axis=1))

    @cached_property
    def regions(self) -> pd.DataFrame:
        """Of each row: level, unit, name and id."""
        rows = [(UNIT, id_, name, id_) for id_, name in self.units.names.items()]
        rows += [(group.level, "", group.name, group.id) for group in self.groups]
        return pd.DataFrame(rows, columns=["level", "unit", "name", "id"])

    def rows_of(self, table: pd.DataFrame) -> Ints:
        """For a table with level, unit and name; -1 for a region that is not there."""
        return np.asarray(region_keys(self.regions).get_indexer(region_keys(table)))

    def sums(self, values: Floats, present: Mask) -> Floats:
        """Of the values (..., N, T) that are present. NaN for a group that has none."""
        sums = group_sums(self.members, np.where(present, values, 0))
        return np.where(group_sums(self.members, present.astype(float)) > 0, sums, np.nan)

    def means(self, values: Floats, weights: Floats, present: Mask) -> Floats:
        weighted = group_sums(self.members, np.where(present, values * weights, 0))
        return ratio(weighted, group_sums(self.members, np.where(present, weights, 0)))

    def _of(self, level: str) -> Iterator[Group]:
        units = self.units
        absent = units.absent[level].value_counts() if level in units.absent else pd.Series()
        ids = _ids(units, level)
        column = units.table[level].fillna("").to_numpy()
        for name in sorted(set(column) - {""}):
            yield Group(level, name, ids.get(name, ""), column == name, int(absent.get(name, 0)))


def _ids(units: Units, level: str) -> dict[str, str]:
    """By name. A group whose units disagree has none, as a district that merged two others."""
    key = f"{level}_id"
    if key not in units.table:
        return {}
    is_registered = units.register is not None and {level, key} <= set(units.register.units)
    table = units.register.units if units.register and is_registered else units.table
    pairs = table[[level, key]].dropna().drop_duplicates().drop_duplicates(level, keep=False)
    return dict(zip(pairs[level], pairs[key], strict=True))
