"""Schemes that shrink whole coefficient vectors. They are not the paper's."""

import numpy as np

from unitavg_cli.averaging.schemes import BaseScheme
from unitavg_cli.numerics.arrays import Floats, inverse, row_dot, triangle
from unitavg_cli.numerics.fits import LinearFits

EM_STEPS = 10


class Shrinkage(BaseScheme):
    def coefficients(self, fits: LinearFits) -> Floats:
        """The coefficients (N, p) with which each unit is forecast."""
        raise NotImplementedError


class Pooled(Shrinkage):
    """One regression on all units' rows; if `weighted`, each unit counts by 1/s²."""

    name = "pooled"
    weighted: bool = False

    def coefficients(self, fits: LinearFits) -> Floats:
        root = fits.root
        if self.weighted:
            root = root / np.sqrt(fits.error_variance)[:, None, None]
        # Each unit's R and Rθ stand in for its rows.
        fitted = row_dot(root, fits.coefficients[:, None, :])
        basis, upper = np.linalg.qr(root.reshape(-1, root.shape[-1]))
        common = np.linalg.solve(upper, fitted.ravel() @ basis)
        return np.broadcast_to(common, fits.coefficients.shape)


class EmpiricalBayes(Shrinkage):
    """Posterior means under θ_i ~ N(θ̄, Ω), with θ̄ and Ω from the panel by EM."""

    name = "empirical_bayes"

    def coefficients(self, fits: LinearFits) -> Floats:
        # Work where the mean X'X is the identity, so that collinearity does no harm.
        units, size = fits.coefficients.shape
        whiten = triangle(fits.root.reshape(-1, size))
        estimates, covariance_root = fits.coefficients @ whiten.T, whiten @ fits.covariance_root
        noise = covariance_root @ covariance_root.mT

        between = inverse(inverse(noise).mean(axis=0)) / 4
        for _ in range(EM_STEPS):
            precision = inverse(between + noise)
            weighted_estimates = row_dot(precision, estimates[:, None, :])
            total = precision.sum(axis=0)
            centre = np.linalg.solve(total, weighted_estimates.sum(axis=0))
            deviations = (weighted_estimates - precision @ centre) @ between
            between = between + (deviations.T @ deviations - between @ total @ between) / units
        return np.asarray(np.linalg.solve(whiten, (centre + deviations).T).T, dtype=float)
