"""How the schemes did in the backtest."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from unitavg_cli.distribution.spread import LEVELS
from unitavg_cli.numerics.arrays import Floats, known_mean, ratio
from unitavg_cli.outlook.predictions import Predictions
from unitavg_cli.outlook.totals import Totals
from unitavg_cli.panel.panel import Panel


def errors(predictions: Predictions, rows: slice) -> Floats:
    """Of some regions (S, rows, C), on the data's scale. NaN where not scored."""
    gap = predictions.forecast[:, rows] - predictions.actual[rows]
    return np.where(predictions.scored[rows], gap, np.nan)


def squared_errors(predictions: Predictions) -> Floats:
    """Of the units (S, N, C)."""
    return errors(predictions, predictions.units) ** 2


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
    scored = predictions.scored[predictions.units]
    mse = known_mean(squared_errors(predictions), axis=2)[:, scored.any(axis=1)]
    best = mse == np.fmin.reduce(mse, axis=0)
    table = pd.DataFrame(
        {
            "window": predictions.window,
            "horizon": predictions.horizon,
            "scheme": predictions.schemes,
            "mse": known_mean(mse, axis=1),
            "relative_mse": known_mean(ratio(mse, mse[0]), axis=1),
            "share_better": known_mean(np.where(mse < mse[0], 1.0, 0.0), axis=1),
            "share_best": known_mean(best / best.sum(axis=0), axis=1),
            **_coverage(predictions, predictions.units),
            "units": mse.shape[1],
            "cutoffs": scored.any(axis=0).sum(),
        }
    )
    return table[table["mse"].notna()]


def by_level(predictions: Predictions, totals: Totals) -> pd.DataFrame:
    """The error and the coverage at each level, the nation's among them."""
    frames = []
    for level in totals.regions["level"].unique():
        first, last = np.flatnonzero(totals.regions["level"] == level)[[0, -1]]
        rows = slice(first, last + 1)
        gaps, scored = (
            errors(predictions, rows).reshape(len(predictions.schemes), -1),
            predictions.scored[rows],
        )
        outcomes = (
            totals.panel.periods[predictions.cutoffs[scored.any(axis=0)]] + predictions.horizon
        )
        columns = {
            "level": level,
            "window": predictions.window,
            "horizon": predictions.horizon,
            "scheme": predictions.schemes,
            "mae": known_mean(np.abs(gaps), axis=1),
            "mse": known_mean(gaps**2, axis=1),
            **_coverage(predictions, rows),
            "regions": scored.any(axis=1).sum(),
            "cutoffs": scored.any(axis=0).sum(),
            "first": str(outcomes.min()),
            "last": str(outcomes.max()),
        }
        frames.append(pd.DataFrame(columns).dropna(subset="mse"))
    return pd.concat(frames)


def by_region(predictions: Predictions, schemes: list[str]) -> pd.DataFrame:
    """Each region's own errors under these schemes, and how often its 80 % range held."""
    mae = known_mean(np.abs(errors(predictions, slice(None))), axis=2)
    actual = np.where(predictions.scored, predictions.actual, np.nan)
    inside = covers(predictions.bounds["lo_80"], actual, predictions.bounds["hi_80"])
    frames = [
        predictions.totals.regions[["level", "unit", "name"]].assign(
            window=predictions.window,
            horizon=predictions.horizon,
            scheme=scheme,
            mae=mae[index],
            coverage_80=known_mean(inside[index], axis=1),
            cutoffs=predictions.scored.sum(axis=1),
        )
        for index, scheme in enumerate(predictions.schemes)
        if scheme in schemes
    ]
    return pd.concat(frames).dropna(subset="mae")


def some_horizons(horizons: Iterable[int]) -> list[int]:
    """Of many, a few stand for all."""
    found = sorted(set(horizons))
    if len(found) <= 4:
        return found
    return [found[0], *(h for h in found[1:-1] if h in (3, 6, 12)), found[-1]]


def covers(low: Floats, actual: Floats, high: Floats) -> Floats:
    """1 or 0, and NaN where there is no interval or no outcome."""
    # Rounded rates put outcomes exactly on a naive forecast's bounds, give or take float noise.
    slack = 1e-12 * np.abs(actual)
    inside = (low - slack <= actual) & (actual <= high + slack)
    return np.where(np.isnan(low + actual), np.nan, inside)


def _coverage(predictions: Predictions, rows: slice) -> dict[str, Floats]:
    actual = np.where(predictions.scored[rows], predictions.actual[rows], np.nan)
    found = {}
    for level in LEVELS:
        low, high = (predictions.bounds[f"{side}_{level}"][:, rows] for side in ("lo", "hi"))
        inside = covers(low, actual, high).reshape(len(low), -1)
        found[f"coverage_{level}"] = known_mean(inside, axis=1)
    return found
