"""A run on the data's scale, with intervals, and the rows on which it is scored."""

from dataclasses import dataclass

import numpy as np

from unitavg_cli.config.forecast import Backtest, Window
from unitavg_cli.engine.regressors import Model
from unitavg_cli.engine.rolling import Run
from unitavg_cli.numerics.arrays import Floats, Ints, Mask, shift
from unitavg_cli.panel.panel import Panel
from unitavg_cli.timeseries.intervals import LEVELS, half_widths

BOUNDS = [f"{side}_{level}" for level in LEVELS for side in ("lo", "hi")]


@dataclass(frozen=True)
class Predictions:
    """S schemes, the first of them the individual estimator; N units; C cutoffs."""

    window: Window
    horizon: int
    schemes: list[str]
    cutoffs: Ints  # (C,): positions in the panel
    forecast: Floats  # (S, N, C)
    bounds: dict[str, Floats]  # each (S, N, C)
    actual: Floats  # (N, C)
    scored: Mask  # (N, C): in the backtest's range, and known for every scheme


def predict(run: Run, panel: Panel, model: Model, backtest: Backtest) -> Predictions:
    modelled = np.array(list(run.forecasts.values()))
    cutoffs = np.arange(len(panel.periods))[-modelled.shape[-1] :]
    scored = ~np.isnan(modelled.sum(axis=0) - run.actual)
    if backtest.start:
        scored &= cutoffs + run.horizon >= panel.position(
            backtest.start, "backtest.start", is_start=True
        )
    if backtest.end:
        scored &= cutoffs + run.horizon <= panel.position(
            backtest.end, "backtest.end", is_start=False
        )
    return Predictions(
        window=run.window,
        horizon=run.horizon,
        schemes=list(run.forecasts),
        cutoffs=cutoffs,
        forecast=model.as_data(modelled),
        bounds=interval_bounds(modelled, run.actual, run.horizon, panel, model),
        actual=shift(panel.values, -run.horizon)[:, cutoffs],
        scored=scored,
    )


def interval_bounds(
    forecast: Floats, actual: Floats, horizon: int, panel: Panel, model: Model
) -> dict[str, Floats]:
    """For `forecast` (S, N, C) and `actual` on the model's scale; on the data's."""
    widths = np.stack([half_widths(errors, horizon) for errors in forecast - actual], axis=1)
    ends = [model.as_data(forecast + sign * width) for width in widths for sign in (-1, 1)]
    if panel.measure != "other":
        ends = [np.maximum(end, np.minimum(model.as_data(forecast), 0)) for end in ends]
    return dict(zip(BOUNDS, ends, strict=True))
