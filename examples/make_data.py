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


def city():
    """The unemployed of twelve quarters, with their three boroughs and the city among the rows."""
    months = pd.period_range("2019-01", periods=72, freq="M", name="month")
    boroughs = np.repeat(["North", "Centre", "South"], 4)
    names = [f"{borough} {letter}" for borough, letter in zip(boroughs, "ABCD" * 3, strict=True)]
    season = 0.05 * np.cos(np.arange(72) * np.pi / 6)[:, None]
    steps = random.normal(0, 0.01, (72, 1)) + random.normal(0, 0.015, (72, 12))
    counts = random.uniform(300, 1500, 12) * np.exp(season + steps.cumsum(axis=0))
    quarters = pd.DataFrame(counts, months, names).round()
    no_address = (0.01 * quarters.sum(axis=1) * random.uniform(0.8, 1.2, 72)).round()
    rows = quarters.join(quarters.T.groupby(boroughs).sum().T)
    rows["Sampleton"] = quarters.sum(axis=1) + no_address
    table = rows.astype(int).rename_axis(columns="area").stack().rename("unemployed")
    table.to_csv(FOLDER / "synthetic_city.csv")
    register = {"name": names, "borough": boroughs, "riverside": ["river", "hills", "hills"] * 4}
    pd.DataFrame(register).to_csv(FOLDER / "synthetic_quarters.csv", index=False)


FOLDER.mkdir(exist_ok=True)
grunfeld.load_pandas().data.astype({"year": int}).to_csv(FOLDER / "grunfeld.csv", index=False)
countries()
plants()
studies()
city()
