"""Build the Panel from what was read."""

from dataclasses import replace

import numpy as np
import pandas as pd

from unitavg_cli.config.forecast_keys import ForecastConfig
from unitavg_cli.config.panel_keys import Measure, PanelConfig
from unitavg_cli.errors import InputError, SettingError, listing, setting
from unitavg_cli.helpers.notes import Notes
from unitavg_cli.helpers.text import plain
from unitavg_cli.hierarchy.dataset import Grouped, grouped
from unitavg_cli.hierarchy.groups import NATIONAL, Hierarchy
from unitavg_cli.numerics.arrays import Floats
from unitavg_cli.panel.adjustment import seasonally_adjusted
from unitavg_cli.panel.coarser import summed_to, totals
from unitavg_cli.panel.measures import Measures, only, unit_measures
from unitavg_cli.panel.national import aligned, earlier_total
from unitavg_cli.panel.panel import Panel, Provenance, setting_month
from unitavg_cli.panel.shared_series import shared_series
from unitavg_cli.reading import words
from unitavg_cli.reading.cells.periods import Stamp
from unitavg_cli.reading.dataset import Dataset
from unitavg_cli.reading.observations.merge import Observations, of_kind
from unitavg_cli.reading.observations.resolver import NATION, near_matches
from unitavg_cli.reading.observations.variables import is_unemployment
from unitavg_cli.regions.germany import BA_CREDIT
from unitavg_cli.regions.register import Register
from unitavg_cli.regions.units import Units


def panel_of(dataset: Dataset, config: ForecastConfig, notes: Notes) -> Panel:
    found = grouped(dataset, config.panel, notes)
    panel = _assembled(found, config.panel, notes, config.as_of, config.outcome.through_counts)
    return _with_national_series(panel, found, config.national.start)


def _with_national_series(panel: Panel, dataset: Dataset, start: str | None) -> Panel:
    span = 12 // panel.season
    first, last = (period.ordinal * span for period in panel.periods[[0, -1]])
    indicators = [aligned(series, last + span - 1, span) for series in dataset.indicators]
    panel = replace(panel, indicators=indicators)
    if start is None or panel.provenance.adjusted:  # the earlier months still have their season
        return panel
    register = dataset.register.units if dataset.register else panel.units.table
    earlier = earlier_total(
        dataset.measures[panel.measure],
        start=setting_month(start, "national.start", is_start=True),
        first=first,
        total=panel.total[0],
        weights=register.get("labour_force", pd.Series([1.0])),
    )
    return replace(panel, earlier_total=earlier)


def assemble(
    dataset: Dataset,
    settings: PanelConfig,
    notes: Notes,
    as_of: str | None = None,
    through_counts: bool = False,
) -> Panel:
    """Without the nation's earlier history and its indicators."""
    return _assembled(grouped(dataset, settings, notes), settings, notes, as_of, through_counts)


def _assembled(
    dataset: Grouped, settings: PanelConfig, notes: Notes, as_of: str | None, through_counts: bool
) -> Panel:
    reported = dataset.outcome.measure
    modelled: Measure = "count" if through_counts and _has_counts(dataset) else reported
    outcome = dataset.measures[modelled]
    report_unknown(outcome, dataset.register, settings, notes)
    if settings.national and of_kind(outcome.values, "national").empty:
        raise SettingError(
            "panel.national", f"no region '{settings.national}' in the data. Correct it."
        )
    months = _months(outcome, settings, as_of, notes)
    if summaries := [
        n for n in of_kind(outcome.values, "summary").index if n not in dataset.doubtful
    ]:
        notes.notice(f"Left out, as they sum up other regions or lie in one: {listing(summaries)}.")

    measures = unit_measures(dataset, modelled, months, notes)
    has_values = measures.values[modelled].notna().any(axis=1).to_numpy()
    if not has_values.all():
        empty = map(measures.units.describe, np.flatnonzero(~has_values).tolist())
        notes.warn(f"Left out, as they have no value: {listing(empty)}.")
        notes.caveat("left_out", names=measures.units.names[~has_values])
        measures = only(measures, has_values)
    if dataset.coarser:
        measures = summed_to(dataset.coarser, measures, notes)

    kinds = [*_series_levels(measures.units), NATIONAL]
    given = {
        kind: of_kind(outcome.values, kind).reindex(columns=months).dropna(how="all")
        for kind in kinds
    }
    if dataset.coarser and modelled == "rate" and measures.labour_force:
        notes.notice(
            "Rates are rebuilt from the Kreise's counts, over a labour force that is read from "
            "all twelve months of its base year."
        )
        given = _exact_rates(measures, kinds)
    own, units = measures.values[modelled], measures.units
    if settings.decimals is not None:
        own = own.round(settings.decimals)
        given = {kind: frame.round(settings.decimals) for kind, frame in given.items()}
    series = shared_series(
        own.to_numpy(),
        units,
        given,
        counts=modelled == "count",
        neighbours=settings.neighbours,
        notes=notes,
    )
    covariates = {}
    for name, observations in dataset.covariates.items():
        report_unknown(observations, dataset.register, settings, notes)
        reach = [*months, months[-1] + outcome.span]
        covariates[name] = _covariate(observations.values.reindex(columns=reach), units)
    frequency = {1: "M", 3: "Q", 12: "Y"}[outcome.span]
    panel = Panel(
        units=units,
        periods=pd.PeriodIndex.from_ordinals(np.array(months) // outcome.span, freq=frequency),
        series=series,
        covariates=covariates,
        measure=modelled,
        provenance=Provenance(_credit(dataset, settings), dataset.synthetic),
        reported=reported,
        published={m: frame.to_numpy() for m, frame in measures.values.items() if m != modelled},
        labour_force=measures.labour_force,
        of_unemployment=_is_unemployment(outcome, units),
        nation_name=_nation_name(outcome) if len(given["national"]) else "",
        given_totals=frozenset((kind, n) for kind, frame in given.items() for n in frame.index),
        doubtful=dataset.doubtful,
        subgroup=outcome.sources[0].subgroup,
        count_unit=_count_unit(dataset),
    )
    if settings.seasonal_adjustment == "stl":
        return replace(seasonally_adjusted(panel, notes), published={})
    return panel


def report_unknown(
    observations: Observations, register: Register | None, settings: PanelConfig, notes: Notes
) -> None:
    if not (unknown := observations.unknown) or register is None:
        return
    remarks = [region.remark or near_matches(register, region.id) for region in unknown[:12]]
    described = [
        f"'{r.id}' ({t})" if t else f"'{r.id}'" for r, t in zip(unknown, remarks, strict=False)
    ]
    names = listing([*described, *unknown[12:]])
    if settings.unknown_regions == "skip":
        notes.warn(f"Left out, as they are not in the register: {names}.")
        notes.caveat("left_out", names=(region.id for region in unknown))
        return
    source = next(source for source in observations.sources if unknown[0] in source.regions)
    cells = source.cells[source.cells["region"] == source.regions.index(unknown[0])]
    place = source.grid.name
    if len(cells):
        place = source.grid.place(cells["row"].iloc[0], cells["column"].iloc[0])
    raise InputError(
        f"{place}: not in the register: {names}. Say what a name means in panel.aliases, name "
        "the total in panel.national, leave such regions out with "
        f"{setting('panel.unknown_regions', 'skip')}, or use no register with "
        f"{setting('panel.register', None)}."
    )


def _months(
    outcome: Observations, settings: PanelConfig, as_of: str | None, notes: Notes
) -> list[int]:
    """From the first to the last in which a unit has a value."""
    start = _month(outcome, settings.start, "panel.start", is_start=True)
    ends = [
        _month(outcome, p, key, is_start=False)
        for p, key in ((as_of, "as_of"), (settings.end, "panel.end"))
    ]
    end = min((month for month in ends if month is not None), default=None)
    values = of_kind(outcome.values.loc[:, start:end], "unit")
    observed = values.columns[values.notna().any()].to_numpy(int)
    if not len(observed):
        raise InputError(
            f"{outcome.sources[0].grid.name}: no unit has a value. 'unitavg check' shows how the "
            f"file was read. To use no register: {setting('panel.register', None)}."
        )
    if end is not None and end >= observed[-1] + outcome.span:
        last = Stamp(int(observed[-1]), outcome.span)
        notes.warn(f"The data end in {last}, before {as_of or settings.end}.")
    return list(range(observed[0], observed[-1] + 1, outcome.span))


def _month(outcome: Observations, period: str | None, key: str, *, is_start: bool) -> int | None:
    if period is None:
        return None
    first, last = (Stamp(int(month), outcome.span) for month in outcome.values.columns[[0, -1]])
    month = setting_month(period, key, is_start=is_start)
    if (month > last.month) if is_start else (month < first.month):
        raise SettingError(key, f"the data run from {first} to {last}. Choose a period in there.")
    return month


def _has_counts(dataset: Dataset) -> bool:
    """Beside the rates, and as many. The BA's counts always reach further than its rates."""
    if not {"count", "rate"} <= dataset.measures.keys():
        return False
    if dataset.register and dataset.register.level:
        return True
    counts, rates = (of_kind(dataset.measures[m].values, "unit").notna() for m in ("count", "rate"))
    return counts.equals(rates) and bool((dataset.measures["count"].values != 0).all(axis=None))


def _series_levels(units: Units) -> list[str]:
    """The shipped models use the directorates, also where they are no level of the outputs."""
    return [
        level for level in dict.fromkeys([*units.levels, "directorate"]) if level in units.table
    ]


def _exact_rates(measures: Measures, kinds: list[str]) -> dict[str, pd.DataFrame]:
    """Of the groups that are whole."""
    units = replace(measures.units, levels=tuple(_series_levels(measures.units)))
    whole = [group for group in Hierarchy(units).groups if not group.absent]
    members = np.array([group.members for group in whole]).reshape(-1, len(units))
    keys = pd.MultiIndex.from_tuples([(group.level, group.name) for group in whole], names=[0, 1])
    rates = pd.DataFrame(totals(measures, "rate", members), keys)
    return {kind: of_kind(rates, kind) for kind in kinds}


def _count_unit(dataset: Dataset) -> str:
    """Without counts of their own, the data's are in the unit of the labour force."""
    counts = dataset.measures.get("count") or dataset.labour_force
    return max((source.unit for source in counts.sources), key=len) if counts else ""


def _is_unemployment(outcome: Observations, units: Units) -> bool:
    headings = [plain(source.variable) for source in outcome.sources]
    named = any(words.UNEMPLOYMENT.search(text) for text in headings)
    other = any(text and not is_unemployment(text) for text in headings)
    return outcome.measure != "other" and (named or (bool(units.level) and not other))


def _nation_name(outcome: Observations) -> str:
    label = outcome.labels.get(NATION.id)
    return label.name or label.gloss or label.code if label else ""


def _covariate(values: pd.DataFrame, units: Units) -> Floats:
    """Each unit's own series; else that of its group at the finest level; else one for all."""
    own = [("unit", list(units.ids))]
    of_groups = [(level, list(units.table[level])) for level in reversed(_series_levels(units))]
    unregistered = [("unit", names) for _, names in of_groups]  # a group then passes for a unit
    for kind, keys in (*own, *of_groups, *unregistered):
        if (found := of_kind(values, kind)).index.isin(keys).any():
            return found.reindex(keys).to_numpy()
    common = of_kind(values, "national")
    if common.empty:
        raise SettingError(
            "panel.covariates", "a covariate has none of the panel's units. Check it."
        )
    return np.repeat(common.to_numpy(), len(units), axis=0)


def _credit(dataset: Dataset, settings: PanelConfig) -> str:
    stated = (source.credit for source in dataset.outcome.sources if source.credit)
    of_the_ba = dataset.register is not None and dataset.register.level in ("districts", "kreise")
    credit = (
        settings.credit or listing(dict.fromkeys(stated), 2) or (BA_CREDIT if of_the_ba else "")
    )
    return credit.rstrip(".")
