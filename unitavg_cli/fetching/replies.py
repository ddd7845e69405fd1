"""Read the replies of the BA's API, and refuse all that is not quite what was asked for."""

import json
from typing import NamedTuple

from unitavg_cli.config.panel import Layout, Measure, PanelConfig, Reading
from unitavg_cli.errors import InputError
from unitavg_cli.fetching.client import BadReplyError
from unitavg_cli.notes import Notes
from unitavg_cli.reading.grid import Grid, text_grid
from unitavg_cli.reading.periods import Stamp
from unitavg_cli.reading.regions import Resolver
from unitavg_cli.reading.register import split_prefix
from unitavg_cli.reading.source import Source, read_source
from unitavg_cli.text import decode

FILTER = "Agentur für Arbeit"

Values = dict[tuple[str, Measure], float]  # by period and measure


class District(NamedTuple):
    id: str
    name: str  # as the BA's list spells it

    @property
    def key(self) -> str:
        return split_prefix(self.name)[1]

    @property
    def prefixed(self) -> str:
        return self.name if split_prefix(self.name)[0] else f"AA {self.name}"


def read_districts(content: bytes) -> list[District]:
    """The list is a script around one JSON object, whose values are lists of form values."""
    try:
        text = decode(content, "the reply")[0]
        lists, _ = json.JSONDecoder().raw_decode(text, text.index("{"))
        forms = [
            entry.get("formValues", {})
            for entries in lists.values()
            if isinstance(entries, list)
            for entry in entries
        ]
        found = {str(f["BA_SCHL"]): str(f["DESC"]) for f in forms if f.get("Filtername") == FILTER}
    except (ValueError, KeyError, AttributeError):
        found = {}
    if not found:
        raise BadReplyError(f"no list of districts in the reply, which starts {content[:60]!r}")
    return [District(*item) for item in sorted(found.items())]


def read_series(content: bytes, others: set[str]) -> Values:
    grid = _whole_grid(content, "Berichtsmonat")
    counts = _source(grid, "ba_series", "count", others)
    if set(counts.cells["column"]) != {1}:
        raise BadReplyError("the layout has changed: the second column is not the unemployed")
    try:
        return _values(counts) | _values(_source(grid, "ba_series", "rate", others))
    except BadReplyError:  # it is not known whether this table has rates
        return _values(counts)


def read_key_figures(content: bytes, others: set[str]) -> Values:
    """The rates only: this table's counts are rounded to tens."""
    return _values(
        _source(_whole_grid(content, "Ausgewählte Merkmale"), "ba_key_figures", "rate", others)
    )


def _whole_grid(content: bytes, header: str) -> Grid:
    if content.lstrip(b"\xef\xbb\xbf \r\n").startswith((b"{", b"<")):
        raise BadReplyError(f"an error or a web page came in place of a table: {content[:60]!r}")
    try:
        grid = text_grid("the reply", content, separator=";")
    except InputError as error:
        raise BadReplyError(error) from None
    first_cells = list(grid.cells[:, 0]) if grid.cells.size else []
    if header not in first_cells:
        raise BadReplyError(f"the layout has changed: no header starts with '{header}'")
    if not any(cell.startswith("©") for cell in first_cells[first_cells.index(header) :]):
        raise BadReplyError("the reply is cut off: its footer is missing")
    return grid


def _source(grid: Grid, layout: Layout, measure: Measure, others: set[str]) -> Source:
    try:
        source = read_source(
            grid, 0, Reading(layout=layout), measure, Resolver(None, PanelConfig()), Notes()
        )
    except InputError as error:
        raise BadReplyError(f"the layout has changed: {str(error).partition('. ')[0]}") from None
    if source.span != 1 or not (source.cells["value"] > 0).any():
        raise BadReplyError(f"the reply has no monthly {measure}s")
    if source.cells["month"].duplicated().any():
        raise BadReplyError("the layout has changed: a month stands twice")
    if split_prefix(region := source.regions[0].id)[1] in others:
        raise BadReplyError(f"the reply is about another district, {region}")
    return source


def _values(source: Source) -> Values:
    published = source.cells[source.cells["value"] > 0]
    return {
        (str(Stamp(month, 1)), source.measure or "other"): value
        for month, value in zip(published["month"], published["value"], strict=True)
    }
