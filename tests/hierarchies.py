"""Random hierarchies of counts, and the forms in which offices write them."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

SYLLABLES = ["ba", "dor", "el", "fen", "gar", "hol", "kir", "lum", "mar", "nes", "or", "wil"]


@dataclass
class Made:
    units: pd.DataFrame  # a column for each unit
    groups: pd.DataFrame  # a row for each unit, a column for each level, the coarsest first
    codes: dict  # by the name of a unit or a group
    unassigned: float  # the share that each group and the total have beyond their parts
    random: np.random.Generator

    def members(self):
        """The groups' units, by the group's name."""
        return {
            name: frozenset(units)
            for level in self.groups
            for name, units in self.groups.groupby(level).groups.items()
        }

    def rows(self, total):
        """The units and the groups, and the total under its name if it has one."""
        found, parts = [self.units], self.units
        path = self.groups.assign(unit=self.groups.index, whole=total or "")
        levels = ["unit", *reversed(self.groups.columns), *(["whole"] if total else [])]
        for below, level in pairwise(levels):
            parts = parts.T.groupby(path.groupby(below)[level].first()).sum().T
            beyond = self.unassigned * self.random.uniform(0.8, 1.2, parts.shape)
            parts = (parts * (1 + beyond)).round()
            found.append(parts)
        return pd.concat(found, axis=1).astype(int).rename_axis(index="month", columns="area")


def hierarchy(seed, depth=2, months=48, unassigned=0.0):
    random = np.random.default_rng(seed)
    paths = [()]
    for _ in range(depth + 1):
        paths = [(*path, n) for path in paths for n in range(1, random.integers(2, 5) + 1)]
    nodes = sorted({path[:length] for path in paths for length in range(1, depth + 2)})
    words = sorted({"".join(random.choice(SYLLABLES, 4)).title() for _ in range(2 * len(nodes))})
    names = dict(zip(nodes, map(str, random.permutation(words)), strict=False))

    season = 0.05 * np.cos(np.arange(months) * np.pi / 6)[:, None]
    common = random.normal(0, 0.01, (months, 1)).cumsum(axis=0)
    own = random.normal(0, 0.02, (months, len(paths))).cumsum(axis=0)
    sizes = np.exp(random.uniform(5.5, 8.5, len(paths)))
    periods = pd.period_range("2018-01", periods=months, freq="M", name="month").astype(str)
    units = [names[path] for path in paths]
    return Made(
        units=pd.DataFrame(sizes * np.exp(season + common + own), periods, units).round(),
        groups=pd.DataFrame(
            {f"tier{n}": [names[path[:n]] for path in paths] for n in range(1, depth + 1)}, units
        ),
        codes={name: "".join(f"{n:02}" for n in node) for node, name in names.items()},
        unassigned=unassigned,
        random=random,
    )


def _shuffled(made, table):
    return table.iloc[made.random.permutation(len(table))]


def _long(rows):
    return rows.stack().rename("unemployed").reset_index()


def wide_shuffled(made, rows):
    return _shuffled(made, rows.T).T.to_csv()


def long_shuffled(made, rows):
    return _shuffled(made, _long(rows)).to_csv(index=False)


def groups_above_their_parts(made, rows):
    """With the periods across, as in a printed table."""
    return rows[sorted(rows, key=lambda name: made.codes.get(name, ""))].T.to_csv(sep=";")


def groups_below_their_parts(made, rows):
    return rows[sorted(rows, key=lambda name: made.codes.get(name, "") + "z")].T.to_csv(sep="\t")


def with_ids(made, rows):
    table = _long(rows)
    table.insert(0, "id", table["area"].map(made.codes).fillna("X"))
    return _shuffled(made, table).to_csv(index=False)


def total_in_the_columns(made, rows, mark="Total"):
    """A column for each level. A group's row has the `mark` in those below its own."""
    path = made.groups.assign(area=made.groups.index)
    keys = {name: list(key) for name, key in path.iterrows()}
    for depth, level in enumerate(made.groups, 1):
        for name, key in path.drop_duplicates(level).set_index(level, drop=False).iterrows():
            keys[name] = [*key[:depth], *[mark] * (len(key) - depth)]
    table = _long(rows)
    columns = [keys.get(name, [mark] * path.shape[1]) for name in table.pop("area")]
    table = pd.DataFrame(columns, columns=path.columns).join(table)
    return _shuffled(made, table).to_csv(index=False)


def blanks_in_the_columns(made, rows):
    return total_in_the_columns(made, rows, mark="")


FORMS = [
    wide_shuffled,
    long_shuffled,
    groups_above_their_parts,
    groups_below_their_parts,
    with_ids,
    total_in_the_columns,
    blanks_in_the_columns,
]
