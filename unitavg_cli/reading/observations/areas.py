"""Mark the values that are of an area which is no more, so that nobody is counted twice.

The newest stored history says which regions there are today. Other files may be on older
boundaries: the workbooks have Hanau inside the Main-Kinzig-Kreis, and the API has it apart.
"""

from dataclasses import replace

import numpy as np

from unitavg_cli.reading.observations.source import Region, Source
from unitavg_cli.regions.names import kreis_id, split_label
from unitavg_cli.regions.register import Register
from unitavg_cli.regions.succession import is_another_area

COMPLETE = 0.9  # a file with this share of the register's Kreise is about all of them


def on_todays_areas(sources: list[Source], register: Register | None) -> list[Source]:
    if register is None or register.level not in ("kreise", "districts"):
        return sources
    last = max(_last_month(source) for source in sources)
    sources = [_with_merged_away(_with_strangers(s, register, last), register) for s in sources]
    today = {id_ for source in sources for id_ in _units(source)}

    changed: set[str] = set()
    if lists := [source for source in sources if source.listed is not None]:
        newest = max(lists, key=lambda source: (_last_month(source), source.measure == "count"))
        today = _units(newest)
        # A later file, such as a new edition of the workbooks, may know of a split before it.
        today |= {id_ for s in sources if _last_month(s) > _last_month(newest) for id_ in _units(s)}
        changed = _differing(sources, newest)
    for change in register.changes:
        ended = {i for i in change.old_ids if not any(_runs_to(s, i, last) for s in sources)}
        if not change.is_split and ended and not any(s.listed is None for s in lists):
            successors = [
                region.id
                for source in sources
                for label, region in zip(source.labels, source.regions, strict=True)
                if change.leads_to(region.id, label.name) or region.id in change.old_ids
            ]
            # A history of format 1 does not say who has left its list.
            if set(successors) - ended and _month(change.since) <= last + 1:
                today -= ended

    marked = []
    for source in sources:
        units = _units(source)
        former = units - today
        for change in register.changes:
            if change.is_split and change.new_id in today - units and len(units) > 1:
                former |= set(change.old_ids)
        if source.listed is None and (source.measure == "count" or units != today):
            former |= changed if source.measure != "count" else _differing([source], *lists[:1])
        regions = [
            Region("former", r.id) if r.kind == "unit" and r.id in former else r
            for r in source.regions
        ]
        marked.append(replace(source, regions=regions))
    return marked


def _units(source: Source) -> set[str]:
    return {region.id for region in source.regions if region.kind == "unit"}


def _last_month(source: Source) -> int:
    return int(
        source.cells.loc[source.cells["value"] != 0, "month"].to_numpy().max(initial=-(10**6))
    )


def _month(period: str) -> int:
    return int(np.datetime64(period, "M").astype(int))


def _runs_to(source: Source, id_: str, month: int) -> bool:
    present = source.cells.loc[source.cells["month"] == month, "region"]
    return any(source.regions[position].id == id_ for position in present)


def _differing(sources: list[Source], history: Source | None = None) -> set[str]:
    """The units whose counts in a file are not those of the area that the history has."""
    if history is None or history.measure != "count":
        return set()
    today, found = history.frame(), set()
    for source in sources:
        if source.measure == "count" and source.listed is None:
            then, now = source.frame().align(today, join="inner")
            pairs = zip(then.index, then.to_numpy(), now.to_numpy(), strict=True)
            found |= {id_ for id_, old, new in pairs if is_another_area(old, new)}
    return found


def _with_strangers(source: Source, register: Register, last: int) -> Source:
    """An unknown region without values is nothing. Among all Kreise, it is an old or a new one."""
    ends = source.cells.groupby("region")["month"].max()
    complete = register.level == "kreise" and len(_units(source)) > COMPLETE * len(register.units)
    regions = list(source.regions)
    for position, region in enumerate(regions):
        id_ = kreis_id(split_label(region.id)[0])
        if region.kind == "unknown" and position not in ends:
            regions[position] = Region("former", region.id)
        elif region.kind == "unknown" and complete and len(id_) == 5 and id_ not in register.names:
            regions[position] = Region("unit" if ends[position] == last else "former", id_)
    return replace(source, regions=regions)


def _with_merged_away(source: Source, register: Register) -> Source:
    """While Eisenach has values of its own, the Wartburgkreis's are of its old, smaller area."""
    for change in register.changes:
        absorbed = [
            n for n, r in enumerate(source.regions) if r.kind == "former" and r.id in change.old_ids
        ]
        absorbing = Region("unit", change.new_id)
        if change.is_split or source.listed or not absorbed or absorbing not in source.regions:
            continue
        cells, position = source.cells.copy(), source.regions.index(absorbing)
        apart = cells["month"].isin(cells.loc[cells["region"].isin(absorbed), "month"])
        cells.loc[apart & (cells["region"] == position), "region"] = len(source.regions)
        source = replace(
            source,
            cells=cells,
            regions=[*source.regions, Region("former", change.new_id)],
            labels=[*source.labels, source.labels[position]],
        )
    return source
