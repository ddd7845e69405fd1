"""The visible sheets of an xlsx workbook, as grids."""

import io
import re
import warnings
import zipfile
from datetime import date
from typing import Any

from unitavg_cli.errors import InputError, suggestion
from unitavg_cli.reading.grid import Grid, as_text, check_size, make_grid, sheet_name
from unitavg_cli.reading.words import plain

_UNCALCULATED = re.compile(rb'<c (?![^>]*t="str")[^>]*><f[^<]*(</f>)?(<v ?/>|<v></v>)?</c>')


def sheet_grids(name: str, content: bytes, wanted: str | None) -> list[Grid]:
    from openpyxl import load_workbook

    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            _check_formulas(name, content)
            sheets = load_workbook(io.BytesIO(content), read_only=True, data_only=True).worksheets
            if wanted is None:
                return [_grid(name, sheet) for sheet in sheets if sheet.sheet_state == "visible"]
            if chosen := [sheet for sheet in sheets if plain(sheet.title) == plain(wanted)]:
                return [_grid(name, chosen[0])]
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise InputError(f"{name}: a damaged workbook ({error}). Save it again as .xlsx.") from None
    hint = suggestion(wanted, [sheet.title for sheet in sheets])
    raise InputError(f"{name}: no sheet '{wanted}' (panel.sheet). {hint}")


def _check_formulas(name: str, content: bytes) -> None:
    """A formula that was never calculated would read as a gap."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for part in archive.namelist():
            if part.startswith("xl/worksheets/") and _UNCALCULATED.search(archive.read(part)):
                raise InputError(
                    f"{name}: has formulas without results. Open it in a spreadsheet and save it."
                )


def _grid(file: str, sheet: Any) -> Grid:
    name = sheet_name(file, sheet.title)
    sheet.reset_dimensions()  # the declared size is often wrong
    rows, lines, size = [], [], 0
    for line, cells in enumerate(sheet.iter_rows(), 1):
        size += len(cells)
        check_size(name, size)
        if any(row := [_shown(cell) for cell in cells]):
            rows.append(row)
            lines.append(line)
    return make_grid(file, rows, lines, "xlsx", sheet.title)


def _shown(cell: Any) -> str:
    """A cell that shows 8.8% holds 0.088."""
    value = cell.value
    if isinstance(value, date) and re.fullmatch(r"d+\W+mmm\W*", cell.number_format):
        return f"{value:%d. %b}"  # what Excel makes of "7.1" or "Jan 19": the year is its guess
    if isinstance(value, int | float) and "%" in re.sub(r'".*?"|\\.', "", cell.number_format):
        value = round(value * 100, 12)
    return as_text(value)
