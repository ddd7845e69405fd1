"""Coverage and length of the bootstrap's 95 % intervals for λ₁, in the simulation's design."""

import os

import numpy as np
from common import show

from unitavg_cli.averaging.focus import Index
from unitavg_cli.averaging.problem import UnitAttributes
from unitavg_cli.averaging.schemes import FixedN, Individual, Stein, TopUnits
from unitavg_cli.averaging.solvers import solve_exactly
from unitavg_cli.config.estimate import Bootstrap
from unitavg_cli.config.simulation import Distributions
from unitavg_cli.estimation.bootstrap import bootstrap
from unitavg_cli.estimation.estimand import Estimand
from unitavg_cli.estimation.samples import Sample
from unitavg_cli.parallel import Workers
from unitavg_cli.simulation.draws import series

UNITS, PERIODS, DATA_SETS, DRAWS = 150, 60, 500, 199
GRID = (0.2, 0.5, 0.8)
SCHEMES = [Individual(), FixedN(), Stein(), TopUnits()]


def intervals(seed):
    """(grid, 2, schemes). The panel's first units are the targets, one for each λ₁."""
    random, laws = np.random.default_rng([1, seed]), Distributions()
    persistence = np.append(GRID, laws.persistence.draw(random, (UNITS - len(GRID),)))
    steps = series(random, laws, persistence, laws.effect.draw(random, (UNITS,)), PERIODS)
    sample = Sample(np.array(list(steps)).transpose(2, 0, 1), "ols", "hc0")
    focus, targets = Index(np.tile([1.0, 0], (UNITS, 1))), np.arange(UNITS) < len(GRID)
    estimand = Estimand(focus, targets, SCHEMES, UnitAttributes(), solve_exactly)
    found = bootstrap(
        sample, estimand, np.ones(UNITS, bool), Bootstrap(draws=DRAWS, seed=seed), Workers()
    )
    return np.array([found.low, found.high]).transpose(2, 0, 1)


def main():
    found = np.array(list(Workers(os.cpu_count()).map(intervals, range(DATA_SETS))))
    rows = []
    for truth, (low, high) in zip(GRID, found.transpose(1, 2, 0, 3), strict=True):
        covered, length = ((low <= truth) & (truth <= high)).mean(axis=0), (high - low).mean(axis=0)
        rows.append((truth, *(f"{c:.1%}, {n:.3f}" for c, n in zip(covered, length, strict=True))))
    title = f"Coverage and mean length: N = {UNITS}, T = {PERIODS}, {DATA_SETS} synthetic data sets"
    show(title, ["λ₁", *(scheme.name for scheme in SCHEMES)], rows)


if __name__ == "__main__":
    main()
