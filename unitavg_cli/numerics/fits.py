"""What is known of each unit after it has been fitted on its own."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from unitavg_cli.numerics.arrays import Floats, Mask, row_dot


@dataclass(frozen=True)
class Fits:
    """Estimates of N units with p parameters each. Leading axes, if any, are batches."""

    coefficients: Floats  # (..., N, p)
    covariance_root: Floats  # (..., N, p, p): L with L L' the covariance, so d'Cd is never negative
    rows: Floats  # (..., N): observations per unit; NaN if not known
    usable: Mask  # (..., N): the other fields mean nothing where this is False

    @property
    def covariance(self) -> Floats:
        return self.covariance_root @ self.covariance_root.mT

    @property
    def standard_errors(self) -> Floats:
        return np.sqrt(row_dot(self.covariance_root, self.covariance_root))

    def __getitem__(self, index: Any) -> Self:
        """Select along the leading axes."""
        if isinstance(index, np.ndarray) and index.dtype == bool and index.all():
            return self
        return replace(self, **{name: values[index] for name, values in vars(self).items()})


@dataclass(frozen=True)
class LinearFits(Fits):
    """Least-squares fits, which also tell how well other coefficients would fit each unit."""

    root: Floats  # (..., N, p, p): upper triangular R with R'R = X'X
    residual_sum: Floats  # (..., N)

    @property
    def error_variance(self) -> Floats:
        variance: Floats = self.residual_sum / np.maximum(self.rows - self.root.shape[-1], 1)
        return variance
