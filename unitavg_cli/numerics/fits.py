"""What is known of each unit after it has been fitted on its own."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from unitavg_cli.numerics.arrays import Floats, Mask, pairs, row_dot

# The sum of variance inflation factors up to which d'Cd, multiplied out, keeps 10 digits.
MOST_INFLATION = 1e6


@dataclass(frozen=True)
class Fits:
    """Estimates of N units with p parameters each. Leading axes, if any, are batches."""

    coefficients: Floats  # (..., N, p)
    covariance_root: Floats  # (..., N, p, p): L with L L' the covariance, so d'Cd is never negative
    rows: Floats  # (..., N): observations per unit; NaN if not known
    usable: Mask  # (..., N): the other fields mean nothing where this is False

    @property
    def arrays(self) -> dict[str, Any]:
        return {field.name: vars(self)[field.name] for field in fields(self)}

    @property
    def covariance(self) -> Floats:
        return self.covariance_root @ self.covariance_root.mT.copy()  # the copy makes it faster

    @property
    def standard_errors(self) -> Floats:
        return np.sqrt(row_dot(self.covariance_root, self.covariance_root))

    @property
    def variance_terms(self) -> Floats | None:
        """(p(p + 1)/2, N), such that d'Cd is the products d_j d_k, for j ≤ k, times them.

        That is one matrix product in place of p, but loses digits where regressors are nearly
        collinear. None where that cannot be ruled out.
        """
        return None

    def __getitem__(self, index: Any) -> Self:
        """Select along the leading axes."""
        if isinstance(index, np.ndarray) and index.dtype == bool and index.all():
            return self
        return replace(self, **{name: values[index] for name, values in self.arrays.items()})


@dataclass(frozen=True)
class LinearFits(Fits):
    """Least-squares fits, which also tell how well other coefficients would fit each unit."""

    root: Floats  # (..., N, p, p): upper triangular R with R'R = X'X
    residual_sum: Floats  # (..., N)

    @property
    def error_variance(self) -> Floats:
        variance: Floats = self.residual_sum / np.maximum(self.rows - self.root.shape[-1], 1)
        return variance

    @cached_property
    def variance_terms(self) -> Floats | None:
        if self.coefficients.ndim > 2:  # a batch of draws has one target each, and gains nothing
            return None
        covariance, size = self.covariance, self.coefficients.shape[-1]
        inflation = (
            np.einsum("nkk,nik,nik->n", covariance, self.root, self.root) / self.error_variance
        )
        if not inflation.max() < MOST_INFLATION:
            return None
        first, second = pairs(size)
        terms: Floats = (covariance[:, first, second] * np.where(first == second, 1, 2)).T
        return terms
