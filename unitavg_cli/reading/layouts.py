"""The layouts. Each brings its grid into the one shape that `read_table` takes apart."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import PurePath

import numpy as np

from unitavg_cli.config.panel import Layout, Reading
from unitavg_cli.errors import InputError
from unitavg_cli.notes import Notes
from unitavg_cli.reading import words
from unitavg_cli.reading.grid import Grid
from unitavg_cli.reading.numbers import is_number
from unitavg_cli.reading.periods import is_period, is_year, parse_period, part_of_year
from unitavg_cli.reading.table import Table, no_table, read_table
from unitavg_cli.reading.timeline import TOP_ROWS, Timeline, each, find_timeline, is_note, is_value
from unitavg_cli.reading.words import plain

HISTORY_TITLE = "unitavg history of BA data: format"
HISTORY_FORMAT = 1

_REGION_TITLE = re.compile(
    r"(agentur(en)? fuer arbeit|agenturbezirk|arbeitsagentur|aa|region|gebiet|kreis|gemeinde"
    r"|bundesland|land|regionaldirektion)"
)
_FLAT_CODE = re.compile(r"(\d+)_(variable|Merkmal)_(code|Code)")


@dataclass(frozen=True)
class Sheet:
    """A table, and what its surroundings say of it."""

    table: Table
    layout: Layout | None  # None: wide or long, as its labels turn out
    region: str | None = None  # of a file about one region
    region_kind: str = ""
    released: tuple[int, int] | None = None  # month and day
    decimal_comma: bool = False
    credit: str | None = None


def read_sheet(grid: Grid, options: Reading, notes: Notes) -> Sheet:
    if not grid.cells.size:
        raise no_table(grid)
    _check_history_format(grid)
    layout = options.layout or next((n for n, fits in _DETECTORS.items() if fits(grid)), None)
    shaped = _flat_file(grid) if layout == "genesis_flat" else grid
    timeline = find_timeline(shaped, options)
    across = layout in ("periods_in_columns", "ba_key_figures")
    if layout in (None, "genesis", "wide") and not options.period_column:
        across = _is_doubtful(grid, timeline) and _period_row(grid) is not None
    if across:
        shaped, layout = _turned(grid), layout if layout in _DETECTORS else "periods_in_columns"
        timeline = find_timeline(shaped, options)
    if timeline is None:
        raise no_table(grid)

    table = read_table(shaped, timeline, options, notes)
    kind, region = _titled_region(grid)
    if layout in ("ba_series", "ba_key_figures"):
        region = region or file_stem(grid)
    # The API's replies are always German; GENESIS also exports in English.
    german = layout in ("ba_series", "ba_key_figures")
    return Sheet(table, layout, region, kind, _release(grid), german, _credit(grid))


def file_stem(grid: Grid) -> str:
    return PurePath(re.sub(r".*!|, sheet '.*", "", grid.name)).stem


def _first_cells(grid: Grid) -> list[str]:
    return [plain(text) for text in grid.cells[:TOP_ROWS, 0]]


def _is_ba_series(grid: Grid) -> bool:
    for row in grid.cells[:TOP_ROWS]:
        if row[0] == "Berichtsmonat" and len(row) > 1 and row[1]:
            second = plain(row[1])
            named = _titled_region(grid)[1] and not words.REGION.search(second)
            few = sum(row != "") <= 6 and not words.CODE.search(second)
            return bool(words.COUNT.search(second) or (named and few))
    return False


_DETECTORS: dict[Layout, Callable[[Grid], bool]] = {
    "genesis_flat": lambda grid: any(map(_FLAT_CODE.fullmatch, grid.cells[0])),
    "ba_key_figures": lambda grid: "ausgewaehlte merkmale" in _first_cells(grid),
    "ba_series": _is_ba_series,
    "genesis": lambda grid: bool(
        each(lambda text: text.startswith(("GENESIS-", "______")), grid.cells[:, 0]).any()
    ),
}


def _is_doubtful(grid: Grid, timeline: Timeline | None) -> bool:
    """Periods that are plain numbers, such as 2019 or Excel's 43466, may be counts or codes."""
    if timeline is None or timeline.part is not None:
        return timeline is None
    column = grid.cells[:, timeline.main]
    return bool(each(is_number, column[each(is_period, column)]).mean() >= 0.5)


def _period_row(grid: Grid) -> int | None:
    """The header row of a table whose periods run across."""
    headed = False
    for index, row in enumerate(grid.cells[:TOP_ROWS]):
        if is_note(row[0]) or not any(row[1:]):
            continue
        periods = each(is_period, row)
        if periods[0] or (each(is_number, row) & ~periods).any():
            return None
        # Under a header, a lone period is more likely a row of a long table that lacks its value.
        if periods.sum() > headed:
            return index
        headed = headed or bool(row[-1])
    return None


def _turned(grid: Grid) -> Grid:
    start = _period_row(grid)
    if start is None:
        raise no_table(grid)
    first = int(each(is_period, grid.cells[start]).argmax())
    below = np.arange(start + 1, len(grid.cells))
    cells = grid.cells[below, first:]
    kept = each(lambda text: is_value(text) or part_of_year(text) is not None, cells).any(axis=1)
    body = below[kept & ~each(is_note, grid.cells[below, 0])]
    if not each(is_year, grid.cells[start]).any():  # under years, the months are headings too
        grid.check_widths([start], body)
    return grid.transpose(np.append(start, body))


def _flat_file(grid: Grid) -> Grid:
    """A GENESIS flat file as an ordinary long table, with one column for each variable."""
    names, body = list(grid.cells[0]), grid.cells[1:]
    grid.check_widths([0], np.arange(1, len(grid.cells)))
    time = next((names.index(name) for name in ("time", "Zeit") if name in names), None)
    starts = [index for index, name in enumerate(names) if _FLAT_CODE.fullmatch(name)]
    if time is None or not starts or not len(body) or starts[-1] + 4 >= len(names):
        raise InputError(f"{grid.name}: not a GENESIS flat file with data. Check panel.layout.")

    columns = {"time": body[:, time]}
    for start in starts:
        code, label, value_code, value = body[:, start : start + 4].T
        if code[0] in ("MONAT", "QUARTG"):
            columns["month" if code[0] == "MONAT" else "quarter"] = value
        elif "region" not in columns and words.GENESIS_REGION.match(code[0]):
            columns |= {"level": label, "region id": value_code, "region": value}
        else:
            columns[label[0]] = value
    for index, name in list(enumerate(names))[starts[-1] + 4 :]:
        if not name.endswith(("_q", "_code")):
            columns[
                {"value_unit": "measure", "value_variable_label": "variable"}.get(name, name)
            ] = body[:, index]
    cells = np.vstack(
        [np.array(list(columns), dtype=object), np.column_stack(list(columns.values()))]
    )
    return replace(grid, cells=cells, widths=None)


def _title_pairs(grid: Grid) -> list[tuple[str, str]]:
    """Lines like "Kreis:; Köln" or "Stand: 17.08.2021" above and below the table."""
    rows = [*grid.cells[:TOP_ROWS], *grid.cells[TOP_ROWS:][-TOP_ROWS:]]
    lines = (" ".join(filter(None, row[:3])).partition(":") for row in rows if ":" in row[0])
    return [(plain(key), value.strip()) for key, _, value in lines]


def _titled_region(grid: Grid) -> tuple[str, str | None]:
    for key, value in _title_pairs(grid):
        if _REGION_TITLE.fullmatch(key) and value:
            return key, value
    for row in grid.cells[:10]:
        if sum(row != "") == 1 and (found := re.search(r"\b(AA|Agentur für Arbeit) .+", row[0])):
            return "aa", found[0]
    return "", None


def _release(grid: Grid) -> tuple[int, int] | None:
    for key, value in _title_pairs(grid):
        date = value.partition(" / ")[0]
        if words.NOTE.fullmatch(key) and (stamp := parse_period(date)):
            day = re.match(r"(\d\d?)\.\d\d?\.|\d{4}-\d\d-(\d\d)", date)
            return stamp.month, int(day[1] or day[2]) if day else 0
    return None


def _credit(grid: Grid) -> str | None:
    ends = [*grid.cells[:10, 0], *grid.cells[-TOP_ROWS:, 0]]
    line = next((text for text in ends if text.startswith(("©", "(C)opyright"))), None)
    return line and line.partition(". ")[0][:120]


def _check_history_format(grid: Grid) -> None:
    title = " ".join(filter(None, grid.cells[0]))
    if plain(title).startswith(plain(HISTORY_TITLE)) and title.split()[-1] != str(HISTORY_FORMAT):
        raise InputError(
            f"{grid.name}: has format {title.split()[-1]}, and this unitavg reads format "
            f"{HISTORY_FORMAT}. Upgrade unitavg."
        )
