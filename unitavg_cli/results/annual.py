"""Annual averages: the periods that are known, and the forecasts of the rest."""

import numpy as np
import pandas as pd

from unitavg_cli.numerics.arrays import Floats
from unitavg_cli.results.latest import Latest, region_notes
from unitavg_cli.results.predictions import BOUNDS, Scale
from unitavg_cli.results.totals import Totals

COLUMNS = [
    "level",
    "unit",
    "name",
    "year",
    "forecast",
    *BOUNDS,
    "previous_year",
    "note",
    "count",
    "rate",
    "units_fallback",
]


def annual_table(
    cases: list[Latest], scheme: str, totals: Totals, scale: Scale, conditional: bool
) -> pd.DataFrame:
    """Of each year that the horizons of one window cover to its end."""
    panel, season = totals.panel, totals.panel.season
    by_horizon, index = {case.horizon: case for case in cases}, cases[0].schemes.index(scheme)
    reach = next(h for h in range(len(cases) + 1) if h + 1 not in by_horizon)
    ahead = [by_horizon[horizon].values(totals) for horizon in range(1, reach + 1)]
    padding = np.full((len(totals.regions), 2 * season), np.nan)
    paths = {
        measure: np.column_stack([padding, observed, *(found[measure][index] for found in ahead)])
        for measure, observed in totals.observed.items()
    }
    frames = []
    for lead in range(season - (panel.periods[-1].ordinal + 1) % season, reach + 1, season):
        end = 2 * season + len(panel.periods) + lead
        means = {m: path[:, end - season : end].mean(axis=1) for m, path in paths.items()}
        months = [by_horizon[horizon] for horizon in range(max(lead - season, 0) + 1, lead + 1)]
        widths = scale.half_widths(_errors(months, season)[None], lead, totals.nation)[:, 0, :, -1]
        # A month that was filled in makes the average a fallback too.
        filled = np.isnan(panel.values[:, max(len(panel.periods) + lead - season, 0) :]).any(axis=1)
        fallback = filled | np.any([case.fallback[index] for case in months], axis=0)
        fallback &= ~np.isnan(totals.carried[:, -1])
        fallbacks = np.concatenate([fallback, totals.members.astype(int) @ fallback])
        rows = np.arange(len(fallbacks))
        frame = totals.regions.assign(
            year=(panel.periods[-1] + lead).year,
            forecast=means[panel.reported],
            **scale.bounds(means[panel.reported], widths),
            previous_year=paths[panel.reported][:, end - 2 * season : end - season].mean(axis=1),
            note=region_notes(totals, fallbacks, rows, conditional),
            count=means.get("count", np.nan),
            rate=means.get("rate", np.nan),
            units_fallback=fallbacks,
        )
        frames.append(frame[~np.isnan(means[panel.measure]) | totals.withheld])
    if not frames:
        return pd.DataFrame(columns=COLUMNS)
    table: pd.DataFrame = pd.concat(frames).sort_values(
        "level", key=lambda level: level == "unit", kind="stable"
    )
    return table[COLUMNS].reset_index(drop=True)


def _errors(months: list[Latest], season: int) -> Floats:
    """Of the average over a year that ends as far ahead, from every past cutoff (R, C)."""
    cutoffs = min(case.errors.shape[1] for case in months)
    errors: Floats = np.sum([case.errors[:, -cutoffs:] for case in months], axis=0) / season
    return errors
