"""The forecasts as an Excel workbook."""

import io
from datetime import datetime
from pathlib import Path

import pandas as pd
from xlsxwriter import Workbook

from unitavg_cli.reports.data import ReportData

_DECIMALS = {"rate": "0.00", "count": "#,##0", "other": "General"}
_AMOUNTS = ("forecast", "latest", "lo_", "hi_")
SHEET_ROWS = 2**20 - 3


def write_workbook(report: ReportData, folder: Path) -> None:

    result, scheme = report.result, report.scheme
    sheets = {
        "Forecasts": result.forecasts[result.forecasts["scheme"] == scheme],
        "Aggregates": result.aggregates[result.aggregates["scheme"] == scheme],
        "Accuracy": result.relative_mse,
    }
    # A name like "=1+1" or "034" must stay the text that it is.
    options = {"strings_to_formulas": False, "strings_to_urls": False, "in_memory": True}
    content = io.BytesIO()
    with Workbook(content, options) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})  # the same bytes on every run
        bold = book.add_format({"bold": True})
        amounts = book.add_format({"num_format": _DECIMALS[report.panel.measure]})
        ratios = book.add_format({"num_format": "0.0000"})
        for name, table in sheets.items():
            if len(table) > SHEET_ROWS:
                report.notes.warn(f"The sheet '{name}' is cut at Excel's limit; the CSV is whole.")
            sheet = book.add_worksheet(name)
            sheet.write_string(
                0, 0, f"{name}: {report.quantity}. {report.panel.provenance.caption}"
            )
            sheet.write_row(2, 0, list(table.columns), bold)
            for index, (heading, column) in enumerate(table[:SHEET_ROWS].items()):
                numeric = column.dtype.kind == "f"
                style = amounts if str(heading).startswith(_AMOUNTS) else ratios
                width = max(map(len, [str(heading), *(() if numeric else map(str, set(column)))]))
                sheet.set_column(index, index, min(width, 40) + 4)
                for row, value in enumerate(column, 3):
                    if isinstance(value, str):
                        sheet.write_string(row, index, value)
                    elif pd.notna(value):
                        sheet.write_number(row, index, value, style if numeric else None)
            sheet.freeze_panes(3, 2)
            sheet.autofilter(2, 0, 2 + len(table[:SHEET_ROWS]), len(table.columns) - 1)
    (folder / "forecasts.xlsx").write_bytes(content.getvalue())
