"""The labels of a table's rows and columns."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from unitavg_cli.errors import InputError, suggestion
from unitavg_cli.numerics.arrays import Ints
from unitavg_cli.reading.cells.grid import Texts
from unitavg_cli.text import plain


@dataclass(frozen=True, eq=False)
class Dimension:
    """Labels of the table's rows (a column of text) or of its value columns (a header row)."""

    name: str
    labels: Texts
    of_rows: bool


def named_dimension(dimensions: list[Dimension], name: str, file: str, option: str) -> Dimension:
    for dimension in dimensions:
        if plain(dimension.name) == plain(name):
            return dimension
    hint = suggestion(name, [dimension.name for dimension in dimensions])
    raise InputError(f"{file}: no column '{name}' (panel.{option}). {hint}")


def combined(columns: Sequence[Texts | Ints], size: int) -> tuple[Ints, Ints]:
    """A code for each distinct combination of labels, and where each first stands."""
    codes = np.zeros(size, np.intp)
    for column in columns:
        own, distinct = pd.factorize(column)
        codes = pd.factorize(codes * len(distinct) + own)[0]
    return codes, np.flatnonzero(np.diff(np.maximum.accumulate(codes), prepend=-1))


def splits(labels: Texts | Ints, keys: Sequence[Texts | Ints]) -> bool:
    """Whether cells that agree in all keys differ in these labels."""
    codes, first = combined(keys, len(labels))
    return bool((labels != labels[first][codes]).any())
