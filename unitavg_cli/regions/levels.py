"""What sums to what: the groups of a panel's units, from the nation down."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from unitavg_cli.numerics.arrays import Mask
from unitavg_cli.regions.units import Units

NATIONAL = "national"


@dataclass(frozen=True)
class Group:
    level: str
    name: str
    members: Mask  # (N,)
    absent: int  # regions that belong to it, or may, and are not among the panel's units


def levels(units: Units) -> list[str]:
    """Those above the units and below the nation, the coarsest first.

    States are no sums of districts, as Bremen's district reaches into Niedersachsen.
    """
    wanted = ["directorate", "state", "district"] if units.level == "kreise" else ["directorate"]
    return [level for level in wanted if level in units.table]


def groups(units: Units) -> Iterator[Group]:
    absent = units.absent.index.difference(units.ids)
    yield Group(NATIONAL, NATIONAL, np.ones(len(units), bool), len(absent))
    for level in levels(units):
        column, lacking = units.table[level], units.absent.get(level)
        for name in sorted(set(column) - {""}):
            count = 0 if lacking is None else int((lacking == name).sum())
            yield Group(level, name, (column == name).to_numpy(), count)
