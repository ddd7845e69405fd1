"""The recommended forecast on the panels in the data folder's abroad/, beside release 0.1.

These panels helped to choose the model, so the figures flatter it.
"""

import numpy as np
import pandas as pd
from accuracy import HORIZONS
from common import released_backtest, show

from unitavg import forecast
from unitavg_cli.locations import data_dir

KEYS = ["unit", "period", "horizon"]


def errors(backtest, scheme):
    rows = backtest[backtest["scheme"] == scheme].astype({"unit": str, "period": str})
    return np.log(rows["forecast"] / rows["actual"]).set_axis(pd.MultiIndex.from_frame(rows[KEYS]))


def main():
    rows = []
    for path in sorted((data_dir() / "abroad").glob("*.csv")):
        counts, panel = pd.read_csv(path, index_col=0), {"register": None, "measure": "count"}
        ours = forecast({"extends": "monthly", "panel": panel}, counts, horizons=HORIZONS).backtest
        released = released_backtest(counts, HORIZONS, **panel)
        both = {
            "ours": errors(ours, "recommended"),
            "released": errors(released, "recommended"),
            "naive": errors(ours, "no_change"),
        }
        both = pd.DataFrame(both).dropna()
        mae, mse = (loss.groupby("horizon").mean() for loss in (both.abs(), both**2))
        ratios = [*(mae["ours"] / mae["released"]), mse["ours"][12] / mse["naive"][12]]
        rows.append((path.stem, *(f"{ratio:.3f}" for ratio in ratios)))
    header = ["", *(f"MAE at {h} / release" for h in HORIZONS), "MSE at 12 / no change"]
    show("Errors of the log count", header, rows)


if __name__ == "__main__":
    main()
