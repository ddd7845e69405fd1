"""Write every report of a forecast run. A new figure needs one line here."""

from pathlib import Path

from unitavg_cli.reports.csv_files import write_csv
from unitavg_cli.reports.subject import Subject
from unitavg_cli.reports.summaries import relative_mse_table


def write_reports(subject: Subject, folder: Path) -> None:
    for name, table in subject.result.tables().items():
        write_csv(table, folder / f"{name}.csv")
    if subject.scored_cases:
        relative_mse_table(subject).save(folder / "relative_mse")

    wanted = subject.config.report
    if wanted.figures:
        _write_figures(subject, folder)
    if wanted.workbook:
        from unitavg_cli.reports.workbook import write_workbook

        write_workbook(subject, folder)
    if wanted.html:
        from unitavg_cli.reports.page import write_page

        write_page(subject, folder)


def _write_figures(subject: Subject, folder: Path) -> None:
    from unitavg_cli.reports import charts, maps

    for chart in (charts.box_plot, charts.top_units_chart):
        chart(subject, folder)
    if subject.geography:
        for draw in (maps.mse_map, maps.best_scheme_map, maps.forecast_map, maps.lenders_map):
            draw(subject, subject.geography, folder)
