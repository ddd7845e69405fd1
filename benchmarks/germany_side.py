"""Run by germany.py: time one contender on a file of counts, 18 months ahead with bounds."""

import sys
import time
import warnings
from functools import partial

import numpy as np
import pandas as pd


def unitavg_call(counts, code, **options):
    sys.path.insert(0, code)
    from unitavg import forecast

    return partial(forecast, counts, horizons=range(1, 19), **options)


def statsforecast_call(counts, name, jobs):
    from statsforecast import StatsForecast
    from statsforecast.models import ARIMA, AutoETS

    airline = ARIMA(order=(0, 1, 1), seasonal_order=(0, 1, 1), season_length=12)
    model = airline if name == "airline" else AutoETS(season_length=12)
    logs = np.log(counts).set_axis(pd.to_datetime(counts.index))
    long = logs.rename_axis(index="ds", columns="unique_id").stack().rename("y").reset_index()
    forecaster = StatsForecast([model], freq="MS", n_jobs=int(jobs))
    return partial(forecaster.forecast, df=long, h=18, level=[80, 95])


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    path, contender, code = sys.argv[1:]
    counts = pd.read_csv(path, index_col=0)
    if contender == "unitavg":
        work = unitavg_call(counts, code)
    elif contender == "unitavg on one core":
        work = unitavg_call(counts, code, jobs=1)
    else:
        work = statsforecast_call(counts, *contender.split())
    start = time.perf_counter()
    work()
    print(time.perf_counter() - start)
