"""Run every window and horizon."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, groupby

import numpy as np

from unitavg_cli.averaging.estimator import Estimator
from unitavg_cli.averaging.schemes import BaseScheme, Scheme
from unitavg_cli.averaging.solvers import choose_solver
from unitavg_cli.config.choices import with_individual
from unitavg_cli.config.forecast_keys import ForecastConfig, Window
from unitavg_cli.engine.cutoffs import CutoffBatch, Fitted, Method, SparseWeights, fit_batch
from unitavg_cli.engine.finishing import Finisher
from unitavg_cli.engine.plan import Case, cutoff_batches, plan_cases, with_priors
from unitavg_cli.engine.regressors import Model
from unitavg_cli.errors import InputError, listing
from unitavg_cli.helpers.notes import Notes
from unitavg_cli.helpers.parallel import Workers
from unitavg_cli.nation.step import IndicatorUse
from unitavg_cli.numerics.arrays import Floats, Mask, complete, known_mean
from unitavg_cli.panel.national import TOO_OLD
from unitavg_cli.panel.panel import Panel
from unitavg_cli.panel.quality import gaps
from unitavg_cli.timeseries.shrinkage import Shrinkage

SAMPLED_UNITS = 25


@dataclass(frozen=True)
class Run:
    """One window and horizon, for N units at the panel's last C cutoffs. NaN: sat out."""

    window: Window
    horizon: int
    schemes: list[str]  # the individual estimator first
    forecasts: Floats  # (S, N, C), on the model's scale
    adjusted: Floats  # (S, N): the last of them, without the season's and the calendar's change
    indicators: dict[str, dict[str, IndicatorUse]]  # by scheme and name, at the last cutoff
    own_weight: dict[str, Floats]  # by weighting scheme, each (N,): means over the cutoffs
    effective_lenders: dict[str, Floats]  # likewise
    mean_absolute_t: dict[str, float]  # by regressor
    mean_t: dict[str, float]
    weights: list[SparseWeights]
    singular: Mask  # (N, C)
    # The same without the indicators that have lapsed, whose help today's bounds must not count on.
    without_lapsed: "Run | None" = None

    @property
    def sat_out(self) -> Mask:
        missing: Mask = np.isnan(self.forecasts[0])
        return missing


def run_windows(
    panel: Panel, model: Model, config: ForecastConfig, notes: Notes, workers: Workers
) -> Iterator[Run]:
    """Each run comes as soon as it is done, while the workers go on with the next."""
    schemes = with_individual(with_priors(config.schemes, panel.units))
    weighing = [scheme for scheme in schemes if isinstance(scheme, Scheme)]
    method = Method(
        Estimator(weighing, panel.units.attributes, choose_solver(config.solver)),
        [scheme for scheme in schemes if isinstance(scheme, Shrinkage)],
        config.covariance,
        config.hac_lags,
        config.report.lenders,
    )
    cases = plan_cases(panel, model, config, notes)

    def batches() -> Iterator[CutoffBatch]:
        """Each horizon's samples are built when their turn comes, so that few are held at once."""
        return chain.from_iterable(cutoff_batches(case, model, method) for case in cases)

    owners = [case for case in cases for _ in case.batch_starts]
    pairs = len(panel.units) * (len(panel.units) + 300) * sum(case.cutoffs for case in cases)
    done = zip(owners, workers.sized_for(pairs).map(fit_batch, batches(), len(owners)), strict=True)
    runs, finisher = [], Finisher(panel, model, config)
    current = [indicator for indicator in panel.indicators if indicator.fault != TOO_OLD]
    as_of_today = Finisher(replace(panel, indicators=current), model, config)
    for case, parts in groupby(done, key=lambda pair: pair[0]):
        fitted = Fitted.joined([part for _, part in parts])
        run = _run(fitted, case, method, schemes, finisher)
        if len(current) < len(panel.indicators):
            run = replace(run, without_lapsed=_run(fitted, case, method, schemes, as_of_today))
        runs.append(run)
        yield runs[-1]
    _report_sitting_out(runs, panel, model, notes)


def _run(
    fitted: Fitted, case: Case, method: Method, schemes: list[BaseScheme], finisher: Finisher
) -> Run:
    made = finisher.finish(fitted, method.titles, schemes, case)
    wholes = [made[scheme.title].whole for scheme in schemes]

    def means(values: Floats) -> dict[str, Floats]:
        return dict(zip(method.titles, known_mean(values, axis=0), strict=False))

    absolute_t, signed_t = fitted.t_sums.sum(axis=0) / max(
        (~np.isnan(fitted.own_weight[:, 0])).sum(), 1
    )
    return Run(
        window=case.window,
        horizon=case.horizon,
        schemes=[scheme.title for scheme in schemes],
        forecasts=np.array([whole.forecasts for whole in wholes]),
        adjusted=np.array([finisher.model.own.observed[:, -1] + w.trend[:, 0] for w in wholes]),
        indicators={title: scheme.indicators for title, scheme in made.items()},
        own_weight=means(fitted.own_weight),
        effective_lenders=means(fitted.effective_lenders),
        mean_absolute_t=dict(zip(case.regressors, absolute_t.tolist(), strict=True)),
        mean_t=dict(zip(case.regressors, signed_t.tolist(), strict=True)),
        weights=fitted.weights,
        singular=fitted.singular.T,
    )


def _report_sitting_out(runs: list[Run], panel: Panel, model: Model, notes: Notes) -> None:
    if all(run.sat_out[:, -1].all() for run in runs):
        cause = "each has a gap in its window. Fill it, or use an expanding window"
        if any(run.singular[:, -1].any() for run in runs):
            cause = _why_singular(model, runs[0].horizon)
        raise InputError(f"No unit can be forecast from {panel.periods[-1]}: {cause}.")
    observed = [run.sat_out[:, ~model.is_blank[-run.sat_out.shape[1] :]] for run in runs]
    missed = np.sum([sat_out.sum(axis=1) for sat_out in observed], axis=0)
    if not missed.any():
        return
    singular = np.any([run.singular.any(axis=1) for run in runs], axis=0)
    units, total = np.flatnonzero(missed).tolist(), sum(sat_out.shape[1] for sat_out in observed)
    causes = ["constant series or singular fit" if singular[u] else "missing data" for u in units]
    named = (
        f"{panel.units.describe(unit)} ({cause}, {missed[unit]} of {total} windows)"
        for unit, cause in zip(units, causes, strict=True)
    )
    by_name = Counter(gaps(panel)["unit"])
    gap_counts = {unit: by_name[panel.units.describe(unit)] for unit in units}
    counted = listing(f"{count} for {cause}" for cause, count in Counter(causes).items())
    notes.warn(
        f"{len(units)} unit(s) sat out some windows, as target and as lender ({counted}): "
        f"{listing(named, 4)}.",
        about=(
            f"{panel.units.ids[unit]} sat out: {cause}, {gap_counts[unit]} gap(s)"
            for unit, cause in zip(units, causes, strict=True)
        ),
        once=True,
    )


def _why_singular(model: Model, horizon: int) -> str:
    """Names the first regressor that, in most units, the earlier ones determine."""
    design = model.design(horizon, Notes())
    samples = [rows[complete(rows), :-1] for rows in design.samples[:SAMPLED_UNITS]]
    if all(np.nanmax(own) == np.nanmin(own) for own in model.series["own"][:SAMPLED_UNITS]):
        return "the series are constant. Check the data"
    for count, name in enumerate(design.names, 1):
        ranks = [np.linalg.matrix_rank(rows[:, :count]) for rows in samples if len(rows)]
        if np.median(ranks) < count:
            term = model.term_of(name, horizon)
            return (
                f"the term '{term.name}: {term.of}' gives a regressor, {name}, that is constant or "
                "collinear with those before it. Remove that term from 'model'"
            )
    return "the series are constant or the model's terms collinear in the window. Remove a term"
