"""Find the columns or header rows that name the regions."""

from collections.abc import Sequence

from unitavg_cli.config.panel import Reading
from unitavg_cli.reading import words
from unitavg_cli.reading.tables.dimensions import Dimension, named_dimension, splits
from unitavg_cli.reading.tables.layouts import Sheet
from unitavg_cli.regions.names import whole_number, without_unit
from unitavg_cli.regions.register import Register
from unitavg_cli.text import plain


def region_dimensions(
    sheet: Sheet, options: Reading, registers: Sequence[Register], summed: list[Dimension]
) -> tuple[Dimension | None, Dimension | None, Dimension | None]:
    """Those that hold the regions' codes and names, and names that only explain the codes.

    None of them, if there is one region.
    """
    if options.region_column:
        file = sheet.table.grid.name
        found = [
            named_dimension(sheet.table.dimensions, n, file, "region_column")
            for n in options.region_column
        ]
    else:
        found = [d for d in _likely_regions(sheet, options, registers) if d not in summed]
    if not found:
        return None, None, None
    found.sort(key=lambda dimension: -len(set(dimension.labels)))
    finest = found[0]

    def twins(dimensions: list[Dimension]) -> list[Dimension]:
        """Beside the finest, only one that is nearly as fine can be the same regions' label."""
        return [
            d
            for d in dimensions
            if d.of_rows == finest.of_rows
            and not splits(d.labels, [finest.labels])
            and len(set(d.labels)) > 0.8 * len(set(finest.labels))
        ]

    code = next((d for d in twins(found) if _holds_codes(d)), None)
    name = next((d for d in twins(found) if not _holds_codes(d)), None)
    beside = [] if name or options.region_column else twins(sheet.table.dimensions)
    return code, name, next((d for d in beside if not _holds_codes(d)), None)


def _likely_regions(
    sheet: Sheet, options: Reading, registers: Sequence[Register]
) -> list[Dimension]:
    if sheet.is_api_reply:
        return []
    table = sheet.table
    periods = table.month[:, 0] * (not table.across)
    candidates = [
        d
        for d in table.dimensions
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
