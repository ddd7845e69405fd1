"""From a panel and a config to all the tables of a forecast run."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial

import pandas as pd

from unitavg_cli.averaging.schemes import TopUnits
from unitavg_cli.config.forecast_keys import ForecastConfig, Scenario
from unitavg_cli.distribution.spread import LEVELS
from unitavg_cli.engine.regressors import Model, build_model
from unitavg_cli.engine.rolling import Run, run_windows
from unitavg_cli.helpers.notes import Notes
from unitavg_cli.helpers.parallel import Workers
from unitavg_cli.outlook.outlook import Latest, Outlook, outlooks
from unitavg_cli.outlook.predictions import Predictor
from unitavg_cli.outlook.scenario import conditioned, conditions_of
from unitavg_cli.outlook.totals import Totals
from unitavg_cli.panel.panel import Panel
from unitavg_cli.panel.quality import require_last_period, warn_of_latest_jumps
from unitavg_cli.results import cautions, diagnostics, drivers, scores, tidy
from unitavg_cli.results.annual import annual_table
from unitavg_cli.results.latest import latest_tables
from unitavg_cli.results.scores import some_horizons
from unitavg_cli.results.tables import Tables, small_tables
from unitavg_cli.results.tidy import stack

TOTAL = "(total)"  # the last column of a Forecast's history


def run_forecast(
    panel: Panel,
    config: ForecastConfig,
    notes: Notes,
    workers: Workers,
    further_levels: Sequence[float] = (),
) -> Tables:
    require_last_period(panel)
    model, wanted = build_model(panel, config, notes, config.calendar_reach), config.diagnostics
    totals, levels = Totals(panel), list(dict.fromkeys([*LEVELS, *further_levels]))
    predict = Predictor.of(totals, model, config.backtest)
    drivers.tell_of_unused_inputs(panel, config, notes)
    warn_of_latest_jumps(panel, notes)
    cautions.warn_of_jumping_totals(totals, notes)
    mapped = (
        panel.units.find(wanted.lenders_of, "diagnostics.lenders_of") if wanted.lenders_of else None
    )
    chow = None
    if wanted.break_date:
        chow = diagnostics.chow(model.design(1, notes), panel, wanted.break_date)

    # Each window and horizon is boiled down at once, so that only one is ever held in full.
    published_and_naive = [config.headline, *config.baselines]
    runs, parts, latest = [], defaultdict(list), []
    for run in run_windows(panel, model, config, notes, workers):
        runs.append(run)
        predictions = predict(run)
        cautions.warn_if_unscored(predictions, panel, notes)
        latest.append(Latest.of(predict(run.without_lapsed) if run.without_lapsed else predictions))
        parts["relative_mse"].append(scores.relative_mse(predictions))
        parts["unit_mse"].append(scores.unit_mse(predictions, panel))
        parts["coverage"].append(scores.by_level(predictions, totals))
        if run.horizon in some_horizons(config.horizons):
            parts["region_scores"].append(scores.by_region(predictions, published_and_naive))
        if wanted.diebold_mariano:
            parts["tests"].append(diagnostics.diebold_mariano(predictions, panel))
    if mapped is not None and runs[0].sat_out[mapped, -1]:
        notes.warn(f"No map of lenders: {panel.units.describe(mapped)} has no model forecast.")

    ahead = outlooks(latest, runs[0].schemes, totals, predict.sizes)
    main, indicators, scenario = runs[0].schemes.index(config.headline), None, None
    if panel.indicators:
        indicators = drivers.indicator_table(runs, ahead[main], config)
        drivers.tell_of_indicators(indicators, panel, notes)
    effects = [drivers.indicator_effects(runs, outlook) for outlook in ahead]
    if config.scenario:
        ahead, scenario = _under_scenario(ahead, config.scenario, config.headline)
        drivers.tell_of_scenario(scenario, totals, notes)

    conditional = config.scenario is not None
    forecasts, aggregates = latest_tables(ahead, effects, levels, conditional)
    history = totals.actual[panel.reported][: totals.nation + 1]
    result = Tables(
        forecasts=forecasts,
        aggregates=aggregates,
        annual=annual_table(ahead[main], levels, conditional),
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
        _backtest_parts=partial(_backtest, runs, predict, levels),
        indicators=indicators,
        scenario=scenario,
        _outlook=ahead[main],
        region_scores=stack(parts["region_scores"]),
    )
    cautions.warn_of_qualified_numbers(result, totals, notes)
    cautions.warn_if_beaten(result, config, notes)
    for table in small_tables(result).values():
        panel.provenance.mark(table)
    return result


def _under_scenario(
    ahead: list[Outlook], scenario: Scenario, published: str
) -> tuple[list[Outlook], pd.DataFrame]:
    """And the nation's path in the first window."""
    own = [outlook for outlook in ahead if outlook.scheme == published]
    conditions = {outlook.window: conditions_of(scenario, outlook) for outlook in own}
    moved = [conditioned(outlook, conditions[outlook.window]) for outlook in ahead]
    main = next(outlook for outlook in moved if outlook.scheme == published)
    return moved, drivers.scenario_table(own[0], main, conditions[main.window])


def _backtest(
    runs: list[Run], predict: Predictor, levels: Sequence[float]
) -> Iterator[pd.DataFrame]:
    panel = predict.totals.panel
    for predictions in map(predict, runs):
        table = tidy.backtest(predictions, panel, levels)
        panel.provenance.mark(table)
        yield table


def relative_mse_alone(
    totals: Totals, model: Model, config: ForecastConfig, workers: Workers
) -> pd.DataFrame:
    """The one table, for a variant of a config."""
    runs = run_windows(totals.panel, model, config, Notes(), workers)
    predict = Predictor.of(totals, model, config.backtest)
    return stack(scores.relative_mse(predict(run)) for run in runs)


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
