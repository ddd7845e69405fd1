"""From a panel and a config to all the tables of a forecast run."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import partial

import pandas as pd

from unitavg_cli.averaging.schemes import TopUnits
from unitavg_cli.config.forecast import Backtest, ForecastConfig
from unitavg_cli.engine.regressors import Model, build_model
from unitavg_cli.engine.rolling import Run, run_windows
from unitavg_cli.notes import Notes
from unitavg_cli.panel.panel import Panel
from unitavg_cli.panel.quality import require_last_period, warn_of_latest_jumps
from unitavg_cli.parallel import Workers
from unitavg_cli.results import cautions, diagnostics, scores, tidy
from unitavg_cli.results.annual import annual_table
from unitavg_cli.results.latest import Latest, latest_tables
from unitavg_cli.results.predictions import Predictions, Scale, predict
from unitavg_cli.results.scenario import conditioned
from unitavg_cli.results.tables import Forecast, small_tables
from unitavg_cli.results.tidy import stack
from unitavg_cli.results.totals import Totals

TOTAL = "(total)"  # the last column of a Forecast's history


def run_forecast(panel: Panel, config: ForecastConfig, notes: Notes, workers: Workers) -> Forecast:
    require_last_period(panel)
    model, wanted = build_model(panel, config, notes, config.calendar_reach), config.diagnostics
    totals, scale = Totals(panel), Scale(model.in_logs, panel.measure)
    warn_of_latest_jumps(panel, notes)
    mapped = (
        panel.units.find(wanted.lenders_of, "diagnostics.lenders_of") if wanted.lenders_of else None
    )
    chow = None
    if wanted.break_date:
        chow = diagnostics.chow(model.design(1, notes), panel, wanted.break_date)

    # Each window and horizon is boiled down at once, so that only one is ever held in full.
    runs, parts, latest = [], defaultdict(list), []
    for run in run_windows(panel, model, config, notes, workers):
        runs.append(run)
        predictions = predict(run, totals, scale, config.backtest)
        cautions.warn_if_unscored(predictions, panel, notes)
        latest.append(Latest.of(predictions, config.headline))
        parts["relative_mse"].append(scores.relative_mse(predictions))
        parts["unit_mse"].append(scores.unit_mse(predictions, panel))
        parts["coverage"].append(scores.by_level(predictions, totals))
        if wanted.diebold_mariano:
            parts["tests"].append(diagnostics.diebold_mariano(predictions, panel))
    if mapped is not None and runs[0].sat_out[mapped, -1]:
        notes.warn(f"No map of lenders: {panel.units.describe(mapped)} has no model forecast.")
    if scenario := config.scenario:
        unconditional, latest = latest, []
        for window in config.windows:
            cases = [case for case in unconditional if case.window == window]
            own_runs = (run for run in runs if run.window == window)
            past = _predictions(own_runs, totals, scale, config.backtest)
            latest += conditioned(cases, past, scenario, totals, scale, config.headline)

    conditional = config.scenario is not None
    forecasts, aggregates = latest_tables(latest, totals, scale, conditional)
    main = [case for case in latest if case.window == latest[0].window]
    history = totals.observed[panel.reported][: totals.nation + 1]
    result = Forecast(
        forecasts=forecasts,
        aggregates=aggregates,
        annual=annual_table(main, config.headline, totals, scale, conditional),
        relative_mse=stack(parts["relative_mse"]),
        unit_mse=stack(parts["unit_mse"]),
        coverage=stack(parts["coverage"]),
        weights=tidy.weights(runs, panel),
        weight_summary=stack(diagnostics.weight_summary(run, panel) for run in runs),
        moderate_t=stack(diagnostics.moderate_t(run, panel) for run in runs),
        diebold_mariano=stack(parts["tests"]) if wanted.diebold_mariano else None,
        chow=chow,
        top_units=_top_units(totals, model, config, workers) if wanted.top_units else None,
        history=pd.DataFrame(history.T, panel.periods, [*panel.units.ids, TOTAL]),
        scheme=config.headline,
        notices=notes.notices,
        warnings=notes.warnings,
        _backtest_parts=partial(_backtest, runs, totals, scale, config.backtest),
    )
    cautions.warn_of_qualified_numbers(result, totals, notes)
    cautions.warn_if_beaten(result, config, notes)
    for table in small_tables(result).values():
        panel.provenance.mark(table)
    return result


def _predictions(
    runs: Iterable[Run], totals: Totals, scale: Scale, backtest: Backtest
) -> Iterator[Predictions]:
    return (predict(run, totals, scale, backtest) for run in runs)


def _backtest(
    runs: list[Run], totals: Totals, scale: Scale, backtest: Backtest
) -> Iterator[pd.DataFrame]:
    for predictions in _predictions(runs, totals, scale, backtest):
        table = tidy.backtest(predictions, totals.panel)
        totals.panel.provenance.mark(table)
        yield table


def relative_mse_alone(
    totals: Totals, model: Model, config: ForecastConfig, workers: Workers
) -> pd.DataFrame:
    """The one table, for a variant of a config."""
    runs = run_windows(totals.panel, model, config, Notes(), workers)
    scale = Scale(model.in_logs, totals.panel.measure)
    return stack(map(scores.relative_mse, _predictions(runs, totals, scale, config.backtest)))


def _top_units(
    totals: Totals, model: Model, config: ForecastConfig, workers: Workers
) -> pd.DataFrame:
    """The relative MSE of `top_units` for each count of unrestricted units."""
    counts = sorted(set(config.diagnostics.top_units or ()))
    schemes = [TopUnits(count=count, label=str(count)) for count in counts]
    table = relative_mse_alone(
        totals, model, config.model_copy(update={"schemes": schemes}), workers
    )
    table = table[table["scheme"] != "individual"].reset_index(drop=True)
    table["count"] = table["scheme"].astype(int)
    return table[["window", "horizon", "count", "mse", "relative_mse"]].copy()
