import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import t

from unitavg_cli.config.registry import TERMS
from unitavg_cli.timeseries.aggregate import aggregate, fill_from
from unitavg_cli.timeseries.blends import Combination, Selection
from unitavg_cli.timeseries.intervals import half_widths
from unitavg_cli.timeseries.shocks import without_shocks
from unitavg_cli.timeseries.terms import LastYear, SeasonalMean, Surprise

NAN = np.nan


def walks(shape=(6, 80)):
    return np.random.default_rng(0).normal(size=shape).cumsum(axis=-1)


@pytest.mark.parametrize("horizon", [1, 5, 12])
@pytest.mark.parametrize(
    "term",
    [*(kind() for kind in TERMS.values()), SeasonalMean(factors=2), Surprise(span=3, lags=[1, 4])],
)
def test_terms_use_nothing_later(term, horizon):
    early, whole = (term.regressors(series, 12)(horizon) for series in (walks()[:, :50], walks()))
    for name, column in early.items():
        assert np.isfinite(column[:, -1]).all()
        assert_array_equal(column, whole[name][:, :50])


def test_seasonal_terms_as_worked_out_on_paper():
    series = np.array([[0.0, 1, 3, 6, 10, 15]])  # changes 1 to 5, in a year of two periods

    def latest(term, horizon):
        return next(iter(term.regressors(series, 2)(horizon).values()))[0, -1]

    assert latest(SeasonalMean(decay=0.5), 1) == pytest.approx((4 + 0.5 * 2) / 1.5)
    assert latest(Surprise(decay=0.5), 1) == pytest.approx(5 - (3 + 0.5 * 1) / 1.5)
    assert [latest(LastYear(), horizon) for horizon in (1, 2, 3)] == [4, 9, 13]


def test_a_shock_is_cut_and_calm_is_left_alone():
    calm = walks()
    shocked = calm + 100 * (np.arange(80) >= 50)
    assert_array_equal(without_shocks(calm, 12, 20), calm)
    assert np.abs(np.diff(without_shocks(shocked, 12, 3))).max() < 8
    assert_array_equal(without_shocks(shocked, 12, 3)[:, :50], without_shocks(calm[:, :50], 12, 3))


def test_a_group_does_not_jump_when_a_member_is_missing():
    members = np.array([[[1.0, 2, 3, 4], [11, NAN, NAN, 12]], [[1, 2, 3, 4], [NAN, NAN, 50, 53]]])
    assert_allclose(aggregate(members, np.ones((2, 2))), [[6, 7, 8, 8], [1, 2, 3, 5]])
    assert_allclose(aggregate(members[:1], None), [[12, 24, 36, 16]])
    assert_allclose(fill_from(np.array([NAN, 5, NAN]), np.array([1.0, 2, 4]), False), [1, 5, 7])


@pytest.mark.parametrize("horizon", [1, 4])
def test_intervals_cover_units_of_any_scale(horizon):
    random, sizes = np.random.default_rng(2), np.geomspace(1, 100, 200)[:, None]
    errors = random.standard_t(5, (200, 240)) * sizes
    widths = half_widths(errors[None], horizon)[:, 0]
    covered = (np.abs(errors) <= widths)[..., 80:].reshape(2, 4, -1).mean(axis=2)
    assert_allclose(covered, np.repeat([[0.8], [0.95]], 4, axis=1), atol=0.02)
    alike = half_widths((errors / sizes)[None], horizon)[:, 0] * sizes
    assert_allclose(alike[..., 80:], widths[..., 80:], rtol=0.04)
    errors[:, 60 - horizon + 1 :] = 99  # not yet known at cutoff 60
    assert_array_equal(half_widths(errors[None], horizon)[:, 0][..., :61], widths[..., :61])


def test_a_first_error_near_0_gives_no_interval_near_0():
    errors = np.ones((1, 50, 9))
    errors[0, 0], errors[0, 1] = 1e-16, 4
    widths = half_widths(errors, 1)[0, 0]
    assert_allclose(widths[:2, 1] / widths[2, 1], [np.sqrt(0.1), 2])
    assert widths[1, -1] / widths[2, -1] == pytest.approx(4)


def test_a_short_record_widens_the_intervals_to_students_t():
    errors = np.resize([1.0, -1], (1, 50, 25))
    freedom = 4 + 13 / 12  # at the last cutoff 13 errors are known, and 12 in a row overlap
    expected = t.ppf([0.9, 0.975], freedom) * [1.05, 1.25]
    assert_allclose(half_widths(errors, 12)[:, 0, 0, -1], expected)


def test_blends_follow_the_errors_known_at_the_cutoff():
    members, actual = np.array([np.full((1, 4), 1.0), np.full((1, 4), 2.0)]), np.zeros((1, 4))
    assert_allclose(Selection(of=["a", "b"]).forecasts(members, actual, 2), [[1.5, 1.5, 1, 1]])
    by_mse = Combination(of=["a", "b"], weights="inverse_mse").forecasts(members, actual, 1)
    assert_allclose(by_mse, [[1.5, 1.2, 1.2, 1.2]])
