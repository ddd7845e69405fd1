"""Find the columns of a grid that give the period, and read them."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from unitavg_cli.config.panel import Reading
from unitavg_cli.errors import InputError, suggestion
from unitavg_cli.numerics.arrays import Mask
from unitavg_cli.reading import words
from unitavg_cli.reading.grid import Grid, Texts
from unitavg_cli.reading.numbers import is_missing, is_number
from unitavg_cli.reading.periods import (
    Stamp,
    is_period,
    is_year,
    parse_period,
    part_of_year,
    possible_orders,
)
from unitavg_cli.reading.words import plain

TOP_ROWS = 60  # titles and headers end within so many rows


def each(test: Callable[[str], bool], texts: Texts) -> Mask:
    """Apply a test to an array of cells, once for each distinct text."""
    codes, distinct = pd.factorize(texts.ravel())
    return np.array([test(text) for text in distinct], dtype=bool)[codes].reshape(texts.shape)


def is_value(text: str) -> bool:
    return is_number(text) or (text != "" and is_missing(text))


def is_note(first_cell: str) -> bool:
    """Whether a row that starts so is a remark, such as "Stand:" or a copyright line."""
    remark = first_cell.endswith(":") or first_cell.startswith(("©", "#", "___"))
    return remark or words.NOTE.match(plain(first_cell)) is not None


def filled_down(texts: Texts) -> Texts:
    """Blank cells repeat the one above, as under a merged cell."""
    return texts[np.maximum.accumulate(np.where(texts != "", np.arange(len(texts)), 0))]


@dataclass(frozen=True)
class Timeline:
    """One column of periods; or one of years and one of months or quarters."""

    main: int
    part: int | None = None
    numbered_quarters: bool = False
    spare: tuple[int, ...] = ()  # further columns of dates, which are neither labels nor values

    @property
    def columns(self) -> list[int]:
        return [self.main] if self.part is None else [self.main, self.part]

    def stamps(self, grid: Grid, options: Reading) -> Texts:
        """Each row's Stamp, or None."""
        texts = grid.cells[:, self.main]
        blank = texts[each(is_value, grid.cells).any(axis=1)] == ""
        if self.part is not None or 2 * blank.sum() >= len(blank) - 1:
            texts = filled_down(texts)
        if self.part is not None:
            texts = texts + " " + grid.cells[:, self.part]
        codes, distinct = pd.factorize(texts)
        orders = [options.date_order] if options.date_order else possible_orders(distinct)
        if len(orders) > 1:
            unclear = each(lambda t: parse_period(t) != parse_period(t, "month_first"), texts)
            row = int(unclear.argmax())
            raise InputError(
                f"{grid.place(row, self.main)}: '{texts[row]}' may have the day or the month "
                "first. Set panel.date_order to day_first or month_first."
            )
        stamps = np.empty(len(distinct), dtype=object)
        for index, text in enumerate(distinct):
            stamps[index] = parse_period(text, orders[0]) if self.part is None else self._join(text)
        return stamps[codes]

    def _join(self, text: str) -> Stamp | None:
        year, _, part = text.partition(" ")
        if not is_year(year):
            return None
        if within := part_of_year(f"q{part}" if self.numbered_quarters else part):
            return Stamp.of(int(year), *within)
        return parse_period(f"{year}-{part}") if part.isdigit() else None


def find_timeline(grid: Grid, options: Reading) -> Timeline | None:
    if options.period_column and not grid.transposed:
        main, *part = (_named_column(grid, name) for name in options.period_column[:2])
        return _with_part(grid, main, part[0]) if part else Timeline(main)

    rest = grid.cells[2 * TOP_ROWS :]
    sample = np.concatenate([grid.cells[: 2 * TOP_ROWS], rest[:: len(rest) // 200 + 1]])
    sample = sample[each(is_value, sample).any(axis=1) & ~each(is_note, sample[:, 0])]

    def mostly(test: Callable[[str], bool]) -> list[int]:
        hits, filled = each(test, sample).sum(axis=0), (sample != "").sum(axis=0)
        return [int(column) for column in np.flatnonzero(2 * hits > filled)]

    def headed(column: int, pattern: re.Pattern[str]) -> bool:
        return _is_headed(grid, column, pattern.search)

    def named(*names: re.Pattern[str]) -> list[int]:
        short = mostly(_is_numeral)
        return [c for c in short if any(_is_headed(grid, c, name.fullmatch) for name in names)]

    def is_text(column: int) -> bool:
        return not each(is_number, sample[:, column]).all()

    def merit(column: int) -> tuple[bool, bool, bool, int]:
        is_release, is_named = headed(column, words.RELEASE), headed(column, words.PERIOD)
        return not is_release, is_named, is_text(column), len(set(sample[:, column]))

    dated = mostly(lambda text: is_period(text) and not is_year(text))
    best, named_years = max(dated, key=merit, default=None), named(words.YEAR)
    years = sorted(mostly(is_year), key=lambda column: column not in named_years)
    # Numbers, also Roman ones, are months or quarters only under a heading that says so.
    parts = mostly(lambda text: part_of_year(text) is not None and not _is_numeral(text))
    parts += named(words.MONTH, words.QUARTER)
    # A date beside a year and a month either repeats them or is another date, such as a release's.
    if years and parts:
        timeline = _with_part(grid, years[0], parts[0])
    elif best is not None and not (years and headed(best, words.RELEASE)):
        timeline = Timeline(best)
    elif years:
        timeline = Timeline(years[0])
    else:
        return None
    spare = [*named_years, *parts, *filter(is_text, dated)]
    return replace(timeline, spare=tuple(spare))


def _is_numeral(text: str) -> bool:
    return re.fullmatch(r"\d{1,4}|[IV]{1,3}", text) is not None


def _with_part(grid: Grid, year: int, part: int) -> Timeline:
    numbered = each(str.isdigit, grid.cells[:TOP_ROWS, part]).any()
    return Timeline(year, part, bool(numbered) and _is_headed(grid, part, words.QUARTER.fullmatch))


def _is_headed(grid: Grid, column: int, matches: Callable[[str], object]) -> bool:
    top = grid.cells[:TOP_ROWS]
    headings = top[(top != "").sum(axis=1) > 1]  # not the titles
    return any(matches(plain(row[column])) for row in headings if not is_note(row[0]))


def _named_column(grid: Grid, name: str) -> int:
    top = grid.cells[:TOP_ROWS]
    for _, column in np.argwhere(each(lambda text: plain(text) == plain(name), top)):
        return int(column)
    headings = dict.fromkeys(text for text in top.ravel() if not is_value(text) and text)
    raise InputError(
        f"{grid.name}: no column '{name}' (panel.period_column). {suggestion(name, headings)}"
    )
