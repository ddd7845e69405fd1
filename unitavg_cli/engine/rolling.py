"""Run every window and horizon, and finish the forecasts: baselines, blends, intervals."""

from dataclasses import dataclass
from itertools import islice

import numpy as np

from unitavg_cli.averaging.schemes import BaseScheme, Scheme
from unitavg_cli.averaging.solvers import choose_solver
from unitavg_cli.config.choices import with_individual
from unitavg_cli.config.forecast import ForecastConfig, Window
from unitavg_cli.engine.cutoffs import Fitted, Method, SparseWeights, fit_batch
from unitavg_cli.engine.plan import cutoff_batches, with_priors
from unitavg_cli.engine.regressors import Design, Model
from unitavg_cli.errors import InputError, listing
from unitavg_cli.notes import Notes
from unitavg_cli.numerics.arrays import Floats, Mask, known_mean, shift
from unitavg_cli.panel.panel import Panel
from unitavg_cli.parallel import Workers
from unitavg_cli.timeseries.baselines import Baseline
from unitavg_cli.timeseries.blends import Blend
from unitavg_cli.timeseries.shrinkage import Shrinkage


@dataclass(frozen=True)
class Run:
    """One window and horizon, for N units at the panel's last C cutoffs. NaN: sat out."""

    window: Window
    horizon: int
    forecasts: dict[str, Floats]  # by scheme, each (N, C), on the model's scale
    actual: Floats  # (N, C), on the model's scale
    own_weight: dict[str, Floats]  # by weighting scheme, each (N,): means over the cutoffs
    effective_lenders: dict[str, Floats]  # likewise: 1 / Σ w²
    mean_absolute_t: dict[str, float]  # by regressor
    sparse_weights: list[SparseWeights]
    singular: Mask  # (N, C)

    @property
    def sat_out(self) -> Mask:
        return np.isnan(next(iter(self.forecasts.values())))


def run_windows(
    panel: Panel, model: Model, config: ForecastConfig, notes: Notes, workers: Workers
) -> list[Run]:
    schemes = with_individual(with_priors(config.schemes, panel.units))
    method = Method(
        [scheme for scheme in schemes if isinstance(scheme, Scheme | Shrinkage)],
        panel.units.attributes,
        choose_solver(config.solver),
        config.covariance,
        config.hac_lags,
        config.report.lenders,
    )
    designs = [model.design(horizon, notes) for horizon in sorted(config.horizons)]
    plan = [
        (window, design, cutoff_batches(design, window, method, config))
        for window in config.windows
        for design in designs
    ]
    done = workers.map(fit_batch, [task for *_, tasks in plan for task in tasks])
    runs = [
        _finish(list(islice(done, len(tasks))), window, design, method, schemes, model)
        for window, design, tasks in plan
    ]
    next(done, None)  # lets the workers shut down
    _report_sitting_out(runs, panel, notes)
    return runs


def _finish(
    parts: list[Fitted],
    window: Window,
    design: Design,
    method: Method,
    schemes: list[BaseScheme],
    model: Model,
) -> Run:
    def joined(field: str) -> Floats:
        """With the cutoffs last."""
        return np.moveaxis(np.concatenate([getattr(part, field) for part in parts]), 0, -1)

    fitted, horizon = joined("forecasts"), design.horizon
    cutoffs = slice(-fitted.shape[-1], None)
    if model.in_changes:
        fitted += model.observed[:, cutoffs]
    sat_out = np.isnan(fitted[0])
    actual = shift(model.observed, -horizon)[:, cutoffs]

    forecasts = {scheme.title: f for scheme, f in zip(method.schemes, fitted, strict=True)}
    for scheme in schemes:
        if isinstance(scheme, Baseline):
            naive = scheme.forecasts(model.observed, horizon, model.season)[:, cutoffs]
            forecasts[scheme.title] = np.where(sat_out, np.nan, naive)
        elif isinstance(scheme, Blend):
            members = np.array([forecasts[title] for title in scheme.of])
            forecasts[scheme.title] = scheme.forecasts(members, actual, horizon)

    def means(values: Floats) -> dict[str, Floats]:
        pairs = zip(method.schemes, known_mean(values, axis=-1), strict=True)
        return {scheme.title: mean for scheme, mean in pairs if isinstance(scheme, Scheme)}

    mean_t = joined("t_sum").sum(axis=1) / max((~sat_out).sum(), 1)
    return Run(
        window=window,
        horizon=horizon,
        forecasts={scheme.title: forecasts[scheme.title] for scheme in schemes},
        actual=actual,
        own_weight=means(joined("own_weight")),
        effective_lenders=means(1 / joined("concentration")),
        mean_absolute_t=dict(zip(design.names, mean_t.tolist(), strict=True)),
        sparse_weights=parts[-1].sparse_weights,
        singular=joined("singular").astype(bool),
    )


def _report_sitting_out(runs: list[Run], panel: Panel, notes: Notes) -> None:
    missed = np.sum([run.sat_out.sum(axis=1) for run in runs], axis=0)
    singular = np.any([run.singular.any(axis=1) for run in runs], axis=0)
    without_forecast = np.all([run.sat_out[:, -1] for run in runs], axis=0)
    if without_forecast.all():
        cause = "each has a gap in its window. Fill it, or use an expanding window"
        if any(run.singular[:, -1].any() for run in runs):
            cause = "the series are constant or the model's terms collinear. Remove a term"
        raise InputError(f"No unit can be forecast from {panel.periods[-1]}: {cause}.")
    if missed.any():
        total = sum(run.actual.shape[1] for run in runs)
        named = (
            f"{panel.units.describe(unit)} ("
            f"{'constant series or singular fit' if singular[unit] else 'missing data'}, "
            f"{missed[unit]} of {total} windows{', no forecast' if without_forecast[unit] else ''})"
            for unit in np.flatnonzero(missed).tolist()
        )
        notes.warn(
            f"{(missed > 0).sum()} unit(s) sat out, as target and as lender: "
            f"{listing(named, len(missed))}."
        )
