"""Maps of the errors, the winners, the forecast and one unit's lenders."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PathCollection
from matplotlib.colors import Normalize, to_rgba_array
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.path import Path as Outline
from PIL import Image

from unitavg_cli.config.panel import Measure
from unitavg_cli.regions.boundaries import Geography, rings
from unitavg_cli.reports.bulletin import headline
from unitavg_cli.reports.bulletin.bulletin import Bulletin
from unitavg_cli.reports.bulletin.quantities import Entry, Step
from unitavg_cli.reports.data import ReportData, of_case
from unitavg_cli.reports.language import Language
from unitavg_cli.reports.style import colours, figure

NO_VALUE = "#f2f2f2"

Entries = dict[str, dict[Step, Entry]]  # by a unit's id


class Shading(NamedTuple):
    title: str
    values: "pd.Series[float]"
    palette: str
    scale: Normalize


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
    with _maps(report, geography, folder / "map_mse", 3, title) as (_, (left, middle, right)):
        _shade(left, geography, scheme["mse"], "YlGnBu", common, names[0], say)
        around_one = Normalize(1 - reach, 1 + reach)
        _shade(
            middle,
            geography,
            scheme["relative_mse"],
            "RdBu_r",
            around_one,
            say("figure.ratio"),
            say,
        )
        _shade(right, geography, reference["mse"], "YlGnBu", common, names[1], say)


def best_scheme_map(report: ReportData, geography: Geography, folder: Path) -> None:
    cases = report.scored_cases
    if len(report.config.windows) > 1:
        cases = [case for case in cases if case[1] == cases[0][1]]
    if not cases:
        return
    palette, winners = colours(report.config.titles), set()
    title = report.language("figure.best", level=report.level_name())
    with _maps(report, geography, folder / "map_best_scheme", len(cases), title, 4.3) as (
        canvas,
        row,
    ):
        for axes, case in zip(row, cases, strict=True):
            table = of_case(report.result.unit_mse, case).sort_values("mse", kind="stable")
            best = table.drop_duplicates("unit").set_index("unit")["scheme"]
            _paint(
                axes,
                geography,
                best.map(palette).reindex(geography.shapes.index).fillna(NO_VALUE),
                "white",
            )
            axes.set_title(report.case_name(case))
            winners |= set(best)
        shown = [scheme for scheme in palette if scheme in winners]
        canvas.legend([Patch(color=palette[s]) for s in shown], shown, loc="outside right center")


def forecast_map(bulletin: Bulletin, geography: Geography, folder: Path) -> None:
    """Shades of counts would only show the regions' sizes, so counts get their changes alone."""
    report, say, step = bulletin.report, bulletin.say, bulletin.next
    rows = report.totals.units_of(report.focus.row)
    units = {report.panel.units.ids[row]: bulletin.entries(row) for row in rows}
    if report.config.report.region:
        geography = replace(geography, shapes=geography.shapes[geography.shapes.index.isin(units)])
    if geography.shapes.empty:
        return

    panels = [_level(bulletin, units, m) for m in bulletin.measures if m != "count"]
    panels += [_change(bulletin, units, shown) for shown in (step, *bulletin.years[-1:])]
    remarks = [
        f"{bulletin.regions[row].title}: {remark}"
        for row in rows
        if (remark := bulletin.entries(row)[step].remark)
    ]
    title = f"{headline.title(bulletin, report.focus.row)}, {report.level_name()}"
    title += f"\n{bulletin.stamp(say.listing(remarks, 3))}"
    with _maps(report, geography, folder / "map_forecast", len(panels), title, 5.3) as (_, row):
        for axes, panel in zip(row, panels, strict=True):
            _shade(axes, geography, panel.values, panel.palette, panel.scale, panel.title, say)


def _level(bulletin: Bulletin, units: Entries, measure: Measure) -> Shading:
    step, name = bulletin.next, bulletin.measure_heading(measure)
    values = pd.Series({unit: own[step].quantities[measure].exact for unit, own in units.items()})
    scale = Normalize(values.min(), values.max())
    return Shading(f"{bulletin.step_name(step)}\n{name}", values, "YlGnBu", scale)


def _change(bulletin: Bulletin, units: Entries, step: Step) -> Shading:
    """On the year; or on the latest period, if the data are shorter than a year."""
    say, measure, base = bulletin.say, bulletin.measure, bulletin.year_before(step)
    now = pd.Series({unit: own[step].main.exact for unit, own in units.items()})
    then = pd.Series({unit: own[step].main.year_ago for unit, own in units.items()})
    if then.isna().all() and not step.is_year:
        base = bulletin.latest.period
        then = pd.Series({unit: own[bulletin.latest].main.exact for unit, own in units.items()})
    change = 100 * (now / then.where(then > 0) - 1) if measure == "count" else now - then

    label = say("figure.change_since", period=say.period(base))
    if measure != "other":
        unit = "%" if measure == "count" else say("figure.points")
        label = say("figure.in_unit", what=label, unit=unit)
    title = f"{bulletin.step_name(step)}\n{bulletin.measure_name(measure)}:\n{label}"
    reach = float(np.fmax(change.abs().quantile(0.99), 1e-9))
    return Shading(title, change, "RdBu_r", Normalize(-reach, reach))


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
    with _maps(report, geography, folder / "map_lenders", 1, title) as (_, (axes,)):
        _shade(axes, geography, lent, "Blues", Normalize(0, lent.drop(unit).max() or 1), label, say)
        if unit in geography.shapes.index:
            outline = _outline(geography.shapes[unit])
            axes.add_collection(PathCollection([outline], facecolors="none", edgecolors="#D55E00"))


@contextmanager
def _maps(
    report: ReportData,
    geography: Geography,
    stem: Path,
    count: int,
    title: str,
    height: float = 5.2,
) -> Iterator[tuple[Figure, list[Axes]]]:
    caption = f"{report.caption} {report.map_caption}"
    title = report.language("figure.schematic", title=title) if geography.schematic else title
    with figure(stem, (max(2.7 * count + 1.4, 5.5), height), title, caption) as canvas:
        yield canvas, list(canvas.subplots(1, count, squeeze=False)[0])
    # In 256 colours a map looks the same, and its file is a quarter of the size.
    with Image.open(stem.with_suffix(".png")) as picture:
        small = picture.convert("RGB").quantize(method=Image.Quantize.FASTOCTREE)
    small.save(stem.with_suffix(".png"), dpi=picture.info["dpi"])


def _shade(
    axes: Axes,
    geography: Geography,
    values: "pd.Series[float]",
    palette: str,
    scale: Normalize,
    title: str,
    say: Language,
) -> None:
    shades = ScalarMappable(scale, colormaps[palette].with_extremes(bad=NO_VALUE))
    _paint(
        axes,
        geography,
        shades.to_rgba(values.reindex(geography.shapes.index).to_numpy()),
        "#666666",
    )
    below, above = values.min() < (scale.vmin or 0), values.max() > (scale.vmax or 0)
    ends: Literal["neither", "min", "max", "both"] = (
        "both" if below and above else "min" if below else "max" if above else "neither"
    )
    bar = axes.figure.colorbar(
        shades, ax=axes, location="bottom", shrink=0.8, pad=0.02, extend=ends
    )
    bar.ax.locator_params(nbins=4)
    bar.ax.xaxis.set_major_formatter(say.tick)
    axes.set_title(title)


def _paint(axes: Axes, geography: Geography, fills: Any, border: str) -> None:
    outlines = [_outline(shape) for shape in geography.shapes]
    axes.add_collection(
        PathCollection(
            outlines, facecolors=to_rgba_array(list(fills)), edgecolors=border, linewidths=0.25
        )
    )
    # A box that shrank to the map's shape would upset the layout, so the limits give way.
    axes.update_datalim(geography.shapes.total_bounds.reshape(2, 2))
    axes.margins(0.01)
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()


@lru_cache(maxsize=1024)
def _outline(shape: Any) -> Outline:
    return Outline.make_compound_path(*(Outline(ring, closed=True) for ring in rings(shape)))
