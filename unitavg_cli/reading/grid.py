"""A file as a rectangle of text cells that know their place."""

import csv
import io
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import lru_cache
from itertools import islice
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from unitavg_cli import limits
from unitavg_cli.errors import InputError
from unitavg_cli.numerics.arrays import Ints
from unitavg_cli.reading.numbers import is_number
from unitavg_cli.reading.periods import is_period
from unitavg_cli.text import decode

Texts = NDArray[np.object_]

# In order of trust: a comma or a space may also be part of a number.
SEPARATORS = "\t;|, "
_FOOTNOTE = re.compile(r"^([^(]+) (?:\d\)|\((?:vorläufig|provisional)\))$")
_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\u200b\u200e\u200f\xad]")


@dataclass(frozen=True)
class Grid:
    file: str
    cells: Texts  # (rows, columns); a row with nothing in it is left out
    lines: Ints  # of each row in the file
    widths: Ints | None = None  # fields on each line, where the file is text
    form: str = ""  # encoding and separator, for `check`
    transposed: bool = False
    sheet: str | None = None  # of a workbook
    separator: str | None = None  # of a text file

    @property
    def name(self) -> str:
        return sheet_name(self.file, self.sheet)

    def place(self, row: int, column: int | None = None) -> str:
        if self.transposed:
            line = "" if column is None else f"line {self.lines[column]}, "
            return f"{self.name}, {line}column {row + 1}"
        return f"{self.name}, line {self.lines[row]}" + (
            "" if column is None else f", column {column + 1}"
        )

    def transpose(self, rows: Ints) -> "Grid":
        """The given rows, as columns."""
        cells, lines = self.cells[rows].T, self.lines[rows]
        return replace(self, cells=cells, lines=lines, widths=None, transposed=True)

    def check_widths(self, header: Sequence[int], body: Ints) -> None:
        """A line with a field too many or too few would put values under the wrong heading."""
        if self.widths is None or not len(header):
            return
        named = int(np.flatnonzero((self.cells[list(header)] != "").any(axis=0))[-1]) + 1
        overflow = (self.cells[body, self.widths[list(header)].max() :] != "").any(axis=1)
        for row in body[overflow | (self.widths[body] < named)][:1]:
            raise InputError(
                f"{self.place(row)}: {self.widths[row]} fields under {named} headings. The line "
                "is cut off, or a separator is missing or stands unquoted in a value. Correct it."
            )


def sheet_name(file: str, sheet: str | None) -> str:
    return file if sheet is None else f"{file}, sheet '{sheet}'"


def make_grid(
    file: str,
    rows: Sequence[Sequence[str]],
    lines: Sequence[int],
    form: str,
    sheet: str | None = None,
) -> Grid:
    width = max(map(len, rows), default=0)
    check_size(sheet_name(file, sheet), len(rows) * width)
    cells = np.full((len(rows), width), "", dtype=object)
    for index, row in enumerate(rows):
        cells[index, : len(row)] = row
    return Grid(file, cells, np.array(lines, dtype=np.intp), form=form, sheet=sheet)


def check_size(name: str, cells: int) -> None:
    if cells > limits.CELLS:
        raise InputError(f"{name}: more than the limit of {limits.CELLS:,} cells. Split the file.")


def text_grid(
    name: str, content: bytes, encoding: str | None = None, separator: str | None = None
) -> Grid:
    text, encoding = decode(content, name, encoding)
    if text.lstrip().startswith(("<", "{", "[")):
        raise InputError(
            f"{name}: holds a web page or JSON, not a table (it starts {text.lstrip()[:40]!r}). "
            "Download it again, as CSV or xlsx."
        )
    if declared := re.match(r'"?sep=(.)"?.*', text):
        separator, text = separator or declared[1], text[declared.end() :]
    separator = separator or _find_separator(text)
    check_size(name, text.count(separator))

    rows, lines = [], []
    reader, line = _reader(text, separator), 1
    try:
        for fields in reader:
            if reader.line_num > line and _swallows_rows(fields, separator):
                raise csv.Error("a quotation mark is not closed")
            if any(row := list(map(tidy, fields))):
                rows.append(row)
                lines.append(line)
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{name}, line {line}: {error}. Check the quotes there.") from None
    form = f"{encoding}, separated by {separator!r}"
    widths = np.array([len(row) for row in rows], dtype=np.intp)
    return replace(make_grid(name, rows, lines, form), widths=widths, separator=separator)


def frame_grid(name: str, frame: pd.DataFrame) -> Grid:
    """A data frame as if saved with its header. Its index counts if it is more than row numbers."""
    if frame.index.names != [None] or not pd.api.types.is_integer_dtype(frame.index):
        frame = frame.reset_index(allow_duplicates=True)
    header = [list(frame.columns.get_level_values(n)) for n in range(frame.columns.nlevels)]
    rows = [[as_text(value) for value in row] for row in (*header, *frame.to_numpy(dtype=object))]
    return make_grid(name, rows, range(1, len(rows) + 1), "in memory")


@lru_cache(maxsize=2**16)
def tidy(cell: str) -> str:
    """Without padding, invisible marks, footnote marks, and guards against Excel's guessing."""
    cell = " ".join(_INVISIBLE.sub("", cell).split())
    cell = _FOOTNOTE.sub(r"\1", cell)
    return re.sub(r"""^="(.*)"$|^'(-?\d[^']*)$""", lambda m: m[1] or m[2] or "", cell)


def as_text(value: Any) -> str:
    """A typed cell as text that can be read in one way only."""
    if isinstance(value, str):
        return tidy(value)
    if value is None or pd.isna(value) is True:
        return ""
    if isinstance(value, date):
        return f"{value:%Y-%m-%d}"
    if isinstance(value, Real | np.bool_):
        if (number := float(value)).is_integer():
            return str(int(number))
        return (
            repr(number) if "e" in repr(number) else f"{number}e0"
        )  # 1.234e0 has no thousands mark
    return tidy(str(value))


def _reader(text: str, separator: str) -> Any:
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)


def _find_separator(text: str) -> str:
    """The first that splits about as many lines into numbers or periods as any does."""
    fits: Counter[str] = Counter()
    for separator in SEPARATORS:
        try:
            for row in islice(_reader(text[:500_000], separator), 300):
                clean = (is_number(c) or is_period(c) for c in map(tidy, row[:30]))
                fits[separator] += len(row) > 1 and any(clean)
        except csv.Error:
            continue
    # Prose has spaces too, so a space counts only where nothing else does.
    best = max(fits[separator] for separator in SEPARATORS[:-1])
    if best:
        return next(separator for separator in SEPARATORS if 2 * fits[separator] > best)
    first_line = text.lstrip().partition("\n")[0]
    return next((separator for separator in SEPARATORS if separator in first_line), ",")


def _swallows_rows(fields: list[str], separator: str) -> bool:
    """Whether a cell of several lines holds what look like data rows."""
    row = re.compile(rf"\n.*\S{re.escape(separator)}\"?-?\d")
    return separator != " " and any(row.search(field) for field in fields)
