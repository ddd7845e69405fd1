"""The directorate, national and neighbour series that stand beside each unit's own."""

import numpy as np
import pandas as pd

from unitavg_cli.errors import listing
from unitavg_cli.notes import Notes
from unitavg_cli.numerics.arrays import Floats, Ints
from unitavg_cli.regions.units import Units
from unitavg_cli.timeseries.aggregate import aggregate, fill_from


def shared_series(
    own: Floats,
    units: Units,
    directorates: pd.DataFrame,
    nation: pd.DataFrame,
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

    def from_file(given: Floats, computed: Floats, name: str) -> Floats:
        if gaps := np.isnan(given).sum():
            message = f"The file's series for {name} has {gaps} gap(s), filled from {method}."
            notes.warn(message, once=True)
        return fill_from(given, computed, proportional=counts)

    series = {"own": own}
    if "directorate" in units.table:
        series["directorate"] = np.empty(own.shape)
        groups = units.table.groupby("directorate").indices
        for name, members in groups.items():
            values = of_members(np.asarray(members))
            if name in directorates.index:
                values = from_file(np.asarray(directorates.loc[str(name)]), values, str(name))
            series["directorate"][members] = values
        given = [name for name in groups if name in directorates.index]
        origin = "from the data" if given else method
        if 0 < len(given) < len(groups):
            origin = f"from the data for {listing(given)}, otherwise {method}"
        notes.notice(f"Directorate series: {origin}.", routine=True)
        alone = [int(m[0]) for name, m in groups.items() if len(m) == 1 and name not in given]
        if alone and len(own) > 1:
            series["directorate"][alone] = series["directorate"][_nearest(units, 1)[alone, 0]]
            notes.notice(
                f"Alone in a directorate, so with the nearest unit's in its place: "
                f"{listing(map(units.describe, alone), 6)}."
            )

    average = of_members(np.arange(len(own)))
    if len(own) > 1:
        series["average"] = series["national"] = np.broadcast_to(average, own.shape)
    if len(nation):
        national = from_file(nation.to_numpy()[0], average, "the nation")
        series["national"] = np.broadcast_to(national, own.shape)
    notes.notice(f"National series: {'from the data' if len(nation) else method}.", routine=True)

    if units.location is not None and len(own) > neighbours + 1:
        others = _nearest(units, neighbours)
        series["neighbours"] = aggregate(own[others], None if counts else np.ones(others.shape))
    return series


def _nearest(units: Units, count: int) -> Ints:
    """The other units (N, count) that are nearest to each; with no location, the next by id."""
    if (points := units.location) is None:
        return (np.arange(len(units))[:, None] + 1 + np.arange(count)) % len(units)
    nearest = (np.argsort(-(points @ point), kind="stable")[: count + 1] for point in points)
    return np.array([row[row != unit][:count] for unit, row in enumerate(nearest)])
