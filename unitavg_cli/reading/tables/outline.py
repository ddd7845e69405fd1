"""Find a table's parts in a grid: its header, its rows of values, and where it ends."""

from dataclasses import dataclass

import numpy as np

from unitavg_cli.config.panel_keys import Reading
from unitavg_cli.errors import InputError, setting
from unitavg_cli.numerics.arrays import Ints, Mask
from unitavg_cli.reading.cells.grid import Grid, each
from unitavg_cli.reading.cells.numbers import is_number
from unitavg_cli.reading.tables.header import header_rows, is_numbering
from unitavg_cli.reading.tables.timeline import (
    Timeline,
    find_timeline,
    holds_value,
    is_doubtful,
    is_note,
    period_row,
)
from unitavg_cli.reading.tables.times import Times, is_time


class NoTableError(InputError):
    """The grid has no periods with values: it may be a cover sheet."""


@dataclass(frozen=True)
class Outline:
    header: list[int]
    rows: Ints
    columns: Ints  # that hold anything but time
    timeline: Timeline | None  # None: the periods run across, or stand above the table
    times: Times  # of every row of the grid
    end: int  # where the next table starts


def no_table(grid: Grid) -> NoTableError:
    return NoTableError(
        f"{grid.name}: found no table with periods such as 2019-12 or 'Dezember 2019' beside "
        f"numbers. Check the file, or name the periods' column: "
        f"{setting('panel.period_column', 'HEADING')}."
    )


def find_outline(grid: Grid, options: Reading, across: bool | None) -> Outline:
    """`across` says whether the periods run across, if the layout is known."""
    timeline = None if across else find_timeline(grid, options)
    is_open = across is None and not options.period_column
    row = period_row(grid) if across or is_open else None
    if timeline and not (row is not None and is_doubtful(grid, timeline, row)):
        return _down(grid, timeline, options)
    if across is False:
        raise no_table(grid)
    return _across(grid, row)


def _down(grid: Grid, timeline: Timeline, options: Reading) -> Outline:
    times = timeline.times(grid, options)
    others = np.setdiff1d(np.arange(grid.cells.shape[1]), [*timeline.columns, *timeline.spare])
    remark = each(is_note, grid.cells[:, 0])
    dated = times.known & ~remark
    filled, valued = grid.cells[:, others] != "", holds_value(grid.cells[:, others])
    if not (dated & valued).any():
        raise no_table(grid)
    start = int((dated & valued).argmax())
    # First rows whose values are empty; but "2019" in the corner of a header is no such row.
    while start and dated[start - 1] and (times.month[start - 1] > 0) == (times.month[start] > 0):
        start -= 1
    rows = start + np.flatnonzero((dated & filled.any(axis=1))[start:])

    above = [row for row in range(start) if filled[row].any() and not remark[row]]
    # A header that is commented out, as numpy writes it, is still the header.
    above = above or [row for row in range(start) if filled[row].all()][-1:]
    if not above:
        raise InputError(f"{grid.place(start)}: no header above the first values. Add one.")
    header = header_rows(grid, above, others[holds_value(grid.cells[rows][:, others].T)])
    used = others[filled[rows].any(axis=0) | filled[header[-1]]]
    return Outline(header, rows, used, timeline, times, len(grid.cells))


def _across(grid: Grid, periods: int | None) -> Outline:
    cells, remark = grid.cells, each(is_note, grid.cells[:, 0])
    several = ((cells != "").sum(axis=1) > 1) & ~remark
    first = 1 if periods is None else int(each(is_time, cells[periods]).argmax())
    valued = holds_value(cells[:, first:]) & several
    valued[: 0 if periods is None else periods + 1] = False
    for row in np.flatnonzero(valued):
        # Still the header: years, or numbers that count the columns, with no region beside them.
        texts, stub = cells[row, first:], cells[row, :first]
        counts_all = is_numbering(cells[row]) or (is_numbering(texts) and len(texts) > 3)
        is_bare = not any(len(text) > 1 for text in stub)
        if not (counts_all or (is_bare and (is_numbering(texts) or _all_time(texts)))):
            break
        valued[row] = False
    if not valued.any():
        raise no_table(grid)
    start = int(valued.argmax())
    above = [row for row in range(start) if any(cells[row, first:]) and not remark[row]]
    if not above:
        raise no_table(grid)
    end = _next_table(grid, above[-1] if periods is None else periods, start, valued)
    rows = np.flatnonzero(valued[:end])
    numeric = np.flatnonzero(holds_value(cells[rows].T))
    header = header_rows(grid, above, numeric[numeric >= first])
    if periods is not None and periods < header[0]:
        header.insert(0, periods)
    used = np.flatnonzero((cells[[*rows, *header]] != "").any(axis=0))
    return Outline(header, rows, used, None, Times.none(len(cells)), end)


def _all_time(texts: np.ndarray) -> bool:
    return bool(each(is_time, texts[texts != ""]).all())


def _next_table(grid: Grid, heading: int, start: int, valued: Mask) -> int:
    """A table ends before the titles of the next one, whose header has periods again."""
    timed = each(is_time, grid.cells[heading])
    timed[0] = False
    below = grid.cells[start + 1 :]
    area, corner = below[:, np.flatnonzero(timed)[:3]], grid.cells[heading, : timed.argmax()]
    again = each(is_time, area).any(axis=1) & (each(is_time, area) | (area == "")).all(axis=1)
    # Counts can look like years. Those of a header have the header's words beside them.
    again &= ~each(is_number, area).any(axis=1) | (below[:, : len(corner)] == corner).all(axis=1)
    again &= ~each(is_note, below[:, 0])
    if not again.any():
        return len(grid.cells)
    return int(np.flatnonzero(valued[: start + 1 + int(again.argmax())])[-1]) + 1
