"""The units' counts, rates and labour force, side by side and on today's areas."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from unitavg_cli.config.panel import Measure
from unitavg_cli.errors import listing
from unitavg_cli.notes import Notes
from unitavg_cli.panel.labour_force import LabourForce, labour_force
from unitavg_cli.reading.dataset import Dataset
from unitavg_cli.reading.history import AS_OF
from unitavg_cli.reading.observations.merge import of_kind
from unitavg_cli.regions.names import split_label
from unitavg_cli.regions.register import Register
from unitavg_cli.regions.succession import ROUNDING, Succession, find_successions, place_newcomers
from unitavg_cli.regions.units import Units


@dataclass(frozen=True)
class Measures:
    units: Units
    values: dict[Measure, pd.DataFrame]  # a row for each unit, a column for each first month
    labour_force: LabourForce | None


def unit_measures(dataset: Dataset, ids: list[str], months: list[int], notes: Notes) -> Measures:
    """Of all of today's regions `ids`, also those without a value."""
    register = dataset.register

    def rows(kind: str, measure: Measure, *, tens: bool = False) -> pd.DataFrame:
        observations = dataset.measures[measure]
        frame = of_kind(observations.rounded if tens else observations.values, kind)
        frame = (
            frame.groupby(frame.index.str.partition(AS_OF).get_level_values(0)).last()
            if len(frame)
            else frame
        )
        return frame.reindex(index=ids if kind == "unit" else None, columns=months)

    now = {measure: rows("unit", measure) for measure in dataset.measures}
    then = {measure: rows("former", measure).dropna(how="all") for measure in dataset.measures}
    names = _names(dataset, ids)
    successions = []
    if register and register.level:
        counts = (frames.get("count", pd.DataFrame()) for frames in (now, then))
        successions = find_successions(register, names, *counts)
    for succession in successions if "count" in now else ():
        _carry_counts(succession, now["count"], then["count"])

    force = None
    if {"count", "rate"} <= now.keys():
        yearly = bool(register and register.level) and dataset.outcome.span == 1
        tens = rows("unit", "count", tens=True).eq(True).to_numpy()
        force = labour_force(now["count"], now["rate"], tens, yearly)
        for succession in successions:
            force = _carry_labour_force(succession, force, now["count"], then)
    units = _units(register, names, successions, force, notes)
    if register and register.level:
        has_list = any(source.listed is not None for source in dataset.outcome.sources)
        ended = [id_ for succession in successions for id_ in succession.old]
        never_seen = register.units.index[:0] if has_list else register.units.index
        absent = register.units.loc[never_seen.difference([*ids, *ended])]
        strict = has_list or register.level == "kreise"
        units = replace(units, absent=pd.concat([units.absent, absent]), whole_totals_only=strict)
    elif register:
        units = replace(units, absent=register.units.drop(ids))
    return Measures(units, now, force)


def _names(dataset: Dataset, ids: list[str]) -> dict[str, str]:
    """The BA's list has the last word on a name, and then the register."""
    labels, register = dataset.outcome.labels, dataset.register
    listed = {id_ for source in dataset.outcome.sources for id_ in source.listed or ()}
    if register is None:
        return {id_: labels[id_].gloss or id_ for id_ in ids}
    known = {} if register.level and listed else register.names
    written = {i: split_label(labels[i].name)[1].removeprefix("AA ") for i in ids if i in labels}
    return {
        id_: known.get(id_)
        or (id_ not in listed and register.names.get(id_))
        or written.get(id_)
        or id_
        for id_ in ids
    }


def _units(
    register: Register | None,
    names: dict[str, str],
    successions: list[Succession],
    force: LabourForce | None,
    notes: Notes,
) -> Units:
    if register is None:
        return Units(pd.Series(names, name="name").to_frame())
    if register.level not in ("kreise", "districts"):
        return Units(register.units.loc[list(names)], register)
    latest = pd.Series(np.nan if force is None else force.expected(0)[:, -1], list(names))
    table, doubts = place_newcomers(register, names, successions, latest)
    for id_, rows in doubts.groupby(level=0):
        levels = rows.columns.intersection(["district", "directorate"])
        notes.warn(
            f"{id_} {names[str(id_)]} is new, and may be part of "
            f"{listing(rows[levels].stack().dropna(), 5)}. Those totals are withheld. Say where it "
            "came from in a file that panel.region_changes names."
        )
    for succession in successions:
        old, new = (
            listing(f"{id_} {known.get(id_, '')}".strip() for id_ in ids)
            for known, ids in ((register.names, succession.old), (names, succession.new))
        )
        notes.notice(f"Today's {new}: the area of the former {old}.", routine=True)
    return Units(table, register, doubts, tuple(successions))


def _carry_counts(succession: Succession, now: pd.DataFrame, then: pd.DataFrame) -> None:
    """The old areas' sum is exact where the new ones are rounded, and may reach back further."""
    new, old = now.loc[list(succession.new)], then.reindex(succession.old).to_numpy()
    largest = int(new.mean(axis=1).fillna(0).argmax())
    given = new.to_numpy()[largest]
    rest = old.sum(axis=0) - np.delete(new.to_numpy(), largest, axis=0).sum(axis=0)
    refines = (np.abs(rest - given) < 2 * ROUNDING * len(new)) & np.nan_to_num(old % 10).any()
    now.loc[succession.new[largest]] = np.where(np.isnan(given) | refines, rest, given)


def _carry_labour_force(
    succession: Succession,
    force: LabourForce,
    counts: pd.DataFrame,
    then: dict[Measure, pd.DataFrame],
) -> LabourForce:
    """Where only the old areas have rates, the new ones share their labour force."""
    old, new = list(succession.old), counts.index.get_indexer(pd.Index(succession.new))
    parts, old_counts = counts.to_numpy()[new], then["count"].reindex(old)
    if len(old) == 1:
        old_counts = old_counts.fillna(pd.Series(parts.sum(axis=0), counts.columns))
    exact = np.zeros(old_counts.shape, bool)
    former = labour_force(old_counts, then["rate"].reindex(old), exact, force.yearly)
    shares = parts / parts.sum(axis=0) if len(new) > 1 else np.ones(parts.shape)
    settled, known, joint = force.settled.copy(), force.known.copy(), force.joint.copy()
    for own, theirs in ((settled, former.settled), (known, former.known)):
        carried = np.isnan(own[new]).any(axis=0) & ~np.isnan(theirs.sum(axis=0))
        own[new] = np.where(carried, shares * theirs.sum(axis=0), own[new])
        joint[new] |= carried & (len(new) > 1)
    return replace(force, settled=settled, known=known, joint=joint)


def only(measures: Measures, kept: np.ndarray) -> Measures:
    """The other units count as absent from their totals."""
    units, force = measures.units, measures.labour_force
    absent = pd.concat([units.absent, units.table[~kept]]) if units.register else units.absent
    return Measures(
        replace(units, table=units.table[kept], absent=absent),
        {measure: frame[kept] for measure, frame in measures.values.items()},
        force and force.summed(lambda values: values[kept], force.joint[kept]),
    )
