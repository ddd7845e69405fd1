"""Take apart a grid whose periods run down: titles, header, labels, values, footer."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from unitavg_cli.config.panel import Reading
from unitavg_cli.errors import InputError, quoted
from unitavg_cli.notes import Notes
from unitavg_cli.numerics.arrays import Ints, Mask
from unitavg_cli.reading import words
from unitavg_cli.reading.dimensions import Dimension
from unitavg_cli.reading.grid import Grid, Texts
from unitavg_cli.reading.numbers import is_missing, is_number
from unitavg_cli.reading.periods import part_of_year
from unitavg_cli.reading.timeline import Timeline, each, filled_down, is_note, is_value
from unitavg_cli.reading.words import plain


class NoTableError(InputError):
    """The grid has no periods with values: it may be a cover sheet."""


@dataclass(frozen=True)
class Table:
    grid: Grid
    rows: Ints  # in the grid
    columns: Ints
    stamps: Texts  # of each row
    period_heading: str
    dimensions: list[Dimension]

    @property
    def texts(self) -> Texts:
        return self.grid.cells[np.ix_(self.rows, self.columns)]


def no_table(grid: Grid) -> NoTableError:
    return NoTableError(
        f"{grid.name}: found no table with periods such as 2019-12 or 'Dezember 2019' beside "
        "numbers. Check the file, or set panel.period_column and panel.separator."
    )


def read_table(grid: Grid, timeline: Timeline, options: Reading, notes: Notes) -> Table:
    stamps = timeline.stamps(grid, options)
    others = np.setdiff1d(np.arange(grid.cells.shape[1]), [*timeline.columns, *timeline.spare])
    remark = each(is_note, grid.cells[:, 0])
    dated = stamps.astype(bool) & ~remark
    filled = grid.cells[:, others] != ""
    valued = each(is_value, grid.cells[:, others])
    if not (dated & valued.any(axis=1)).any():
        raise no_table(grid)
    start = int((dated & valued.any(axis=1)).argmax())
    while start and dated[start - 1]:  # first rows whose values are empty
        start -= 1
    rows = start + np.flatnonzero((dated & filled.any(axis=1))[start:])
    repeated = len(set(stamps[rows])) < len(rows)

    above = [row for row in range(start) if filled[row].any() and not remark[row]]
    # A header that is commented out, as numpy writes it, is still the header.
    above = above or [row for row in range(start) if filled[row].all()][-1:]
    if not above:
        raise InputError(f"{grid.place(start)}: no header above the first values. Add one.")
    used = others[filled[rows].any(axis=0) | filled[above[-1]]]
    header = _header_rows(grid, above, used[valued[rows][:, np.searchsorted(others, used)].any(0)])
    _check_header(grid, timeline, header[-1], used)
    grid.check_widths(header, rows)

    labels, columns = _split_columns(grid, header, rows, used, repeated, options)
    if not len(columns):
        raise no_table(grid)
    undated = np.flatnonzero(~dated & ~remark)
    _check_undated(grid, timeline, undated[undated > header[-1]], header, columns, notes)
    for column in sorted(set(timeline.spare) - set(timeline.columns)):
        name = " ".join(filter(None, grid.cells[header, column]))
        notes.warn(f"{grid.name}: '{name}' holds dates beside the periods, and is left out.")
    if repeated and not labels:
        labels = _sections(grid, header[-1], rows, dated)
    headings = _headings(grid, timeline, header, columns)
    period_heading = " ".join(filter(None, grid.cells[header][:, timeline.columns].ravel()))
    return Table(grid, rows, columns, stamps[rows], period_heading, labels + headings)


def _header_rows(grid: Grid, above: list[int], columns: Ints) -> list[int]:
    """Upwards from the values: rows that are mostly filled, or needed to tell columns apart."""
    header = [above[-1]]
    for row in reversed(above[:-1]):
        filled = grid.cells[row, columns] != ""
        distinct = len(set(map(tuple, grid.cells[header][:, columns].T))) == len(columns)
        if not filled.any() or (distinct and 2 * filled.sum() <= len(columns)):
            break
        header.insert(0, row)
    return header


def _check_header(grid: Grid, timeline: Timeline, row: int, used: Ints) -> None:
    """A first data row with a bad period must not pass for a header."""
    corner = grid.cells[row, timeline.main]
    fractions = each(lambda text: is_number(text) and not text.isdigit(), grid.cells[row, used])
    dateless = corner[:1].isdigit() and each(is_number, grid.cells[row, used]).any()
    if dateless or fractions.any():
        raise _bad_period(grid, timeline, row)


def _split_columns(
    grid: Grid, header: list[int], rows: Ints, used: Ints, repeated: bool, options: Reading
) -> tuple[list[Dimension], Ints]:
    """The columns that hold labels, and the positions of those that hold values."""
    labels, values = [], []
    for column in used:
        name = " ".join(filter(None, grid.cells[header, column]))
        texts = grid.cells[rows, column]
        if not name and is_running_number(texts):
            continue
        if not _holds_labels(plain(name), list(pd.unique(texts)), repeated, options):
            values.append(column)
            continue
        if not values and 2 * (texts == "").sum() > len(texts):
            texts = filled_down(texts)
        labels.append(Dimension(name or f"column {column + 1}", texts, of_rows=True))
    return labels, np.array(values, dtype=np.intp)


def _holds_labels(name: str, texts: list[str], repeated: bool, options: Reading) -> bool:
    if name in map(plain, (*options.filters, *(options.region_column or ()))):
        return True
    numbers = [text for text in texts if is_number(text)]
    if not numbers:
        return not all(map(is_missing, texts))
    # Whole numbers may be region codes, but only where a period has several rows, or one region.
    if not all(map(str.isdigit, numbers)) or not (repeated or len(texts) == 1):
        return False
    padded = any(len(text) > 1 and text[0] == "0" for text in numbers)
    known = words.CODE.search(name) or words.REGION.fullmatch(name)
    return bool(known or padded or not name or 2 * len(numbers) < len(texts) - 2)


def is_running_number(texts: Texts) -> bool:
    """Whether these are the row numbers that pandas and R write."""
    return len(texts) > 1 and any(
        all(text == str(number) for number, text in enumerate(texts, first)) for first in (0, 1)
    )


def _check_undated(
    grid: Grid, timeline: Timeline, rows: Ints, header: list[int], columns: Ints, notes: Notes
) -> None:
    """Rows with numbers but no period are totals, or else faults."""
    left_out = []
    for row in rows:
        cells = grid.cells[row]
        if any((cells == grid.cells[heading]).all() for heading in header):
            continue
        label = " ".join(filter(None, cells[: max(columns[0], timeline.columns[-1] + 1)]))
        if cells[timeline.main] in grid.cells[header, timeline.main] and cells[timeline.main]:
            raise InputError(
                f"{grid.place(row)}: a second, different header. Save each table as its own file."
            )
        if not each(is_number, cells[columns]).any():
            continue
        named_column = grid.transposed and label and not any(map(str.isdigit, label))
        if not (words.SUMMARY.search(plain(label)) or named_column):
            raise _bad_period(grid, timeline, row)
        left_out.append(label)
    if left_out:
        notes.notice(f"{grid.name}: left out as no periods: {quoted(dict.fromkeys(left_out), 4)}.")


def _bad_period(grid: Grid, timeline: Timeline, row: int) -> InputError:
    text = " ".join(grid.cells[row, timeline.columns]).strip()
    return InputError(
        f"{grid.place(row, timeline.columns[-1])}: '{text}' is not a period. "
        "Write it like 2019-12, 2019Q4 or 2019, or delete the values beside it."
    )


def _sections(grid: Grid, header: int, rows: Ints, dated: Mask) -> list[Dimension]:
    """Regions that stand alone on a row, above their block of periods."""
    alone = ((grid.cells != "").sum(axis=1) == 1) & ~dated
    alone[: header + 1] = False
    titles = np.where(alone, grid.cells[:, 0], "")
    sections = filled_down(titles)[rows]
    return [Dimension("region", sections, True)] if (sections != "").all() else []


def _headings(grid: Grid, timeline: Timeline, header: list[int], columns: Ints) -> list[Dimension]:
    cells = grid.cells[header][:, columns]
    for column in columns[(cells == "").all(axis=0)][:1]:
        raise InputError(f"{grid.place(header[-1], column)}: values without a heading. Add one.")
    if len(columns) > 1 and all(part_of_year(text) for text in cells[-1]):
        raise InputError(
            f"{grid.place(header[-1])}: months across and years down. Give each period its own "
            "row or its own column."
        )
    # A merged heading shows over its first column only. It is meant for the next one too if
    # that has the same headings above and cannot be told from others by those below.
    for level in range(len(header) - 1):
        alike = pd.DataFrame(cells[level + 1 :].T).duplicated(keep=False).to_numpy()
        for column in np.flatnonzero((cells[level] == "") & alike):
            if column and (cells[:level, column] == cells[:level, column - 1]).all():
                cells[level, column] = cells[level, column - 1]
    corners = [" ".join(filter(None, grid.cells[row, timeline.columns])) for row in header]
    return [
        Dimension(corner or f"heading {level + 1}", labels, False)
        for level, (corner, labels) in enumerate(zip(corners, cells, strict=True))
        if corner or not is_running_number(labels)
    ]
