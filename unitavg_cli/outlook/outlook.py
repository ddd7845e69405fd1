"""The forecasts from the last cutoff, at all horizons, with their joint distribution."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from unitavg_cli.config.forecast_keys import Window
from unitavg_cli.config.panel_keys import Measure
from unitavg_cli.distribution.joint import Joint
from unitavg_cli.distribution.sizes import Sizes
from unitavg_cli.distribution.spread import Spread, bound_probabilities
from unitavg_cli.numerics.arrays import Floats, Ints, Mask, last_periods, ratio
from unitavg_cli.outlook.predictions import Predictions
from unitavg_cli.outlook.totals import ByMeasure, Totals
from unitavg_cli.timeseries.scales import Link, possible


@dataclass(frozen=True)
class Outlook:
    """Of one window and scheme, for N units, R regions and H horizons."""

    window: Window
    scheme: str
    totals: Totals
    link: Link
    unit_values: Floats  # (N, H), in the modelled measure
    adjusted: Floats  # (N, H): the same, without the season's and the calendar's change
    fallback: Mask  # (N, H)
    errors: Joint

    @property
    def horizons(self) -> Ints:
        return self.errors.horizons

    @property
    def periods(self) -> list[str]:
        return [str(self.totals.panel.periods[-1] + horizon) for horizon in self.horizons.tolist()]

    @cached_property
    def values(self) -> ByMeasure:
        """(R, H)."""
        return self.added_up(self.unit_values)

    def added_up(self, unit_values: Floats) -> ByMeasure:
        """(R, H), from the units' values (N, H)."""
        return _side_by_side(
            [
                self.totals.forecasts(values[:, None], self.totals.last, int(horizon))
                for values, horizon in zip(unit_values.T, self.horizons, strict=True)
            ]
        )

    @cached_property
    def factors(self) -> ByMeasure:
        """From the modelled measure to each (R, H)."""
        totals = self.totals
        return _side_by_side([totals.factors(totals.last, int(h)) for h in self.horizons])

    def bounds(self, measure: Measure, levels: Sequence[float]) -> dict[str, Floats]:
        """(R, H)."""
        centre = self.values[self.totals.panel.measure]
        return {
            name: self._in(measure, self._by_horizon.bound(centre, self.link, probability))
            for name, probability in bound_probabilities(levels).items()
        }

    def quantile(self, measure: Measure, probability: float) -> Floats:
        """(R, H)."""
        centre = self.values[self.totals.panel.measure]
        return self._in(measure, self._by_horizon.quantile(centre, self.link, probability))

    @property
    def years(self) -> dict[int, int]:
        """Those that the horizons cover to their end, each with the horizon of its last period."""
        panel, season = self.totals.panel, self.totals.panel.season
        reach = next(h for h in range(len(self.horizons) + 1) if h + 1 not in self.horizons)
        first = season - (panel.periods[-1].ordinal + 1) % season
        return {(panel.periods[-1] + end).year: end for end in range(first, reach + 1, season)}

    def annual_mean(self, measure: Measure, end: int, ahead: Floats | None = None) -> Floats:
        """Of the year up to the horizon `end` (R,): the known periods, and the rest's values
        `ahead` (R, H), by default the forecasts."""
        season = self.totals.panel.season
        known = last_periods(self.totals.observed[measure], 2 * season)
        path = np.concatenate([known, self.values[measure] if ahead is None else ahead], axis=1)
        mean: Floats = path[:, season + end : 2 * season + end].mean(axis=1)
        return mean

    def annual_quantile(self, measure: Measure, end: int, probability: float) -> Floats:
        """(R,). All periods to come take the step that their mean error has at this quantile."""
        centre = self.values[self.totals.panel.measure]
        sizes = np.where(self.in_year(end), self.factors[measure] * self.link.slope(centre), 0)
        spread = self.errors.of_means(ratio(sizes, sizes.sum(axis=1, keepdims=True)))
        moved = self.link.moved(centre, spread.step(probability)[:, None])
        return self.annual_mean(measure, end, self._in(measure, moved))

    def in_year(self, end: int) -> Mask:
        """Which horizons lie in the year that ends with the horizon `end`."""
        return (end - self.totals.panel.season < self.horizons) & (self.horizons <= end)

    @cached_property
    def _by_horizon(self) -> Spread:
        return self.errors.by_horizon()

    def _in(self, measure: Measure, modelled: Floats) -> Floats:
        return possible(self.factors[measure] * modelled, measure)


@dataclass(frozen=True)
class Latest:
    """What the outlooks need of one window and horizon, for S schemes."""

    window: Window
    horizon: int
    unit_values: Floats  # (S, N)
    adjusted: Floats  # (S, N)
    fallback: Mask  # (S, N)
    common: Floats  # (S,)
    own: Floats  # (S, R)
    skew: float

    @classmethod
    def of(cls, predictions: Predictions) -> "Latest":
        spread, sizes, fallback = predictions.spread, predictions.sizes, predictions.fallback
        own = sizes.with_fallbacks(spread.own[..., -1], fallback[..., -1], predictions.horizon)
        return cls(
            window=predictions.window,
            horizon=predictions.horizon,
            unit_values=predictions.unit_values[..., -1].copy(),
            adjusted=predictions.adjusted,
            fallback=fallback[..., -1].copy(),
            common=spread.common[:, predictions.totals.nation, -1].copy(),
            own=own,
            skew=float(spread.skew),
        )


def outlooks(
    cases: list[Latest], schemes: list[str], totals: Totals, sizes: Sizes
) -> list[Outlook]:
    """For each window in turn, one for each scheme."""
    found = []
    for window in dict.fromkeys(case.window for case in cases):
        own = [case for case in cases if case.window == window]
        for index, scheme in enumerate(schemes):
            errors = Joint(
                horizons=np.array([case.horizon for case in own]),
                loadings=sizes.loadings[:, -1],
                common=np.array([case.common[index] for case in own]),
                own=np.column_stack([case.own[index] for case in own]),
                skew=np.array([case.skew for case in own]),
            )
            outlook = Outlook(
                window=window,
                scheme=scheme,
                totals=totals,
                link=sizes.units.link,
                unit_values=np.column_stack([case.unit_values[index] for case in own]),
                adjusted=np.column_stack([case.adjusted[index] for case in own]),
                fallback=np.column_stack([case.fallback[index] for case in own]),
                errors=errors,
            )
            found.append(outlook)
    return found


def _side_by_side(columns: list[ByMeasure]) -> ByMeasure:
    return {measure: np.hstack([column[measure] for column in columns]) for measure in columns[0]}
