"""Write every report of a forecast run. A new figure needs one line here."""

from pathlib import Path

from unitavg_cli.csv_files import write_csv
from unitavg_cli.reports.data import ReportData
from unitavg_cli.reports.summaries import relative_mse_table


def write_reports(report: ReportData, folder: Path) -> None:
    for name, table in report.result.tables().items():
        write_csv(table, folder / f"{name}.csv")
    if report.scored_cases:
        relative_mse_table(report).save(folder / "relative_mse")

    wanted = report.config.report
    if wanted.figures:
        _write_figures(report, folder)
    if wanted.workbook:
        from unitavg_cli.reports.workbook import write_workbook

        write_workbook(report, folder)
    if wanted.html:
        from unitavg_cli.reports.page import write_page

        write_page(report, folder)


def _write_figures(report: ReportData, folder: Path) -> None:
    from unitavg_cli.reports import charts, maps

    for chart in (charts.box_plot, charts.top_units_chart):
        chart(report, folder)
    if report.geography:
        for draw in (maps.mse_map, maps.best_scheme_map, maps.forecast_map, maps.lenders_map):
            draw(report, report.geography, folder)
