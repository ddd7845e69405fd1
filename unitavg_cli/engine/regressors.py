"""Turn the model's terms into regression samples."""

from collections.abc import Container
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from unitavg_cli.config.panel_keys import ModelConfig
from unitavg_cli.errors import SettingError, listing
from unitavg_cli.helpers.notes import Notes
from unitavg_cli.nation.following import Followers
from unitavg_cli.numerics.arrays import Floats, Ints, Mask, complete, logarithm, shift
from unitavg_cli.panel.panel import Panel
from unitavg_cli.regions.school_holidays import holiday_progress
from unitavg_cli.timeseries import gaps, shocks
from unitavg_cli.timeseries.baselines import Odds, OwnSeries
from unitavg_cli.timeseries.scales import Link, Scale
from unitavg_cli.timeseries.terms import Regressors, Term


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
    own: OwnSeries
    scale: Scale
    followers: Followers  # the units and their total, on the data's scale
    in_changes: bool
    is_blank: Mask  # (T,): no unit has a value, and the model sees bridged ones
    first_cutoff: int  # before it, the series hold what was only known later

    def design(self, horizon: int, notes: Notes) -> Design:
        columns: dict[str, Floats] = {}
        own = self.series["own"]
        for regressors in self._regressors:
            for name, column in regressors(horizon).items():
                column = column[:, : own.shape[1]]  # covariates run one period longer
                twins = [n for n, other in columns.items() if _same(column, other)]
                if not twins:
                    columns[name] = column
                elif name not in columns:
                    notes.notice(f"The regressor {name} equals {twins[0]} here, and drops out.")
        outcome = shift(own, -horizon) - own if self.in_changes else shift(own, -horizon)
        return Design(list(columns), np.stack([*columns.values(), outcome], axis=-1), horizon)

    def regressors_of(self, series: Container[str], horizon: int) -> list[str]:
        """The names of those that are made from these series."""
        pairs = zip(self.terms, self._regressors, strict=True)
        return [name for term, found in pairs if term.of in series for name in found(horizon)]

    def term_of(self, regressor: str, horizon: int) -> Term:
        pairs = zip(self.terms, self._regressors, strict=True)
        return next(term for term, found in pairs if regressor in found(horizon))

    def trend_regressors(self, names: list[str], horizon: int) -> Floats:
        """The latest ones (N, p), with the season taken out of the seasonal terms."""
        season, last, columns = self.own.season, len(self.is_blank) - 1, {}
        for term, regressors in zip(self.terms, self._regressors, strict=True):
            span = season if term.is_seasonal else horizon
            for name, column in regressors(span).items():
                columns[name] = column[:, last] * horizon / span
        return np.column_stack([columns[name] for name in names])

    @cached_property
    def _regressors(self) -> list[Regressors]:
        return [term.regressors(self.series[term.of], self.own.season) for term in self.terms]


def build_model(panel: Panel, config: ModelConfig, notes: Notes, calendar: int = 0) -> Model:
    """With a `calendar`, the school holidays are looked up for so many periods ahead."""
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
    blank = gaps.blank_periods(panel.values)
    if len(blank):
        notes.warn(
            f"No unit has a value for {listing(panel.periods[blank])}. The model sees values on "
            "the seasonal path between the neighbouring periods; they are not scored.",
            about=(f"no values for {period}" for period in panel.periods[blank]),
            once=True,
        )
        # A bulletin compares with last year, and no further back.
        if len(recent := blank[blank >= len(panel.periods) - 2 * panel.season]):
            notes.caveat("blank", periods=panel.periods[recent])
    series = {}
    for name in dict.fromkeys(["own", *(term.of for term in terms)]):
        values, covariate = available[name], config.panel.covariates.get(name)
        if covariate.log if covariate else in_logs:
            values = _logarithm(values, name, not covariate and panel.measure == "count", notes)
        series[name] = values if covariate else gaps.bridged(values, blank, panel.season)
    observed, scale, first_cutoff = series["own"], Scale(in_logs, panel.measure), 0

    def tamed(values: Floats) -> Floats:
        nonlocal first_cutoff
        if not (limit := outcome.shock_limit):
            return values
        if shocks.has_early_upheaval(values, panel.season, limit):
            first_cutoff = shocks.judged_at(panel.season)
        return shocks.without_shocks(values, panel.season, limit)

    for name in series.keys() - panel.covariates:
        series[name] = tamed(series[name])
    link = Link.of(panel.values, scale)
    odds = Odds(link, tamed(link(observed))) if panel.measure == "rate" and not in_logs else None
    own = OwnSeries(observed, series["own"], panel.season, _holidays(panel, calendar, notes), odds)
    is_blank = np.isin(np.arange(len(panel.periods)), blank)
    followers = Followers(panel.values, panel.total, panel.unit_weights, link, panel.season)
    return Model(terms, series, own, scale, followers, outcome.change, is_blank, first_cutoff)


def _holidays(panel: Panel, ahead: int, notes: Notes) -> Floats | None:
    if not ahead or panel.season != 12 or (states := panel.units.states) is None:
        return None
    months = pd.period_range(panel.periods[0], panel.periods[-1] + ahead)
    progress = holiday_progress(states, months)
    if progress is not None and len(
        unknown := np.flatnonzero(np.isnan(progress[0, :, -ahead:]).all(axis=0))
    ):
        notes.warn(
            f"The school holidays of {months[-ahead:][unknown][0].year} are not known, so the "
            "forecast takes them to fall as usual. Upgrade the package 'holidays'."
        )
        notes.caveat("holidays")
    return progress


def _logarithm(values: Floats, name: str, are_counts: bool, notes: Notes) -> Floats:
    if are_counts:
        return logarithm(values)
    if count := (values <= 0).sum():
        notes.warn(
            f"{count} value(s) of the {name} series have no logarithm, and count as gaps. "
            "Set log: false for the outcome or the covariate to keep them.",
            once=True,
        )
    return np.log(np.where(values > 0, values, np.nan))


def _same(left: Floats, right: Floats) -> bool:
    def agree(part: slice) -> bool:
        return np.allclose(left[:, part], right[:, part], rtol=1e-12, atol=1e-14, equal_nan=True)

    # The last period tells most pairs apart at once.
    return agree(slice(-1, None)) and agree(slice(None)) and not np.isnan(left).all()
