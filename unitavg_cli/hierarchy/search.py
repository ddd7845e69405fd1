"""Find the rows of counts that sum up others, in any order and at any depth.

The rows are tried from the smallest up. Each is held against the rows that belong to no sum yet,
which finds nested levels, and then against all units, which finds crossed ones.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from unitavg_cli.hierarchy.choosing import best_fit, best_run, misfits
from unitavg_cli.hierarchy.sums import EXCESS, Counts, Match
from unitavg_cli.numerics.arrays import Ints, Mask, known_mean

Parts = dict[int, Ints]  # by the row of a sum, the rows that it adds up

SURE = math.log(1e4)  # the odds against luck, once all the tries are allowed for
# Limits on a match's noise. Among real regions, chance hardly ever gets below the first.
TELLING, PLAUSIBLE = 0.08, 0.25
STEPS = (TELLING, 0.15, PLAUSIBLE, 0.4, 0.7)
MANY_PARTS = 8  # no region is by chance as large as so many others, that are all there are
BESIDE = 0.25  # a sum may be the total if what is outside it is less than this share of it
MOST_LEVELS = 4
PROBES = 40  # rows that are tried before a file is taken to have no sums
MOST_FITTED = 1000  # rows among which a sum's parts are looked for by least squares
RUN_PERIODS = 8  # that pick the best run of rows


@dataclass(frozen=True)
class Sums:
    parts: Parts
    doubtful: list[int] = field(default_factory=list)  # rows that may be sums too
    total: int | None = None  # the row of everything, if its parts could not be told


@dataclass(frozen=True)
class Hints:
    """What the rows' labels say."""

    known: Parts
    named: list[int]  # are said to be sums
    open_rows: list[int]  # may be sums
    may_hold: Callable[[int], Mask]  # the rows that can be parts of one


def find_sums(counts: Counts, hints: Hints, *, only_certain: bool) -> Sums:
    search = _Search(counts, hints, hints.known)
    if len(hints.open_rows) > 2 * PROBES and not search.shows_sums():
        hints = replace(hints, open_rows=[])
    total = int(search.tops[-1]) if search.levels_below_the_largest() > 1 else None
    search.settle([*hints.named, *hints.open_rows], noise=0)
    sums = _with_near_sums(
        search, hints.named if only_certain else [*hints.named, *hints.open_rows]
    )
    if total is None:
        return sums
    # It is the total of each level, whether or not they were all told apart.
    held = units_of(total, sums.parts)
    largest_first = _Search(counts, hints, sums.parts).tops[::-1].tolist()
    others = [row for row in largest_first if not units_of(row, sums.parts) <= held]
    return Sums(sums.parts, [row for row in sums.doubtful if row != total] or others[:3], total)


def units_of(row: int, parts: Parts) -> set[int]:
    """The rows at the bottom of a sum; of any other row, itself."""
    if row not in parts:
        return {row}
    return set().union(*(units_of(part, parts) for part in parts[row].tolist()))


def _with_near_sums(search: "_Search", rows: list[int]) -> Sums:
    """A sum with a remainder may be luck. It counts if, with others, it accounts for the file."""
    sure = _Search(search.counts, search.hints, search.parts)
    for noise in (0, *STEPS):
        search.settle(rows, noise)
        if whole := search.as_a_whole():
            return whole
    for tried in (sure, search):
        if whole := tried.as_a_whole(EXCESS):  # beside other sums, what is too much may be one
            return replace(whole, doubtful=tried.loose[1:4] if tried.parts else [])
    near = {
        row: match
        for row, match in search.matches.items()
        if row not in sure.parts and len(match.parts) > 1
    }
    most_is_summed = search.share_in_sums() > 0.5 and len(near) > 1
    return sure.with_doubts([r for r, match in near.items() if most_is_summed or _tells(match)])


def unclear_parts(counts: Counts, row: int, units: Ints, members: Mask) -> Ints:
    """The units that are so small beside a sum's remainder that they may be in it or not."""
    periods = counts.periods_of(row)
    total, pool = counts.values[row, periods], counts.filled[units][:, periods]
    best, flipped = misfits(total, pool, members)
    return units[(flipped < best * (1 + SURE / len(periods))) & pool.any(axis=1)]


def _stands_alone(match: Match) -> bool:
    is_close = match.is_exact or (match.is_rounded and match.noise < TELLING)
    return is_close and match.evidence > SURE


def _tells(match: Match) -> bool:
    """Whether it is too good to pass over, though the other rows do not bear it out."""
    return match.evidence > SURE and match.noise < (PLAUSIBLE if match.is_rounded else TELLING)


class _Search:
    def __init__(self, counts: Counts, hints: Hints, found: Parts) -> None:
        self.counts, self.hints, self.named = counts, hints, hints.named
        self.size = np.nan_to_num(known_mean(counts.values, axis=1))
        self.rank = np.argsort(np.lexsort([np.isin(range(len(self.size)), hints.named), self.size]))
        self.parts: Parts = {}
        self.matches: dict[int, Match] = {}
        self.is_sum, self.is_part = np.zeros((2, len(self.size)), bool)
        self._sums_with: dict[int, list[int]] = {}
        self._tried: dict[tuple[int, int], list[Match]] = {}
        for row, parts in found.items():
            self.add(row, parts)

    @property
    def tops(self) -> Ints:
        """The rows that are part of no sum, the largest last."""
        tops = np.flatnonzero(~self.is_part & (self.size > 0))
        return tops[np.argsort(self.rank[tops])]

    @property
    def loose(self) -> list[int]:
        """The rows that are neither a sum nor in one, the largest first."""
        return [row for row in self.tops[::-1].tolist() if not self.is_sum[row]]

    @property
    def is_short(self) -> bool:
        """With more units than periods, the numbers may fail to show a sum."""
        units, periods = int((~self.is_sum).sum()), len(self.counts.values.T)
        return units > max(periods, MANY_PARTS)

    def share_in_sums(self) -> float:
        tops = self.tops
        return float(self.size[tops[self.is_sum[tops]]].sum() / max(self.size[tops].sum(), 1))

    def shows_sums(self) -> bool:
        """A quick look at a large file, mostly at its largest rows."""
        rows = self.hints.open_rows
        largest_first = sorted(rows, key=lambda row: -self.rank[row])
        probes = np.unique(np.geomspace(1, len(rows), PROBES).astype(int)) - 1
        matches = (self._best(largest_first[probe], TELLING) for probe in probes)
        return self.levels_below_the_largest(odds=SURE / 2) > 1 or any(matches)

    def settle(self, rows: list[int], noise: float) -> None:
        """Each sum that is found leaves fewer rows to choose from, so a second try may succeed."""
        before = None
        while before != len(self.parts):
            before = len(self.parts)
            for row in sorted(set(rows) - self.parts.keys(), key=lambda row: self.rank[row]):
                if match := self._best(row, noise):
                    self.matches[row] = match
                    self.add(row, match.parts)

    def as_a_whole(self, excess: float = 0) -> Sums | None:
        """If the sums so far leave nothing open: one row holds all, or every unit is in one."""
        tops, has_sums = self.tops, bool(self.parts)
        if self.levels_below_the_largest(excess) == 1 and not self.is_sum[tops[-1]]:
            if has_sums or len(tops) > MANY_PARTS or tops[-1] in self.named:
                return Sums(self.parts | {int(tops[-1]): tops[:-1]})
        elif has_sums and self.is_sum[tops].all():
            # Unless a total checks them, a sum may have passed for a part in a short file.
            units = np.flatnonzero(~self.is_sum & (self.size > 0))
            has_total = units_of(int(tops[-1]), self.parts).issuperset(units.tolist())
            near = [row for row, match in self.matches.items() if not _stands_alone(match)]
            return Sums(self.parts, near if self.is_short and not has_total else [])
        return None

    def with_doubts(self, doubtful: list[int]) -> Sums:
        largest, loose, levels = int(self.tops[-1]), self.loose, self.levels_below_the_largest()
        if levels > 1 and largest in loose:
            return Sums(self.parts, doubtful or loose[1:4], largest)
        if largest in loose and (levels or self.levels_below_the_largest(odds=SURE / 2)):
            return Sums(self.parts, [largest, *doubtful])
        return Sums(self.parts, doubtful or self._unexplained(largest))

    def _unexplained(self, largest: int) -> list[int]:
        """Rows that the sums found so far cast doubt on."""
        loose, is_by_numbers = (
            self.loose,
            bool(self.parts.keys() - {*self.named, *self.hints.known}),
        )
        if largest in self.parts and loose:
            share = self.size[loose].sum() / self.size[largest]
            # Many rows that come to about a sum of few may be what those few are made of.
            if len(loose) > len(self.parts[largest]) and 0.75 < share < 1 + EXCESS:
                return list(self.parts[largest].tolist())
            # A few rows beside a sum of nearly everything may lie inside it, as towns in counties.
            are_few = len(loose) < BESIDE * len(units_of(largest, self.parts))
            if are_few and share < BESIDE and largest not in self.named:
                return loose
        return loose[:3] if self.is_short and is_by_numbers else []

    def levels_below_the_largest(self, excess: float = EXCESS, odds: float = SURE) -> int:
        """How many levels the other rows are of, if it is the total of each. Else 0."""
        if len(self.tops) < 3:
            return 0
        largest, others = self.tops[-1], self.tops[:-1]
        if self.counts.adds_up(largest, others, excess=excess):
            return int(self.size[largest] > 10 * self.counts.tolerance(largest, len(others)))
        for levels in range(2, MOST_LEVELS + 1):
            match = self.counts.match(largest, others, levels)
            if match and match.evidence > odds and (match.is_exact or match.noise < STEPS[-2]):
                return levels
        return 0

    def add(self, row: int, parts: Ints) -> None:
        self.parts[row] = parts
        self.is_sum[row], self.is_part[parts] = True, True
        for part in parts.tolist():
            self._sums_with.setdefault(part, []).append(row)

    def _above(self, row: int) -> list[int]:
        return [up for near in self._sums_with.get(row, []) for up in (near, *self._above(near))]

    def _best(self, row: int, noise: float) -> Match | None:
        """A match that stands on its own, or has at most this noise."""
        if len(self.counts.periods_of(row)) < 2:
            return None
        smaller = (self.size > 0) & (self.rank < self.rank[row]) & self.hints.may_hold(row)
        smaller[self._above(row)] = False  # by its id, a sum of this row alone

        def fits_its_name(match: Match) -> bool:
            return row in self.named and match.noise < PLAUSIBLE and match.evidence > SURE

        def is_quiet(match: Match) -> bool:
            # Two regions of one size often move much alike.
            return match.noise < (noise if len(match.parts) > 1 else min(noise, TELLING))

        def is_rounded(match: Match) -> bool:
            return (
                match.is_rounded and match.noise < min(noise, PLAUSIBLE) and match.evidence > SURE
            )

        nested, crossed = smaller & ~self.is_part, smaller & ~self.is_sum
        tries = [
            (pool, test) for test in (_stands_alone, fits_its_name) for pool in (nested, crossed)
        ]
        for pool, is_good in (*tries, (nested, is_quiet), (crossed, is_rounded)):
            if found := list(filter(is_good, self._matches(row, pool))):
                return max(found, key=lambda match: match.evidence)
        return None

    def _matches(self, row: int, pool: Mask) -> list[Match]:
        """Those that are no luck, each with its evidence less the tries that it took."""
        if (key := (row, hash(pool.tobytes()))) not in self._tried:
            self._tried[key] = [
                match._replace(evidence=match.evidence - tries)
                for parts, tries in self._proposals(row, np.flatnonzero(pool))
                if (match := self.counts.match(row, parts)) and match.evidence > tries
            ]
        return self._tried[key]

    def _proposals(self, row: int, pool: Ints) -> Iterator[tuple[Ints, float]]:
        """Rows that may be its parts, each with the log of how many were tried for them."""
        if not len(pool):
            return
        counts, periods = self.counts, self.counts.periods_of(row)
        total, rows = counts.values[row, periods], math.log(len(self.rank))
        if abs(self.size[pool].sum() - self.size[row]) < self.size[row] / 2:
            yield pool, 0.0 if self.rank[row] == len(self.rank) - 1 else rows
        if is_large := len(pool) > MOST_FITTED:  # only the rows around it
            middle = int(np.searchsorted(pool, row))
            pool = pool[max(middle - MOST_FITTED // 2, 0) : middle + MOST_FITTED // 2]
        some = np.unique(np.linspace(0, len(periods) - 1, RUN_PERIODS).astype(int))
        run = best_run(total[some], counts.filled[np.ix_(pool, periods[some])])
        yield pool[run], rows + math.log(len(pool))
        if not is_large:
            chosen = best_fit(total, counts.filled[pool][:, periods])
            yield pool[chosen], rows + math.log(math.comb(len(pool), int(chosen.sum())))
