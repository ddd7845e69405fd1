"""The tables of the forecasts from the last cutoff: forecasts.csv and aggregates.csv."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from unitavg_cli.config.panel_keys import Measure
from unitavg_cli.distribution.spread import BOUNDS, LEVELS, bound_probabilities
from unitavg_cli.hierarchy.groups import UNIT
from unitavg_cli.numerics.arrays import Floats, Ints, Mask, last_periods
from unitavg_cli.outlook.outlook import Outlook
from unitavg_cli.outlook.totals import Totals

CONDITIONAL = "conditional on a scenario"
FALLBACK = "fallback"
INCOMPLETE = "incomplete"
UNWEIGHTED = "unweighted mean"
UNSETTLED = "no total: some rows may be groups"

_KEYS = ["cutoff", "period", "horizon", "window", "scheme", "forecast", *BOUNDS]
_ADDED = ["note", "count", "rate"]
_CHANGES = ["year_ago", "adjusted_change"]
_MEASURES: tuple[Measure, ...] = ("rate", "count")


def latest_tables(
    outlooks: list[Outlook], effects: list[Floats], levels: Sequence[float], conditional: bool
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The units' forecasts, and the groups'. Each outlook has the `effects` of its indicators."""
    windows = list(dict.fromkeys(outlook.window for outlook in outlooks))
    frames = [
        _rows(outlook, effect, levels, conditional).assign(order=windows.index(outlook.window))
        for outlook, effect in zip(outlooks, effects, strict=True)
    ]
    table = pd.concat(frames).sort_values(["order", "horizon"], kind="stable")
    table["fallback"] = table["units_fallback"] > 0
    is_unit, bounds = table["level"] == UNIT, further_bounds(levels)
    of_units = ["unit", "name", *_KEYS, *_ADDED, "latest", *_CHANGES, "fallback", *bounds]
    sums = ["latest", "units", "units_missing", *_ADDED, *_CHANGES, "units_fallback"]
    of_groups = ["level", "name", *_KEYS, *sums, *bounds, "id"]
    return (
        table.loc[is_unit, [*of_units, "indicator_effect"]].reset_index(drop=True),
        table.loc[~is_unit, [*of_groups, "indicator_effect"]].reset_index(drop=True),
    )


def further_bounds(levels: Sequence[float]) -> list[str]:
    """The columns of each measure's bounds, and of levels other than the usual."""
    names = list(bound_probabilities(levels))
    of_measures = [f"{measure}_{name}" for measure in _MEASURES for name in names]
    return [*of_measures, *names[2 * len(LEVELS) :]]


def bound_columns(
    by_measure: dict[Measure, dict[str, Floats]], reported: Measure
) -> dict[str, Floats]:
    """Empty for a measure that is not known."""
    columns = dict(by_measure[reported])
    for measure in _MEASURES:
        for name, bound in by_measure[reported].items():
            unknown = np.full(bound.shape, np.nan)
            columns[f"{measure}_{name}"] = by_measure.get(measure, {}).get(name, unknown)
    return columns


def _rows(
    outlook: Outlook, effect: Floats, levels: Sequence[float], conditional: bool
) -> pd.DataFrame:
    totals, panel, values = outlook.totals, outlook.totals.panel, outlook.values
    bounds = {measure: outlook.bounds(measure, levels) for measure in values}
    of_units = np.ones(totals.nation, int)
    columns = {
        "forecast": values[panel.reported],
        **bound_columns(bounds, panel.reported),
        "latest": totals.actual[panel.reported][:, -1:],
        "units": np.concatenate([of_units, totals.present])[:, None],
        "units_missing": np.concatenate([0 * of_units, totals.missing])[:, None],
        "count": values.get("count", np.nan),
        "rate": values.get("rate", np.nan),
        "year_ago": _year_ago(outlook),
        "adjusted_change": _adjusted_change(outlook),
        "indicator_effect": effect,
        "units_fallback": fallback_counts(totals, outlook.fallback),
    }
    # A withheld total keeps its row, which says what it lacks.
    has_any = ~np.isnan(outlook.unit_values).all(axis=0)
    step, row = np.nonzero(
        (~np.isnan(values[panel.measure]) | totals.withheld[:, None] & has_any).T
    )
    shape = values[panel.measure].shape
    numbers = {name: np.broadcast_to(column, shape)[row, step] for name, column in columns.items()}
    return totals.regions.iloc[row].assign(
        cutoff=str(panel.periods[-1]),
        period=np.array(outlook.periods)[step],
        horizon=outlook.horizons[step],
        window=outlook.window,
        scheme=outlook.scheme,
        **numbers,
        note=region_notes(totals, numbers["units_fallback"], row, conditional),
    )


def _year_ago(outlook: Outlook) -> Floats:
    """(R, H). Past a year ahead, it is itself a forecast."""
    panel = outlook.totals.panel
    ahead = np.full((len(outlook.totals.regions), outlook.horizons.max()), np.nan)
    ahead[:, outlook.horizons - 1] = outlook.values[panel.reported]
    known = last_periods(outlook.totals.actual[panel.reported], panel.season)
    return np.hstack([known, ahead])[:, outlook.horizons - 1]


def _adjusted_change(outlook: Outlook) -> Floats:
    """From the latest values as the model has them, so that a published rate's rounding is none."""
    totals, measure = outlook.totals, outlook.totals.panel.reported
    latest = totals.forecasts(totals.carried[:, -1:], totals.last, 0)[measure]
    change = outlook.added_up(outlook.adjusted)[measure] - latest
    return np.where(np.isnan(totals.actual[measure][:, -1:]), np.nan, change)


def fallback_counts(totals: Totals, fallback: Mask) -> Ints:
    """For each region, how many of its units (N, ...) have one."""
    return np.concatenate([fallback, totals.members.astype(int) @ fallback])


def region_notes(
    totals: Totals, fallbacks: np.ndarray, rows: np.ndarray, conditional: bool
) -> list[str]:
    """What qualifies the numbers of these regions, in words."""
    panel, nation = totals.panel, totals.nation
    present = totals.present
    unweighted = is_unweighted(totals)

    def note(row: int, fallback: int) -> str:
        marks = list(panel.provenance.marks)
        if panel.subgroup:
            marks.append(f"{panel.subgroup} only")
        if panel.count_unit:
            marks.append(f"counts in {panel.count_unit}")
        if conditional:
            marks.append(CONDITIONAL)
        if totals.unsettled[row]:
            return "; ".join([*marks, UNSETTLED])
        if unweighted[row]:
            marks.append(UNWEIGHTED)
        if (share := totals.unassigned[row]) > 0:
            marks.append(f"includes {100 * share:.1f} % in no unit")
        elif share < 0:
            marks.append(f"its units add up to {-100 * share:.1f} % more")
        if totals.incomplete[row]:
            whole = present[row - nation] + totals.missing[row - nation]
            marks.append(f"{INCOMPLETE}: only {present[row - nation]} of {whole} units")
        if fallback:
            marks.append(FALLBACK if row < nation else f"{FALLBACK} for {fallback} unit(s)")
        return "; ".join(marks)

    pairs = list(zip(rows.tolist(), fallbacks.tolist(), strict=True))
    notes = {pair: note(*pair) for pair in set(pairs)}
    return [notes[pair] for pair in pairs]


def is_unweighted(totals: Totals) -> Mask:
    """(R,): the groups that are plain means, for want of weights and of a series of their own."""
    panel = totals.panel
    weighted = panel.measure == "count" or panel.labour_force or "labour_force" in panel.units.table
    plain = np.isnan(totals.given[:, -1]) & (not weighted) & (totals.hierarchy.sizes > 1)
    return np.concatenate([np.zeros(totals.nation, bool), plain]) & ~totals.unsettled
