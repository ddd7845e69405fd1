"""How the schemes did in the backtest."""

import numpy as np
import pandas as pd

from unitavg_cli.numerics.arrays import Floats, known_mean, ratio
from unitavg_cli.panel.panel import Panel
from unitavg_cli.results.predictions import Predictions
from unitavg_cli.timeseries.intervals import LEVELS


def squared_errors(predictions: Predictions) -> Floats:
    """(S, N, C), NaN where not scored."""
    return np.where(predictions.scored, (predictions.forecast - predictions.actual) ** 2, np.nan)


def unit_mse(predictions: Predictions, panel: Panel) -> pd.DataFrame:
    mse = known_mean(squared_errors(predictions), axis=2)
    scheme, unit = np.nonzero(~np.isnan(mse))
    return pd.DataFrame(
        {
            "unit": panel.units.ids[unit],
            "name": panel.units.names.to_numpy()[unit],
            "window": predictions.window,
            "horizon": predictions.horizon,
            "scheme": np.array(predictions.schemes)[scheme],
            "mse": mse[scheme, unit],
            "relative_mse": ratio(mse, mse[0])[scheme, unit],
            "cutoffs": predictions.scored.sum(axis=1)[unit],
        }
    )


def relative_mse(predictions: Predictions) -> pd.DataFrame:
    """The paper's Table 1: a ratio for each unit, then the mean over units."""
    mse = known_mean(squared_errors(predictions), axis=2)[:, predictions.scored.any(axis=1)]
    best = mse == mse.min(axis=0)
    table = pd.DataFrame(
        {
            "window": predictions.window,
            "horizon": predictions.horizon,
            "scheme": predictions.schemes,
            "mse": known_mean(mse, axis=1),
            "relative_mse": known_mean(ratio(mse, mse[0]), axis=1),
            "share_better": known_mean(np.where(mse < mse[0], 1.0, 0.0), axis=1),
            "share_best": known_mean(best / best.sum(axis=0), axis=1),
            **{f"coverage_{level}": _coverage(predictions, level) for level in LEVELS},
            "units": mse.shape[1],
            "cutoffs": predictions.scored.any(axis=0).sum(),
        }
    )
    return table[table["units"] > 0]


def covers(low: Floats, actual: Floats, high: Floats) -> Floats:
    """1 or 0, and NaN where there is no interval or no outcome."""
    # Rounded rates put outcomes exactly on a naive forecast's bounds, give or take float noise.
    slack = 1e-12 * np.abs(actual)
    inside = (low - slack <= actual) & (actual <= high + slack)
    return np.where(np.isnan(low + actual), np.nan, inside)


def _coverage(predictions: Predictions, level: int) -> Floats:
    inside = covers(
        predictions.bounds[f"lo_{level}"], predictions.actual, predictions.bounds[f"hi_{level}"]
    )
    return known_mean(inside[:, predictions.scored], axis=1)
