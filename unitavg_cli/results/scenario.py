"""Forecasts that are conditional on a given path for the nation.

The nation's errors are taken to grow like a random walk, so the path nearest to the forecast that
meets the scenario is the forecast plus Σ A'(AΣA')⁻¹ times the gap, with Σ_hk = min(h, k) and the
rows of A the periods or annual means given. Each unit then moves by its loading on the nation.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from unitavg_cli.config.forecast import Scenario
from unitavg_cli.config.panel import Measure
from unitavg_cli.errors import SettingError, setting
from unitavg_cli.numerics.arrays import Floats, group_sums
from unitavg_cli.results.latest import Latest
from unitavg_cli.results.predictions import Predictions, Scale
from unitavg_cli.results.totals import Totals
from unitavg_cli.timeseries.structural import loadings

PLAUSIBLE = 3  # a path further than this factor from the forecast is taken for a slip


def conditioned(
    cases: list[Latest],
    backtests: Iterable[Predictions],
    scenario: Scenario,
    totals: Totals,
    scale: Scale,
    published: str,
) -> list[Latest]:
    """`cases` are the horizons of one window, and `backtests` the same with their past errors."""
    measure = scenario.measure or totals.panel.reported
    if measure not in totals.observed:
        raise SettingError("scenario.measure", f"the data give no {measure}s. Remove it.")
    nation = np.array([case.values(totals)[measure][:, totals.nation] for case in cases])
    if np.isnan(nation[:, cases[0].schemes.index(published)]).any():
        raise SettingError("scenario", "the nation has no whole forecast to start from. Remove it.")
    horizons = np.array([case.horizon for case in cases])
    conditions, wanted = _conditions(scenario, horizons, totals, measure)
    _check_size(conditions @ nation[:, cases[0].schemes.index(published)], wanted, measure)

    walk = np.minimum.outer(horizons, horizons).astype(float)
    gain = walk @ conditions.T @ np.linalg.inv(conditions @ walk @ conditions.T)
    path = nation + gain @ (wanted[:, None] - conditions @ nation)
    # What is left of the nation's own uncertainty at each horizon, as a share.
    left = np.sqrt(np.maximum(np.diag(walk - gain @ conditions @ walk) / horizons, 0)).round(6)

    history = scale.modelled(totals.observed[totals.panel.measure])
    beta = loadings(history[: totals.nation], history[totals.nation, None], totals.panel.season)[
        :, -1
    ]
    beta = np.maximum(beta, 0.1 * np.abs(beta).mean())  # no unit moves against the nation
    size = np.nan_to_num(totals.carried[:, -1]) if scale.in_logs else totals.panel.units.weights
    means = group_sums(totals.members * size, beta[:, None])[:, 0] / (
        totals.members @ size + 1e-300
    )
    follows = np.concatenate([beta, means]) / means[0]

    result = []
    for case, past, target, share in zip(cases, backtests, path, left, strict=True):
        errors = past.errors - (1 - share) * follows[:, None] * past.errors[:, totals.nation, None]
        bounded = Latest.of(replace(past, errors=errors), published)
        result.append(
            replace(bounded, unit_values=_moved(case, target, beta, totals, scale, measure))
        )
    return result


def _conditions(
    scenario: Scenario, horizons: np.ndarray, totals: Totals, measure: Measure
) -> tuple[Floats, Floats]:
    """A and y, such that the nation's path x meets the scenario if Ax = y."""
    panel, observed = totals.panel, totals.observed[measure][totals.nation]
    last, rows, wanted = len(panel.periods) - 1, [], []
    for section, given in (("annual", scenario.annual), ("monthly", scenario.monthly)):
        for period, value in given.items():
            key = f"scenario.{section}.{period}"
            first, end = (panel.position(period, key, is_start=s) - last for s in (True, False))
            steps = np.arange(first, end + 1)
            if len(steps) != (panel.season if section == "annual" else 1):
                raise SettingError(
                    key, "years go under 'annual', and single periods under 'monthly'."
                )
            if end < 1:
                raise SettingError(key, f"the data already run to {panel.periods[-1]}. Remove it.")
            if not np.isin(steps[steps > 0], horizons).all() or last + first < 0:
                raise SettingError(
                    key, f"needs the horizons {max(first, 1)} to {end}. Add them, or remove it."
                )
            rows.append(np.isin(horizons, steps) / len(steps))
            wanted.append(value - observed[last + steps[steps <= 0]].sum() / len(steps))
    if np.linalg.matrix_rank(np.array(rows)) < len(rows):
        raise SettingError("scenario", "gives a year's average and all its periods too. Keep one.")
    return np.array(rows), np.array(wanted)


def _check_size(forecast: Floats, wanted: Floats, measure: Measure) -> None:
    near = (wanted * PLAUSIBLE > forecast) & (wanted < PLAUSIBLE * forecast)
    if measure != "other" and not near.all():
        other = "count" if measure == "rate" else "rate"
        raise SettingError(
            "scenario",
            f"asks for {measure}s that are more than {PLAUSIBLE} times above or below the "
            f"forecast. Write them in full, like 2900000; if they are {other}s: "
            f"{setting('scenario.measure', other)}.",
        )


def _moved(
    case: Latest, target: Floats, beta: Floats, totals: Totals, scale: Scale, measure: Measure
) -> Floats:
    """The units' forecasts (S, N), moved along their loadings to add up to `target` (S,)."""
    start = scale.modelled(case.unit_values)

    def moved(step: Floats) -> Floats:
        return scale.as_data(start + step[:, None] * beta)

    def gap(step: Floats) -> Floats:
        return (
            replace(case, unit_values=moved(step)).values(totals)[measure][:, totals.nation]
            - target
        )

    step, nudge = np.zeros(len(target)), 1e-6 * (1 + np.abs(np.nan_to_num(start)).mean())
    for _ in range(8):  # Newton's method; the sum is smooth and nearly linear
        now = gap(step)
        step = step - now * nudge / (gap(step + nudge) - now)
    return moved(step)
