"""The HTML report: one file, with its data, styles and script inside."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined

from unitavg_cli.reports.data import ReportData, of_case
from unitavg_cli.reports.summaries import diagnosis, incompleteness, tables
from unitavg_cli.results.predictions import BOUNDS

HISTORY = 48  # periods in a unit's charts
LENDERS = 10
MAP_SIZE = 1000


def write_page(report: ReportData, folder: Path) -> None:
    templates = Environment(
        loader=PackageLoader("unitavg_cli.reports"), autoescape=True, undefined=StrictUndefined
    )
    page = templates.get_template("report.html").render(
        report=report,
        data=_data(report),
        shapes=_shapes(report),
        tables=tables(report),
        diagnosis=diagnosis(report),
    )
    (folder / "report.html").write_text(page, encoding="utf-8")


def _data(report: ReportData) -> dict[str, Any]:
    result, panel, case = report.result, report.panel, report.main_case

    def headline(table: pd.DataFrame) -> pd.DataFrame:
        return table[(table["scheme"] == report.scheme) & (table["window"] == case[0])]

    paths = ["horizon", "forecast", *BOUNDS]
    forecasts = _by_unit(headline(result.forecasts), paths)
    backtest = headline(of_case(result.backtest, case))
    periods = list(panel.periods[-HISTORY:].astype(str))
    backtest = backtest.assign(step=pd.Index(periods).get_indexer(backtest["period"].astype(str)))
    record = _by_unit(backtest[backtest["step"] >= 0], ["step", "forecast", "lo_80", "hi_80"])
    errors = _by_unit(of_case(result.unit_mse, case), ["scheme", "mse"])
    weights = of_case(result.weights, case)
    weights = weights[weights["scheme"] == report.lending_scheme]
    rank = weights.groupby("unit")["weight"].rank(method="first", ascending=False)
    shown = weights[(rank <= LENDERS) | (weights["unit"] == weights["lender"])]
    lenders = _by_unit(shown.sort_values("weight", ascending=False), ["lender", "weight"])

    nation = headline(result.aggregates[result.aggregates["level"] == "national"])
    return {
        "scheme": report.scheme,
        "digits": {"rate": 2, "count": 0}.get(panel.measure),
        "periods": periods,
        "ahead": [str(panel.periods[-1] + horizon) for horizon in range(1, 13)],
        "nation": _rows(nation[[*paths, "latest"]].to_numpy()),
        "partial": incompleteness(nation.iloc[0]) if len(nation) else "",
        "units": [
            {
                "id": unit,
                "name": row["name"],
                "group": row.get("directorate", ""),
                "history": _rows(history[None, -HISTORY:])[0],
                "forecasts": forecasts.get(unit, []),
                "record": record.get(unit, []),
                "errors": errors.get(unit, []),
                "lenders": lenders.get(unit, []),
            }
            for (unit, row), history in zip(panel.units.table.iterrows(), panel.values, strict=True)
        ],
    }


def _by_unit(table: pd.DataFrame, columns: list[str]) -> dict[Any, list[list[Any]]]:
    rows: dict[Any, list[list[Any]]] = {}
    for unit, row in zip(table["unit"], _rows(table[columns].to_numpy()), strict=True):
        rows.setdefault(unit, []).append(row)
    return rows


def _rows(values: Any) -> list[list[Any]]:
    """As JSON takes them: null for NaN, and no more digits than a page can show."""

    def cell(value: Any) -> Any:
        if isinstance(value, float):
            return float(f"{value:.8g}") if np.isfinite(value) else None
        return value

    return [[cell(value) for value in row] for row in values.tolist()]


def _shapes(report: ReportData) -> dict[str, Any] | None:
    """SVG paths by unit."""
    if report.geography is None:
        return None
    from unitavg_cli.reports.geography import rings

    west, south, east, north = report.geography.shapes.total_bounds
    scale = MAP_SIZE / max(east - west, north - south)
    paths = {
        unit: "".join(
            "M"
            + " ".join(
                f"{x:.0f},{y:.0f}" for x, y in ((ring - (west, north)) * (scale, -scale)).tolist()
            )
            + "Z"
            for ring in rings(shape)
        )
        for unit, shape in report.geography.shapes.simplify(0.7 / scale).items()
    }
    return {
        "paths": paths,
        "width": round((east - west) * scale),
        "height": round((north - south) * scale),
    }
