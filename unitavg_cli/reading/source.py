"""Read one grid to the end: from its cells to observations."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from unitavg_cli import limits
from unitavg_cli.config.panel import Measure, Reading
from unitavg_cli.errors import InputError
from unitavg_cli.notes import Notes
from unitavg_cli.reading.grid import Grid
from unitavg_cli.reading.layouts import read_sheet
from unitavg_cli.reading.numbers import evident_decimal
from unitavg_cli.reading.regions import Region, Resolver
from unitavg_cli.reading.selection import select
from unitavg_cli.reading.values import find_measure, named_measure, parse_values
from unitavg_cli.reading.variables import JOINT


@dataclass(frozen=True)
class Source:
    grid: Grid
    layout: str
    variable: str
    keys: str  # where the periods and the regions were found
    measure: Measure | None
    span: int  # months per period, as written
    released: tuple[int, int] | None
    credit: str | None
    position: int
    regions: list[Region]
    cells: pd.DataFrame  # region (a position in `regions`), month, value, row, column


def read_source(
    grid: Grid,
    position: int,
    options: Reading,
    measure: Measure | None,
    resolver: Resolver,
    notes: Notes,
) -> Source:
    sheet = read_sheet(grid, options, notes)
    table = sheet.table
    chosen = select(sheet, options, measure, resolver.register, notes)
    rows, columns = table.rows[chosen.rows], table.columns[chosen.columns]

    def place(cell: int) -> str:
        return table.grid.place(rows[cell], columns[cell])

    named = named_measure(chosen.variable) or ("count" if sheet.layout == "ba_series" else None)
    if sheet.counts_by_title and not (named or measure):
        named = "count"
    if named and measure in ("rate", "count") and named != measure:
        raise InputError(
            f"{grid.name}: '{chosen.variable}' holds {named}s, but panel.measure is {measure}. "
            "Change panel.measure or panel.value."
        )
    # A column of counts proves nothing of the decimal mark, but the rates beside it may.
    decimal = "comma" if sheet.is_api_reply else evident_decimal(pd.unique(table.texts.ravel()))
    values = parse_values(
        table.grid.cells[rows, columns], decimal, options, measure or named, place
    )
    measure = find_measure(values, measure or named, place, notes)

    for cell in np.flatnonzero((chosen.code == "") & (chosen.name == "") & ~np.isnan(values))[:1]:
        raise InputError(f"{place(cell)}: a value without a region. Name the region.")
    region, labels = pd.factorize(chosen.code + "\n" + chosen.name)
    if len(labels) > limits.UNITS:
        raise InputError(f"{grid.name}: more than the limit of {limits.UNITS:,} units. Keep fewer.")
    pairs = [(code, name) for code, _, name in (label.partition("\n") for label in labels)]

    month, span = np.array(table.stamps.tolist())[chosen.rows].T
    cells = pd.DataFrame(
        {"region": region, "month": month, "value": values, "row": rows, "column": columns}
    )
    if (coarse := span > span.min()).any():
        if coarse.mean() > 0.5:
            raise InputError(
                f"{place(int(coarse.argmin()))}: a shorter period than the others. Correct it."
            )
        notes.notice(f"{grid.name}: years or quarters among shorter periods are left out.")
    periods, regions = table.period_heading, chosen.region_heading
    if table.grid.transposed:
        periods, regions = "the header", "the first columns" if regions == "the header" else regions
    return Source(
        grid=table.grid,
        layout=chosen.layout,
        variable=JOINT.join(filter(None, [chosen.variable, sheet.group])),
        keys=f"periods: {periods or 'a column without a heading'}; regions: {regions}",
        measure=measure,
        span=int(span.min()),
        released=sheet.released,
        credit=sheet.credit,
        position=position,
        regions=resolver.resolve(pairs, sheet.region_kind if sheet.region in chosen.name else ""),
        cells=cells[~coarse & ~np.isnan(values)],
    )
