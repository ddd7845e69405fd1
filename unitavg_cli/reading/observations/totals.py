"""Know totals and nested levels among the units by their numbers and ids, in any language."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd

from unitavg_cli.config.panel import Measure
from unitavg_cli.errors import listing, setting
from unitavg_cli.notes import Notes
from unitavg_cli.reading.observations import sums
from unitavg_cli.reading.observations.merge import Observations, of_kind
from unitavg_cli.reading.observations.resolver import NATION, TOTALS
from unitavg_cli.reading.observations.source import Label
from unitavg_cli.regions.names import split_label
from unitavg_cli.regions.register import Register
from unitavg_cli.text import plain

Key = tuple[str, str]  # a row of the observations: its kind and id
_KEEP = f"If it is a unit like the others: {setting('panel.find_totals', False)}."


def with_totals_marked(
    measures: dict[Measure, Observations],
    register: Register | None,
    national: str | None,
    notes: Notes,
) -> dict[Measure, Observations]:
    if "other" in measures:
        return measures
    found = measures.get("count") or measures["rate"]
    units = of_kind(found.values, "unit").dropna(how="all")
    marks = {} if national else _false_nation(found, units, register, notes)
    if register is None and len(units) > 2:
        has_nation = NATION[:2] in found.values.index and not marks
        nested = _nested_by_id(found, units)
        rest = units.drop(nested)
        find = _among_counts if found.measure == "count" else _among_rates
        nation, subtotals = find(rest, notes)
        if nation is not None and not has_nation:
            notes.notice(f"{nation} is the total of the others, and is read as the nation. {_KEEP}")
            marks["unit", nation] = NATION[:2]
        elif nation is not None:
            subtotals.append(nation)
        marks |= {("unit", id_): ("summary", id_) for id_ in (*nested, *subtotals)}
    return {measure: _marked(observations, marks) for measure, observations in measures.items()}


def _marked(observations: Observations, marks: dict[Key, Key]) -> Observations:
    if not marks:
        return observations
    keys = pd.MultiIndex.from_tuples([marks.get(key, key) for key in observations.values.index])
    labels = {new[1]: observations.labels.get(old[1], Label("", "")) for old, new in marks.items()}
    return replace(
        observations,
        values=observations.values.set_axis(keys),
        rounded=observations.rounded.set_axis(keys),
        labels=observations.labels | labels,
    )


def _nested_by_id(found: Observations, units: pd.DataFrame) -> list[str]:
    """Regions whose id starts those of others, and parts that lie below the file's main level."""
    labels = {id_: found.labels[id_] for id_ in units.index}
    codes = {
        id_: label.code or split_label(label.name)[0] or label.name for id_, label in labels.items()
    }
    codes = {id_: code for id_, code in codes.items() if code.isalnum() and code == code.upper()}
    if len(codes) < 3:
        return []
    lengths = Counter(map(len, codes.values()))
    if len(lengths) == 1:  # padded to one length: 01000 above 01001
        codes = {
            i: c.rstrip("0").ljust(2, "0") if c.endswith("00") else c for i, c in codes.items()
        }
    by_code = {code: id_ for id_, code in codes.items()}
    below: dict[str, list[str]] = {}
    for id_, code in codes.items():
        above = (by_code.get(code[:length]) for length in range(len(code) - 1, 0, -1))
        if parent := next(filter(None, above), None):
            below.setdefault(parent, []).append(id_)

    main = max(lengths, key=lambda length: (lengths[length], length))
    nested = []
    for parent, children in below.items():
        total, parts = units.loc[parent].to_numpy(), units.loc[children].to_numpy()
        # 1 starts 10 and 11 too, so ids that only count need the numbers to agree closely.
        counting = all(codes[id_].isdigit() and codes[id_][0] != "0" for id_ in (parent, *children))
        counting &= all(len(codes[id_]) == len(codes[parent]) + 1 for id_ in children)
        if len(codes[parent]) >= main > 3 and not counting:
            nested += children
        elif found.measure == "count":
            nested += [parent] * sums.is_sum(total, parts, slack=0 if counting else 0.1)
        elif not counting and sums.lies_between(total, parts):
            nested.append(parent)
    return nested


def _among_counts(units: pd.DataFrame, notes: Notes) -> tuple[str | None, list[str]]:
    """The grand total, if there is one, and the subtotals."""
    values, ids = units.to_numpy(), list(units.index)
    runs = sums.subtotals(values)
    leaves = np.setdiff1d(np.arange(len(ids)), list(runs))
    nation = next((total for total, parts in runs.items() if len(parts) == len(leaves)), None)
    runs.pop(nation, None)  # type: ignore[arg-type]
    if nation is None and len(leaves) > 2:
        largest = int(leaves[np.nanmedian(values[leaves], axis=1).argmax()])
        others = values[leaves[leaves != largest]]
        levels = next((k for k in (1, 2, 3) if sums.is_total(k * values[largest], others)), 0)
        nation = largest if levels else None
        if levels > 1:
            notes.warn(
                f"The regions add up to {levels} times {ids[largest]}, so they are of {levels} "
                "levels. Keep one level, with panel.filters."
            )
        elif not levels and sums.is_sum(values[largest], others, slack=0.03):
            notes.warn(_unsure(ids[largest], "nearly the sum"))
    if len(runs) == 1 and len(parts := next(iter(runs.values()))) == 2:
        members = " and ".join(ids[part] for part in parts)
        notes.warn(f"{ids[runs.popitem()[0]]} equals {members} together, and may count them twice.")
    return None if nation is None else ids[nation], [ids[total] for total in runs]


def _among_rates(units: pd.DataFrame, notes: Notes) -> tuple[str | None, list[str]]:
    position, sure = sums.weighted_mean_among(units.to_numpy())
    if position is not None and not sure:
        notes.warn(_unsure(units.index[position], "close to a weighted mean"))
    return units.index[position] if position is not None and sure else None, []


def _unsure(name: str, relation: str) -> str:
    return (
        f"{name} is {relation} of the other regions, and is read as one of them. If it is their "
        f"total: {setting('panel.national', name)}."
    )


def _false_nation(
    found: Observations, units: pd.DataFrame, register: Register | None, notes: Notes
) -> dict[Key, Key]:
    """A row called Insgesamt may be the total of one directorate only."""
    label = found.labels.get(NATION.id)
    if label is None or plain(label.name) not in TOTALS - {"national", "bund", "bundesgebiet"}:
        return {}
    total, values = of_kind(found.values, "national").to_numpy()[0], units.to_numpy()
    doubt = None
    if register is not None and "directorate" in register.units:
        known = register.units.reindex(units.index)
        weights = np.nan_to_num(
            np.asarray(known.get("labour_force", np.ones(len(units))), float), nan=1
        )
        groups = known.groupby("directorate").indices
        if len(groups) == 1 < register.units["directorate"].nunique():
            doubt = f"all units are in {next(iter(groups))}"
        elif name := sums.closest_group(total, values, groups, weights, found.measure == "count"):
            doubt = f"it is the total of {name}"
    if found.measure == "count" and np.nanmedian(total / np.nansum(values, axis=0)) < 0.97:
        doubt = doubt or "it is less than the sum of the units"
    if not doubt:
        return {}
    notes.warn(
        f"'{label.name}' is not read as the nation, as {doubt}. If it is the nation: "
        f"{setting('panel.national', label.name)}."
    )
    return {NATION[:2]: ("summary", listing([label.name]))}
