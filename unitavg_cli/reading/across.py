"""Tables whose periods run across: recognise them, and turn them on their side."""

from dataclasses import replace

import numpy as np

from unitavg_cli.reading.grid import Grid
from unitavg_cli.reading.numbers import is_number
from unitavg_cli.reading.periods import is_period, is_year, part_of_year
from unitavg_cli.reading.table import no_table
from unitavg_cli.reading.timeline import TOP_ROWS, Timeline, each, filled_down, is_note, is_value


def runs_across(grid: Grid, timeline: Timeline | None) -> bool:
    return _is_doubtful(grid, timeline) and _period_row(grid) is not None


def turned(grid: Grid) -> Grid:
    """Headings above or below the periods, merged or not, become columns that name the variable."""
    if (start := _period_row(grid)) is None:
        raise no_table(grid)
    first = int(each(is_period, grid.cells[start]).argmax())
    area, remark = grid.cells[:, first:], each(is_note, grid.cells[:, 0])
    filled = each(lambda text: is_value(text) or part_of_year(text) is not None, area).any(axis=1)
    body = start + 1 + np.flatnonzero((filled & ~remark)[start + 1 :])
    if not len(body):
        raise no_table(grid)
    headings = [
        row
        for row in range(max(start - 1, 0), body[0])
        if row != start and (area[row] != "").sum() > 1 and not remark[row]
    ]
    if not each(is_year, area[start]).any():  # under years, the months are headings too
        grid.check_widths([start, *headings], body)

    cells = grid.cells.copy()
    for number, row in enumerate(headings, 1):
        cells[start, :first] = np.where(cells[start] == "", cells[row], cells[start])[:first]
        cells[row, :first] = [f"variable {number}", *[""] * (first - 1)]
        merged = min(row, start)
        cells[merged, first:] = filled_down(cells[merged, first:])
    return replace(grid, cells=cells).transpose(np.array([start, *headings, *body]))


def _is_doubtful(grid: Grid, timeline: Timeline | None) -> bool:
    """Periods that are plain numbers, such as 2019 or Excel's 43466, may be counts or codes."""
    if timeline is None or timeline.part is not None:
        return timeline is None
    column = grid.cells[:, timeline.main]
    return bool(each(is_number, column[each(is_period, column)]).mean() >= 0.5)


def _period_row(grid: Grid) -> int | None:
    """Of the rows above the first values, the one with the most periods."""
    best, most, headed = None, 0, False
    for index, row in enumerate(grid.cells[:TOP_ROWS]):
        if is_note(row[0]) or not any(row[1:]):
            continue
        periods = each(is_period, row)
        if periods[0] or (each(is_value, row) & ~periods).any():
            break
        # Under a header, this may be a row of a long table: its period, and a count like one.
        explained = headed * (1 + each(is_number, row[periods]).all())
        if periods.sum() > max(most, explained):
            best, most = index, periods.sum()
        headed = headed or bool(row[-1])
    return best
