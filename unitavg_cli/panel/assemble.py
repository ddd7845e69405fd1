"""Build the Panel from what was read."""

import numpy as np
import pandas as pd

from unitavg_cli.config.panel import PanelConfig
from unitavg_cli.errors import InputError, SettingError, listing
from unitavg_cli.notes import Notes
from unitavg_cli.numerics.arrays import Floats
from unitavg_cli.panel.adjustment import seasonally_adjusted
from unitavg_cli.panel.panel import Panel, Provenance, setting_month
from unitavg_cli.panel.shared_series import shared_series
from unitavg_cli.panel.units import Units
from unitavg_cli.reading.dataset import Dataset
from unitavg_cli.reading.merge import Observations
from unitavg_cli.reading.periods import Stamp

BA_CREDIT = "© Statistik der Bundesagentur für Arbeit"


def assemble(
    dataset: Dataset, settings: PanelConfig, notes: Notes, as_of: str | None = None
) -> Panel:
    outcome = dataset.outcome
    report_unknown(outcome, settings, notes)
    start = _month(outcome, settings.start, "panel.start", is_start=True)
    end = _month(outcome, as_of, "as_of", is_start=False)
    values = outcome.values.loc[:, start:end]
    own = of_kind(values, "unit").dropna(how="all").sort_index()
    if own.empty:
        raise InputError(
            f"{outcome.sources[0].grid.name}: no unit has a value. 'unitavg check' shows how the "
            "file was read. For regions that are not districts, set panel.register: null."
        )
    observed = own.columns[own.notna().any()].to_numpy()
    values = values.loc[:, observed[0] : observed[-1]]
    own = own[values.columns]
    if empty := list(of_kind(values, "unit").index.difference(own.index)):
        notes.warn(f"Left out, as they have no value: {listing(empty)}.")

    if end is not None and end >= observed[-1] + outcome.span:
        notes.warn(f"The data end in {Stamp(int(observed[-1]), outcome.span)}, before {as_of}.")

    if summaries := list(of_kind(values, "summary").index):
        notes.notice(f"Left out, as they sum up other regions: {listing(summaries)}.")
    known = dataset.register.units if dataset.register else own.index.to_frame(name="name")
    units = Units(known.loc[own.index], dataset.register)
    if settings.national and of_kind(outcome.values, "national").empty:
        raise SettingError(
            "panel.national", f"no region '{settings.national}' in the data. Correct it."
        )
    frequency = {1: "M", 3: "Q", 12: "Y"}[outcome.span]
    periods = pd.PeriodIndex.from_ordinals(values.columns // outcome.span, freq=frequency)
    series = shared_series(
        own.to_numpy(),
        units,
        of_kind(values, "directorate").dropna(how="all"),
        of_kind(values, "national").dropna(how="all"),
        counts=outcome.measure == "count",
        neighbours=settings.neighbours,
        notes=notes,
    )
    covariates = {}
    for name, observations in dataset.covariates.items():
        report_unknown(observations, settings, notes)
        months = [*values.columns, observed[-1] + outcome.span]
        covariates[name] = _covariate(observations.values.reindex(columns=months), units)
    provenance = Provenance(_credit(dataset, settings), dataset.synthetic)
    panel = Panel(units, periods, series, covariates, outcome.measure, provenance)
    return seasonally_adjusted(panel, notes) if settings.seasonal_adjustment == "stl" else panel


def of_kind(values: pd.DataFrame, kind: str) -> pd.DataFrame:
    return values[values.index.get_level_values(0) == kind].droplevel(0)


def report_unknown(observations: Observations, settings: PanelConfig, notes: Notes) -> None:
    if not (unknown := observations.unknown):
        return
    names = listing(f"'{r.id}'" + (f" ({r.remark})" if r.remark else "") for r in unknown)
    if settings.unknown_regions == "skip":
        notes.warn(f"Left out, as they are not in the register: {names}.")
        return
    source = next(source for source in observations.sources if unknown[0] in source.regions)
    cells = source.cells[source.cells["region"] == source.regions.index(unknown[0])]
    place = source.grid.name
    if len(cells):
        place = source.grid.place(cells["row"].iloc[0], cells["column"].iloc[0])
    raise InputError(
        f"{place}: not in the register: {names}. Say what a name means in panel.aliases, leave "
        "such regions out with panel.unknown_regions: skip, name another register in "
        "panel.register, or use none with panel.register: null."
    )


def _month(outcome: Observations, period: str | None, key: str, *, is_start: bool) -> int | None:
    if period is None:
        return None
    first, last = (Stamp(int(month), outcome.span) for month in outcome.values.columns[[0, -1]])
    month = setting_month(period, key, is_start=is_start)
    if (month > last.month) if is_start else (month < first.month):
        raise SettingError(key, f"the data run from {first} to {last}. Choose a period in there.")
    return month


def _covariate(values: pd.DataFrame, units: Units) -> Floats:
    """Each unit's own series; else its directorate's; else one series for all."""
    for kind, keys in (("unit", units.ids), ("directorate", units.table.get("directorate"))):
        if keys is not None and (found := of_kind(values, kind)).index.isin(keys).any():
            return found.reindex(keys).to_numpy()
    common = of_kind(values, "national")
    if common.empty:
        raise SettingError(
            "panel.covariates", "a covariate has none of the panel's units. Check it."
        )
    return np.repeat(common.to_numpy(), len(units), axis=0)


def _credit(dataset: Dataset, settings: PanelConfig) -> str:
    stated = (source.credit for source in dataset.outcome.sources if source.credit)
    districts = dataset.register is not None and dataset.register.built_in
    credit = (
        settings.credit or listing(dict.fromkeys(stated), 2) or (BA_CREDIT if districts else "")
    )
    return f"Data: {credit.rstrip('.')}; own calculations." if credit else "Own calculations."
