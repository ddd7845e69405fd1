"""The recommended forecast on the panels in the data folder's abroad/, without indicators.

These panels helped to choose the model, so the figures flatter it.
"""

import numpy as np
import pandas as pd
from accuracy import held, pinball
from common import released_backtest, show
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
    to_naive, to_release, coverage = {}, {}, []
    for path in sorted((data_dir() / "abroad").glob("*.csv")):
        counts, panel = pd.read_csv(path, index_col=0), {"register": None, "measure": "count"}
        past = forecast({"extends": "monthly", "panel": panel}, counts, horizons=HORIZONS).backtest
        ours = losses(past, "recommended")
        released = losses(released_backtest(counts, HORIZONS, **panel), "recommended")
        to_naive[path.stem] = ratios(ours, losses(past, "no_change"))
        to_release[path.stem] = ratios(ours, released)
        own = past[past["scheme"] == "recommended"]
        coverage.append((path.stem, *own.groupby("horizon").apply(held)))
    header = ["", *(f"{loss}: {h}" for loss in ("MAE", "pinball") for h in HORIZONS)]
    for title, found in (("no_change", to_naive), ("the last release", to_release)):
        found["mean"] = np.mean(list(found.values()), axis=0)
        rows = [(name, *(f"{ratio:.3f}" for ratio in row)) for name, row in found.items()]
        show(f"Losses of the log count, relative to {title}", header, rows)
    show("Per cent within the 80 % / 95 % range", ["", *HORIZONS], coverage)


if __name__ == "__main__":
    main()
