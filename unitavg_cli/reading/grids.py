"""From the files that a config names to grids, whatever their format."""

from unitavg_cli.config.panel import Reading
from unitavg_cli.reading.cells.files import File, downloaded_kreise, find_files, unpacked
from unitavg_cli.reading.cells.grid import Grid
from unitavg_cli.reading.cells.json_stat import is_json_stat, json_stat_grid
from unitavg_cli.reading.cells.text_file import text_grid
from unitavg_cli.reading.cells.workbook import sheet_grids

Grids = list[tuple[Grid, int]]  # each with the position of its entry in the config's list
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def data_grids(options: Reading, checksums: dict[str, str]) -> Grids:
    """Adds each file's checksum."""
    grids = []
    for file in find_files(downloaded_kreise(options.data or [])):
        checksums[file.name] = file.checksum
        grids += [(grid, file.position) for grid in file_grids(file, options)]
    return grids


def file_grids(file: File, options: Reading) -> list[Grid]:
    grids = []
    for member in unpacked(file):
        if member.content.startswith(_WORKBOOK_MARKS):
            book = next(unpacked(member))  # holds a workbook inside an archive to the limit too
            grids += sheet_grids(book.name, book.content, options.sheet)
        elif is_json_stat(member.content):
            grids.append(json_stat_grid(member.name, member.content))
        else:
            form = options.encoding, options.separator
            filtered = bool(options.filters)
            grids.append(text_grid(member.name, member.content, *form, filtered=filtered))
    return grids
