"""The tables that sum up a forecast run."""

from typing import Any

import pandas as pd

from unitavg_cli.reports.subject import Subject, of_case
from unitavg_cli.reports.tables import TextTable, amount, number
from unitavg_cli.results.diagnostics import ALL, SIGNIFICANCE, t_verdict


def tables(subject: Subject) -> list[TextTable]:
    accuracy = [relative_mse_table(subject)] if subject.scored_cases else []
    return [*accuracy, forecast_table(subject)]


def relative_mse_table(subject: Subject) -> TextTable:
    """The paper's Table 1, with a row for each scheme so that any number of them fit."""
    cases = [of_case(subject.result.relative_mse, case) for case in subject.scored_cases]
    rows = [
        [title, *(number(case["relative_mse"].iloc[row]) for case in cases)]
        for row, title in enumerate(subject.config.titles)
    ]
    rows.append([f"MSE of {subject.reference}", *(amount(case["mse"].iloc[0]) for case in cases)])
    rows.append(["cutoffs", *(str(case["cutoffs"].iloc[0]) for case in cases)])
    periods = subject.result.backtest["period"].drop_duplicates().astype(str)
    return TextTable(
        f"MSE relative to {subject.reference}, mean over {cases[0]['units'].iloc[0]} "
        f"{subject.unit_word}s; outcomes {periods.min()} to {periods.max()}",
        ["scheme", *map(subject.case_name, subject.scored_cases)],
        rows,
        subject.panel.provenance.caption,
    )


def forecast_table(subject: Subject) -> TextTable:
    """The nation and the directorates at the nearest horizon; alone, the nation at every one."""
    table = subject.result.aggregates
    table = table[(table["scheme"] == subject.scheme) & (table["window"] == subject.main_case[0])]
    if (table["level"] != "national").any():
        table = of_case(table, subject.main_case)
    rows = [
        [
            row["name"] + incompleteness(row),
            row["period"],
            *map(amount, row[["latest", "forecast", "lo_80", "hi_80"]]),
        ]
        for _, row in table.iterrows()
    ]
    return TextTable(
        subject.forecast_title,
        ["region", "period", str(subject.panel.periods[-1]), "forecast", "80 % from", "to"],
        rows,
        f"Added up from the {subject.unit_word}s. {subject.panel.provenance.caption}",
        labels=2,
    )


def incompleteness(aggregate: "pd.Series[Any]") -> str:
    """A sum that lacks units must not pass for the whole."""
    present, missing = aggregate["units"], aggregate["units_missing"]
    return f" (only {present} of {present + missing} units)" if missing else ""


def diagnosis(subject: Subject) -> list[str]:
    """The diagnostics, a sentence each."""
    result, words = subject.result, f"{subject.unit_word}s"
    mean_t = result.moderate_t.loc[result.moderate_t["regressor"] == ALL, "mean_absolute_t"].mean()
    lines = [f"Mean |t| of the coefficients: {mean_t:.2f} ({t_verdict(mean_t)})."]

    scores = of_case(result.relative_mse, subject.main_case)
    name = f"{subject.scheme} ({subject.case_name(subject.main_case)})"
    for _, score in scores[scores["scheme"] == subject.scheme].iterrows():
        lines.append(f"{name} beats {subject.reference} in {score['share_better']:.0%} of {words}.")
        if pd.notna(score["coverage_80"]):
            lines.append(
                f"Its 80 % and 95 % intervals covered {score['coverage_80']:.1%} and "
                f"{score['coverage_95']:.1%} of the outcomes."
            )
    if result.diebold_mariano is not None:
        tests = of_case(result.diebold_mariano, subject.main_case).dropna(subset="p_value")
        for _, test in tests[
            (tests["scheme"] == subject.scheme) & (tests["unit"] == ALL)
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
