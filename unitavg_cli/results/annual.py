"""Annual averages: the periods that are known, and the forecasts of the rest."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from unitavg_cli.distribution.spread import BOUNDS, bound_probabilities
from unitavg_cli.outlook.outlook import Outlook
from unitavg_cli.results.latest import bound_columns, fallback_counts, further_bounds, region_notes

_COLUMNS = ["level", "unit", "name", "year", "forecast", *BOUNDS, "previous_year", "note"]
_COLUMNS += ["count", "rate", "units_fallback"]


def annual_table(outlook: Outlook, levels: Sequence[float], conditional: bool) -> pd.DataFrame:
    """Of each year that the horizons cover to its end."""
    columns = [*_COLUMNS, *further_bounds(levels), "id"]
    frames = [_year(outlook, year, levels, conditional) for year in outlook.years]
    if not frames:
        return pd.DataFrame(columns=columns)
    table: pd.DataFrame = pd.concat(frames).sort_values(
        "level", key=lambda level: level == "unit", kind="stable"
    )
    return table[columns].reset_index(drop=True)


def _year(outlook: Outlook, year: int, levels: Sequence[float], conditional: bool) -> pd.DataFrame:
    totals, panel, end = outlook.totals, outlook.totals.panel, outlook.years[year]
    means = {measure: outlook.annual_mean(measure, end) for measure in outlook.values}
    bounds = {
        measure: {
            name: outlook.annual_quantile(measure, end, probability)
            for name, probability in bound_probabilities(levels).items()
        }
        for measure in outlook.values
    }
    # A month that was filled in makes the average a fallback too.
    filled = np.isnan(panel.values[:, max(len(panel.periods) + end - panel.season, 0) :]).any(
        axis=1
    )
    fallback = filled | outlook.fallback[:, outlook.in_year(end)].any(axis=1)
    fallbacks = fallback_counts(totals, fallback & ~np.isnan(totals.carried[:, -1]))
    frame = totals.regions.assign(
        year=year,
        forecast=means[panel.reported],
        **bound_columns(bounds, panel.reported),
        previous_year=outlook.annual_mean(panel.reported, end - panel.season),
        note=region_notes(totals, fallbacks, np.arange(len(fallbacks)), conditional),
        count=means.get("count", np.nan),
        rate=means.get("rate", np.nan),
        units_fallback=fallbacks,
    )
    return frame[~np.isnan(means[panel.measure]) | totals.withheld]
