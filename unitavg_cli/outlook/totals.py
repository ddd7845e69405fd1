"""From the units to every level, in counts and rates, so that all of them agree.

Arrays have R rows: the N units, then the G groups. A count is a sum. A rate is 100 Σc / ΣL where
the labour force L is known, and else a mean by the register's weights. Where the data have a
group's own series, its forecast continues that series.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from unitavg_cli.config.panel import Measure
from unitavg_cli.numerics.arrays import Floats, Ints, Mask, group_sums, ratio, shift
from unitavg_cli.panel.panel import Panel
from unitavg_cli.regions.levels import Group, groups
from unitavg_cli.timeseries import gaps
from unitavg_cli.timeseries.scales import possible

UNIT = "unit"
ByMeasure = dict[Measure, Floats]


def region_keys(table: pd.DataFrame) -> "pd.Index[str]":
    """What tells the regions of a table with level, unit and name apart."""
    label = table["unit"].where(table["level"] == UNIT, table["name"])
    return pd.Index(table["level"].astype(str) + " " + label.astype(str))


@dataclass(frozen=True)
class Totals:
    panel: Panel

    @cached_property
    def groups(self) -> list[Group]:
        return list(groups(self.panel.units))

    @cached_property
    def members(self) -> Mask:
        """(G, N)."""
        return np.array([group.members for group in self.groups])

    @cached_property
    def regions(self) -> pd.DataFrame:
        """Of each row: level, unit and name."""
        units = self.panel.units
        rows = [(UNIT, id_, name) for id_, name in units.names.items()]
        rows += [(group.level, "", group.name) for group in self.groups]
        return pd.DataFrame(rows, columns=["level", "unit", "name"])

    @property
    def nation(self) -> int:
        return len(self.panel.units)

    @property
    def last(self) -> Ints:
        """The last cutoff alone."""
        return np.array([len(self.panel.periods) - 1])

    @cached_property
    def carried(self) -> Floats:
        """The units' values (N, T). One that has just stopped reporting moves with the others."""
        return gaps.carried(self.panel.values, self.panel.measure == "count")

    @cached_property
    def given(self) -> Floats:
        """The data's own series of the groups (G, T); NaN for those without one."""
        series = np.full((len(self.groups), len(self.panel.periods)), np.nan)
        for row, group in enumerate(self.groups):
            if (group.level, group.name) in self.panel.given_totals:
                series[row] = self.panel.series[group.level][group.members.argmax()]
        return series

    @cached_property
    def present(self) -> Ints:
        """For each group, how many of its units have a value to forecast from."""
        return np.asarray((self.members & ~np.isnan(self.carried[:, -1])).sum(axis=1))

    @cached_property
    def missing(self) -> Ints:
        """For each group, how many of its regions have none."""
        lacking = self.members.sum(axis=1) - self.present
        return np.asarray(lacking + [group.absent for group in self.groups])

    @cached_property
    def incomplete(self) -> Mask:
        """(R,)."""
        partial = (self.missing > 0) & np.isnan(self.given[:, -1])
        return np.concatenate([np.zeros(self.nation, bool), partial])

    @property
    def withheld(self) -> Mask:
        return self.incomplete & self.panel.units.whole_totals_only

    @cached_property
    def observed(self) -> ByMeasure:
        """(R, T), of the units that can be forecast, with short gaps filled."""
        panel, force = self.panel, self.panel.labour_force
        filled = gaps.bridged(self.carried, gaps.blank_periods(panel.values), panel.season)
        size = (
            None
            if force is None
            else np.where(np.isnan(force.settled), force.expected(0), force.settled)
        )
        present = np.broadcast_to(~np.isnan(filled[:, -1:]), filled.shape)
        return self._observations(filled, size, present, 0, slice(None), panel.published)

    @cached_property
    def actual(self) -> ByMeasure:
        """`observed`, without the values that were filled in for units."""
        found = {measure: values.copy() for measure, values in self.observed.items()}
        for measure, values in found.items():
            official = self.panel.published.get(measure, np.nan)
            values[: self.nation][np.isnan(self.panel.values) & np.isnan(official)] = np.nan
        return found

    def outcomes(self, cutoffs: Ints, horizon: int, *, at_the_time: bool) -> ByMeasure:
        """(R, C), `horizon` after each cutoff, of the units that could be forecast then.

        `at_the_time` takes the labour force as it was known in that period.
        """
        panel, force = self.panel, self.panel.labour_force

        def later(values: Floats) -> Floats:
            return shift(values, -horizon)[:, cutoffs]

        size = None if force is None else later(force.known if at_the_time else force.settled)
        # Rates that are not rounded were rebuilt here, from their whole base year.
        published = {
            measure: later(values)
            for measure, values in panel.published.items()
            if not at_the_time or not np.nanmax(np.abs(values - values.round(1)), initial=0)
        }
        present = ~np.isnan(self.carried[:, cutoffs])
        return self._observations(later(panel.values), size, present, horizon, cutoffs, published)

    def forecasts(self, values: Floats, cutoffs: Ints, horizon: int) -> ByMeasure:
        """(..., R, C), from the units' forecasts (..., N, C)."""
        force, latest = self.panel.labour_force, self.carried[:, cutoffs]
        size, present = self._labour_force(cutoffs, horizon), ~np.isnan(latest)
        added = self._added(values, size, present)
        if self.panel.given_totals:
            given = self.given[:, cutoffs]
            own = self._added(latest, self._labour_force(cutoffs, 0), present)
            moved = (
                added * ratio(given, own) if self.panel.measure == "count" else added + given - own
            )
            added = np.where(np.isnan(given), added, possible(moved, self.panel.measure))
        joint = force.joint[:, cutoffs] if force else None
        both = self._both(np.concatenate([values, added], axis=-2), size, present, joint)
        return {measure: possible(values, measure) for measure, values in both.items()}

    def factors(self, cutoffs: Ints, horizon: int) -> ByMeasure:
        """(R, C): what takes a forecast from the modelled measure to each."""
        force, present = self.panel.labour_force, ~np.isnan(self.carried[:, cutoffs])
        ones = np.ones((len(self.regions), len(cutoffs)))
        joint = force.joint[:, cutoffs] if force else None
        return self._both(ones, self._labour_force(cutoffs, horizon), present, joint)

    def _labour_force(self, cutoffs: Ints, horizon: int) -> Floats | None:
        force = self.panel.labour_force
        return force.expected(horizon)[:, cutoffs] if force else None

    def _observations(
        self, values: Floats, size: Floats | None, present: Mask, horizon: int,
        cutoffs: Ints | slice, published: ByMeasure,
    ) -> ByMeasure:  # fmt: skip
        given, force = shift(self.given, -horizon)[:, cutoffs], self.panel.labour_force
        added = np.where(np.isnan(given), self._added(values, size, present), given)
        joint = shift(force.joint.astype(float), -horizon)[:, cutoffs] > 0 if force else None
        both = self._both(np.concatenate([values, added]), size, present, joint)
        for measure, official in published.items():
            units = both[measure][: self.nation]
            units[:] = np.where(np.isnan(official), units, official)
        return both

    def _added(self, values: Floats, size: Floats | None, present: Mask) -> Floats:
        weights = present.astype(float)
        if self.panel.measure != "count":
            weights *= self.panel.units.weights[:, None]
        if self.panel.measure == "rate" and size is not None:
            sized = np.where(present, size, 0)
            weights = np.where(np.isnan(sized).any(axis=0), weights, sized)
        sums = group_sums(self.members, np.where(present, values * weights, 0))
        mass = group_sums(self.members, weights)
        return ratio(sums, np.sign(mass) if self.panel.measure == "count" else mass)

    def _both(
        self, values: Floats, size: Floats | None, present: Mask, joint: Mask | None
    ) -> ByMeasure:
        """The modelled measure (..., R, C), and the other if the labour force is known."""
        values[..., self.withheld, :] = np.nan
        if size is None or joint is None:
            return {self.panel.measure: values}
        sums = group_sums(self.members, np.where(present, size, 0))
        size = np.concatenate([np.where(joint, np.nan, size), sums])
        if self.panel.measure == "count":
            return {"count": values, "rate": 100 * ratio(values, size)}
        return {"rate": values, "count": values * size / 100}
