"""Warnings about what a run's results lack."""

import numpy as np

from unitavg_cli.config.forecast import ForecastConfig
from unitavg_cli.errors import listing, setting
from unitavg_cli.notes import Notes
from unitavg_cli.outlook.predictions import Predictions
from unitavg_cli.outlook.totals import Totals
from unitavg_cli.panel.panel import Panel
from unitavg_cli.results.tables import Forecast

CLEARLY = 1.25  # times a naive scheme's MSE, in the median unit
FEWEST_CUTOFFS = 12


def warn_if_unscored(predictions: Predictions, panel: Panel, notes: Notes) -> None:
    for scheme, values in zip(predictions.schemes, predictions.unit_values, strict=True):
        if np.isnan(values).all() and not np.isnan(predictions.unit_values[0]).all():
            notes.warn(
                f"{scheme} has no forecast: it needs more than a year of data, and there are "
                f"{len(panel.periods)} periods. The other schemes are scored without it."
            )
    if not predictions.scored[predictions.units].any():
        notes.warn(
            f"Window {predictions.window} has no backtest at horizon {predictions.horizon}: no "
            "outcome is known for it in the backtest's range."
        )


def warn_of_qualified_numbers(result: Forecast, totals: Totals, notes: Notes) -> None:
    panel, rows = totals.panel, result.forecasts
    names = rows.loc[rows["fallback"] & (rows["scheme"] == result.scheme), "name"].unique()
    if len(names):
        notes.warn(
            f"No model forecast for {listing(names, 5)}. As a fallback, the last known value "
            "moves with the other units."
        )
    lacking = [*panel.units.absent["name"].dropna()] if "name" in panel.units.absent else []
    lacking += list(panel.units.names[np.isnan(totals.carried[:, -1])])
    if lacking and totals.incomplete.any():
        partial = listing(totals.regions.loc[totals.incomplete, "name"], 4)
        fate = "are withheld" if totals.withheld.any() else "are partial, and marked so"
        # Data on some of a register's regions are a choice; a region that has dropped out is not.
        chosen = not np.isnan(totals.carried[:, -1]).any() and not any(
            "Left out" in warning for warning in notes.warnings
        )
        say = notes.notice if chosen else notes.warn
        say(f"No recent data for {listing(lacking, 4)}. The totals {partial} {fate}.")
    force = panel.labour_force
    if force and (old := np.isnan(force.settled[:, -1]) & ~np.isnan(panel.values[:, -1])).any():
        notes.warn(
            f"No rate of the current base year for {listing(panel.units.names[old], 4)}. Their "
            "rates rest on an older labour force, carried forward by up to two years, or are empty."
        )


def warn_if_beaten(result: Forecast, config: ForecastConfig, notes: Notes) -> None:
    table = result.unit_mse[result.unit_mse["cutoffs"] >= FEWEST_CUTOFFS]
    table = table[table["window"] == config.windows[0]]
    mse = table.pivot(index=["horizon", "unit"], columns="scheme", values="mse")
    for naive in config.baselines:
        if naive not in mse or result.scheme not in mse:
            continue
        ratios = (mse[result.scheme] / mse[naive].replace(0, np.nan)).groupby("horizon").median()
        if len(beaten := ratios[ratios > CLEARLY]):
            notes.warn(
                f"On these data, {naive} clearly beats {result.scheme} at horizon "
                f"{listing(beaten.index)}: in the median unit, {result.scheme} has up to "
                f"{beaten.max():.1f} times its MSE. To publish it instead: "
                f"{setting('report.scheme', naive)}."
            )
