"""Draw a row of maps, and shade their regions."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal

import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PathCollection
from matplotlib.colors import Normalize, to_rgba_array
from matplotlib.figure import Figure
from matplotlib.path import Path as Outline
from PIL import Image

from unitavg_cli.regions.boundaries import Geography, rings
from unitavg_cli.reports.data import ReportData
from unitavg_cli.reports.drawing.style import figure
from unitavg_cli.reports.language import Language

NO_VALUE = "#f2f2f2"


@contextmanager
def map_row(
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


def shade(
    axes: Axes,
    geography: Geography,
    values: "pd.Series[float]",
    palette: str,
    scale: Normalize,
    title: str,
    say: Language,
) -> None:
    shades = ScalarMappable(scale, colormaps[palette].with_extremes(bad=NO_VALUE))
    paint(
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


def paint(axes: Axes, geography: Geography, fills: Any, border: str) -> None:
    outlines = [outline_of(shape) for shape in geography.shapes]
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
def outline_of(shape: Any) -> Outline:
    return Outline.make_compound_path(*(Outline(ring, closed=True) for ring in rings(shape)))
