"""Maps of the errors, the winners and one unit's lenders."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.collections import PathCollection
from matplotlib.colors import Normalize
from matplotlib.patches import Patch

from unitavg_cli.regions.boundaries import Geography
from unitavg_cli.reports.data import ReportData, of_case
from unitavg_cli.reports.drawing.maps import NO_VALUE, map_row, outline_of, paint, shade
from unitavg_cli.reports.drawing.style import colours


def mse_map(report: ReportData, geography: Geography, folder: Path) -> None:
    if not report.scored_cases:
        return
    case = report.scored_cases[0]
    table = of_case(report.result.unit_mse, case).set_index("unit")
    scheme, reference = (table[table["scheme"] == s] for s in (report.scheme, report.reference))
    key = "figure.mse_of"
    if report.panel.reported == "count":  # whose MSE would only show a unit's size
        size = report.result.history.mean()
        scheme, reference = (
            t.assign(mse=100 * t["mse"] ** 0.5 / size) for t in (scheme, reference)
        )
        key = "figure.error_of"
    # A few extreme units would otherwise leave all the others in one shade.
    common = Normalize(*np.quantile([*scheme["mse"], *reference["mse"]], [0, 0.98]))
    reach = np.nanmax([(scheme["relative_mse"] - 1).abs().quantile(0.98), 1e-4])
    say = report.language
    title = say("figure.errors", level=report.level_name(), case=report.case_name(case))
    names = [say(key, scheme=label) for label in (report.scheme, report.reference)]
    with map_row(report, geography, folder / "map_mse", 3, title) as (_, (left, middle, right)):
        shade(left, geography, scheme["mse"], "YlGnBu", common, names[0], say)
        around_one = Normalize(1 - reach, 1 + reach)
        shade(
            middle,
            geography,
            scheme["relative_mse"],
            "RdBu_r",
            around_one,
            say("figure.ratio"),
            say,
        )
        shade(right, geography, reference["mse"], "YlGnBu", common, names[1], say)


def best_scheme_map(report: ReportData, geography: Geography, folder: Path) -> None:
    cases = report.scored_cases
    if len(report.config.windows) > 1:
        cases = [case for case in cases if case[1] == cases[0][1]]
    if not cases:
        return
    palette, winners = colours(report.config.titles), set()
    title = report.language("figure.best", level=report.level_name())
    with map_row(report, geography, folder / "map_best_scheme", len(cases), title, 4.3) as (
        canvas,
        row,
    ):
        for axes, case in zip(row, cases, strict=True):
            table = of_case(report.result.unit_mse, case).sort_values("mse", kind="stable")
            best = table.drop_duplicates("unit").set_index("unit")["scheme"]
            paint(
                axes,
                geography,
                best.map(palette).reindex(geography.shapes.index).fillna(NO_VALUE),
                "white",
            )
            axes.set_title(report.case_name(case))
            winners |= set(best)
        shown = [scheme for scheme in palette if scheme in winners]
        canvas.legend([Patch(color=palette[s]) for s in shown], shown, loc="outside right center")


def lenders_map(report: ReportData, geography: Geography, folder: Path) -> None:
    if not (wanted := report.config.diagnostics.lenders_of):
        return
    position = report.panel.units.find(wanted, "diagnostics.lenders_of")
    unit, name = report.panel.units.ids[position], report.panel.units.describe(position)
    table = of_case(report.result.weights, report.main_case)
    table = table[(table["unit"] == unit) & (table["scheme"] == report.lending_scheme)]
    if table.empty:
        return
    weights = pd.Series(table["weight"].to_numpy(), table["lender"].astype(str))
    own, lent = weights.get(unit, 0), weights.reindex(report.panel.units.ids, fill_value=0)
    say, case = report.language, report.case_name(report.main_case)
    title = say("figure.lenders", name=name)
    label = say(
        "figure.own_weight", scheme=report.lending_scheme, case=case, share=say.share(own, 1)
    )
    with map_row(report, geography, folder / "map_lenders", 1, title) as (_, (axes,)):
        shade(axes, geography, lent, "Blues", Normalize(0, lent.drop(unit).max() or 1), label, say)
        if unit in geography.shapes.index:
            outline = outline_of(geography.shapes[unit])
            axes.add_collection(PathCollection([outline], facecolors="none", edgecolors="#D55E00"))
