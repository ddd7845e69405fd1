"""From a panel and a config to all the tables of a forecast run."""

from dataclasses import dataclass, fields

import pandas as pd

from unitavg_cli.averaging.schemes import TopUnits
from unitavg_cli.config.forecast import ForecastConfig
from unitavg_cli.engine.regressors import Model, build_model
from unitavg_cli.engine.rolling import run_windows
from unitavg_cli.notes import Notes
from unitavg_cli.panel.panel import Panel
from unitavg_cli.panel.quality import warn_of_latest_jumps
from unitavg_cli.parallel import Workers
from unitavg_cli.results import diagnostics, scores, tidy
from unitavg_cli.results.aggregates import aggregates
from unitavg_cli.results.predictions import predict
from unitavg_cli.results.tidy import stack


@dataclass(frozen=True)
class Forecast:
    """The tables of a run, each named and laid out like its CSV file (docs/outputs.md)."""

    forecasts: pd.DataFrame
    aggregates: pd.DataFrame
    backtest: pd.DataFrame
    relative_mse: pd.DataFrame
    unit_mse: pd.DataFrame
    weights: pd.DataFrame
    weight_summary: pd.DataFrame
    moderate_t: pd.DataFrame
    diebold_mariano: pd.DataFrame | None
    chow: pd.DataFrame | None
    top_units: pd.DataFrame | None

    def tables(self) -> dict[str, pd.DataFrame]:
        named = {field.name: getattr(self, field.name) for field in fields(self)}
        return {name: table for name, table in named.items() if table is not None}


def run_forecast(panel: Panel, config: ForecastConfig, notes: Notes, workers: Workers) -> Forecast:
    model, wanted = build_model(panel, config, notes), config.diagnostics
    warn_of_latest_jumps(panel, notes)
    chow = tests = None
    if wanted.lenders_of:
        panel.units.find(wanted.lenders_of, "diagnostics.lenders_of")
    if wanted.break_date:
        chow = diagnostics.chow(model.design(1, notes), panel, wanted.break_date)

    runs = run_windows(panel, model, config, notes, workers)
    cases = [predict(run, panel, model, config.backtest) for run in runs]
    for unscored in (o for o in cases if not o.scored.any()):
        notes.warn(
            f"Window {unscored.window} has no backtest at horizon {unscored.horizon}: no outcome "
            "is known for it in the backtest's range."
        )
    if wanted.diebold_mariano:
        tests = stack(diagnostics.diebold_mariano(o, panel) for o in cases)
    result = Forecast(
        forecasts=tidy.forecasts(cases, panel),
        aggregates=stack(aggregates(o, panel, model) for o in cases),
        backtest=tidy.backtest(cases, panel),
        relative_mse=stack(map(scores.relative_mse, cases)),
        unit_mse=stack(scores.unit_mse(o, panel) for o in cases),
        weights=tidy.weights(runs, panel),
        weight_summary=stack(diagnostics.weight_summary(run, panel) for run in runs),
        moderate_t=stack(map(diagnostics.moderate_t, runs)),
        diebold_mariano=tests,
        chow=chow,
        top_units=_top_units(panel, model, config, workers) if wanted.top_units else None,
    )
    for table in result.tables().values():
        panel.provenance.mark(table)
    return result


def _top_units(
    panel: Panel, model: Model, config: ForecastConfig, workers: Workers
) -> pd.DataFrame:
    """The relative MSE of `top_units` for each count of unrestricted units."""
    counts = sorted(set(config.diagnostics.top_units or ()))
    schemes = [TopUnits(count=count, label=str(count)) for count in counts]
    runs = run_windows(
        panel, model, config.model_copy(update={"schemes": schemes}), Notes(), workers
    )
    table = stack(
        scores.relative_mse(predict(run, panel, model, config.backtest))[1:] for run in runs
    )
    table["count"] = table["scheme"].astype(int)
    return table[["window", "horizon", "count", "mse", "relative_mse"]].copy()
