"""The tables that sum up a forecast run."""

from typing import Any

import pandas as pd

from unitavg_cli.reports.data import ReportData, of_case
from unitavg_cli.reports.tables import TextTable, amount, number
from unitavg_cli.results.diagnostics import ALL, SIGNIFICANCE, t_verdict


def tables(report: ReportData) -> list[TextTable]:
    accuracy = [relative_mse_table(report)] if report.scored_cases else []
    return [*accuracy, forecast_table(report)]


def relative_mse_table(report: ReportData) -> TextTable:
    """The paper's Table 1, with a row for each scheme so that any number of them fit."""
    cases = [of_case(report.result.relative_mse, case) for case in report.scored_cases]
    rows = [
        [title, *(number(case["relative_mse"].iloc[row]) for case in cases)]
        for row, title in enumerate(report.config.titles)
    ]
    rows.append([f"MSE of {report.reference}", *(amount(case["mse"].iloc[0]) for case in cases)])
    rows.append(["cutoffs", *(str(case["cutoffs"].iloc[0]) for case in cases)])
    periods = report.result.backtest["period"].drop_duplicates().astype(str)
    return TextTable(
        f"MSE relative to {report.reference}, mean over {cases[0]['units'].iloc[0]} "
        f"{report.unit_word}s; outcomes {periods.min()} to {periods.max()}",
        ["scheme", *map(report.case_name, report.scored_cases)],
        rows,
        report.panel.provenance.caption,
    )


def forecast_table(report: ReportData) -> TextTable:
    """The nation and the directorates at the nearest horizon; alone, the nation at every one."""
    table = report.result.aggregates
    table = table[(table["scheme"] == report.scheme) & (table["window"] == report.main_case[0])]
    if (table["level"] != "national").any():
        table = of_case(table, report.main_case)
    rows = [
        [
            row["name"] + incompleteness(row),
            row["period"],
            *map(amount, row[["latest", "forecast", "lo_80", "hi_80"]]),
        ]
        for _, row in table.iterrows()
    ]
    return TextTable(
        report.forecast_title,
        ["region", "period", str(report.panel.periods[-1]), "forecast", "80 % from", "to"],
        rows,
        f"Added up from the {report.unit_word}s. {report.panel.provenance.caption}",
        labels=2,
    )


def incompleteness(aggregate: "pd.Series[Any]") -> str:
    """A sum that lacks units must not pass for the whole."""
    present, missing = aggregate["units"], aggregate["units_missing"]
    return f" (only {present} of {present + missing} units)" if missing else ""


def diagnosis(report: ReportData) -> list[str]:
    """The diagnostics, a sentence each."""
    result, words = report.result, f"{report.unit_word}s"
    mean_t = result.moderate_t.loc[result.moderate_t["regressor"] == ALL, "mean_absolute_t"].mean()
    lines = [f"Mean |t| of the coefficients: {mean_t:.2f} ({t_verdict(mean_t)})."]

    scores = of_case(result.relative_mse, report.main_case)
    name = f"{report.scheme} ({report.case_name(report.main_case)})"
    for _, score in scores[scores["scheme"] == report.scheme].iterrows():
        lines.append(f"{name} beats {report.reference} in {score['share_better']:.0%} of {words}.")
        if pd.notna(score["coverage_80"]):
            lines.append(
                f"Its 80 % and 95 % intervals covered {score['coverage_80']:.1%} and "
                f"{score['coverage_95']:.1%} of the outcomes."
            )
    if result.diebold_mariano is not None:
        tests = of_case(result.diebold_mariano, report.main_case).dropna(subset="p_value")
        for _, test in tests[
            (tests["scheme"] == report.scheme) & (tests["unit"] == ALL)
        ].iterrows():
            lines.append(
                f"Diebold-Mariano on the mean loss: {test['statistic']:.2f}, "
                f"p = {test['p_value']:.2g}."
            )
    if (chow := result.chow) is not None:
        lines.append(
            f"Chow test at {chow['break_date'].iloc[0]}: a break in {chow['rejects'].sum()} of "
            f"{len(chow)} {words}, at {SIGNIFICANCE:.0%} with Bonferroni's correction."
        )
    return lines
