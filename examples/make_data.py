"""Write the examples' data into examples/data. All are synthetic but Grunfeld's firms."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import expit
from statsmodels.datasets import grunfeld

FOLDER = Path(__file__).parent / "data"
random = np.random.default_rng(6)


def save(name, periods, word, **variables):
    """Each variable is (periods, units)."""
    count = next(iter(variables.values())).shape[1]
    units = [f"{word} {number + 1:02}" for number in range(count)]
    index = pd.MultiIndex.from_product([periods, units], names=["period", "unit"])
    table = pd.DataFrame({key: values.ravel() for key, values in variables.items()}, index)
    table.round(4).to_csv(FOLDER / name)


def countries():
    """Quarterly growth; the last quarter has its survey, but no growth figure yet."""
    quarters = pd.period_range("2015Q1", periods=41, freq="Q")
    survey = random.normal(size=(41, 1)) * 0.6 + random.normal(size=(41, 20)) * 0.8
    growth = 0.3 + random.normal(0.4, 0.1, 20) * survey + random.normal(0, 0.4, (41, 20))
    persistence = random.normal(0.35, 0.08, 20)
    for quarter in range(1, 41):
        growth[quarter] += persistence * growth[quarter - 1]
    growth[-1] = np.nan
    save("synthetic_countries.csv", quarters, "Country", growth=growth, survey=survey)


def plants():
    """Whether a plant is on short-time work, and how many it hires, given its orders."""
    months = pd.period_range("2018-01", periods=72, freq="M")
    orders = random.normal(size=(72, 12))
    short_time = random.random((72, 12)) < expit(-0.5 - random.normal(1, 0.25, 12) * orders)
    short_time[:, -1] = orders[:, -1] < -0.5  # perfectly separated, on purpose
    hires = random.poisson(np.exp(0.8 + random.normal(0.4, 0.1, 12) * orders))
    save(
        "synthetic_plants.csv",
        months,
        "Plant",
        short_time=short_time * 1,
        hires=hires,
        orders=orders,
    )


def studies():
    errors = random.uniform(0.05, 0.3, 10)
    table = {
        "unit": [f"Study {number + 1:02}" for number in range(10)],
        "estimate": random.normal(0.4, np.hypot(0.1, errors)),
        "std_error": errors,
    }
    pd.DataFrame(table).round(3).to_csv(FOLDER / "synthetic_studies.csv", index=False)


FOLDER.mkdir(exist_ok=True)
grunfeld.load_pandas().data.astype({"year": int}).to_csv(FOLDER / "grunfeld.csv", index=False)
countries()
plants()
studies()
