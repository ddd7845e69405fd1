"""The region that a bulletin is about, and its parts."""

from dataclasses import dataclass

import numpy as np

from unitavg_cli.errors import SettingError, suggestion
from unitavg_cli.hierarchy.groups import UNIT
from unitavg_cli.numerics.arrays import Mask
from unitavg_cli.outlook.totals import Totals
from unitavg_cli.regions.names import spellings, split_prefix
from unitavg_cli.text import plain

# Where a name fits several levels, the first counts. "AA" or "RD" in front says otherwise.
_PREFERRED = ["state", "directorate", "district"]
_GERMANY = {"deutschland", "germany", "national"}


@dataclass(frozen=True)
class Focus:
    row: int  # in the Totals
    parts: Mask  # (R,): the region itself, and those of finer levels that lie wholly inside it


def find_focus(totals: Totals, wanted: str | None) -> Focus:
    """By default the nation; or, if it is withheld, the one whole region that has all the units."""
    regions, nation = totals.regions, totals.nation
    members = totals.members
    if wanted and plain(wanted) not in _GERMANY:
        row = _named(totals, wanted)
    else:
        whole = nation + np.flatnonzero(members.all(axis=1) & ~totals.incomplete[nation:])
        row = int(whole[0]) if totals.incomplete[nation] and len(whole) else nation
    inside = members[row - nation] if row >= nation else np.arange(nation) == row
    depth = regions["level"].map(
        {level: n for n, level in enumerate([*regions["level"][nation:].unique(), UNIT])}
    )
    parts = (
        np.concatenate([inside, ~(members & ~inside).any(axis=1)]) & (depth > depth[row]).to_numpy()
    )
    parts[row] = True
    return Focus(row, parts)


def _named(totals: Totals, wanted: str) -> int:
    regions, units = totals.regions, totals.panel.units
    declared = split_prefix(wanted)[0]
    district = "district" if units.level == "kreise" else UNIT
    levels = [*_PREFERRED, *units.levels, UNIT]
    if declared:
        levels = [district if declared == UNIT else declared]
    names = spellings(wanted)
    if units.level == "kreise":  # a district's id
        names |= {
            s
            for n in units.table.loc[units.table["district_id"] == wanted.zfill(3), "district"]
            for s in spellings(n)
        }
    fits = regions["name"].map(lambda name: bool(spellings(name) & names)) | (
        regions["unit"] == wanted
    )
    for level in levels:
        if len(rows := regions.index[fits & (regions["level"] == level)]):
            return int(rows[0])
    hint = suggestion(wanted, regions["name"][::-1].drop_duplicates())
    raise SettingError("report.region", f"the data have no region '{wanted}'. {hint}")
