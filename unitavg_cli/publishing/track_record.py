"""Score the archived forecasts whose outcome is known, on the area that they were made for."""

import numpy as np
import pandas as pd

from unitavg_cli.distribution.spread import BOUNDS, LEVELS
from unitavg_cli.notes import Notes
from unitavg_cli.numerics.arrays import Floats, Ints, Mask
from unitavg_cli.outlook.totals import UNIT, Totals, region_keys
from unitavg_cli.publishing.archive import KEYS, Vintage, read_vintage
from unitavg_cli.regions.succession import AREA_CHANGE, ROUNDING
from unitavg_cli.results.scores import covers

COLUMNS = [*KEYS[:3], "vintage", *KEYS[3:], "forecast", *BOUNDS, "actual", "error"]
COLUMNS += [f"within_{level}" for level in LEVELS]
LABOUR_FORCE_CHANGE = 0.08  # more than a forecast of it is ever off


def archived_forecasts(found: list[Vintage], totals: Totals, notes: Notes) -> pd.DataFrame:
    """Those that are of one of today's regions (its `row` in `totals`), with their outcomes.

    Forecasts that have no outcome yet are kept only from the last cutoff before the panel's.
    """
    panel, regions = totals.panel, totals.regions
    cutoff, periods = str(panel.periods[-1]), panel.periods.astype(str)
    previous = max((vintage.cutoff for vintage in found if vintage.cutoff < cutoff), default=None)
    outcomes = totals.outcomes(np.arange(len(periods)), 0, at_the_time=False)[panel.reported]
    frames, moved = [], set()
    for vintage in (vintage for vintage in found if vintage.cutoff < cutoff):
        for table in read_vintage(vintage, panel):
            rows = region_keys(regions).get_indexer(region_keys(table))
            whole = (
                (rows >= 0) & ~(table["units_missing"] > 0).to_numpy() & ~totals.incomplete[rows]
            )
            table = table.assign(vintage=vintage.number, row=rows)[whole]
            changed = _area_changed(table, totals)
            moved |= set(table.loc[changed & (table["level"] == UNIT), "name"])
            actual = _at(
                outcomes, table["row"].to_numpy(), periods.get_indexer(pd.Index(table["period"]))
            )
            kept = ~changed & (~np.isnan(actual) | (vintage.cutoff == previous))
            frames.append(table.assign(actual=actual)[kept])
    if moved:
        notes.notice(
            f"Earlier forecasts of {len(moved)} unit(s), such as {min(moved)}, are of another "
            "area than today's data, and are not scored."
        )
    numbers = dict.fromkeys(["forecast", *BOUNDS, "actual", "count", "rate"], float)
    empty = pd.DataFrame(columns=["level", *KEYS, "vintage", "row", *numbers]).astype(numbers)
    table = pd.concat(frames or [empty], ignore_index=True)
    table["error"] = table["forecast"] - table["actual"]
    for level in LEVELS:
        low, high = (table[f"{side}_{level}"].to_numpy() for side in ("lo", "hi"))
        inside = covers(low, table["actual"].to_numpy(), high)
        table[f"within_{level}"] = pd.Series(inside, table.index).astype("Int8")
    return table


def track_record(archived: pd.DataFrame) -> pd.DataFrame:
    """The table of track_record.csv."""
    return archived.loc[(archived["level"] == UNIT) & archived["actual"].notna(), COLUMNS]


def _at(values: Floats, rows: Ints, times: Ints) -> Floats:
    return np.where(times >= 0, values[rows, times], np.nan)


def _area_changed(table: pd.DataFrame, totals: Totals) -> Mask:
    """The BA restates the past, so a new area shows in the value that a forecast started from."""
    panel, rows = totals.panel, table["row"].to_numpy()
    times = panel.periods.astype(str).get_indexer(pd.Index(table["cutoff"]))
    # Release 0.1 did not keep that value, but its naive forecast is the same.
    naive = table["forecast"].where(table["scheme"] == "no_change").groupby(rows).transform("first")
    then, now = (
        table["latest"].fillna(naive).to_numpy(),
        _at(totals.observed[panel.reported], rows, times),
    )
    changed: Mask = np.zeros(len(table), bool)
    if panel.reported == "count":
        changed |= np.abs(then - now) - 2 * ROUNDING > AREA_CHANGE * then
    elif panel.labour_force:
        force = _at(totals.observed["count"] / totals.observed["rate"], rows, times)
        changed |= (
            np.abs(force * table["rate"] / table["count"] - 1).to_numpy() > LABOUR_FORCE_CHANGE
        )
    register = panel.units.register
    for change in register.changes if register else ():
        across = (table["cutoff"] < change.since) & (change.since <= table["period"])
        # Kreise that are summed to the districts of 2023 stay on those.
        if any(set(change.old_ids) == set(found.old) for found in panel.units.successions):
            changed |= (across & table["unit"].isin(change.old_ids)).to_numpy()
    return changed
