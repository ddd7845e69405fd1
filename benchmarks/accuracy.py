"""The recommended forecast on German data: by horizon, beside the release, and its intervals."""

import numpy as np
import pandas as pd
from common import released_backtest, show

from unitavg import forecast

HORIZONS = [1, 3, 6, 12]
FIRST, LAST = "2017-01", "2024-12"
PANDEMIC = "2020-03", "2021-12"


def germany(register, **settings):
    panel = {"register": register} | settings.pop("panel", {})
    span = {"backtest": {"start": FIRST, "end": LAST}}
    return forecast({"extends": "germany", "horizons": HORIZONS, "panel": panel} | span | settings)


def is_ordinary(rows):
    """Whether a forecast's span lies outside the pandemic."""
    return (rows["period"] < PANDEMIC[0]) | (rows["cutoff"] > PANDEMIC[1])


def log_mse(backtest):
    """Times 10⁴, by scheme: in ordinary times at each horizon, then in all."""
    rows = backtest.astype({"period": str, "cutoff": str, "scheme": str})
    rows = rows[rows["period"].between(FIRST, LAST)]
    squared = 1e4 * np.log(rows["forecast"] / rows["actual"]) ** 2
    ordinary = is_ordinary(rows)
    keys = [rows["scheme"], rows["horizon"]]
    return pd.concat(
        [s.groupby(keys).mean().unstack() for s in (squared[ordinary], squared)], axis=1
    )


def figures(values):
    return [f"{value:.3g}" if value < 100 else f"{value:.1f}" for value in values]


def districts():
    result = germany("districts")
    ours = log_mse(result.backtest)
    counts = result.history.iloc[:, :-1].rename(columns={"11000": "962"})
    released = log_mse(released_backtest(counts, HORIZONS, register="districts", measure="count"))
    members = ["pooled", "empirical_bayes", "top_units", "structural"]
    variants = {
        f"without {left}": {
            "of": [m for m in members if m != left],
            "weights": weights,
            "holidays": True,
        }
        for left, weights in zip(members, ([3, 3, 9],) * 3 + ([1, 1, 1],), strict=True)
    } | {"without holidays": {"of": members, "weights": [2, 2, 2, 9]}}
    schemes = [*members[:2], {"top_units": {"variance_multiplier": "T"}}, "structural"]
    schemes += [{"combination": options | {"label": label}} for label, options in variants.items()]
    parts = log_mse(germany("districts", schemes=schemes).backtest).loc[list(variants)]
    table = pd.concat([ours, released.loc[["recommended"]].set_axis(["release 0.1"]), parts])
    header = ["", *(f"{times}: {h}" for times in ("ordinary", "all") for h in HORIZONS)]
    show(f"148 districts, {FIRST} to {LAST}: MSE of the log count × 10⁴", header,
         [(name, *figures(row)) for name, row in table.iterrows()])  # fmt: skip
    coverage(result, "districts")


def coverage(result, name):
    scores = result.coverage.query("scheme == 'recommended'").set_index(["level", "horizon"])
    rows = [
        (
            level,
            *(
                f"{100 * a:.1f} / {100 * b:.1f}"
                for a, b in part[["coverage_80", "coverage_95"]].to_numpy()
            ),
        )
        for level, part in scores.groupby("level", sort=False)
    ]
    past = result.backtest.query("scheme == 'recommended'")
    size = pd.qcut(past.groupby("unit")["actual"].mean(), 4, labels=False)
    inside = past["actual"].between(past["lo_80"], past["hi_80"])
    quarters = (
        inside.groupby([past["unit"].map(size).astype(int), past["horizon"]]).mean().unstack()
    )
    rows += [
        (f"units, quarter {n + 1} by size", *(f"{100 * v:.1f}" for v in row))
        for n, row in quarters.iterrows()
    ]
    then = past.astype({"period": str, "cutoff": str})
    inside_95 = past["actual"].between(past["lo_95"], past["hi_95"])
    both = pd.concat([inside, inside_95], axis=1)[is_ordinary(then)].groupby(past["horizon"]).mean()
    rows.append(("units, ordinary times", *(f"{a:.1f} / {b:.1f}" for a, b in 100 * both.values)))
    show(f"{name}: coverage of the 80 % / 95 % intervals", ["", *HORIZONS], rows)


def annual():
    """Real forecasts of the annual average, from each March and September."""
    outcomes, rows = None, []
    for cutoff in (LAST, *(f"{y}-{m:02}" for y in range(2017, 2025) for m in (3, 9))):
        config = {"extends": "germany", "panel": {"register": "districts"}, "as_of": cutoff}
        reach = 1 if cutoff == LAST else 9 if cutoff.endswith("03") else 15
        result = forecast(config, horizons=range(1, reach + 1))
        if outcomes is None:
            outcomes = result.history.groupby(result.history.index.year).mean()
            continue
        table = result.annual.query("level in ('unit', 'national') and year <= 2024")
        actual = [
            outcomes.at[y, u or "(total)"]
            for y, u in zip(table["year"], table["unit"], strict=True)
        ]
        lead = 12 * (table["year"] - int(cutoff[:4])) + 12 - int(cutoff[5:])
        rows.append(table.assign(actual=actual, lead=lead))
    table = pd.concat(rows)
    table["error"] = 100 * (table["forecast"] / table["actual"] - 1).abs()
    for level in (80, 95):
        table[level] = 100 * table["actual"].between(table[f"lo_{level}"], table[f"hi_{level}"])
    means = table.groupby(["level", "lead"])[["error", 80, 95]].mean().round(1)
    header = [
        "level",
        "months to the year's end",
        "mean absolute error, %",
        "within 80 %",
        "within 95 %",
    ]
    show("Annual averages, 2017 to 2024", header, means.reset_index().to_numpy())


def rates():
    from unitavg_cli.locations import data_dir

    official = pd.read_csv(data_dir() / "district_rates.csv", index_col=0)
    span = {"start": "2017", "end": "2019"}
    through = germany("districts", panel={"measure": "rate"}, backtest=span)
    names = through.forecasts.set_index("unit")["name"].drop_duplicates()
    direct = forecast({"extends": "monthly", "horizons": HORIZONS, "backtest": span})
    released = released_backtest(official, HORIZONS)
    rows = []
    for label, backtest in (
        ("through counts", through.backtest),
        ("from the rounded rates", direct.backtest),
        ("release 0.1", released),
    ):
        past = backtest.astype({"unit": str, "period": str}).query(
            "scheme == 'recommended' and period >= '2017'"
        )
        past = past[past["unit"].isin(names.index.drop("11000"))]
        actual = official.stack().reindex(zip(past["period"], past["unit"].map(names), strict=True))
        mse = ((past["forecast"] - actual.to_numpy()) ** 2).groupby(past["horizon"]).mean()
        rows.append((label, *(f"{value:.5f}" for value in mse)))
    show("Rates of the 147 districts outside Berlin, 2017 to 2019: MSE", ["", *HORIZONS], rows)


if __name__ == "__main__":
    districts()
    coverage(germany("kreise"), "Kreise")
    rates()
    annual()
