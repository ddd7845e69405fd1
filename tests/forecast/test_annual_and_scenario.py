import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from support import QUICK, contents, made_up, recommended, table

from unitavg import InputError, forecast

CONFIG = {"extends": "monthly", "panel": {"register": None}, "horizons": list(range(1, 16))}
SENSITIVITY = np.linspace(0.4, 1.6, 12)


def counts():
    """To 2017-09. Each unit follows a national cycle, by its SENSITIVITY."""
    cycle = np.random.default_rng(3).normal(0, 0.03, 93).cumsum()
    own = made_up(months=93).rename(columns=lambda name: f"in {name}") ** 0.2
    return (1e4 * own * np.exp(np.outer(cycle, SENSITIVITY))).round().sort_index(axis=1)


@pytest.fixture(scope="module")
def plain():
    return forecast(CONFIG, counts())


def test_an_annual_average_is_of_the_known_months_and_the_forecast_ones(plain):
    ahead = plain.published.pivot(index="period", columns="unit", values="forecast")
    path = pd.concat([counts(), ahead])
    means = path.groupby(path.index.str[:4].astype(int)).mean()
    units = plain.annual.query("level == 'unit'").set_index(["year", "unit"])
    assert_allclose(units["forecast"].unstack(), means.loc[[2017, 2018]])
    assert_allclose(units["previous_year"].unstack(), means.loc[[2016, 2017]])
    nation = plain.annual.query("level == 'national'")
    assert_allclose(nation["count"], means.loc[[2017, 2018]].sum(axis=1))
    bounds = plain.annual[["lo_95", "lo_80", "forecast", "hi_80", "hi_95"]]
    assert (bounds.diff(axis=1).iloc[:, 1:] > 0).all(axis=None)


def test_annual_bounds_lie_between_those_of_their_months(plain):
    def width(rows):
        return np.log(rows["hi_80"] / rows["lo_80"]).to_numpy()

    months = width(recommended(plain.aggregates))
    this_year, next_year = width(plain.annual.query("level == 'national'"))
    assert months[0] * 3 / 12 < this_year < months[2] * 3 / 12
    assert months[3] < next_year < months[14]


@pytest.mark.parametrize(("horizons", "years"), [(2, []), (3, [2017]), (14, [2017])])
def test_a_year_needs_the_horizons_to_its_end(horizons, years):
    result = forecast(CONFIG, counts(), horizons=range(1, horizons + 1))
    assert list(result.annual["year"].unique()) == years


def test_a_scenario_is_met_and_units_follow_as_they_have_before(plain):
    wanted = 1.1 * plain.annual.query("level == 'national'")["forecast"].iloc[1]
    result = forecast(CONFIG | {"scenario": {"annual": {2018: wanted}}}, counts())
    nation = result.annual.query("level == 'national' and year == 2018").iloc[0]
    assert nation["forecast"] == pytest.approx(wanted)
    moved = np.log(result.published["forecast"] / plain.published["forecast"])
    by_unit = moved[result.published["horizon"] == 9].to_numpy()
    order = np.argsort(made_up().columns.to_numpy())
    assert np.corrcoef(by_unit, SENSITIVITY[order])[0, 1] > 0.95
    for rows in (result.forecasts, result.aggregates, result.annual):
        assert set(rows["note"]) == {"conditional on a scenario"}
    pd.testing.assert_frame_equal(result.relative_mse, plain.relative_mse)


def test_a_given_month_has_no_national_uncertainty_left(plain):
    before = recommended(plain.aggregates, horizon=6).iloc[0]
    scenario = {"monthly": {"2018-03": 0.9 * before["forecast"]}}
    result = forecast(CONFIG | {"scenario": scenario}, counts())
    after = recommended(result.aggregates, horizon=6).iloc[0]
    assert_allclose(after[["lo_95", "forecast", "hi_95"]].tolist(), 0.9 * before["forecast"])
    halfway = (recommended(r.aggregates, horizon=3)["forecast"].item() for r in (result, plain))
    assert np.subtract(*halfway) == pytest.approx(-0.05 * before["forecast"])


@pytest.mark.parametrize(
    ("scenario", "cause"),
    [
        ({"annual": {2016: 1e5}}, "already run to 2017-09"),
        ({"annual": {2019: 1e5}}, "needs the horizons 16 to 27"),
        ({"annual": {2018: 2.9}}, "Write them in full"),
        ({"monthly": {2018: 1e5}}, "years go under 'annual'"),
        ({"annual": {2018: 6}, "measure": "rate"}, "give no rates"),
        ({}, "gives no path"),
    ],
)
def test_a_scenario_that_cannot_be_met_says_why(scenario, cause):
    with pytest.raises(InputError, match=cause):
        forecast(CONFIG | {"scenario": scenario, "schemes": ["no_change"]}, counts())


def test_a_scenario_stays_out_of_the_track_record(run):
    made_up().to_csv("rates.csv")
    command = ["forecast", "--config=monthly", "--data=rates.csv", "--output=out", *QUICK]
    assert "onditional" in run(*command, "--set=scenario.monthly={2015-01: 9.5}")
    nation = recommended(table("out/aggregates.csv"), level="national")
    assert nation["forecast"].item() == pytest.approx(9.5)
    assert not any("archive" in name for name in contents("out"))
