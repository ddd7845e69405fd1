"""Read everything that a panel's settings name."""

from dataclasses import dataclass, replace

import pandas as pd

from unitavg_cli.config.panel import Measure, PanelConfig, Reading
from unitavg_cli.errors import InputError, SettingError
from unitavg_cli.notes import Notes
from unitavg_cli.reading.files import File, find_files, unpacked
from unitavg_cli.reading.grid import Grid, frame_grid, text_grid
from unitavg_cli.reading.merge import SPANS, Observations, merge
from unitavg_cli.reading.regions import NATION, Resolver
from unitavg_cli.reading.register import BUILT_IN, Register, read_register, register_path
from unitavg_cli.reading.source import Source, read_source
from unitavg_cli.reading.table import NoTableError
from unitavg_cli.reading.workbook import sheet_grids
from unitavg_cli.synthetic import synthetic_rates


@dataclass(frozen=True)
class Dataset:
    outcome: Observations
    covariates: dict[str, Observations]
    register: Register | None
    checksums: dict[str, str]  # SHA-256 by file
    synthetic: bool


def read_dataset(settings: PanelConfig, notes: Notes, frame: pd.DataFrame | None = None) -> Dataset:
    """A `frame` takes the place of the files in `panel.data`."""
    checksums: dict[str, str] = {}
    register = None
    if settings.register_file:
        register = load_register(settings.register_file, checksums)
    generated = frame is None and settings.data == ["synthetic"]
    if generated:
        grids = [
            (frame_grid("synthetic data", synthetic_rates(load_register(BUILT_IN, {}).units)), 0)
        ]
    elif frame is not None:
        grids = [(frame_grid("the data frame", frame), 0)]
    elif settings.data:
        grids = _grids(settings, checksums)
    else:
        raise SettingError("panel.data", "no data are named. Set it, or pass --data.")

    resolver = Resolver(register, settings)
    span = SPANS[settings.frequency] if settings.frequency else None
    outcome = merge(_sources(grids, settings, settings.measure, resolver, notes), span, notes)
    covariates = {}
    for name, covariate in settings.covariates.items():
        options = covariate.reading(name, settings)
        own_grids = _grids(options, checksums) if covariate.data or covariate.sheet else grids
        sources = _sources(own_grids, options, "other", resolver, notes)
        regions = {region for source in sources for region in source.regions}
        if len(regions) == 1 and regions.pop().id not in outcome.values.index.get_level_values(1):
            notes.notice(f"The covariate {name} has one series, which stands for every unit.")
            sources = [
                replace(source, regions=[NATION] * len(source.regions)) for source in sources
            ]
        covariates[name] = merge(sources, outcome.span, notes)
    return Dataset(outcome, covariates, register, checksums, generated or settings.synthetic)


def load_register(setting: str, checksums: dict[str, str]) -> Register:
    file = File.read(register_path(setting))
    checksums[file.name] = file.checksum
    return read_register(file, file_grids(file, Reading())[0])


def file_grids(file: File, options: Reading) -> list[Grid]:
    grids = []
    for member in unpacked(file):
        if member.content.startswith(b"PK\x03\x04"):
            book = next(unpacked(member))  # holds a workbook inside an archive to the limit too
            grids += sheet_grids(book.name, book.content, options.sheet)
        elif member.content.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError(f"{member.name}: an old or encrypted Excel file. Save it as .xlsx.")
        else:
            grids.append(
                text_grid(member.name, member.content, options.encoding, options.separator)
            )
    return grids


def _grids(options: Reading, checksums: dict[str, str]) -> list[tuple[Grid, int]]:
    grids = []
    for file in find_files(options.data or []):
        checksums[file.name] = file.checksum
        grids += [(grid, file.position) for grid in file_grids(file, options)]
    return grids


def _sources(
    grids: list[tuple[Grid, int]],
    options: Reading,
    measure: Measure | None,
    resolver: Resolver,
    notes: Notes,
) -> list[Source]:
    sources, covers = [], []
    for grid, position in grids:
        try:
            sources.append(read_source(grid, position, options, measure, resolver, notes))
        except NoTableError as error:
            covers.append((grid, error))
    # A workbook may have a cover sheet, but every file must hold a table.
    read = {source.grid.file for source in sources}
    for grid, failure in covers:
        if grid.file not in read:
            raise failure
        if grid.cells.size:
            notes.notice(f"{grid.name}: holds no table, and is left out.")
    return sources
