"""What the true national path is worth: the districts' 12-month errors, from each December."""

import warnings

import numpy as np
import pandas as pd
from accuracy import germany
from common import show

from unitavg import forecast


def main():
    warnings.filterwarnings("ignore", "The scenario is implausible")  # as 2020 was
    history = germany("districts").history
    nation, rows = history.iloc[:, -1], []
    for year in range(2017, 2025):
        months = nation[nation.index.year == year]
        scenarios = {
            "none": None,
            "annual average": {"annual": {str(year): months.mean()}},
            "monthly path": {"monthly": {str(month): n for month, n in months.items()}},
        }
        for name, scenario in scenarios.items():
            config = {"extends": "germany", "panel": {"register": "districts"}}
            config |= {"as_of": f"{year - 1}-12", "scenario": scenario}
            last = forecast(config, horizons=range(1, 13)).published.query("horizon == 12")
            actual = history.loc[f"{year}-12", last["unit"]].to_numpy()
            squared = 1e4 * np.log(last["forecast"] / actual) ** 2
            inside = (last["lo_80"] <= actual) & (actual <= last["hi_80"])
            ordinary = np.nan if year in (2020, 2021) else squared.mean()
            rows.append((name, ordinary, squared.mean(), 100 * inside.mean()))
    means = pd.DataFrame(rows).groupby(0, sort=False).mean().round(1)
    header = ["given", "MSE of the log count × 10⁴: ordinary years", "all", "within the 80 % interval"]
    show("Each December of 2017 to 2024, a year ahead", header, means.reset_index().to_numpy())


if __name__ == "__main__":
    main()
