"""Run by rivals.py, in the environment that has statsforecast."""

import sys
import warnings

import numpy as np
import statsforecast
from statsforecast.models import ARIMA, AutoARIMA, AutoETS, AutoTheta

warnings.simplefilter("ignore")
given, found = dict(np.load(sys.argv[1])), {}
MODELS = {
    "airline": ARIMA(order=(0, 1, 1), seasonal_order=(0, 1, 1), season_length=12),
    "AutoARIMA": AutoARIMA(season_length=12),
    "AutoETS": AutoETS(season_length=12),
    "AutoTheta": AutoTheta(season_length=12),
}
for name, model in MODELS.items():
    paths = []
    for series in given["logs"]:
        for step, cutoff in enumerate(given["cutoffs"]):
            known = series[: cutoff + 1]
            if step % given["refit"] == 0:
                model.fit(known)
            paths.append(model.forward(known, h=12)["mean"])
    found[name] = np.reshape(paths, (len(given["logs"]), -1, 12))
np.savez(sys.argv[1], **found)
print(f"statsforecast {statsforecast.__version__}")
