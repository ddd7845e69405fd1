"""Find the columns or header rows that name the regions."""

from unitavg_cli.config.panel import Reading
from unitavg_cli.reading import words
from unitavg_cli.reading.dimensions import Dimension, named_dimension, splits
from unitavg_cli.reading.layouts import Sheet
from unitavg_cli.reading.register import Register, without_unit
from unitavg_cli.reading.words import plain


def region_dimensions(
    sheet: Sheet, options: Reading, register: Register | None
) -> tuple[Dimension | None, Dimension | None]:
    """The dimensions that hold the regions' codes and names. Neither, if there is one region."""
    if options.region_column:
        file = sheet.table.grid.name
        found = [
            named_dimension(sheet.table.dimensions, n, file, "region_column")
            for n in options.region_column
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
        and not splits(d.labels, [finest.labels])
        and len(set(d.labels)) > 0.8 * len(set(finest.labels))
    ]
    code = next((d for d in twins if _holds_codes(d)), None)
    return code, next((d for d in twins if not _holds_codes(d)), None)


def _likely_regions(sheet: Sheet, options: Reading, register: Register | None) -> list[Dimension]:
    if sheet.is_api_reply:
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
        return repeated and dimension.of_rows and splits(dimension.labels, [table.stamps])

    # The strongest evidence first.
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
