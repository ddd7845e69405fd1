"""What stands beside and above the values: columns of labels, section lines, and titles."""

import numpy as np
import pandas as pd

from unitavg_cli.config.panel_keys import Reading
from unitavg_cli.errors import InputError
from unitavg_cli.helpers.text import plain
from unitavg_cli.numerics.arrays import Ints
from unitavg_cli.reading import words
from unitavg_cli.reading.cells.grid import Grid, Texts, each, filled_down
from unitavg_cli.reading.cells.numbers import is_missing, is_number, is_value
from unitavg_cli.reading.tables.dimensions import Dimension, combined, splits
from unitavg_cli.reading.tables.header import is_numbering
from unitavg_cli.reading.tables.outline import Outline, no_table
from unitavg_cli.reading.tables.timeline import is_note
from unitavg_cli.reading.tables.times import Times, is_time
from unitavg_cli.reading.tables.titles import titled_periods
from unitavg_cli.regions.names import whole_number


def heading(grid: Grid, header: list[int], column: int) -> str:
    return " ".join(filter(None, grid.cells[header, column]))


def split_columns(grid: Grid, outline: Outline, options: Reading) -> tuple[list[Dimension], Ints]:
    """The columns that hold labels, and the positions of those that hold values."""
    header, rows = outline.header, outline.rows
    side = outline.times.take(rows)
    repeated = len(np.unique(side.first_month)) < len(rows) or not outline.timeline
    timed = np.flatnonzero(each(is_time, grid.cells[header][:, 1:]).any(axis=0)) + 1
    first_timed = timed[0] if len(timed) and not outline.timeline else None

    labels: list[Dimension] = []
    values: list[int] = []
    for column in outline.columns:
        name, texts = heading(grid, header, column), grid.cells[rows, column]
        distinct = list(pd.unique(texts))
        if not name and not values and is_numbering(texts) and (outline.timeline or not column):
            continue
        if first_timed is None:
            is_first = not outline.timeline and column == outline.columns[0]
            is_label = is_first or _holds_labels(plain(name), distinct, repeated, options)
        elif column < first_timed:
            is_label = not words.SUMMARY.search(plain(name)) or not any(map(is_number, distinct))
        else:
            is_label = column not in timed and not any(map(is_value, distinct)) and all(distinct)
        if not is_label:
            values.append(column)
        elif any(distinct):
            if not values and 2 * (texts == "").sum() >= len(texts) + bool(outline.timeline):
                texts = filled_down(texts)
            unnamed = f"{'column' if outline.timeline else 'heading'} {column + 1}"
            labels.append(Dimension(name or unnamed, texts, of_rows=True))
    if outline.timeline and repeated and len(values) > 1:
        for column in values:
            texts = grid.cells[rows, column]
            if _numbers_regions(texts, [side.first_month, *(label.labels for label in labels)]):
                labels.append(Dimension(heading(grid, header, column), texts, of_rows=True))
                return labels, np.array([other for other in values if other != column], np.intp)
    return labels, np.array(values, dtype=np.intp)


def _numbers_regions(texts: Texts, keys: list[Texts | Ints]) -> bool:
    """Whether the same whole numbers, period after period, tell apart what nothing else does."""
    if not each(str.isdigit, texts).all() or not splits(texts, keys):
        return False
    is_unique = len(combined([texts, *keys], len(texts))[1]) == len(texts)
    return is_unique and len(texts) > max(0.8 * len(set(keys[0])), 1) * len(set(texts))


def _holds_labels(name: str, texts: list[str], repeated: bool, options: Reading) -> bool:
    named = (*options.filters, *(options.region_column or ()), *(options.sum_over or ()))
    named += tuple(options.levels or ())
    if name in map(plain, named):
        return True
    numbers = [text for text in texts if is_number(text)]
    if not numbers:
        return not all(map(is_missing, texts)) or bool(words.FLAGS.search(name))
    known = words.CODE.search(name) or words.REGION.fullmatch(name)
    # Whole numbers may be region codes, but only where a period has several rows, or one region.
    whole = map(whole_number, numbers) if known else numbers
    if not all(map(str.isdigit, whole)) or not (repeated or len(texts) == 1):
        return False
    padded = any(len(text) > 1 and text[0] == "0" for text in numbers)
    return bool(known or padded or not name or 2 * len(numbers) < len(texts) - 2)


def sections(grid: Grid, outline: Outline, named: bool) -> list[Dimension]:
    """Labels that stand alone on a line, above their block of rows. They may be the regions."""
    lines = _lone_lines(grid)
    lines[: outline.header[-1] + 1] = ""
    # pandas writes the heading of the periods on a line of its own.
    lines[each(lambda text: is_time(text) or bool(words.PERIOD.fullmatch(plain(text))), lines)] = ""
    labels = filled_down(lines)[outline.rows]
    if (labels == "").any() or (named and len(set(labels)) == 1):
        return []
    return [Dimension("section" if named else "region", labels, of_rows=True)]


def times_above(grid: Grid, outline: Outline, found: Times) -> Times:
    """For each row, the last year or period above it on a line of its own; or the title's."""
    lines = _lone_lines(grid)
    for row in outline.header:  # or in the corner of the header
        lines[row] = grid.cells[row, 0]
    lines[Times.of(lines).year == 0] = ""
    labels = filled_down(lines)[outline.rows]
    if (labels == "").any():
        titled = titled_periods(grid, outline.header[0])
        if found.month.any():
            titled = {period[:4] for period in titled}
        if len(titled) != 1:
            raise no_table(grid) if not found.month.any() else _no_year(grid, outline, titled)
        labels[labels == ""] = titled.pop()
    return Times.of(labels)


def _no_year(grid: Grid, outline: Outline, titled: set[str]) -> InputError:
    cause = f"the titles name {' and '.join(sorted(titled))}" if titled else "no title names one"
    return InputError(
        f"{grid.place(outline.rows[0])}: the months have no year, and {cause}. "
        "Write the periods like 2019-01."
    )


def _lone_lines(grid: Grid) -> Texts:
    """The text of each row that has only one cell; "" for the others."""
    filled = grid.cells != ""
    texts = grid.cells[np.arange(len(filled)), filled.argmax(axis=1)]
    lone = np.where(filled.sum(axis=1) == 1, texts, "")
    return np.where(each(is_note, lone), "", lone)
