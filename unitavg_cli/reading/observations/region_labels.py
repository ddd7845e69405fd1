"""Find the columns or header rows that name the regions, and those that group them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from unitavg_cli.config.panel import Reading
from unitavg_cli.errors import InputError
from unitavg_cli.hierarchy.columns import TAKEN, level_called
from unitavg_cli.numerics.arrays import Ints
from unitavg_cli.reading import words
from unitavg_cli.reading.cells.grid import Texts
from unitavg_cli.reading.tables.dimensions import Dimension, combined, named_dimension, splits
from unitavg_cli.reading.tables.layouts import Sheet
from unitavg_cli.regions.names import Label, whole_number, without_unit
from unitavg_cli.regions.register import Register
from unitavg_cli.text import plain

Read = Callable[[Dimension], Texts]  # gives a dimension's label for each cell


@dataclass
class Key:
    """The dimensions that say whose a cell is. None of them, if there is one region."""

    code: Dimension | None = None
    name: Dimension | None = None
    gloss: Dimension | None = None  # names that only explain the codes
    levels: dict[Dimension, str] = field(default_factory=dict)  # with their names in the outputs
    namesakes: list[Dimension] = field(default_factory=list)  # levels that tell some regions apart
    crossed: list[Dimension] = field(default_factory=list)  # levels that divide the regions

    @property
    def regional(self) -> list[Dimension]:
        return list(filter(None, (self.code, self.name)))

    @property
    def identifying(self) -> list[Dimension]:
        return [*self.regional, *self.namesakes, *self.crossed]


def region_key(
    sheet: Sheet, options: Reading, registers: Sequence[Register], read: Read, parts: list[Ints]
) -> Key:
    """`parts` tell a region's cells apart: their periods, and what is to be summed."""
    file, summed = sheet.table.grid.name, set(map(plain, options.sum_over or ()))
    dimensions = [d for d in sheet.table.dimensions if plain(d.name) not in summed]
    stated = {d: level for d in dimensions if (level := level_called(d.name, options.levels or []))}
    found = [
        named_dimension(dimensions, n, file, "region_column") for n in options.region_column or ()
    ]
    named = list(found)
    if not found:
        found = _likely_regions(
            sheet, [d for d in dimensions if d not in stated], options, registers
        )
        if stated and not any(len(set(d.labels)) > 1 for d in found):
            found = list(stated)
    if not found:
        return Key()
    key = _with_twins(found, [] if named else dimensions)

    def splitting() -> list[Dimension]:
        """The coarsest first."""
        keys: list[Texts | Ints] = [*map(read, key.identifying), *parts]
        others = [d for d in dimensions if d in stated or not _names_variables(d, options.value)]
        return sorted((d for d in others if splits(read(d), keys)), key=lambda d: len(set(read(d))))

    # The column that was taken for the regions may only group those of a finer one. But a column
    # that names a series for each region and sex, say, has no regions.
    *coarser, finest = splitting() or [key.regional[0]]
    divides = any(d not in stated and not splits(read(d), [read(finest)]) for d in coarser)
    is_finer = finest not in key.regional and _lies_in(read(finest), read(key.regional[0]))
    if is_finer and not named and (finest in stated or not divides):
        above, key = key.regional[-1], _with_twins([finest], dimensions)
        key.levels = {} if options.levels else {above: above.name}
    while candidates := [
        d for d in splitting() if d in (*stated, *named) or _lies_in(read(key.regional[0]), read(d))
    ]:
        nested = [d for d in candidates if _lies_in(read(key.regional[0]), read(d))]
        (key.namesakes if nested else key.crossed).append((nested or candidates)[0])
    key.levels |= {d: d.name for d in (*key.namesakes, *key.crossed)}
    key.levels |= {d: level for d, level in stated.items() if d not in (*key.regional, key.gloss)}
    if key.crossed:  # each region is then a group of its own parts
        own = key.name or key.gloss or key.regional[0]
        is_headed = own.of_rows and plain(own.name) not in TAKEN
        key.levels[own] = stated.get(own, own.name if is_headed else "region")
    return key


def region_labels(
    key: Key, read: Read, size: int, single: str, file: str
) -> tuple[Ints, list[Label]]:
    """Each cell's region, as a position among the labels. `single` names a file's only one."""
    region, first = combined(list(map(read, key.identifying)), size)
    for dimension in key.levels:
        own = read(dimension)
        for cell in np.flatnonzero(own != own[first][region])[:1]:
            raise InputError(
                f"{file}: {read(key.regional[-1])[cell]} has both '{own[first][region][cell]}' "
                f"and '{own[cell]}' in '{dimension.name}'. Give it today's group throughout."
            )

    def texts(dimension: Dimension | None, default: str = "") -> list[str]:
        return list(read(dimension)[first]) if dimension else [default] * len(first)

    def joined(dimensions: list[Dimension]) -> list[str]:
        return [
            ", ".join(filter(None, row))
            for row in zip(texts(None), *map(texts, dimensions), strict=True)
        ]

    groups = pd.DataFrame({level: texts(d) for d, level in key.levels.items()}, range(len(first)))
    if key.crossed and key.namesakes:
        level, where = (
            key.levels[key.name or key.gloss or key.regional[0]],
            pd.Series(joined(key.namesakes)),
        )
        is_shared = where.groupby(groups[level]).transform("nunique") > 1
        groups[level] = groups[level].mask(is_shared, groups[level] + " (" + where + ")")
    columns = (
        texts(key.code),
        texts(key.name, "" if key.code else single),
        texts(key.gloss),
        [tuple(zip(groups.columns, row, strict=True)) for row in groups.to_numpy()],
        joined([*key.namesakes, *key.crossed]),
    )
    return region, [Label(*row) for row in zip(*columns, strict=True)]


def _lies_in(fine: Texts, coarse: Texts) -> bool:
    """Whether most of the `fine` labels stand for long beside one `coarse` one, of several."""
    cells = pd.DataFrame({"fine": fine, "coarse": coarse}).value_counts().reset_index()
    single = cells.drop_duplicates("fine", keep=False)
    is_lasting = cells["count"].median() > 1  # unlike the numbers of the rows
    return (
        is_lasting and 2 * len(single) > cells["fine"].nunique() and single["coarse"].nunique() > 1
    )


def _with_twins(found: list[Dimension], others: list[Dimension]) -> Key:
    """Beside the finest, only one that is nearly as fine can be the same regions' label."""
    found = sorted(found, key=lambda dimension: -len(set(dimension.labels)))
    finest = found[0]

    def twins(dimensions: list[Dimension]) -> list[Dimension]:
        return [
            d
            for d in dimensions
            if d.of_rows == finest.of_rows
            and not splits(d.labels, [finest.labels])
            and len(set(d.labels)) > 0.8 * len(set(finest.labels))
        ]

    code = next((d for d in twins(found) if _holds_codes(d)), None)
    name = next((d for d in twins(found) if not _holds_codes(d)), None)
    beside = [] if name else twins(others)
    return Key(code, name, next((d for d in beside if not _holds_codes(d)), None))


def _likely_regions(
    sheet: Sheet, dimensions: list[Dimension], options: Reading, registers: Sequence[Register]
) -> list[Dimension]:
    if sheet.is_api_reply:
        return []
    table = sheet.table
    periods = table.month[:, 0] * (not table.across)
    candidates = [
        d
        for d in dimensions
        if not words.NOT_A_REGION.search(plain(d.name))
        and not _names_variables(d, options.value)
        and (table.across or options.layout != ("wide" if d.of_rows else "long"))
        and (d.of_rows or not _is_breakdown(d))
    ]

    def registered(dimension: Dimension) -> bool:
        distinct = sorted(set(dimension.labels))
        sample = distinct[:: len(distinct) // 200 + 1]
        return any(2 * sum(map(register.knows, sample)) >= len(sample) for register in registers)

    def headed(dimension: Dimension) -> bool:
        name = plain(dimension.name)
        return dimension.of_rows and bool(words.REGION.search(name) or words.CODE.search(name))

    def varies(dimension: Dimension) -> bool:
        return len(set(dimension.labels)) > 1

    def varies_in_period(dimension: Dimension) -> bool:
        return dimension.of_rows and splits(dimension.labels, [periods])

    # The strongest evidence first.
    tests = (
        lambda d: d.name in ("geo", "geo code"),  # Eurostat's 'unit' is one of measurement
        lambda d: varies(d) and (registered(d) or headed(d)),
        lambda d: d.of_rows and registered(d),
        varies_in_period,
        lambda d: headed(d) and (len(table.columns) < 10 or table.across),
        lambda d: not d.of_rows and varies(d),
        registered,
        lambda d: d.of_rows == table.across and not sheet.region,
    )
    return next(filter(None, ([d for d in candidates if test(d)] for test in tests)), [])


def _names_variables(dimension: Dimension, value: str | None) -> bool:
    """Whether the labels are such as "Arbeitslose", "Quote" or "value", not regions."""
    distinct = [plain(without_unit(text) or text) for text in set(dimension.labels)]
    if words.VARIABLE.search(plain(dimension.name)) or (value and plain(value) in distinct):
        return True
    hits = sum(
        bool(words.RATE.search(t) or words.COUNT.search(t) or words.VALUE.fullmatch(t))
        for t in distinct
    )
    return 3 * hits >= len(distinct)


def _is_breakdown(dimension: Dimension) -> bool:
    """Whether the headings are such as "Insgesamt" and "weiblich"."""
    distinct = {plain(text) for text in dimension.labels}
    return all(
        words.TOTAL.search(t) or words.SEX.fullmatch(t) or words.GENERIC.fullmatch(t)
        for t in distinct
    )


def _holds_codes(dimension: Dimension) -> bool:
    distinct = set(dimension.labels)
    numeric = 2 * sum(whole_number(text).isdigit() for text in distinct) > len(distinct)
    return numeric or bool(dimension.of_rows and words.CODE.search(plain(dimension.name)))
