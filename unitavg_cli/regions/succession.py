"""Find which of today's regions took over the area of which earlier ones, and place new ones.

The BA restates its series on today's boundaries. So where two versions of the data differ by a
change of area, the old regions' counts add up to the new ones'.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from unitavg_cli.regions.names import shared_words
from unitavg_cli.regions.register import Register

ROUNDING = 5  # what a count that is rounded to tens can be off by
AREA_CHANGE = 0.02  # counts that differ by more are not of the same area
MOST_CHANGED, LARGEST_GROUP = 40, 4  # bound the search
SHRUNK = 0.9  # a labour force that fell below this share has lost a part
TAKEN_OVER = 0.75  # of a labour force that is gone must show elsewhere; both are rough

# The register's columns that say what a unit is part of.
_PARENTS = ["district", "district_id", "state", "state_id", "directorate", "directorate_id"]
_PARENTS += ["part", "east_west"]


@dataclass(frozen=True)
class Succession:
    """Regions then and now that cover the same area. An id may stand on both sides."""

    old: tuple[str, ...]
    new: tuple[str, ...]


def involved(successions: Iterable[Succession]) -> set[str]:
    """The ids on either side."""
    return {id_ for succession in successions for id_ in (*succession.old, *succession.new)}


def is_another_area(old: np.ndarray, new: np.ndarray) -> bool:
    """Whether two versions of a region's counts differ by more than rounding and revisions."""
    beyond = (np.abs(new - old) - 2 * ROUNDING) / np.maximum(old, 1)
    beyond = beyond[~np.isnan(beyond)]
    return len(beyond) > 2 and bool(np.median(beyond) > AREA_CHANGE)


def find_successions(
    register: Register, names: Mapping[str, str], now: pd.DataFrame, then: pd.DataFrame
) -> list[Succession]:
    """`names` are today's regions. `now` and `then` hold counts, with a row for each id."""
    seen = {*register.units.index, *then.index}
    # A merger that the register has behind it matters only if the data have the old regions.
    found = [known for known in _known(register, names) if seen >= set(known.old)]
    if then.empty:
        return found
    newcomers = names.keys() - set(register.units.index)
    open_ids = (set(then.index) | newcomers) - involved(found)
    # Those that came or went stand first, in case there are too many to search.
    ids = sorted(open_ids, key=lambda id_: (id_ in names and id_ in then.index, id_))
    after, before = now.reindex(ids), then.reindex(ids)
    after[~after.index.isin(list(names))], before[~before.index.isin(then.index)] = 0, 0
    for group in cancelling(after - before):
        old = tuple(id_ for id_ in group if id_ in then.index)
        found.append(Succession(old, tuple(id_ for id_ in group if id_ in names)))
    return found


def cancelling(gains: pd.DataFrame) -> list[tuple[str, ...]]:
    """Groups of regions in which some gain what the others lose. A column is a month."""
    left = dict(zip(gains.index[:MOST_CHANGED], gains.to_numpy(float), strict=False))
    found = []
    for size in range(2, LARGEST_GROUP + 1):
        for group in combinations(list(left), size):
            if all(id_ in left for id_ in group) and _cancel([left[id_] for id_ in group]):
                found.append(tuple(sorted(group)))
                left = {id_: gain for id_, gain in left.items() if id_ not in group}
    return found


def _cancel(gains: list[np.ndarray]) -> bool:
    """In most of the last twelve months that all have, as some may have been revised."""
    rest = np.abs(sum(gains))
    is_nothing = rest[~np.isnan(rest)][-12:] <= 2 * ROUNDING * len(gains)
    return bool(2 * is_nothing.sum() >= len(is_nothing) > 0)


def never_taken_over(
    register: Register, names: Mapping[str, str], unseen: set[str], labour_force: "pd.Series[float]"
) -> set[str]:
    """Of the register's regions that the data never had, those whose people nobody has gained.

    The evidence is any new region, or a labour force that has grown in the same directorate.
    `names` are today's regions, without those whose change is explained.
    """
    known = register.units
    growth = (labour_force / known["labour_force"]).dropna()
    growth = growth[growth.index.isin(list(names))] / growth.median()
    gained = ((growth - 1) * known["labour_force"])[growth.index[growth > 1 / SHRUNK]]
    newcomers = labour_force.reindex(list(names.keys() - set(known.index))).fillna(np.inf).sum()
    lost: set[str] = set()
    for directorate, gone in known.loc[sorted(unseen)].groupby("directorate"):
        near = known.loc[gained.index, "directorate"] == directorate
        if newcomers + gained[near].sum() < TAKEN_OVER * gone["labour_force"].sum():
            lost |= set(gone.index)
    return lost


def _known(register: Register, names: Mapping[str, str]) -> Iterator[Succession]:
    for change in register.changes:
        named = [id_ for id_, name in names.items() if change.leads_to(id_, name)]
        left = [id_ for id_ in change.old_ids if id_ in names]
        if change.is_split and named:
            yield Succession(change.old_ids, (*left, *named))
        elif not change.is_split and len(left) < len(change.old_ids) and named:
            yield Succession(change.old_ids, tuple(named))


def place_newcomers(
    register: Register,
    names: Mapping[str, str],
    successions: list[Succession],
    labour_force: "pd.Series[float]",
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Register rows for all of `names`, and the doubts.

    Where it is unclear what a new region is part of, that cell is empty, and the doubts have a row
    for each region that it may be part of.
    """
    known = register.units
    table = known.reindex(list(names)).assign(name=list(names.values()))
    explained = {id_ for succession in successions for id_ in succession.old}
    vanished = known.index.difference([*names, *explained])
    growth = (labour_force / known["labour_force"]).dropna()
    shrunk = growth.index[growth < SHRUNK * growth.median()].difference(list(explained))

    doubts = []
    for id_ in table.index.difference(known.index):
        # A Kreis's id starts with its state's.
        near = known[known.index.str[:2] == id_[:2]] if register.level == "kreise" else known
        namesakes = near.index[[bool(shared_words(names[id_], name)) for name in near["name"]]]
        clues = (
            [old for found in successions if id_ in found.new for old in found.old],
            vanished.intersection(namesakes),
            shrunk.intersection(namesakes),
            vanished.union(shrunk),
            near.index,
        )
        sources = (near[near.index.isin(clue)] for clue in clues)
        origin = next((rows for rows in sources if len(rows)), known)
        for column in known.columns.intersection(_PARENTS):
            parents = origin[column].unique()
            table.loc[id_, column] = parents[0] if len(parents) == 1 else ""
            doubts += [{"id": id_, column: parent} for parent in parents if len(parents) > 1]
        stated = (
            c.location for c in register.changes if c.location and c.leads_to(id_, names[id_])
        )
        table.loc[id_, ["lon", "lat"]] = next(stated, tuple(origin[["lon", "lat"]].mean()))
        table.loc[id_, "labour_force"] = origin["labour_force"].mean()
    changed = [*table.index.difference(known.index), *(i for s in successions for i in s.new)]
    table.update(labour_force[labour_force.index.isin(changed)].rename("labour_force").to_frame())
    return table, pd.DataFrame(doubts, columns=["id", *known.columns]).set_index("id")
