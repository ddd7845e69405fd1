"""Say which of the observations are units, and what groups them."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from unitavg_cli.config.panel import Measure, PanelConfig
from unitavg_cli.errors import SettingError, setting, suggestion
from unitavg_cli.hierarchy import columns, messages
from unitavg_cli.hierarchy.means import closest_group
from unitavg_cli.hierarchy.tree import Rows, find_tree
from unitavg_cli.notes import Notes
from unitavg_cli.reading.observations.merge import Observations, of_kind
from unitavg_cli.reading.observations.resolver import NATION, TOTALS
from unitavg_cli.reading.observations.source import Source
from unitavg_cli.regions.names import matches
from unitavg_cli.regions.register import Register
from unitavg_cli.text import plain

Key = tuple[str, str]  # a row of the observations: its kind and id
LATEST_PERIODS = 120  # that the search looks at, as groups change over the decades


@dataclass
class Levels:
    names: list[str] = field(default_factory=list)  # the coarsest first
    table: pd.DataFrame = field(default_factory=pd.DataFrame)  # by unit: those not of the register
    marks: dict[Key, Key] = field(default_factory=dict)  # what rows have turned out to be
    doubtful: list[str] = field(default_factory=list)  # rows that may be groups, or may be units
    tops: list[Key] = field(default_factory=list)  # add up to the total, where the units do not

    def marked(self, found: Observations) -> Observations:
        if not (self.marks or self.tops):
            return found
        keys = pd.MultiIndex.from_tuples([self.marks.get(key, key) for key in found.values.index])
        labels = {
            new[1]: found.labels[old[1]]
            for old, new in self.marks.items()
            if old[1] in found.labels
        }
        values, rounded = found.values.set_axis(keys), found.rounded.set_axis(keys)
        if self.tops and found.measure == "count":
            values.loc[NATION[:2], :] = found.values.loc[self.tops].sum(skipna=False)
        units = {id_: found.labels[id_] for id_ in of_kind(found.values, "unit").index}
        kept = {id_: label for id_, label in units.items() if ("unit", id_) not in self.marks}
        return replace(found, values=values, rounded=rounded, labels=found.labels | labels | kept)


def crossed_register(register: Register | None, sources: list[Source]) -> Register | None:
    """With a row for each part of a unit, if the data divide them, as by sex."""
    units = {r.id: r.remark for source in sources for r in source.regions if r.kind == "unit"}
    if register is None or not any(units.values()):
        return None
    wholes = [whole or id_ for id_, whole in units.items()]
    table = register.units.reindex(wholes).drop(
        columns=["labour_force", "lon", "lat"], errors="ignore"
    )
    table["name"] = [
        register.names.get(w, w) + id_[len(w) :] for id_, w in zip(units, wholes, strict=True)
    ]
    return Register(table.set_axis(list(units)).fillna(""), levels=register.levels)


def find_levels(
    measures: dict[Measure, Observations],
    register: Register | None,
    is_crossed: bool,
    settings: PanelConfig,
    end: float,
    notes: Notes,
) -> Levels:
    found = measures.get("count") or next(iter(measures.values()))
    _check_settings(found, register, settings)
    months = [month for month in found.values.columns.to_numpy(int) if month <= end]
    values = found.values.reindex(columns=months[-LATEST_PERIODS:]).dropna(how="all")
    levels, groups = Levels(), dict[Key, set[str]]()
    if (register is None or is_crossed) and len(values):
        groups = _search(found, values, settings, levels, notes)
    elif register:
        subtotals = of_kind(found.values, "subtotal").index
        levels.marks = {("subtotal", id_): ("summary", id_) for id_ in subtotals}
        if settings.find_totals and not settings.national and found.measure != "other":
            levels.marks |= _false_nation(found, register, notes)

    keys = (levels.marks.get(key, key) for key in found.values.index)
    labels = levels.marked(found).labels
    units = {id_: labels[id_] for kind, id_ in keys if kind == "unit"}
    stated = columns.stated_columns(units, register if is_crossed else None)
    has_values = stated.index.isin([levels.marks.get(key, key)[1] for key in values.index])
    named = {key: str(found.labels[key[1]]) if key == NATION[:2] else key[1] for key in groups}
    table, places = columns.with_found(
        stated[has_values],
        {named[key]: members for key, members in groups.items()},
        {name: found.labels[key[1]] for key, name in named.items()},
    )
    levels.marks |= {key: places[name] for key, name in named.items()}
    levels.table = table.reindex(stated.index).fillna(stated).fillna("")
    own = columns.chosen_levels(levels.table[has_values], settings.levels or [], notes)
    levels.names = own
    if register and not is_crossed:
        of_register = register.levels
        if settings.levels is not None:
            of_register = tuple(sorted(of_register, key=lambda n: register.units[n].nunique()))
        levels.names = list(dict.fromkeys([*of_register, *own]))
    return levels


def _check_settings(found: Observations, register: Register | None, settings: PanelConfig) -> None:
    known = [name for source in found.sources for name in source.columns]
    known += list(register.units.columns) if register else []
    for level in settings.levels or ():
        if not columns.level_called(level, known):
            cause = f"neither the data nor a register has a column '{level}'."
            raise SettingError("panel.levels", f"{cause} {suggestion(level, dict.fromkeys(known))}")
    texts = [text for label in found.labels.values() for text in (str(label), *label[:3]) if text]
    for pattern in settings.subtotals or ():
        if not any(matches([pattern], text) for text in texts):
            raise SettingError(
                "panel.subtotals",
                f"no row '{pattern}'. {suggestion(pattern, dict.fromkeys(texts))}",
            )


def _search(
    found: Observations, values: pd.DataFrame, settings: PanelConfig, levels: Levels, notes: Notes
) -> dict[Key, set[str]]:
    """Marks all rows but the groups, and returns those, each with its units."""
    keys: list[Key] = list(values.index)
    labels = [found.labels[id_] for _, id_ in keys]
    of = {
        kind: [n for n, key in enumerate(keys) if key[0] == kind]
        for kind in ("summary", "subtotal", "national")
    }
    is_settled = (
        settings.subtotals is not None or not settings.find_totals or found.measure == "other"
    )
    rows = Rows(
        values=values.to_numpy(),
        labels=labels,
        are_counts=found.measure == "count",
        groups=of["summary"],
        without_name=set(of["subtotal"]),
        nation=next(iter(of["national"]), None),
        is_nation_sure=bool(settings.national) or not settings.find_totals,
        is_settled=is_settled,
    )
    tree = find_tree(rows)
    names = [str(labels[n]) if key == NATION[:2] else key[1] for n, key in enumerate(keys)]
    messages.tell_of(tree, rows, names, notes)
    for row, key in enumerate(keys):
        kind = "unit" if tree.is_unit(row) else "summary"
        levels.marks[key] = NATION[:2] if row == tree.total else (kind, names[row])
    levels.marks = {old: new for old, new in levels.marks.items() if old != new}
    levels.marks |= {
        k: ("summary", k[1]) for k in found.values.index if k[0] == "subtotal" and k not in keys
    }
    levels.doubtful = [names[row] for row in sorted(tree.doubtful)]
    levels.tops = [keys[row] for row in tree.tops]
    return {
        keys[row]: {names[unit] for unit in tree.members(row)}
        for row in sorted(tree.parts.keys() - {tree.total})
    }


def _false_nation(found: Observations, register: Register, notes: Notes) -> dict[Key, Key]:
    """A row called Insgesamt may be the total of one directorate only."""
    label = found.labels.get(NATION.id)
    if label is None or plain(label.name) not in TOTALS - {"national", "bund", "bundesgebiet"}:
        return {}
    units = of_kind(found.values, "unit").dropna(how="all")
    total, values = of_kind(found.values, "national").to_numpy()[0], units.to_numpy()
    doubt = None
    if "directorate" in register.units:
        known = register.units.reindex(units.index)
        weights = np.nan_to_num(
            np.asarray(known.get("labour_force", np.ones(len(units))), float), nan=1
        )
        groups = known.groupby("directorate").indices
        if len(groups) == 1 < register.units["directorate"].nunique():
            doubt = f"all units are in {next(iter(groups))}"
        elif name := closest_group(total, values, groups, weights, found.measure == "count"):
            doubt = f"it is the total of {name}"
    if found.measure == "count" and np.nanmedian(total / np.nansum(values, axis=0)) < 0.97:
        doubt = doubt or "it is less than the sum of the units"
    if not doubt:
        return {}
    notes.warn(
        f"'{label.name}' is not read as the nation, as {doubt}. If it is the nation: "
        f"{setting('panel.national', label.name)}."
    )
    return {NATION[:2]: ("summary", label.name)}
