"""The bulletin as a workbook: an overview, a sheet for each level, annual averages, notes."""

import io
from datetime import datetime
from pathlib import Path

import pandas as pd
from xlsxwriter import Workbook

from unitavg_cli.config.panel import Measure
from unitavg_cli.distribution.spread import BOUNDS
from unitavg_cli.hierarchy.groups import UNIT
from unitavg_cli.reports import explanation, headline
from unitavg_cli.reports.bulletin import Bulletin
from unitavg_cli.reports.sheets import Column, Sheets

_AMOUNTS = ("forecast", "latest", "lo_", "hi_")


def write_workbook(bulletin: Bulletin, folder: Path) -> None:
    report, say, content = bulletin.report, bulletin.say, io.BytesIO()
    title = headline.title(bulletin)
    basis = say("title.basis", period=say.period(report.panel.periods[-1]))
    subtitle = " ".join([*headline.banners(bulletin), f"{basis}.", report.caption])
    with Workbook(content, {"in_memory": True}) as book:
        # A fixed date gives the same bytes on every run.
        book.set_properties({"title": title, "created": datetime(2000, 1, 1)})
        sheets = Sheets(book, say)
        if report.config.report.workbook is True:
            _tables_for_programs(bulletin, sheets)
        sheets.text(
            say("sheet.overview"), [(title, [subtitle, *headline.sentences(bulletin)])]
        ).activate()
        for level, rows in bulletin.monthly.groupby("level", sort=False):
            is_nation = level == "national"
            name = bulletin.region_name if is_nation else report.level_name(str(level))
            sheets.table(
                name,
                f"{title} – {name}" if not is_nation else title,
                subtitle,
                _monthly(bulletin, rows),
            )
        if len(bulletin.annual) and report.panel.season > 1:
            sheets.table(
                say("sheet.annual"), f"{title} – {say('sheet.annual')}", subtitle, _annual(bulletin)
            )
        sections = [
            (say("method.heading"), explanation.paragraphs(bulletin)),
            (say("sheet.warnings"), list(map(report.for_readers, report.notes.warnings))),
            (say("sheet.notices"), list(map(report.for_readers, report.notes.notices))),
            (say("sheet.notes"), [subtitle, say("credit.unofficial")]),
        ]
        sheets.text(say("sheet.notes"), [section for section in sections if section[1]])
    (folder / "forecasts.xlsx").write_bytes(content.getvalue())


def _monthly(bulletin: Bulletin, rows: pd.DataFrame) -> list[Column]:
    say, measure = bulletin.say, bulletin.measure
    rows, latest = (
        rows.sort_values(["horizon", "row"]),
        say.period(bulletin.report.panel.periods[-1]),
    )
    periods = rows["period"].map({period: say.period(period) for period in set(rows["period"])})
    columns = [*_names(bulletin, rows), Column(say("column.period"), periods)]
    for kind in bulletin.measures:
        name, plain, signed = (
            _measure_name(bulletin, kind),
            _format(bulletin, kind),
            _format(bulletin, kind, signed=True),
        )
        change = rows[kind] - rows[f"year_ago_{kind}"]
        columns += [
            Column(
                say("column.latest", measure=name, period=latest), rows[f"latest_{kind}"], plain
            ),
            Column(say("column.forecast_of", measure=name), rows[kind], plain, bold=True),
            Column(f"{name}: {say('column.year_change')}", change, signed),
        ]
        if kind == "count":
            columns.append(
                Column(f"{say('column.year_change')} (%)", rows["year_change"], "+0.0;-0.0;0.0")
            )
        if kind == measure:
            if bulletin.report.panel.season > 1:
                columns.append(
                    Column(
                        say("column.adjusted_change", period=latest),
                        rows["adjusted_change"],
                        signed,
                    )
                )
            columns += [Column(say(f"column.{bound}"), rows[bound], plain) for bound in BOUNDS]
    return [*columns, *_last_columns(bulletin, rows)]


def _annual(bulletin: Bulletin) -> list[Column]:
    say, report, rows = bulletin.say, bulletin.report, bulletin.annual
    levels = rows["level"].map(lambda level: report.level_name(level, of_one=True))
    columns = [
        *_names(bulletin, rows),
        Column(say("column.level"), levels),
        Column(say("column.year"), rows["year"], "0"),
    ]
    for kind in bulletin.measures:
        plain = _format(bulletin, kind)
        columns.append(
            Column(
                say("column.annual_of", measure=_measure_name(bulletin, kind)),
                rows[kind],
                plain,
                bold=True,
            )
        )
        if kind == bulletin.measure:
            change = rows["forecast"] - rows["previous_year"]
            columns += [
                Column(say("column.previous_year"), rows["previous_year"], plain),
                Column(say("column.difference"), change, _format(bulletin, kind, signed=True)),
                *(Column(say(f"column.{bound}"), rows[bound], plain) for bound in BOUNDS),
            ]
    return [*columns, *_last_columns(bulletin, rows)]


def _last_columns(bulletin: Bulletin, rows: pd.DataFrame) -> list[Column]:
    """The remark, and the bounds of the other measure."""
    say = bulletin.say
    columns = [Column(say("column.remark"), rows["remark"].map(bulletin.full_remark))]
    for kind in bulletin.measures:
        for bound in BOUNDS if kind != bulletin.measure else ():
            measure, side = _measure_name(bulletin, kind), say(f"column.{bound}")
            heading = say("column.bound_of", measure=measure, bound=side)
            columns.append(Column(heading, rows[f"{kind}_{bound}"], _format(bulletin, kind)))
    return columns


def _names(bulletin: Bulletin, rows: pd.DataFrame) -> list[Column]:
    has_ids = ((rows["level"] == UNIT) & (rows["unit"] != rows["name"])).any()
    ids = [Column(bulletin.say("column.id"), rows["unit"])] * bool(has_ids)
    return [Column(bulletin.say("column.region"), rows["name"]), *ids]


def _measure_name(bulletin: Bulletin, measure: Measure) -> str:
    return bulletin.measure_name(measure) + " (%)" * (measure == "rate")


def _format(bulletin: Bulletin, measure: Measure, *, signed: bool = False) -> str:
    digits = bulletin.say.digits(measure)
    plain = "#,##0" + ("." + "0" * digits) * bool(digits)
    return f"+{plain};-{plain};{plain}" if signed else plain


def _tables_for_programs(bulletin: Bulletin, sheets: Sheets) -> None:
    """Three of the CSV tables, hidden. They come first, as programs may read them by position."""
    report, result = bulletin.report, bulletin.report.result
    amounts = {"rate": "0.00", "count": "#,##0", "other": "General"}[bulletin.measure]
    tables = {
        "Forecasts": result.forecasts[result.forecasts["scheme"] == report.scheme],
        "Aggregates": result.aggregates[result.aggregates["scheme"] == report.scheme],
        "Accuracy": result.relative_mse,
    }
    for name, table in tables.items():
        columns = [
            Column(
                str(heading), values, amounts if str(heading).startswith(_AMOUNTS) else "General"
            )
            for heading, values in table.items()
        ]
        sheets.table(name, f"{name}. {report.panel.provenance.caption}", "", columns).hide()
