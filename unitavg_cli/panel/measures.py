"""The units' counts, rates and labour force, side by side and on today's areas."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from unitavg_cli.config.panel_keys import Measure
from unitavg_cli.errors import listing
from unitavg_cli.helpers.notes import Notes
from unitavg_cli.hierarchy.dataset import Grouped
from unitavg_cli.panel.areas import todays_areas
from unitavg_cli.panel.labour_force import LabourForce, labour_force
from unitavg_cli.panel.lost import require_nobody_lost
from unitavg_cli.reading.cells.periods import Stamp
from unitavg_cli.reading.dataset import Dataset
from unitavg_cli.reading.observations.merge import of_kind
from unitavg_cli.regions.register import Register
from unitavg_cli.regions.succession import Succession, place_newcomers
from unitavg_cli.regions.units import Units

RATES_AGREE, LOWEST_RATE = 0.05, 0.3


@dataclass(frozen=True)
class Measures:
    units: Units
    values: dict[Measure, pd.DataFrame]  # a row for each unit, a column for each first month
    labour_force: LabourForce | None


def unit_measures(dataset: Grouped, modelled: Measure, months: list[int], notes: Notes) -> Measures:
    """Of all of today's regions, also those without a value."""
    register, areas = dataset.register, todays_areas(dataset, modelled)
    now = {measure: frame.reindex(columns=months) for measure, frame in areas.now.items()}
    then = {measure: frame.reindex(columns=months) for measure, frame in areas.then.items()}
    ids, successions = list(areas.names), areas.successions

    force = stated = _stated_labour_force(dataset, now, ids, notes)
    if force is None and {"count", "rate"} <= now.keys():
        yearly = bool(register and register.level) and dataset.outcome.span == 1
        tens = of_kind(dataset.measures["count"].rounded, "unit").reindex(index=ids, columns=months)
        force = labour_force(now["count"], now["rate"], tens.eq(True).to_numpy(), yearly)
        for succession in successions:
            force = _carry_labour_force(succession, force, now["count"], then)
    latest = pd.Series(np.nan if force is None else force.expected(0)[:, -1], ids)
    require_nobody_lost(dataset, areas, months[-1], latest)

    units = _units(register, areas.names, successions, latest, notes)
    own = dataset.groups.reindex(units.ids).fillna("")
    table = units.table.drop(columns=own.columns, errors="ignore").join(own)
    if stated and "labour_force" not in table:  # the first one, which no cutoff is too early for
        first = pd.DataFrame(stated.known).bfill(axis=1)[0]
        table["labour_force"] = first.fillna(first.mean()).fillna(1).to_numpy()
    levels = tuple(level for level in dataset.levels if level in table)
    units = replace(units, table=table, levels=levels, estimated_before=areas.estimated_before)
    _tell_of_estimates(units, months[0], notes)
    if register and register.level:
        ended = [id_ for succession in successions for id_ in succession.old]
        never_seen = register.units.index[:0] if dataset.has_list else register.units.index
        absent = register.units.loc[never_seen.difference([*ids, *ended])]
        strict = dataset.has_list or register.level == "kreise"
        units = replace(units, absent=pd.concat([units.absent, absent]), whole_totals_only=strict)
    elif register:
        units = replace(units, absent=register.units.drop(ids))
    return Measures(units, now, force)


def _stated_labour_force(
    dataset: Dataset, now: dict[Measure, pd.DataFrame], ids: list[str], notes: Notes
) -> LabourForce | None:
    """The data's own, unless it does not fit their counts, as when only it is in thousands."""
    if dataset.labour_force is None:
        return None
    months = next(iter(now.values())).columns
    force = of_kind(dataset.labour_force.values, "unit").reindex(index=ids, columns=months)
    force = force.where(force > 0).ffill(axis=1)
    fits = force.iloc[:, -1].notna().all()
    if fits and "count" in now:
        rate = 100 * now["count"] / force
        if "rate" in now:
            fits = abs(np.nanmedian(rate / now["rate"]) - 1) < RATES_AGREE
        else:
            fits = LOWEST_RATE < np.nanmedian(rate) < 100
    name = dataset.labour_force.sources[0].variable
    if not fits:
        notes.notice(f"'{name}' is not used, as some units lack it or it does not fit the counts.")
        return None
    notes.notice(f"Rates are weighted by '{name}'.", routine=True)
    size = force.to_numpy()
    return LabourForce(size, size, np.zeros(size.shape, bool), int(months[0]), yearly=False)


def _tell_of_estimates(units: Units, first_month: int, notes: Notes) -> None:
    for succession in units.successions:
        month = units.estimated_before.get(succession.new[0], first_month)
        if month > first_month:
            names = " and ".join(units.names[list(succession.new)])
            notes.notice(
                f"Before {Stamp(month, 1)}, the counts of {names} are estimates, in the backtest "
                "too: their exact sum, split as in that month.",
                routine=True,
            )


def _units(
    register: Register | None,
    names: dict[str, str],
    successions: list[Succession],
    latest_force: "pd.Series[float]",
    notes: Notes,
) -> Units:
    if register is None:
        return Units(pd.Series(names, name="name").to_frame())
    if register.level not in ("kreise", "districts"):
        return Units(register.units.loc[list(names)], register)
    table, doubts = place_newcomers(register, names, successions, latest_force)
    for id_, rows in doubts.groupby(level=0):
        levels = rows.columns.intersection(["district", "directorate"])
        notes.warn(
            f"{id_} {names[str(id_)]} is new, and may be part of "
            f"{listing(rows[levels].stack().dropna(), 5)}. Those totals are withheld. Say where it "
            "came from in a file that panel.region_changes names."
        )
        notes.caveat("newcomer", names=[names[str(id_)]])
    for succession in successions:
        old, new = (
            listing(f"{id_} {known.get(id_, '')}".strip() for id_ in ids)
            for known, ids in ((register.names, succession.old), (names, succession.new))
        )
        notes.notice(f"Today's {new}: the area of the former {old}.", routine=True)
    return Units(table, register, doubts, tuple(successions))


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
