"""Weights of M targets on N units, in the form that is cheapest to work with."""

from dataclasses import dataclass

import numpy as np

from unitavg_cli.numerics.arrays import Floats, Ints, row_dot


@dataclass(frozen=True)
class Weights:
    dense: Floats  # (M, N)

    def array(self) -> Floats:
        return self.dense

    def mean_of(self, values: Floats) -> Floats:
        """Each target's weighted mean of its row of values (M, N)."""
        return row_dot(self.dense, values)

    def on(self, units: Ints) -> Floats:
        """Each target's weight on one unit (M,)."""
        return self.dense[np.arange(len(units)), units]

    def sum_of_squares(self) -> Floats:
        return row_dot(self.dense, self.dense)


@dataclass(frozen=True)
class RestrictedWeights:
    """The form of equation (5): a few free weights, and one that all other units share."""

    units: Ints  # (M, K)
    excess: Floats  # (M, K): a free unit's weight less the shared one; 0 for padding
    shared: Floats  # (M,)
    size: int  # N

    def array(self) -> Floats:
        dense = np.repeat(self.shared[:, None], self.size, axis=1)
        np.add.at(dense, (np.arange(len(dense))[:, None], self.units), self.excess)
        return np.maximum(dense, 0)

    def mean_of(self, values: Floats) -> Floats:
        free = row_dot(self.excess, np.take_along_axis(values, self.units, axis=1))
        return free + self.shared * (values @ np.ones(self.size)) if self.shared.any() else free

    def on(self, units: Ints) -> Floats:
        return self.shared + row_dot(self.excess, 1.0 * (self.units == units[:, None]))

    def sum_of_squares(self) -> Floats:
        return self.size * self.shared**2 + row_dot(
            self.excess, self.excess + 2 * self.shared[:, None]
        )
