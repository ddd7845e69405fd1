"""Periods that only a whole row or column reveals: short dates, and months in other languages.

Alone, 01.19 is a number and Mars a place. They are spelled out here, before a table is looked for.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from unitavg_cli.errors import InputError
from unitavg_cli.helpers.text import plain
from unitavg_cli.reading.cells.grid import Grid
from unitavg_cli.reading.cells.numbers import is_number
from unitavg_cli.reading.cells.periods import MONTHS, Stamp, is_period

ROWS, COLUMNS = 30, 8  # in which periods may stand
LANGUAGES = "fr it es pt nl sv da nb fi pl cs sk sl hr hu ro et lv lt el bg ca is tr"
_SHORT = re.compile(r"(\d\d)[./-](\d\d)|(\d\d?)\.?[ -]([^\W\d]{3,9})\.?")
_WORD = re.compile(r"[^\W\d]{3,}")
_COMPLETE = re.compile(r"\d{4}-\d\d")


def with_periods_spelled_out(grid: Grid) -> Grid:
    if sum(bool(_COMPLETE.match(text)) for text in grid.cells[:ROWS, :40].ravel()) > 4:
        return grid
    cells = grid.cells.copy()
    for index, line in enumerate([*cells[:ROWS], *cells.T[:COLUMNS]]):
        codes, texts = pd.factorize(line)
        rows = min(ROWS, len(cells))
        place = grid.place(index) if index < rows else f"{grid.name}, column {index - rows + 1}"
        names = _translated(list(texts))
        line[:] = np.array(_short_dates(names, place), dtype=object)[codes]
    return replace(grid, cells=cells)


def _translated(texts: list[str]) -> list[str]:
    """With the months of the language that explains the most cells, if that is most of them."""
    worded = [text for text in texts if len(text) < 30 and 0 < len(_WORD.findall(text)) < 3][:200]
    found = {plain(word) for text in worded for word in _WORD.findall(text)} - {"del"}
    if (
        len(worded) < 2
        or len(found - MONTHS.keys()) < 2
        or len(found) > 40
        or sum(map(is_period, worded)) > 24
    ):
        return texts
    months = max(_foreign_months(), key=lambda names: len(found & names.keys()))
    known = found & months.keys()
    dated = sum(any(plain(word) in known for word in _WORD.findall(text)) for text in worded)
    if len(known) <= max(len(found & MONTHS.keys()), 1) or 2 * dated < len(worded) - 2:
        return texts

    known_names = {month: name for name, month in reversed(MONTHS.items())}

    def translated(word: re.Match[str]) -> str:
        return known_names[months[key]] if (key := plain(word[0])) in months else word[0]

    return [re.sub(r" del? (?=\d)", " ", _WORD.sub(translated, text)) for text in texts]


@cache
def _foreign_months() -> list[dict[str, int]]:
    from babel.dates import get_month_names

    return [
        {
            plain(name).split()[-1]: month
            for width in ("wide", "abbreviated")
            for context in ("format", "stand-alone")
            for month, name in get_month_names(width, context, language).items()
        }
        for language in LANGUAGES.split()
    ]


def _short_dates(texts: list[str], place: str) -> list[str]:
    """Such as 01.19, 19.01 and 19-Jan, if in one reading they make a run of months."""
    short = {text: found for text in texts if (found := _SHORT.fullmatch(text))}
    pairs = {
        text: (int(m[1]), int(m[2])) if m[1] else (MONTHS.get(plain(m[4]), 0), int(m[3]))
        for text, m in short.items()
    }
    if len(short) < 2 or sum(map(is_number, texts)) > len(short):
        return texts

    def run(order: Callable[[tuple[int, int]], tuple[int, ...]]) -> dict[str, Stamp] | None:
        parts = {text: order(pair) for text, pair in pairs.items()}
        if not all(1 <= month <= 12 for month, _ in parts.values()):
            return None
        stamps = {t: Stamp.of(y + (2000 if y < 60 else 1900), m) for t, (m, y) in parts.items()}
        steps = np.diff(sorted(stamp.month for stamp in stamps.values()))
        return stamps if np.isin(steps, (1, 3)).mean() > 0.8 else None

    named = not next(iter(short.values()))[1]
    # Rates such as 10.19 and 11.19 never have a leading 0, nor do they run for long.
    if not named and len(short) < 6 and not any(1 <= min(pair) <= 9 for pair in pairs.values()):
        return texts
    stamps = run(tuple) or (None if named else run(lambda pair: pair[::-1]))
    if named and all(month for month, _ in pairs.values()) and len(short) > len(texts) / 2:
        numbers = {number for _, number in pairs.values()}
        if stamps is None or numbers == {1}:
            raise InputError(
                f"{place}: '{next(iter(short))}' has no clear year: the number may be a day. "
                "Write the periods like 2019-01."
            )
    return [str(stamps[text]) if stamps and text in stamps else text for text in texts]
