"""Choose from a table the cells of one variable, and say which region each is of."""

from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import partial

import numpy as np
import pandas as pd

from unitavg_cli.config.panel import Measure, Reading
from unitavg_cli.core.arrays import Ints
from unitavg_cli.errors import InputError, quoted, suggestion
from unitavg_cli.notes import Notes
from unitavg_cli.reading import words
from unitavg_cli.reading.grid import Texts
from unitavg_cli.reading.layouts import Sheet, file_stem
from unitavg_cli.reading.register import Register, without_unit
from unitavg_cli.reading.table import Dimension
from unitavg_cli.reading.timeline import each
from unitavg_cli.reading.words import plain

JOINT = " | "


@dataclass(frozen=True)
class Selection:
    """Cells of a sheet's table, by their positions in it."""

    rows: Ints
    columns: Ints
    code: Texts  # of the region; empty if the file has none
    name: Texts
    variable: str
    layout: str


def select(
    sheet: Sheet, options: Reading, measure: Measure | None, register: Register | None, notes: Notes
) -> Selection:
    table, file = sheet.table, sheet.table.grid.name
    rows, columns = (axis.ravel() for axis in np.indices((len(table.rows), len(table.columns))))

    def labels(dimension: Dimension) -> Texts:
        return dimension.labels[rows if dimension.of_rows else columns]

    code, name = _region_dimensions(sheet, options, register)
    regional = [dimension for dimension in (code, name) if dimension is not None]
    others = [d for d in table.dimensions if not any(d is region for region in regional)]
    for key, patterns in options.filters.items():
        dimension = _named(table.dimensions, key, file, "filters")
        kept = each(partial(_matches, patterns), labels(dimension))
        if not kept.any():
            hint = suggestion(patterns[0], pd.unique(labels(dimension)))
            raise InputError(f"{file}: no row has '{key}' = {quoted(patterns)} (filters). {hint}")
        rows, columns = rows[kept], columns[kept]

    naming = [d for d in others if not d.of_rows or words.VARIABLE.search(plain(d.name))]
    codes, variables = _variables([labels(dimension) for dimension in naming], len(rows))
    in_header = bool(regional) and not regional[0].of_rows
    if in_header and not options.value and not _splits(codes, [labels(d) for d in regional]):
        variable = variables[0] if len(variables) == 1 else ""  # each region has one column
    else:
        variable = _choose_variable(variables, sheet, options.value, measure, notes)
        kept = codes == variables.index(variable)
        rows, columns = rows[kept], columns[kept]

    keys = [*(labels(dimension) for dimension in regional), table.stamps[rows]]
    for dimension in others:
        if dimension.of_rows and in_header:
            notes.warn(f"{file}: '{dimension.name}' holds text, not numbers, and is left out.")
        elif _splits(labels(dimension), keys) and not _is_remark(labels(dimension), keys):
            found = list(pd.unique(labels(dimension)))
            raise InputError(
                f"{file}: a region has several rows for one period, which differ in "
                f"'{dimension.name}' ({quoted(found, 6)}). Choose one, as in "
                f"panel.filters: {{'{dimension.name}': '{found[0]}'}}."
            )

    blank = np.full(len(rows), "", dtype=object)
    single = np.full(len(rows), sheet.region or file_stem(table.grid), dtype=object)
    names = labels(name) if name else blank if code else single
    layout = sheet.layout or ("wide" if in_header else "long")
    return Selection(rows, columns, labels(code) if code else blank, names, variable, layout)


def _region_dimensions(
    sheet: Sheet, options: Reading, register: Register | None
) -> tuple[Dimension | None, Dimension | None]:
    """The dimensions that hold the regions' codes and names. Neither, if there is one region."""
    if options.region_column:
        file = sheet.table.grid.name
        found = [
            _named(sheet.table.dimensions, n, file, "region_column") for n in options.region_column
        ]
    else:
        found = _likely_regions(sheet, options, register)
    if not found:
        return None, None
    found.sort(key=lambda dimension: -len(set(dimension.labels)))
    finest = found[0]
    # Beside the finest, only one that is nearly as fine can be the same regions' code or name.
    twins = [
        d
        for d in found
        if d.of_rows == finest.of_rows
        and not _splits(d.labels, [finest.labels])
        and len(set(d.labels)) > 0.8 * len(set(finest.labels))
    ]
    code = next((d for d in twins if _holds_codes(d)), None)
    return code, next((d for d in twins if not _holds_codes(d)), None)


def _likely_regions(sheet: Sheet, options: Reading, register: Register | None) -> list[Dimension]:
    if sheet.layout in ("ba_series", "ba_key_figures"):
        return []
    table = sheet.table
    repeated = len(set(table.stamps)) < len(table.stamps)
    candidates = [
        d
        for d in table.dimensions
        if not words.NOT_A_REGION.search(plain(d.name))
        and not _names_variables(d, options.value)
        and options.layout != ("wide" if d.of_rows else "long")
    ]

    def registered(dimension: Dimension) -> bool:
        distinct = set(dimension.labels)
        return register is not None and 2 * sum(map(register.knows, distinct)) >= len(distinct)

    def headed(dimension: Dimension) -> bool:
        name = plain(dimension.name)
        labelled = dimension.of_rows or table.grid.transposed
        return labelled and bool(words.REGION.search(name) or words.CODE.search(name))

    def varies(dimension: Dimension) -> bool:
        return len(set(dimension.labels)) > 1

    def varies_in_period(dimension: Dimension) -> bool:
        return repeated and dimension.of_rows and _splits(dimension.labels, [table.stamps])

    tests = (
        lambda d: varies(d) and (registered(d) or headed(d)),
        lambda d: d.of_rows and registered(d),
        varies_in_period,
        lambda d: headed(d) and (len(table.columns) < 10 or not d.of_rows),
        lambda d: not d.of_rows and varies(d),
        registered,
        lambda d: not d.of_rows and not sheet.region,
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


def _holds_codes(dimension: Dimension) -> bool:
    distinct = set(dimension.labels)
    numeric = 2 * sum(map(str.isdigit, distinct)) > len(distinct)
    return numeric or bool(dimension.of_rows and words.CODE.search(plain(dimension.name)))


def _splits(labels: Texts | Ints, keys: list[Texts]) -> bool:
    """Whether cells that agree in all keys differ in these labels."""
    frame = pd.DataFrame({n: pd.factorize(key)[0] for n, key in enumerate([*keys, labels])})
    return bool(frame.drop_duplicates().duplicated(list(range(len(keys)))).any())


def _is_remark(labels: Texts, keys: list[Texts]) -> bool:
    """Whether a column splits so few cells that they are duplicates, not a breakdown."""
    frame = pd.DataFrame({n: pd.factorize(key)[0] for n, key in enumerate(keys)})
    return bool(frame.duplicated().sum() < 0.05 * len(labels))


def _variables(parts: list[Texts], size: int) -> tuple[Ints, list[str]]:
    """Each cell's variable as a code, and the variables' names."""
    joined = np.full(size, "", dtype=object)
    for part in parts:
        generic = each(lambda text: not text or bool(words.VALUE.fullmatch(plain(text))), part)
        joined = joined + (part + JOINT if len(parts) == 1 else np.where(generic, "", part + JOINT))
    codes, names = pd.factorize(joined)
    return codes, [name.removesuffix(JOINT) for name in names]


def _choose_variable(
    variables: list[str], sheet: Sheet, wanted: str | None, measure: Measure | None, notes: Notes
) -> str:
    file = sheet.table.grid.name
    if wanted:
        whole = [v for v in variables if plain(v) == plain(wanted)]
        heading = [v for v in variables if plain(wanted) in map(plain, v.split(JOINT))]
        part = [v for v in variables if f" {plain(wanted)} " in f" {plain(v)} "]
        found = _most_general(whole or heading or part)
        if len(found) == 1:
            return found[0]
        hint = f"It fits {quoted(found)}." if found else suggestion(wanted, variables)
        raise InputError(f"{file}: no single variable '{wanted}' (value). {hint}")
    if len(variables) == 1:
        return variables[0]

    kinds = [measure] if measure in words.PREFERRED else ["rate", "count"]
    if sheet.layout == "ba_series" and measure != "rate":
        found = [v for v in variables if not words.NOT_THE_COUNT.search(plain(v))][:1]
    else:
        patterns = [p for kind in kinds for p in words.PREFERRED[str(kind)]] + [words.ONLY_VALUE]
        fitting = ([v for v in variables if pattern.search(plain(v))] for pattern in patterns)
        found = _most_general(next(filter(None, fitting), []))
    if len(found) != 1:
        raise InputError(
            f"{file}: has several variables and none is plainly the unemployment "
            f"{' or '.join(map(str, kinds))}: {quoted(variables)}. Choose one with panel.value."
        )
    notes.notice(f"Of several variables, '{found[0]}' is read. panel.value chooses another.")
    return found[0]


def _most_general(variables: list[str]) -> list[str]:
    """Those with the fewest headings: the total, beside its breakdowns by sex or age."""
    fewest = min((variable.count(JOINT) for variable in variables), default=0)
    return [variable for variable in variables if variable.count(JOINT) == fewest]


def _named(dimensions: list[Dimension], name: str, file: str, option: str) -> Dimension:
    for dimension in dimensions:
        if plain(dimension.name) == plain(name):
            return dimension
    hint = suggestion(name, [dimension.name for dimension in dimensions])
    raise InputError(f"{file}: no column '{name}' (panel.{option}). {hint}")


def _matches(patterns: list[str], text: str) -> bool:
    return any(
        fnmatchcase(text, p) if "*" in p or "?" in p else plain(text) == plain(p) for p in patterns
    )
