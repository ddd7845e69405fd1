"""The results of a study of the schemes: the paper's Table 1, and the diagnostics."""

from dataclasses import replace

import pandas as pd

from unitavg_cli.reports.data import ReportData, of_case
from unitavg_cli.reports.tables import TextTable, amount, number
from unitavg_cli.results.diagnostics import ALL, SIGNIFICANCE, t_verdict


def unit_words(report: ReportData) -> str:
    level = report.panel.units.level
    return "Kreise" if level == "kreise" else level or "units"


def relative_mse_table(report: ReportData) -> TextTable:
    """With a row for each scheme, so that any number of them fit."""
    scores, english = report.result.relative_mse, replace(report.language, code="en")
    cases = [of_case(scores, case).set_index("scheme") for case in report.scored_cases]
    rows = [
        [title, *(number(case["relative_mse"].get(title, float("nan"))) for case in cases)]
        for title in report.config.titles
    ]
    rows.append([f"MSE of {report.reference}", *(amount(case["mse"].iloc[0]) for case in cases)])
    rows.append(["cutoffs", *(str(case["cutoffs"].iloc[0]) for case in cases)])
    first, last = backtest_span(report)
    return TextTable(
        f"MSE relative to {report.reference}, mean over {cases[0]['units'].iloc[0]} "
        f"{unit_words(report)}; outcomes {first} to {last}",
        ["scheme", *(report.case_name(case, english) for case in report.scored_cases)],
        rows,
        report.panel.provenance.caption,
    )


def backtest_span(report: ReportData) -> tuple[str, str]:
    return str(report.result.coverage["first"].min()), str(report.result.coverage["last"].max())


def diagnosis(report: ReportData) -> list[str]:
    """A sentence each."""
    result = report.result
    mean_t = result.moderate_t.loc[result.moderate_t["regressor"] == ALL, "mean_absolute_t"].mean()
    lines = [f"Mean |t| of the coefficients: {mean_t:.2f} ({t_verdict(mean_t)})."]
    scores = of_case(result.relative_mse, report.main_case)
    english = replace(report.language, code="en")
    name = f"{report.scheme} ({report.case_name(report.main_case, english)})"
    for _, score in scores[scores["scheme"] == report.scheme].iterrows():
        share = f"{score['share_better']:.0%} of {unit_words(report)}"
        lines.append(f"{name} beats {report.reference} in {share}.")
        if pd.notna(score["coverage_80"]):
            lines.append(
                f"Its 80 % and 95 % intervals covered {score['coverage_80']:.1%} and "
                f"{score['coverage_95']:.1%} of the outcomes."
            )
    return lines + test_results(report)


def test_results(report: ReportData) -> list[str]:
    """Of the tests that the config asks for."""
    result, lines = report.result, []
    if result.diebold_mariano is not None:
        tests = of_case(result.diebold_mariano, report.main_case).dropna(subset="p_value")
        lines += [
            f"Diebold-Mariano on the mean loss: {test['statistic']:.2f}, p = {test['p_value']:.2g}."
            for _, test in tests[
                (tests["scheme"] == report.scheme) & (tests["unit"] == ALL)
            ].iterrows()
        ]
    if (chow := result.chow) is not None:
        lines.append(
            f"Chow test at {chow['break_date'].iloc[0]}: a break in {chow['rejects'].sum()} of "
            f"{len(chow)} {unit_words(report)}, and in {chow['rejects_robust'].sum()} if the "
            f"variance may change; at {SIGNIFICANCE:.0%} with Bonferroni's correction."
        )
    return lines
