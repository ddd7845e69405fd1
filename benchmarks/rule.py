"""The one rule by which the recommended forecast and its bounds are chosen.

A candidate's score is the geometric mean of its loss over the nine panels and the horizons 1, 3,
6 and 12. The simpler of two candidates is taken unless the other is better by MARGIN.

The loss of a forecast is the MSE of the logs, in ordinary times and in all. That of bounds is the
pinball loss of the logs, for the units and for their total alike, in all times: leaving out the
pandemic would reward bounds for being too narrow. Bounds are penalised if, for the units of a
panel, they fall more than SHORTFALL short of their level: over the whole backtest, or over its
later half, in which they rest on a long record, as those that are published do.
"""

import numpy as np

HORIZONS = [1, 3, 6, 12]
MARGIN = 0.005
SHORTFALL = 0.05
LAST_GERMAN_MONTH = "2024-12"  # later ones are kept for a test that no choice has seen
PANDEMIC = "2020-03", "2021-12"
ABROAD = ["finland", "france", "new_york", "switzerland", "uk"]
GERMAN = ["districts", "states", "district_rates", "state_rates"]
PANELS = GERMAN + ABROAD


def geometric_mean(losses):
    return float(np.exp(np.mean(np.log(losses))))


def pinball(quantile, actual, probability):
    """Of the logs."""
    error = np.log(actual) - np.log(np.maximum(quantile, 1e-3))
    return np.maximum(probability * error, (probability - 1) * error)


def ordinary(cutoffs, horizon):
    """Whether the forecasts from these periods have a span outside the pandemic."""
    return np.asarray((cutoffs + horizon < PANDEMIC[0]) | (cutoffs > PANDEMIC[1]))


def config(name):
    """The shipped model on one of the panels. The German ones have the indicators."""
    folder = "${UNITAVG_DATA_DIR}"
    panel = {"end": LAST_GERMAN_MONTH, "register": name}
    if name in ABROAD:
        panel = {"data": f"{folder}/abroad/{name}.csv", "register": None, "measure": "count"}
        return {"extends": "monthly", "panel": panel}
    if name.endswith("rates"):
        register = "districts" if name == "district_rates" else None
        panel |= {"data": f"{folder}/{name}.csv", "register": register, "measure": "rate"}
        panel |= {"start": None}
    return {"extends": "germany", "panel": panel}
