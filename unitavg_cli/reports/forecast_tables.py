"""The bulletin's tables of forecasts, as text."""

import pandas as pd

from unitavg_cli.reports.bulletin import Bulletin
from unitavg_cli.reports.tables import TextTable


def by_period(bulletin: Bulletin, rows: pd.DataFrame, title: str = "") -> TextTable:
    periods = [bulletin.say.period(period) for period in rows["period"]]
    return _monthly(bulletin, rows, title, bulletin.say("column.period"), periods)


def by_region(bulletin: Bulletin, level: str) -> TextTable:
    """At the nearest horizon."""
    say, table = bulletin.say, bulletin.monthly
    rows = table[(table["level"] == level) & (table["horizon"] == table["horizon"].min())]
    title = f"{bulletin.report.level_name(level)}, {say.period(table['period'].min())}"
    return _monthly(bulletin, rows, title, say("column.region"), list(rows["name"]))


def annual(bulletin: Bulletin, rows: pd.DataFrame, title: str) -> TextTable:
    """Of one region or several."""
    say, several = bulletin.say, rows["row"].nunique() > 1
    rows = rows.sort_values(["year", "row"])
    labels = [[row["name"]] * several + [str(row["year"])] for _, row in rows.iterrows()]
    columns = _values(bulletin, rows)
    columns[say("column.previous_year")] = [
        say.amount(v, bulletin.measure) for v in rows["previous_year"]
    ]
    return _table(
        title,
        [say("column.region")] * several + [say("column.year")],
        labels,
        columns,
        rows,
        bulletin,
    )


def _monthly(
    bulletin: Bulletin, rows: pd.DataFrame, title: str, heading: str, labels: list[str]
) -> TextTable:
    columns = _values(bulletin, rows)
    columns[bulletin.say("column.short_change")] = list(
        map(bulletin.year_change, rows["year_change"])
    )
    return _table(title, [heading], [[label] for label in labels], columns, rows, bulletin)


def _values(bulletin: Bulletin, rows: pd.DataFrame) -> dict[str, list[str]]:
    """Each measure, with the range beside the one that it is of."""
    say, columns = bulletin.say, {}
    for measure in bulletin.measures:
        name = say("column.short_rate") if measure == "rate" else bulletin.measure_name(measure)
        columns[name] = [say.amount(value, measure) for value in rows[measure]]
        if measure == bulletin.measure:
            columns[say("column.range")] = [
                f"{say.number(low, say.digits(measure))} – {say.amount(high, measure)}"
                if low < high
                else "–"
                for low, high in zip(rows["lo_80"], rows["hi_80"], strict=True)
            ]
    return columns


def _table(
    title: str,
    headings: list[str],
    labels: list[list[str]],
    columns: dict[str, list[str]],
    rows: pd.DataFrame,
    bulletin: Bulletin,
) -> TextTable:
    cells = [
        [f"{label[0]} ({remark})" if remark else label[0], *label[1:], *numbers]
        for label, remark, *numbers in zip(labels, rows["remark"], *columns.values(), strict=True)
    ]
    note = (
        bulletin.say("headline.remark", remark=bulletin.general_remark)
        if bulletin.general_remark
        else ""
    )
    return TextTable(title, [*headings, *columns], cells, note, labels=len(headings))
