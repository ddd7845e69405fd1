"""Run by accuracy.py, in the environment that has statsforecast."""

import sys
import time

import numpy as np
import statsforecast
from statsforecast.models import AutoARIMA, AutoETS, AutoTheta

given, found = dict(np.load(sys.argv[1])), {"version": statsforecast.__version__}
for model, every in ((AutoARIMA, 5), (AutoTheta, 1), (AutoETS, 1)):
    name, units = model.__name__, np.arange(0, len(given["values"]), every)
    model(season_length=12).forecast(given["values"][0], h=1)  # warms up, outside the timing
    start = time.perf_counter()
    found[name] = [
        [
            model(season_length=12).forecast(series[:t], h=1)["mean"][0] - series[t]
            for t in given["outcomes"]
        ]
        for series in given["values"][units]
    ]
    found |= {f"{name}_seconds": time.perf_counter() - start, f"{name}_units": units}
np.savez(sys.argv[1], **found)
