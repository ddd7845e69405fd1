"""The forecasts from the last cutoff, and their tables: forecasts.csv and aggregates.csv."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from unitavg_cli.config.forecast import Window
from unitavg_cli.numerics.arrays import Floats, Mask, logarithm
from unitavg_cli.results.predictions import Predictions, Scale
from unitavg_cli.results.totals import UNIT, ByMeasure, Totals
from unitavg_cli.timeseries.shocks import without_shocks
from unitavg_cli.timeseries.structural import TURBULENT, Filtered

CONDITIONAL = "conditional on a scenario"
FALLBACK = "fallback"
INCOMPLETE = "incomplete"
UNWEIGHTED = "unweighted mean"
SHOCK_LIMIT = 3  # for the season of `adjusted_change`

_KEYS = [
    "cutoff",
    "period",
    "horizon",
    "window",
    "scheme",
    "forecast",
    "lo_80",
    "hi_80",
    "lo_95",
    "hi_95",
]
_ADDED = ["note", "count", "rate"]
_CHANGES = ["year_ago", "adjusted_change"]


@dataclass(frozen=True)
class Latest:
    """Of one window and horizon, for S schemes and R regions."""

    window: Window
    horizon: int
    schemes: list[str]
    unit_values: Floats  # (S, N), in the modelled measure
    fallback: Mask  # (S, N)
    half_widths: Floats  # (levels, S, R)
    errors: Floats  # (R, C): the published scheme's, at all cutoffs

    @classmethod
    def of(cls, predictions: Predictions, published: str) -> "Latest":
        return cls(
            predictions.window,
            predictions.horizon,
            predictions.schemes,
            predictions.unit_values[..., -1].copy(),
            predictions.fallback[..., -1].copy(),
            predictions.half_widths[..., -1].copy(),
            predictions.errors[predictions.schemes.index(published)].copy(),
        )

    def values(self, totals: Totals) -> ByMeasure:
        """(S, R)."""
        last = np.array([len(totals.panel.periods) - 1])
        found = totals.forecasts(self.unit_values[..., None], last, self.horizon)
        return {measure: values[..., 0] for measure, values in found.items()}


def latest_tables(
    cases: list[Latest], totals: Totals, scale: Scale, conditional: bool
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The units' forecasts, and the groups'."""
    panel, season = totals.panel, totals.panel.season
    observed = totals.observed[panel.reported]
    seasons = _Seasons(totals)
    values = {(case.window, case.horizon): case.values(totals) for case in cases}
    sizes = np.concatenate([np.ones(totals.nation, int), totals.present])
    missing = np.concatenate([np.zeros(totals.nation, int), totals.missing])
    frames = []
    for case in cases:
        found, back = values[case.window, case.horizon], case.horizon - season
        forecast = found[panel.reported]
        year_ago = np.full(len(observed), np.nan)
        if (case.window, back) in values:
            year_ago = values[case.window, back][panel.reported]
        elif -observed.shape[1] < back <= 0:
            year_ago = observed[:, back - 1]
        fallbacks = np.concatenate([case.fallback, case.fallback @ totals.members.T.astype(int)], 1)
        columns = {
            "forecast": forecast,
            **scale.bounds(forecast, case.half_widths),
            "latest": observed[:, -1],
            "units": sizes,
            "units_missing": missing,
            "count": found.get("count", np.nan),
            "rate": found.get("rate", np.nan),
            "year_ago": year_ago,
            "adjusted_change": seasons.without(forecast, case.horizon) - observed[:, -1],
            "units_fallback": fallbacks,
        }
        # A withheld total keeps its row, which says what it lacks.
        has_any = ~np.isnan(case.unit_values).all(axis=1, keepdims=True)
        scheme, row = np.nonzero(~np.isnan(found[panel.measure]) | (totals.withheld & has_any))
        keys: dict[str, Any] = {
            "cutoff": str(panel.periods[-1]),
            "period": str(panel.periods[-1] + case.horizon),
            "horizon": case.horizon,
            "window": case.window,
            "scheme": np.array(case.schemes)[scheme],
        }
        numbers = {n: np.broadcast_to(v, forecast.shape)[scheme, row] for n, v in columns.items()}
        note = region_notes(totals, numbers["units_fallback"], row, conditional)
        frames.append(totals.regions.iloc[row].assign(**keys, **numbers, note=note))
    table = pd.concat(frames, ignore_index=True)
    table["fallback"] = table["units_fallback"] > 0
    is_unit = table["level"] == UNIT
    sums = ["latest", "units", "units_missing", *_ADDED, *_CHANGES, "units_fallback"]
    return (
        table.loc[
            is_unit, ["unit", "name", *_KEYS, *_ADDED, "latest", *_CHANGES, "fallback"]
        ].reset_index(drop=True),
        table.loc[~is_unit, ["level", "name", *_KEYS, *sums]].reset_index(drop=True),
    )


def region_notes(
    totals: Totals, fallbacks: np.ndarray, rows: np.ndarray, conditional: bool
) -> list[str]:
    """What qualifies the numbers of these regions, in words."""
    panel, nation = totals.panel, totals.nation
    present = totals.present
    unweighted = is_unweighted(totals)

    def note(row: int, fallback: int) -> str:
        marks = (
            panel.provenance.marks
            + [CONDITIONAL] * conditional
            + [UNWEIGHTED] * bool(unweighted[row])
        )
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
    plain = np.isnan(totals.given[:, -1]) & (not weighted) & (totals.members.sum(axis=1) > 1)
    return np.concatenate([np.zeros(totals.nation, bool), plain])


class _Seasons:
    """Each region's seasonal pattern, by the structural model's filter."""

    def __init__(self, totals: Totals) -> None:
        panel = totals.panel
        self.in_logs = panel.measure == "count"
        series = totals.observed[panel.measure]
        series = without_shocks(
            logarithm(series) if self.in_logs else series, panel.season, SHOCK_LIMIT
        )
        self.filtered = Filtered(series, panel.season, TURBULENT)
        self.known = (~np.isnan(series)).sum(axis=1) > 2 * panel.season

    def without(self, forecast: Floats, horizon: int) -> Floats:
        """The forecast, less the change that is usual for these months."""
        usual = np.where(self.known, self.filtered.seasonal_change(horizon)[:, -1], np.nan)
        return forecast / np.exp(usual) if self.in_logs else forecast - usual
