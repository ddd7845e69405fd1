"""A run on the data's scale, for every region, with fallbacks and intervals."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from unitavg_cli.config.forecast import Backtest, Window
from unitavg_cli.config.panel import Measure
from unitavg_cli.engine.rolling import Run
from unitavg_cli.numerics.arrays import Floats, Ints, Mask, known_mean, logarithm
from unitavg_cli.results.totals import Totals
from unitavg_cli.timeseries.gaps import moved_alike
from unitavg_cli.timeseries.intervals import LEVELS, half_widths

BOUNDS = [f"{side}_{level}" for level in LEVELS for side in ("lo", "hi")]


@dataclass(frozen=True)
class Scale:
    """Between the data's scale and the model's, on which errors and intervals are symmetric."""

    in_logs: bool
    measure: Measure

    def modelled(self, values: Floats) -> Floats:
        return logarithm(values) if self.in_logs else values

    def as_data(self, modelled: Floats) -> Floats:
        """A rate or a count is never below 0."""
        if self.in_logs:
            return np.exp(np.minimum(modelled, 700))
        return modelled if self.measure == "other" else np.maximum(modelled, 0)

    def bounds(self, forecast: Floats, half_widths: Floats) -> dict[str, Floats]:
        centre = self.modelled(forecast)
        ends = (self.as_data(centre + sign * width) for width in half_widths for sign in (-1, 1))
        return dict(zip(BOUNDS, ends, strict=True))

    def half_widths(self, errors: Floats, horizon: int, units: int) -> Floats:
        """(levels, S, R, C). A unit without a record of its own gets the units' mean width."""
        widths = half_widths(errors, horizon, units)
        own = widths[:, :, :units]
        lacking = np.isnan(own[0])
        if (self.in_logs or self.measure == "rate") and (
            lacking.any(axis=1) != lacking.all(axis=1)
        ).any():
            own[:] = np.where(lacking, known_mean(own, axis=2)[:, :, None], own)
        return widths


@dataclass(frozen=True)
class Predictions:
    """S schemes, the first of them the individual estimator; R regions; C cutoffs."""

    window: Window
    horizon: int
    schemes: list[str]
    cutoffs: Ints  # (C,): positions in the panel
    scale: Scale
    unit_values: Floats  # (S, N, C), in the modelled measure
    fallback: Mask  # (S, N, C): the scheme has no forecast, so the unit moves with the others
    forecast: Floats  # (S, R, C), in the reported measure
    actual: Floats  # (R, C)
    errors: Floats  # (S, R, C), on the model's scale, as they were known at the time
    scored: Mask  # (R, C): in the backtest's range, and known for every scheme

    @property
    def units(self) -> slice:
        return slice(self.fallback.shape[1])

    @cached_property
    def half_widths(self) -> Floats:
        """(levels, S, R, C)."""
        return self.scale.half_widths(self.errors, self.horizon, self.units.stop)

    @cached_property
    def bounds(self) -> dict[str, Floats]:
        return self.scale.bounds(self.forecast, self.half_widths)


def predict(run: Run, totals: Totals, scale: Scale, backtest: Backtest) -> Predictions:
    panel, horizon, units = totals.panel, run.horizon, slice(totals.nation)
    cutoffs = np.arange(len(panel.periods))[-run.forecasts.shape[-1] :]
    values = scale.as_data(run.forecasts)
    lacking = np.isnan(values)
    if lacking.any():
        moved = moved_alike(totals.carried[:, cutoffs], values, panel.measure == "count")
        values = np.where(
            lacking, moved if scale.measure == "other" else np.maximum(moved, 0), values
        )
    forecasts = totals.forecasts(values, cutoffs, horizon)

    then = totals.outcomes(cutoffs, horizon, at_the_time=True)
    errors = scale.modelled(forecasts[panel.reported]) - scale.modelled(then[panel.reported])
    if panel.reported != panel.measure and scale.in_logs:
        # Where the rates do not reach back, their errors are nearly those of the counts.
        of_counts = scale.modelled(forecasts[panel.measure]) - scale.modelled(then[panel.measure])
        errors = np.where(np.isnan(errors), of_counts, errors)
    errors[:, units][lacking] = np.nan

    actual = totals.outcomes(cutoffs, horizon, at_the_time=False)[panel.reported]
    able = ~np.isnan(errors).all(
        axis=(1, 2)
    )  # a scheme that never forecasts spoils no other's score
    scored = ~np.isnan((errors + forecasts[panel.reported])[able].sum(axis=0) - actual) & able.any()
    if backtest.start:
        scored &= cutoffs + horizon >= panel.position(
            backtest.start, "backtest.start", is_start=True
        )
    if backtest.end:
        scored &= cutoffs + horizon <= panel.position(backtest.end, "backtest.end", is_start=False)
    return Predictions(
        window=run.window,
        horizon=horizon,
        schemes=run.schemes,
        cutoffs=cutoffs,
        scale=scale,
        unit_values=values,
        fallback=lacking & ~np.isnan(values),
        forecast=forecasts[panel.reported],
        actual=actual,
        errors=errors,
        scored=scored,
    )
