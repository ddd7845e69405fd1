"""Read everything that a panel's settings name."""

import math
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from unitavg_cli import locations
from unitavg_cli.config.panel import Covariate, Measure, PanelConfig, Reading
from unitavg_cli.errors import SettingError
from unitavg_cli.notes import Notes
from unitavg_cli.reading.cells.files import File
from unitavg_cli.reading.cells.grid import frame_grid
from unitavg_cli.reading.cells.periods import parse_period
from unitavg_cli.reading.grids import data_grids, file_grids
from unitavg_cli.reading.indicators import IndicatorSeries, read_indicator
from unitavg_cli.reading.observations.areas import on_todays_areas
from unitavg_cli.reading.observations.measures import by_measure, read_sources
from unitavg_cli.reading.observations.merge import SPANS, Observations, merge, of_kind
from unitavg_cli.reading.observations.recognition import candidates, recognise
from unitavg_cli.reading.observations.resolver import NATION, Resolver
from unitavg_cli.reading.observations.source import Source
from unitavg_cli.reading.observations.totals import with_totals_marked
from unitavg_cli.reading.register_file import read_register
from unitavg_cli.regions.changes import Change, read_changes
from unitavg_cli.regions.germany import LEVELS, built_in
from unitavg_cli.regions.register import Register
from unitavg_cli.synthetic import synthetic_table
from unitavg_cli.text import plain


@dataclass(frozen=True)
class Dataset:
    measures: dict[Measure, Observations]  # the one asked for first; then counts or rates beside it
    covariates: dict[str, Observations]
    register: Register | None  # of the regions in the data
    coarser: Register | None  # if Kreise are to be summed to it
    checksums: dict[str, str]  # SHA-256 by file
    synthetic: bool
    indicators: list[IndicatorSeries]

    @property
    def outcome(self) -> Observations:
        return next(iter(self.measures.values()))

    @property
    def has_list(self) -> bool:
        """Whether a file of the BA's says which regions there are."""
        return any(source.listed is not None for source in self.outcome.sources)


def read_dataset(
    settings: PanelConfig,
    notes: Notes,
    frame: pd.DataFrame | None = None,
    indicators: dict[str, Covariate] | None = None,
    as_of: str | None = None,
) -> Dataset:
    """A `frame` takes the place of the files in `panel.data`."""
    checksums: dict[str, str] = {}
    changes = read_changes(Path(settings.region_changes)) if settings.region_changes else ()
    if settings.region_changes:
        checksums[settings.region_changes] = File.read(Path(settings.region_changes)).checksum
    named = None
    if settings.register_file in LEVELS:
        named = built_in(settings.register_file, changes)
    elif settings.register_file not in (None, "auto"):
        named = _own_register(Path(settings.register_file), changes, checksums)
    registers = candidates(named, settings.register_file == "auto", changes)
    of_kreise = any(register.level == "kreise" for register in registers)

    generated = frame is None and settings.data == ["synthetic"]
    if generated:
        grids = [(frame_grid("synthetic data", synthetic_table(settings.register_file)), 0)]
    elif frame is not None:
        grids = [(frame_grid("the data frame", frame), 0)]
    elif settings.data:
        grids = data_grids(settings, checksums, of_kreise=of_kreise)
    else:
        raise SettingError("panel.data", "no data are named. Set it, or pass --data.")

    span = SPANS[settings.frequency] if settings.frequency else None
    sources = read_sources(grids, settings, settings.measure, span, registers, notes)
    sources = _begun_by(sources, [as_of, settings.end])
    register = recognise(sources, registers, settings, notes)
    resolver = Resolver(register, settings)
    sources = on_todays_areas(resolver.resolved(sources), register)
    measures = {
        measure: merge(group, measure, span, notes, declared=settings.measure is not None)
        for measure, group in by_measure(sources, settings.measure, notes).items()
    }
    if settings.find_totals:
        measures = with_totals_marked(measures, register, settings.national, notes)

    outcome, covariates = next(iter(measures.values())), {}
    for name, covariate in settings.covariates.items():
        options = covariate.reading(name, settings)
        own_grids = grids
        if covariate.data or covariate.sheet:
            own_grids = data_grids(options, checksums, of_kreise=of_kreise)
        found = read_sources(own_grids, options, "other", outcome.span, registers, notes)
        found = resolver.resolved(found)
        regions = {region for source in found for region in source.regions}
        if len(regions) == 1 and regions.pop().id not in outcome.values.index.get_level_values(1):
            notes.notice(f"The covariate {name} has one series, which stands for every unit.")
            found = [replace(source, regions=[NATION] * len(source.regions)) for source in found]
        covariates[name] = merge(found, "other", outcome.span, notes)
    coarser = named if named is not register else None
    synthetic = generated or settings.synthetic
    units = set(map(plain, of_kind(outcome.values, "unit").index))
    for name, indicator in (indicators or {}).items():
        if not (indicator.data or indicator.sheet) and plain(indicator.value or name) in units:
            raise SettingError(
                f"national.indicators.{name}",
                "its column would count as a region too. Move it to a file of its own.",
            )
    leading = [
        read_indicator(name, indicator, settings, grids, checksums, notes)
        for name, indicator in (indicators or {}).items()
    ]
    return Dataset(measures, covariates, register, coarser, checksums, synthetic, leading)


def _begun_by(sources: list[Source], ends: list[str | None]) -> list[Source]:
    """Without the issues that are wholly later, whose regions did not exist yet."""
    stamps = filter(None, map(parse_period, filter(None, ends)))
    end = min((stamp.month + stamp.span - 1 for stamp in stamps), default=math.inf)
    kept = [s for s in sources if not (s.listed and s.cells["month"].min() > end)]
    return kept if {s.measure for s in kept} == {s.measure for s in sources} else sources


def _own_register(path: Path, changes: tuple[Change, ...], checksums: dict[str, str]) -> Register:
    if path == locations.REGISTER:
        return built_in("districts", changes)
    file = File.read(path)
    checksums[file.name] = file.checksum
    return read_register(file_grids(file, Reading())[0])
