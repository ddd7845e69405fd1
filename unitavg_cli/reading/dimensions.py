"""The labels of a table's rows and columns."""

from dataclasses import dataclass

import pandas as pd

from unitavg_cli.errors import InputError, suggestion
from unitavg_cli.numerics.arrays import Ints
from unitavg_cli.reading.grid import Texts
from unitavg_cli.reading.words import plain


@dataclass(frozen=True)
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


def splits(labels: Texts | Ints, keys: list[Texts]) -> bool:
    """Whether cells that agree in all keys differ in these labels."""
    frame = pd.DataFrame({n: pd.factorize(key)[0] for n, key in enumerate([*keys, labels])})
    return bool(frame.drop_duplicates().duplicated(list(range(len(keys)))).any())
