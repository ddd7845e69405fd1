"""What the page's script needs: every region's numbers and shape, and its texts."""

from typing import Any

import numpy as np
import pandas as pd

from unitavg_cli.distribution.spread import BOUNDS
from unitavg_cli.reports.bulletin import HISTORY, Bulletin
from unitavg_cli.reports.data import of_case
from unitavg_cli.reports.language import catalogue

LENDERS = 5
MAP_SIZE = 4000  # whole-numbered coordinates stay smooth when the map zooms to a district
_SCRIPT_TEXTS = ("column.", "regions.", "outlook.", "headline.remark", "points")


def page_data(bulletin: Bulletin) -> dict[str, Any]:
    report, say, monthly = bulletin.report, bulletin.say, bulletin.monthly
    totals, periods = report.totals, report.panel.periods
    horizons = sorted(set(monthly["horizon"]))
    columns = [*bulletin.measures, *BOUNDS, "year_change"]
    cells = pd.MultiIndex.from_product([bulletin.regions.index, horizons])
    filled = monthly.set_index(["row", "horizon"]).reindex(cells)
    numbers = filled[columns].to_numpy(float).reshape(-1, len(horizons), len(columns))
    remarks = filled["remark"].fillna("").to_numpy().reshape(-1, len(horizons))
    annual_columns = ["year", *bulletin.measures, "lo_80", "hi_80", "previous_year"]
    years = bulletin.annual[annual_columns].to_numpy(float)
    annual = {
        row: _numbers(years[at]) for row, at in bulletin.annual.groupby("row").indices.items()
    }
    lenders, shapes = _lenders(bulletin), _shapes(bulletin)
    regions = [
        {
            **region,
            "units": [row]
            if row < totals.nation
            else np.flatnonzero(totals.members[row - totals.nation]).tolist(),
            "history": _numbers(totals.actual[bulletin.measure][row, -HISTORY:]),
            "ahead": _numbers(ahead),
            "remarks": list(remark) if remark.any() else None,
            "chartRemark": bulletin.chart_remarks.get(row, ""),
            "annual": annual.get(row, []) if report.panel.season > 1 else [],
            "lenders": lenders.get(region["unit"], []),
            "shape": shapes.get(row),
        }
        for row, region, ahead, remark in zip(
            bulletin.regions.index,
            bulletin.regions.to_dict("records"),
            numbers,
            remarks,
            strict=True,
        )
    ]
    return {
        "language": say.code,
        "texts": {
            key: say.text(key) for key in catalogue(say.code) if key.startswith(_SCRIPT_TEXTS)
        },
        "measure": bulletin.measure,
        "measures": {
            m: {"name": bulletin.measure_name(m), "digits": say.digits(m)}
            for m in bulletin.measures
        },
        "levels": {
            level: [report.level_name(level), report.level_name(level, of_one=True)]
            for level in bulletin.regions["level"].unique()
        },
        "german": report.panel.units.level is not None,
        "remark": bulletin.general_remark,
        "columns": columns,
        "annualColumns": annual_columns,
        "horizons": [int(horizon) for horizon in horizons],
        "periods": [say.period(periods[-1] + horizon) for horizon in horizons],
        "season": report.panel.season,
        "last": int(periods[-1].ordinal),
        "regions": regions,
    }


def _numbers(values: np.ndarray) -> Any:
    """As JSON takes them: null for NaN, and no more digits than rounding for the page needs."""
    if values.ndim > 1:
        return [_numbers(row) for row in values]
    short = (
        float(f"{value:.10g}" if abs(value) > 1e4 else f"{value:.8g}") for value in values.tolist()
    )
    return [None if not np.isfinite(v) else int(v) if v.is_integer() else v for v in short]


def _lenders(bulletin: Bulletin) -> dict[Any, list[list[Any]]]:
    """By unit: its largest weights, as name and share."""
    report, say = bulletin.report, bulletin.say
    weights = of_case(report.result.weights, report.main_case)
    weights = weights[weights["scheme"] == report.lending_scheme].astype(
        {"unit": str, "lender": str}
    )
    names = weights["lender"].map(report.panel.units.names)
    weights = weights.assign(
        name=names.mask(weights["unit"] == weights["lender"], say("regions.itself"))
    )
    largest = (
        weights.dropna(subset="name")
        .sort_values("weight", ascending=False)
        .groupby("unit")
        .head(LENDERS)
    )
    found: dict[Any, list[list[Any]]] = {}
    for unit, name, weight in zip(largest["unit"], largest["name"], largest["weight"], strict=True):
        found.setdefault(unit, []).append([name, round(weight, 4)])
    for rows in found.values():
        if (rest := 1 - sum(weight for _, weight in rows)) > 0.005:
            rows.append([say("regions.others"), round(rest, 4)])
    return found


def _shapes(bulletin: Bulletin) -> dict[int, dict[str, Any]]:
    """By row: an SVG path, its bounding box, and a point inside it."""
    report = bulletin.report
    if report.geography is None:
        return {}
    from unitavg_cli.regions.boundaries import dissolved, rings

    totals, known = report.totals, report.geography.shapes
    west, south, east, north = known.total_bounds
    scale = MAP_SIZE / max(east - west, north - south) * np.array([1, -1])
    found = {}
    for row in map(int, bulletin.regions.index):
        members = [row] if row < totals.nation else totals.members[row - totals.nation]
        parts = known[known.index.isin(report.panel.units.ids[members])]
        shape = None if parts.empty else parts.iloc[0] if len(parts) == 1 else dissolved(parts)
        if shape is None or not (outlines := rings(shape)):
            continue
        points = [((ring - (west, north)) * scale).round().astype(int) for ring in outlines]
        corners = np.concatenate(points)
        inside = (np.array(shape.representative_point().coords[0]) - (west, north)) * scale
        found[row] = {
            "path": "".join(map(_path, points)),
            "box": [*corners.min(axis=0).tolist(), *corners.max(axis=0).tolist()],
            "centre": inside.round().tolist(),
        }
    return found


def _path(ring: np.ndarray) -> str:
    steps = np.diff(ring, axis=0)
    moves = " ".join(f"{x},{y}" for x, y in steps[steps.any(axis=1)].tolist())
    return f"M{ring[0, 0]},{ring[0, 1]}l{moves}z" if moves else ""
