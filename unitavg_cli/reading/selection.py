"""Choose from a table the cells of one variable, and say which region each is of."""

from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import partial

import numpy as np
import pandas as pd

from unitavg_cli.config.panel import Measure, Reading
from unitavg_cli.errors import InputError, quoted, suggestion
from unitavg_cli.notes import Notes
from unitavg_cli.numerics.arrays import Ints
from unitavg_cli.reading import words
from unitavg_cli.reading.dimensions import Dimension, named_dimension, splits
from unitavg_cli.reading.grid import Texts
from unitavg_cli.reading.layouts import Sheet
from unitavg_cli.reading.region_labels import region_dimensions
from unitavg_cli.reading.register import Register
from unitavg_cli.reading.timeline import each
from unitavg_cli.reading.titles import file_stem
from unitavg_cli.reading.variables import choose_variable, name_variables
from unitavg_cli.reading.words import plain


@dataclass(frozen=True)
class Selection:
    """Cells of a sheet's table, by their positions in it."""

    rows: Ints
    columns: Ints
    code: Texts  # of the region; empty if the file has none
    name: Texts
    variable: str
    layout: str
    region_heading: str


def select(
    sheet: Sheet, options: Reading, measure: Measure | None, register: Register | None, notes: Notes
) -> Selection:
    table, file = sheet.table, sheet.table.grid.name
    rows, columns = (axis.ravel() for axis in np.indices((len(table.rows), len(table.columns))))

    def labels(dimension: Dimension) -> Texts:
        return dimension.labels[rows if dimension.of_rows else columns]

    code, name = region_dimensions(sheet, options, register)
    regional = [dimension for dimension in (code, name) if dimension is not None]
    others = [d for d in table.dimensions if not any(d is region for region in regional)]
    for key, patterns in options.filters.items():
        dimension = named_dimension(table.dimensions, key, file, "filters")
        kept = each(partial(_matches, patterns), labels(dimension))
        if not kept.any():
            hint = suggestion(patterns[0], pd.unique(labels(dimension)))
            raise InputError(f"{file}: no row has '{key}' = {quoted(patterns)} (filters). {hint}")
        rows, columns = rows[kept], columns[kept]

    naming = [d for d in others if not d.of_rows or words.VARIABLE.search(plain(d.name))]
    codes, variables = name_variables([labels(dimension) for dimension in naming], len(rows))
    in_header = bool(regional) and not regional[0].of_rows
    if in_header and not options.value and not splits(codes, [labels(d) for d in regional]):
        variable = variables[0] if len(variables) == 1 else ""  # each region has one column
    else:
        variable = choose_variable(variables, sheet, options.value, measure, notes)
        kept = codes == variables.index(variable)
        rows, columns = rows[kept], columns[kept]

    keys = [*(labels(dimension) for dimension in regional), table.stamps[rows]]
    for dimension in others:
        if dimension.of_rows and in_header and not any(dimension is d for d in naming):
            notes.warn(f"{file}: '{dimension.name}' holds text, not numbers, and is left out.")
        elif splits(labels(dimension), keys) and not _is_remark(labels(dimension), keys):
            found = list(pd.unique(labels(dimension)))
            raise InputError(
                f"{file}: a region has several rows for one period, which differ in "
                f"'{dimension.name}' ({quoted(found, 6)}). Choose one, as in "
                f"panel.filters: {{'{dimension.name}': '{found[0]}'}}."
            )

    blank = np.full(len(rows), "", dtype=object)
    single = np.full(len(rows), sheet.region or file_stem(table.grid), dtype=object)
    names = labels(name) if name else blank if code else single
    heading = "the header" if in_header else ", ".join(d.name for d in regional) or "the title"
    layout = sheet.layout or ("wide" if in_header else "long")
    return Selection(
        rows, columns, labels(code) if code else blank, names, variable, layout, heading
    )


def _is_remark(labels: Texts, keys: list[Texts]) -> bool:
    """Whether a column splits so few cells that they are duplicates, not a breakdown."""
    frame = pd.DataFrame({n: pd.factorize(key)[0] for n, key in enumerate(keys)})
    return bool(frame.duplicated().sum() < 0.05 * len(labels))


def _matches(patterns: list[str], text: str) -> bool:
    return any(
        fnmatchcase(text, p) if "*" in p or "?" in p else plain(text) == plain(p) for p in patterns
    )
