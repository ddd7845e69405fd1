"""The series of its groups, the nation and its neighbours that stand beside each unit's own."""

import numpy as np
import pandas as pd

from unitavg_cli.errors import listing
from unitavg_cli.helpers.notes import Notes
from unitavg_cli.hierarchy.groups import NATIONAL
from unitavg_cli.numerics.arrays import Floats, Ints
from unitavg_cli.regions.units import Units
from unitavg_cli.timeseries.aggregate import aggregate, fill_from


def shared_series(
    own: Floats,
    units: Units,
    given: dict[str, pd.DataFrame],
    *,
    counts: bool,
    neighbours: int,
    notes: Notes,
) -> dict[str, Floats]:
    """Each series that the panel allows, as (N, T). The file's goes before a computed one."""
    weights = units.weights
    method = "labour-force-weighted mean" if "labour_force" in units.table else "mean"
    method = f"the {'sum' if counts else method} of the units"

    def of_members(members: Ints) -> Floats:
        series: Floats = aggregate(own[None, members], None if counts else weights[None, members])[
            0
        ]
        return series

    def from_file(series: Floats, computed: Floats, name: str) -> Floats:
        if gaps := np.isnan(series).sum():
            message = f"The file's series for {name} has {gaps} gap(s), filled from {method}."
            notes.warn(message, once=True)
        return fill_from(series, computed, proportional=counts)

    def of_level(level: str, stated: pd.DataFrame) -> Floats:
        """A unit in no group has the series of all. One alone in its group has its neighbour's."""
        series = np.tile(average, (len(own), 1))
        groups = {
            str(name): np.asarray(members)
            for name, members in units.table.groupby(level).indices.items()
            if name
        }
        for name, members in groups.items():
            values = of_members(members)
            if name in stated.index:
                values = from_file(np.asarray(stated.loc[name]), values, name)
            series[members] = values
        found = [name for name in groups if name in stated.index]
        alone = [int(m[0]) for name, m in groups.items() if len(m) == 1 and name not in found]
        if alone and len(own) > 1:
            series[alone] = series[_nearest(units, 1, alone)[:, 0]]
        if level == "directorate":  # which the shipped models use
            _tell_of_directorates(
                len(groups), found, alone if len(own) > 1 else [], method, units, notes
            )
        return series

    average, nation = of_members(np.arange(len(own))), given[NATIONAL]
    series = {"own": own}
    series |= {level: of_level(level, given[level]) for level in given if level != NATIONAL}
    if len(own) > 1:
        series["average"] = series["national"] = np.broadcast_to(average, own.shape)
    if len(nation):
        national = from_file(nation.to_numpy()[0], average, "the nation")
        series["national"] = np.broadcast_to(national, own.shape)
    notes.notice(f"National series: {'from the data' if len(nation) else method}.", routine=True)

    if units.location is not None and len(own) > neighbours + 1:
        others = _nearest(units, neighbours, list(range(len(own))))
        series["neighbours"] = aggregate(own[others], None if counts else np.ones(others.shape))
    return series


def _tell_of_directorates(
    count: int, given: list[str], alone: list[int], method: str, units: Units, notes: Notes
) -> None:
    origin = "from the data" if given else method
    if 0 < len(given) < count:
        origin = f"from the data for {listing(given)}, otherwise {method}"
    notes.notice(f"Directorate series: {origin}.", routine=True)
    if alone:
        notes.notice(
            f"Alone in a directorate, so with the nearest unit's in its place: "
            f"{listing(map(units.describe, alone), 6)}."
        )


def _nearest(units: Units, count: int, of: list[int]) -> Ints:
    """The `count` other units nearest to each of these; with no location, the next by id."""
    if (points := units.location) is None:
        return (np.array(of)[:, None] + 1 + np.arange(count)) % len(units)
    nearest = (np.argsort(-(points @ points[unit]), kind="stable")[: count + 1] for unit in of)
    return np.array([row[row != unit][:count] for unit, row in zip(of, nearest, strict=True)])
