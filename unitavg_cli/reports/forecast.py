"""Write every report of a forecast run. A new figure needs one line here."""

from pathlib import Path

from unitavg_cli.csv_files import write_csv, write_parquet
from unitavg_cli.reports.bulletin import Bulletin
from unitavg_cli.reports.data import ReportData
from unitavg_cli.reports.study import relative_mse_table
from unitavg_cli.results.tables import backtest_parts, small_tables


def write_reports(report: ReportData, folder: Path) -> None:
    wanted, bulletin = report.config.report, Bulletin(report, report.language)
    for name, table in small_tables(report.result).items():
        write_csv(table, folder / f"{name}.csv")
    if wanted.backtest != "none":
        write = write_csv if wanted.backtest == "csv" else write_parquet
        write(backtest_parts(report.result), folder / f"backtest.{wanted.backtest}")
    if report.scored_cases:
        relative_mse_table(report).save(folder / "relative_mse")

    if wanted.figures:
        _write_figures(bulletin, folder)
    if wanted.workbook:
        from unitavg_cli.reports.workbook import write_workbook

        write_workbook(bulletin, folder)
    if wanted.html:
        from unitavg_cli.reports.page import write_page

        write_page(bulletin, folder)


def _write_figures(bulletin: Bulletin, folder: Path) -> None:
    from unitavg_cli.reports import charts, maps

    report = bulletin.report
    charts.fan_chart(bulletin, folder)
    for chart in (charts.box_plot, charts.top_units_chart):
        chart(report, folder)
    if report.geography:
        maps.forecast_map(bulletin, report.geography, folder)
        for draw in (maps.mse_map, maps.best_scheme_map, maps.lenders_map):
            draw(report, report.geography, folder)
