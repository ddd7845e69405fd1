"""Whether one series is the sum or a weighted mean of others, as far as rounding lets one tell."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from unitavg_cli.numerics.arrays import Floats, Ints, known_mean

AGREEING = 0.8  # of the periods: a part may be suppressed or revised in some
CHANCE = 1e-5  # that a sum agrees by luck
FEWEST_PARTS, MOST_PARTS = 5, 200  # among which a mean of rates is sure, and is looked for


def rounding_step(values: Floats) -> float:
    """The largest power of ten of which all values are multiples."""
    known = values[~np.isnan(values)]
    steps = (10.0**power for power in range(3, -4, -1))
    return next((s for s in steps if np.allclose(known / s, (known / s).round(), 0, 1e-6)), 1e-4)


def _tolerance(total: Floats, parts: Floats) -> float:
    return (rounding_step(total) + len(parts) * rounding_step(parts)) / 2


def is_sum(total: Floats, parts: Floats, slack: float = 0) -> bool:
    """To within rounding, and a share `slack` of the total."""
    known = ~np.isnan(total) & ~np.isnan(parts).all(axis=0)
    gap = np.abs(total - np.nansum(parts, axis=0))[known]
    return bool(known.any()) and bool(
        np.mean(gap <= _tolerance(total, parts) + slack * total[known]) >= AGREEING
    )


def is_total(total: Floats, parts: Floats) -> bool:
    """A sum that is too exact, in too many different periods, to be luck."""
    distinct = np.unique(total[total > 0])
    luck = np.log(np.minimum(2 * _tolerance(total, parts) / distinct, 1)).sum()
    return len(parts) > 1 and is_sum(total, parts) and bool(luck < np.log(CHANCE))


def lies_between(total: Floats, parts: Floats) -> bool:
    low, high = np.fmin.reduce(parts) - 0.1, np.fmax.reduce(parts) + 0.1
    return not ((total < low) | (total > high)).mean() > 1 - AGREEING


def subtotals(values: Floats) -> dict[int, Ints]:
    """The rows (N, T) that sum up a run of rows just below or just above them, with those rows."""
    probe = np.nan_to_num(values[:, (~np.isnan(values)).sum(axis=0).argmax()])
    leaves, found = np.ones(len(values), bool), {}
    sums = np.cumsum(probe)
    for row in np.argsort(probe, kind="stable").tolist():  # the lower levels first
        after, before = sums[row] + probe[row], sums[row] - 2 * probe[row]
        end, start = np.searchsorted(sums, [after, before]).tolist()
        for first, last in (
            (row + 1, end),
            (row + 1, end - 1),
            (start + 1, row - 1),
            (start, row - 1),
        ):
            if not 0 <= first < last < len(values):
                continue
            run = sums[last] - sums[first] + probe[first] * leaves[first]
            if abs(run - probe[row]) > 0.02 * probe[row]:
                continue
            parts = first + np.flatnonzero(leaves[first : last + 1])
            if is_total(values[row], values[parts]):
                found[row], leaves[row] = parts, False
                sums = np.cumsum(probe * leaves)
                break
    return found


def weighted_mean_among(values: Floats) -> tuple[int | None, bool]:
    """The row (N, T) that is a weighted mean of the others, if any, and whether that is sure.

    Rates move together, so many a region is near some mean of the others. A total is as near as
    rounding allows, leans on most of them, and is far nearer than any other region.
    """
    from scipy.optimize import nnls

    values = values[:, ~np.isnan(values).any(axis=0)][:, -120:]
    units, periods = values.shape
    if units > MOST_PARTS or periods < 12:
        return None, False

    def misfit(row: int) -> tuple[float, float]:
        others = np.delete(values, row, axis=0).T
        sums_to_one = 1e3 * np.ones(units - 1)
        weights, _ = nnls(
            np.vstack([others, sums_to_one]), np.append(values[row], 1e3), maxiter=10**4
        )
        freedom = max(periods - (weights > 0).sum(), 1)
        residual = np.sqrt(np.square(values[row] - others @ weights).sum() / freedom)
        return float(residual), float(weights.max())

    distance = np.std(values - values.mean(axis=0), axis=1)
    rows = list(dict.fromkeys([0, units - 1, *np.argsort(distance)[:12].tolist()]))
    fits = sorted((*misfit(row), row) for row in rows)
    (residual, heaviest, row), runner_up = fits[0], fits[1][0]
    # Rounding alone leaves 0.29 steps; weights that drift over the years leave a little more.
    step = rounding_step(values)
    if residual > max(0.45 * step, 0.004 * float(values[row].mean())) or heaviest > 0.9:
        return None, False
    sure = units > FEWEST_PARTS and periods > 2 * units and 1.5 * residual < runner_up
    sure &= heaviest < 0.5
    return (row, sure) if sure or row in (0, units - 1) else (None, False)


def closest_group(
    total: Floats, values: Floats, groups: Mapping[Any, Any], weights: Floats, counts: bool
) -> str | None:
    """The group whose total is far nearer to `total` than that of all rows is."""

    def distance(members: Any) -> float:
        mean = known_mean(values[members] * weights[members, None], 0) / weights[members].mean()
        combined = np.nansum(values[members], axis=0) if counts else mean
        return float(known_mean(np.abs(total - combined), 0))

    name = min(groups, key=lambda name: distance(groups[name]))
    exact = distance(groups[name]) < max(0.01 * float(np.nanmean(total)), 0.06)
    return str(name) if exact and 2 * distance(groups[name]) < distance(slice(None)) else None
