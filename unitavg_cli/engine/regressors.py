"""Turn the model's terms into regression samples."""

from dataclasses import dataclass

import numpy as np

from unitavg_cli.config.panel import ModelConfig
from unitavg_cli.errors import SettingError, listing
from unitavg_cli.notes import Notes
from unitavg_cli.numerics.arrays import Floats, Ints, complete, shift
from unitavg_cli.panel.panel import Panel
from unitavg_cli.timeseries.seasons import without_shocks
from unitavg_cli.timeseries.terms import Term


@dataclass(frozen=True)
class Design:
    """Row t of a unit's sample holds what is known at t, and last the outcome `horizon` later."""

    names: list[str]
    samples: Floats  # (N, T, p + 1)
    horizon: int

    @property
    def usable_rows(self) -> Ints:
        """Those that are complete for at least one unit."""
        return np.flatnonzero(complete(self.samples).any(axis=0))


@dataclass(frozen=True)
class Model:
    terms: list[Term]
    series: dict[str, Floats]  # each (N, T): what the terms and the outcome are made of
    observed: Floats  # (N, T): the units' own series, in logs if the model is, shocks and all
    season: int
    in_logs: bool
    in_changes: bool

    def design(self, horizon: int, notes: Notes) -> Design:
        columns: dict[str, Floats] = {}
        for term in self.terms:
            for name, column in term.columns(self.series[term.of], horizon, self.season).items():
                column = column[:, : self.observed.shape[1]]  # covariates run one period longer
                twins = [n for n, other in columns.items() if _same(column, other)]
                if not twins:
                    columns[name] = column
                elif name not in columns:
                    notes.notice(f"The regressor {name} equals {twins[0]} here, and drops out.")
        own = self.series["own"]
        outcome = shift(own, -horizon) - own if self.in_changes else shift(own, -horizon)
        return Design(list(columns), np.stack([*columns.values(), outcome], axis=-1), horizon)

    def as_data(self, modelled: Floats) -> Floats:
        """Back from logs, if any."""
        return np.exp(np.minimum(modelled, 700)) if self.in_logs else modelled


def build_model(panel: Panel, config: ModelConfig, notes: Notes) -> Model:
    available = panel.series | panel.covariates
    terms = [term for term in config.model if term.of in available]
    if absent := [term.of for term in config.model if term.of not in available]:
        notes.notice(
            f"This panel has no series for {listing(dict.fromkeys(absent))}: those terms drop out."
        )
    if not terms:
        raise SettingError("model", "no term is left for this panel. Add one, such as 'lag: own'.")

    outcome = config.outcome
    in_logs = panel.measure == "count" if outcome.log is None else outcome.log
    series = {}
    for name in dict.fromkeys(["own", *(term.of for term in terms)]):
        covariate = config.panel.covariates.get(name)
        logged = covariate.log if covariate else in_logs
        series[name] = _logarithm(available[name], name, notes) if logged else available[name]
    observed = series["own"]
    if outcome.shock_limit:
        for name in series.keys() - panel.covariates:
            series[name] = without_shocks(series[name], panel.season, outcome.shock_limit)
    return Model(terms, series, observed, panel.season, in_logs, outcome.change)


def _logarithm(values: Floats, name: str, notes: Notes) -> Floats:
    if count := (values <= 0).sum():
        notes.warn(
            f"{count} value(s) of the {name} series have no logarithm, and count as gaps. "
            "Set log: false for the outcome or the covariate to keep them."
        )
    return np.log(np.where(values > 0, values, np.nan))


def _same(left: Floats, right: Floats) -> bool:
    known = not np.isnan(left).all()
    return known and np.allclose(left, right, rtol=1e-12, atol=1e-14, equal_nan=True)
