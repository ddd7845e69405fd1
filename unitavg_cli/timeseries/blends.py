"""Schemes that blend other schemes' forecasts, by the errors observed at the cutoff."""

from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from unitavg_cli.averaging.schemes import BaseScheme
from unitavg_cli.numerics.arrays import Floats, known_mean, ratio, shift
from unitavg_cli.options import Count, Many, Positive
from unitavg_cli.timeseries.seasons import trailing_mean


class Blend(BaseScheme):
    shorthand = "of"
    of: Many[str]
    memory: Count = 24
    holidays: bool = False  # add the effect of this year's school holidays

    def shares(self, mse: Floats) -> Floats:
        """Each member's share, up to a factor, given its recent MSE over all units (S, C)."""
        raise NotImplementedError

    def forecasts(self, members: Floats, actual: Floats, horizon: int) -> Floats:
        """Blend `members` (S, N, C). Column c of `actual` (N, C) is known `horizon` later."""
        squared = (members - actual) ** 2
        squared[:, np.isnan(squared).any(axis=0)] = np.nan  # judge all on the same rows
        mse = trailing_mean(shift(known_mean(squared, axis=1), horizon), self.memory)
        # Until there are errors, all members count as equally good.
        shares = self.shares(np.where(np.isnan(mse), 1, np.maximum(mse, 1e-300)))
        blended: Floats = np.einsum("sc,snc->nc", ratio(shares, shares.sum(axis=0)), members)
        return blended


class Combination(Blend):
    name = "combination"
    weights: Literal["equal", "inverse_mse"] | list[Positive] = "equal"

    @model_validator(mode="after")
    def _one_weight_each(self) -> Self:
        if isinstance(self.weights, list) and len(self.weights) != len(self.of):
            raise ValueError(f"has {len(self.of)} members, so 'weights' needs as many numbers")
        return self

    def shares(self, mse: Floats) -> Floats:
        if self.weights == "inverse_mse":
            inverse: Floats = mse.min(axis=0) / mse
            return inverse
        return np.ones(mse.shape) * (1 if self.weights == "equal" else np.c_[self.weights])


class Selection(Blend):
    name = "selection"

    def shares(self, mse: Floats) -> Floats:
        return np.where(mse == mse.min(axis=0), 1.0, 0.0)
