"""PxWeb's CSV, which has the variable and the period in one heading: "unemployed 2020M01"."""

import re
from dataclasses import replace

import numpy as np

from unitavg_cli.reading.cells.grid import Grid

_HEADING = re.compile(r"(\D.*) (\d{4}(?:M\d\d|[KQ][1-4]))")
HEADER_WITHIN = 5  # rows from the top


def with_periods_apart(grid: Grid) -> Grid:
    """With a row of variables above a row of periods."""
    for row, texts in enumerate(grid.cells[:HEADER_WITHIN]):
        if sum(bool(_HEADING.fullmatch(text)) for text in texts[-3:]) < 3:
            continue
        pairs = [found.groups() if (found := _HEADING.fullmatch(t)) else ("", t) for t in texts]
        rows = np.insert(np.arange(len(grid.cells)), row, row)
        cells = grid.cells[rows]
        cells[row : row + 2] = np.array(pairs, object).T
        widths = None if grid.widths is None else grid.widths[rows]
        return replace(grid, cells=cells, lines=grid.lines[rows], widths=widths)
    return grid
