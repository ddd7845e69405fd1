"""Directorate and national forecasts, added up from the units' so that all three agree."""

import numpy as np
import pandas as pd

from unitavg_cli.engine.regressors import Model
from unitavg_cli.numerics.arrays import Floats, ratio
from unitavg_cli.panel.panel import Panel
from unitavg_cli.results.predictions import Predictions, interval_bounds


def aggregates(predictions: Predictions, panel: Panel, model: Model) -> pd.DataFrame:
    groups = {("national", "national"): np.ones(len(panel.units), bool)}
    if "directorate" in panel.units.table:
        column = panel.units.table["directorate"]
        groups |= {
            ("directorate", name): (column == name).to_numpy() for name in sorted(set(column))
        }
    members = np.array(list(groups.values()), dtype=float)
    counts = panel.measure == "count"
    weights = members if counts else members * panel.units.weights
    present = ~np.isnan(predictions.forecast)

    def total(values: Floats) -> Floats:
        """(S, G, C), over the units that have a forecast; NaN if one of them lacks a value."""
        known = np.where(present, values, 0)
        mass = weights @ present.astype(float)
        summed = np.where(members @ np.isnan(known) > 0, np.nan, weights @ np.nan_to_num(known))
        return np.where(mass > 0, summed, np.nan) if counts else ratio(summed, mass)

    def modelled(values: Floats) -> Floats:
        return np.log(np.where(values > 0, values, np.nan)) if model.in_logs else values

    forecast = total(predictions.forecast)
    actual = modelled(total(predictions.actual))
    bounds = interval_bounds(modelled(forecast), actual, predictions.horizon, panel, model)
    scheme, group = np.nonzero(~np.isnan(forecast[..., -1]))
    included = (members @ present[..., -1:].astype(float))[scheme, group, 0].astype(int)
    level, name = np.array(list(groups))[group].T
    return pd.DataFrame(
        {
            "level": level,
            "name": name,
            "cutoff": str(panel.periods[-1]),
            "period": str(panel.periods[-1] + predictions.horizon),
            "horizon": predictions.horizon,
            "window": predictions.window,
            "scheme": np.array(predictions.schemes)[scheme],
            "forecast": forecast[scheme, group, -1],
            **{column: bound[scheme, group, -1] for column, bound in bounds.items()},
            "latest": total(panel.values[:, predictions.cutoffs])[scheme, group, -1],
            "units": included,
            "units_missing": members.sum(axis=1).astype(int)[group] - included,
        }
    )
