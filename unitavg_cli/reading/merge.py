"""Merge sources into one value per region and period."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from unitavg_cli import limits
from unitavg_cli.config.panel import Frequency, Measure
from unitavg_cli.errors import InputError, listing
from unitavg_cli.notes import Notes
from unitavg_cli.reading.periods import Stamp
from unitavg_cli.reading.regions import Region
from unitavg_cli.reading.source import Source
from unitavg_cli.reading.variables import is_unemployment
from unitavg_cli.reading.words import plain

SPANS: dict[Frequency, int] = {"monthly": 1, "quarterly": 3, "annual": 12}


@dataclass(frozen=True)
class Observations:
    values: pd.DataFrame  # a row for each (kind, id), a column for each period's first month
    span: int
    measure: Measure
    sources: list[Source]
    unknown: list[Region]
    revisions: pd.DataFrame  # region, period, old, new, old_place, new_place


def merge(sources: list[Source], span: int | None, notes: Notes) -> Observations:
    measure = _common_measure(sources)
    _check_one_variable(sources)
    regions = list(dict.fromkeys(region for source in sources for region in source.regions))
    positions = {region: index for index, region in enumerate(regions)}
    kept = [s.cells if measure == "other" else _without_filler(s, notes) for s in sources]
    parts = []
    for index, release in enumerate(_releases(sources, kept)):
        region = np.array([positions[r] for r in sources[index].regions])[kept[index]["region"]]
        parts.append(kept[index].assign(region=region, source=index, release=release))
    cells = pd.concat(parts, ignore_index=True)
    if cells.empty:
        raise InputError(f"{sources[0].grid.name}: every value is missing. Check the file.")

    span = _span(sources, cells["month"], span)
    cells["month"] -= cells["month"] % span
    first, last = int(cells["month"].min()), int(cells["month"].max())
    periods = (last - first) // span + 1
    if (
        periods > limits.PERIODS
        or len(regions) > limits.UNITS
        or periods * len(regions) > limits.CELLS
    ):
        raise InputError(
            f"{sources[0].grid.name}: {len(regions):,} units from {Stamp(first, span)} to "
            f"{Stamp(last, span)} are past the limit of {limits.UNITS:,} units, "
            f"{limits.PERIODS:,} periods or {limits.CELLS:,} cells. Keep fewer."
        )

    known = np.array([region.kind != "unknown" for region in regions])
    cells = cells[known[cells["region"]]].sort_values(["region", "month", "release"], kind="stable")
    revisions = _revisions(cells, sources, regions, span)
    if len(revisions):
        worst = revisions.iloc[int((revisions["new"] - revisions["old"]).abs().argmax())]
        notes.notice(
            f"Later releases revise {len(revisions)} value(s). The largest: {worst['region']} in "
            f"{worst['period']}, from {worst['old']:g} to {worst['new']:g} ({worst['new_place']})."
        )
    cells = cells.drop_duplicates(["region", "month"], keep="last")
    values = np.full((len(regions), periods), np.nan)
    values[cells["region"], (cells["month"] - first) // span] = cells["value"]
    keys = pd.MultiIndex.from_tuples([region[:2] for region in regions])
    frame = pd.DataFrame(values, keys, range(first, last + 1, span))[known]
    unknown = [region for region in regions if region.kind == "unknown"]
    return Observations(frame, span, measure, sources, unknown, revisions)


def _releases(sources: list[Source], cells: list[pd.DataFrame]) -> list[int]:
    """Each source's rank in time: by date of release if all state one, else by last period."""
    files = [source.grid.file for source in sources]
    ends = (
        pd.Series([max(part["month"], default=0) for part in cells]).groupby(files).transform("max")
    )
    all_dated = all(source.released for source in sources)
    keys = [
        (source.released if all_dated else None, end, source.released or (0, 0), source.position)
        for source, end in zip(sources, ends, strict=True)
    ]
    ranks = {key: rank for rank, key in enumerate(sorted(set(keys)))}
    return [ranks[key] for key in keys]


def _check_one_variable(sources: list[Source]) -> None:
    """Another variable, or fractions beside per cents, must not pass for a revision."""
    named = {plain(s.variable): s for s in sources if s.variable}
    if len(named) > 1 and not all(map(is_unemployment, named)):
        found = listing((f"'{s.variable}' in {s.grid.name}" for s in named.values()), 3)
        raise InputError(
            f"The files hold different variables: {found}. Leave some out, or rename them."
        )
    rates = [s for s in sources if s.measure == "rate" and len(s.cells)]
    small = [s.grid.name for s in rates if 0 < s.cells["value"].max() < 0.3]
    if small and len(small) < len(rates):
        raise InputError(
            f"{small[0]}: holds fractions, and other files per cents. Multiply by 100."
        )


def _common_measure(sources: list[Source]) -> Measure:
    examples = {source.measure: source.grid.name for source in sources if source.measure}
    if len(examples) > 1:
        found = listing(f"{name} holds {measure} values" for measure, name in examples.items())
        raise InputError(
            f"The files must hold one measure, but {found}. Set panel.measure, or leave files out."
        )
    return next(iter(examples), "rate")


def _without_filler(source: Source, notes: Notes) -> pd.DataFrame:
    """Drop zeros that stand for "not published": whole periods, and the ends of a series."""
    cells = source.cells
    real = cells["month"].where(cells["value"] != 0)
    by_region = real.groupby(cells["region"])
    inside = cells["month"].between(by_region.transform("min"), by_region.transform("max"))
    filler = ~(inside & cells["month"].isin(real.dropna()))
    if filler.any():
        months = [Stamp(month, source.span) for month in sorted(set(cells["month"][filler]))]
        notes.notice(
            f"{source.grid.name}: {filler.sum()} zeros in {listing(months, 4)} are read as not "
            "published. If they are real, set panel.measure: other."
        )
    return cells[~filler]


def _span(sources: list[Source], months: "pd.Series[int]", wanted: int | None) -> int:
    written = {source.span: source.grid.name for source in sources}
    steps = np.diff(np.unique(months))
    step = int(np.gcd.reduce(steps)) if len(steps) else 1
    span = wanted or max(*written, *(span for span in SPANS.values() if step % span == 0))
    # Dates may stand for quarters, but a quarter can never stand for a month.
    for coarse, name in written.items():
        if coarse > 1 and (coarse != span or (len(written) > 1 and step % span)):
            frequency = next(word for word, size in SPANS.items() if size == coarse)
            raise InputError(
                f"{name}: its periods are {frequency}, unlike the panel's. Leave it out, or "
                "correct panel.frequency."
            )
    return span


def _revisions(
    cells: pd.DataFrame, sources: list[Source], regions: list[Region], span: int
) -> pd.DataFrame:
    """Where a value differs from the one before it. Within one release that is an error."""

    def place(cell: Any) -> str:
        return sources[int(cell.source)].grid.place(cell.row, cell.column)

    region, month, value = (cells[name].to_numpy() for name in ("region", "month", "value"))
    changed = np.flatnonzero((np.diff(region) == 0) & (np.diff(month) == 0) & (np.diff(value) != 0))
    rows = []
    pairs = cells.iloc[changed].itertuples(), cells.iloc[changed + 1].itertuples()
    old: Any
    new: Any
    for old, new in zip(*pairs, strict=True):
        name, period = regions[old.region].id, str(Stamp(old.month, span))
        if old.release == new.release:
            remedy = "Delete one" + (
                ", or check that the periods are read rightly." if old.source == new.source else
                ", choose a panel.sheet, or list the files one by one, the later release last."
            )  # fmt: skip
            raise InputError(
                f"{place(old)} and {place(new)}: two values, {old.value:g} and {new.value:g}, "
                f"for {name} in {period}. {remedy}"
            )
        rows.append((name, period, old.value, new.value, place(old), place(new)))
    return pd.DataFrame(rows, columns=["region", "period", "old", "new", "old_place", "new_place"])
