"""The recommended forecast on the panels in the data folder's abroad/, without indicators.

These panels helped to choose the model, so the figures flatter it.
"""

import numpy as np
import pandas as pd
from accuracy import held, pinball
from common import show
from rule import HORIZONS

from unitavg import forecast
from unitavg_cli.helpers.locations import data_dir

KEYS = ["unit", "period", "horizon"]


def losses(backtest, scheme):
    rows = backtest[backtest["scheme"] == scheme].astype({"unit": str, "period": str})
    rows = rows.set_index(KEYS)
    absolute = np.abs(np.log(rows["forecast"] / rows["actual"]))
    return pd.DataFrame({"absolute": absolute, "pinball": pinball(rows)})


def ratios(ours, theirs):
    """Of the mean absolute errors by horizon, then of the pinball losses, on the rows of both."""
    both = ours.where(theirs.notna()), theirs.where(ours.notna())
    own, other = (loss.groupby("horizon").mean() for loss in both)
    return (own / other).T.to_numpy().ravel()


def main():
    to_naive, coverage = {}, []
    config = {"extends": "monthly", "panel": {"register": None, "measure": "count"}}
    for path in sorted((data_dir() / "abroad").glob("*.csv")):
        past = forecast(config, pd.read_csv(path, index_col=0), horizons=HORIZONS).backtest
        to_naive[path.stem] = ratios(losses(past, "recommended"), losses(past, "no_change"))
        own = past[past["scheme"] == "recommended"]
        coverage.append((path.stem, *own.groupby("horizon").apply(held)))
    header = ["", *(f"{loss}: {h}" for loss in ("MAE", "pinball") for h in HORIZONS)]
    rows = [(name, *(f"{ratio:.2f}" for ratio in row)) for name, row in to_naive.items()]
    show("Losses of the log count, relative to no_change", header, rows)
    show("Per cent within the 80 % / 95 % range", ["", *HORIZONS], coverage)


if __name__ == "__main__":
    main()
