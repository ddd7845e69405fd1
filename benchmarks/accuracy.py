"""The monthly forecast beside the naive baselines and statsforecast; on the states; in a shock."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from common import ROOT, load, show, timed

from unitavg_cli import forecast
from unitavg_cli.locations import data_dir

HORIZONS = [1, 3, 6, 12]
SCHEMES = ["recommended", "no_change", "last_years_change"]
NO_REGISTER = {"extends": "monthly", "horizons": HORIZONS, "panel": {"register": None}}


def mse(backtest, first, last):
    """By scheme and horizon, over the outcomes from `first` to `last`."""
    rows = backtest[backtest["period"].astype(str).between(first, last)]
    squared = (rows["forecast"] - rows["actual"]) ** 2
    return squared.groupby([rows["scheme"], rows["horizon"]]).mean().unstack()


def districts():
    config = {
        "extends": "monthly",
        "horizons": HORIZONS,
        "backtest": {"start": "2017", "end": "2019"},
    }
    result = forecast(config)
    scores = result.relative_mse.set_index(["scheme", "horizon"])
    rows = [(s, *(f"{v:.5f}" for v in scores["mse"][s])) for s in scores.index.unique("scheme")]
    for level in (80, 95):
        covered = scores[f"coverage_{level}"]["recommended"]
        rows.append((f"coverage of the {level} % interval", *(f"{v:.1%}" for v in covered)))
    show("150 districts, outcomes 2017 to 2019: MSE by horizon", ["", *HORIZONS], rows)


def rivals():
    # Charged for the whole backtest from 2013 on, all its schemes and intervals, and the reading.
    seconds, result = timed(lambda: forecast({"extends": "monthly", "horizons": 1}))
    ours = result.backtest.query("scheme == 'recommended'")
    panel, _ = load("monthly")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "exchange.npz")
        first = list(panel.periods.astype(str)).index("2017-01")
        np.savez(path, values=panel.values, outcomes=np.arange(first, first + 36))
        side = Path(__file__).with_name("accuracy_side.py")
        subprocess.run(
            [ROOT / ".venv-statsforecast/bin/python", "-Wignore", side, path], check=True
        )
        theirs = dict(np.load(path))

    our_time, rows = seconds / len(ours), []
    for name in ("AutoARIMA", "AutoTheta", "AutoETS"):
        errors, time = theirs[name], theirs[f"{name}_seconds"] / theirs[name].size
        same = ours[ours["unit"].isin(panel.units.ids[theirs[f"{name}_units"]])]
        our_mse = mse(same, "2017-01", "2019-12").iloc[0, 0]
        times = f"{1000 * time:.1f}", f"{time / our_time:,.0f}"
        rows.append((name, len(errors), f"{np.mean(errors**2):.5f}", f"{our_mse:.5f}", *times))
    show(
        f"statsforecast {theirs['version']}, h = 1; unitavg takes {1000 * our_time:.3f} ms",
        ["", "districts", "its MSE", "recommended", "ms per forecast", "unitavg is faster by"],
        rows,
    )


def states(rates):
    backtest, rows = forecast(NO_REGISTER, rates).backtest, []
    for first, last in (("2017", "2019"), ("2020", "2022"), ("2023", "2026")):
        table = mse(backtest, f"{first}-01", f"{last}-12")
        rows += [(f"{first}-{last}", s, *(f"{v:.4f}" for v in table.loc[s])) for s in SCHEMES]
    show("16 states: MSE by horizon", ["outcomes", "", *HORIZONS], rows)


def shock(rates):
    calm = rates.loc[:"2019-12"]
    months = np.arange(len(calm)) - list(calm.index).index("2015-04")
    jump = 50 * calm.diff().std().mean() * np.where(months < 0, 0, np.maximum(1 - months / 12, 0))
    backtest, rows = forecast(NO_REGISTER, calm.add(jump, axis=0)).backtest, []
    for name, first, last in (
        ("the jump and two years", "2015-04", "2017-03"),
        ("the year of decay, without the jump", "2015-05", "2016-04"),
        ("the two years after that", "2016-05", "2018-04"),
    ):
        table = mse(backtest, first, last)
        rows.append(
            (name, *(f"{v:.2f}" for v in table.loc["recommended"] / table.loc["no_change"]))
        )
    show("States with a synthetic shock: MSE relative to no change", ["outcomes", *HORIZONS], rows)


if __name__ == "__main__":
    districts()
    if (path := data_dir() / "state_rates.csv").exists():
        states(pd.read_csv(path, index_col=0))
        shock(pd.read_csv(path, index_col=0))
    else:
        print(f"\nNot run: the states and the shock need {path}")
    rivals()
