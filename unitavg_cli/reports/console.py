"""What `forecast` prints: the result first."""

from dataclasses import replace

from unitavg_cli.reports import explanation, forecast_tables, headline, study
from unitavg_cli.reports.bulletin import Bulletin
from unitavg_cli.reports.data import ReportData, of_case, some_horizons
from unitavg_cli.reports.tables import TextTable
from unitavg_cli.results.drivers import used_indicators


def summary(report: ReportData) -> list[str | TextTable]:
    bulletin = Bulletin(report, replace(report.language, code="en"))
    panel = report.panel
    extent = (
        f"{len(panel.units)} {study.unit_words(report)}, {panel.periods[0]} to {panel.periods[-1]}"
    )
    lines = [*headline.banners(bulletin), *headline.sentences(bulletin)]
    lines = [line.replace("\N{NO-BREAK SPACE}", " ") for line in lines]
    if not report.config.is_for_publishing:
        tables = [study.relative_mse_table(report)] if report.scored_cases else []
        return [
            *tables,
            *study.diagnosis(report),
            "",
            f"{headline.title(bulletin)} ({extent}; {report.scheme})",
            *lines,
        ]

    rows = bulletin.of_focus(bulletin.monthly).dropna(subset="forecast")
    rows = rows[rows["horizon"].isin(some_horizons(rows["horizon"]))].assign(remark="")
    table = replace(forecast_tables.by_period(bulletin, rows), note="")
    return [
        f"{headline.title(bulletin)} ({extent})",
        *lines,
        *[table] * len(rows[:1]),
        *_record(report),
        *(explanation.indicators(bulletin) if used_indicators(report.result.indicators) else ()),
        *study.test_results(report),
        *[panel.provenance.caption] * (not panel.provenance.synthetic),
    ]


def _record(report: ReportData) -> list[str]:
    scores = of_case(report.result.relative_mse, report.main_case).dropna(subset="coverage_80")
    return [
        f"In the backtest at horizon {score['horizon']}, the 80 % ranges of the "
        f"{study.unit_words(report)} held {100 * score['coverage_80']:.0f} % of the outcomes."
        for _, score in scores[scores["scheme"] == report.scheme].iterrows()
    ]
