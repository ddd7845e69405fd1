"""Schemes that shrink whole coefficient vectors. They are not the paper's."""

import numpy as np

from unitavg_cli.averaging.schemes import BaseScheme
from unitavg_cli.numerics.arrays import Floats, inverse, triangle
from unitavg_cli.numerics.fits import LinearFits
from unitavg_cli.numerics.small_matrices import inverse_root

# EM starts as if units differed by half a typical standard error, so by a quarter of its variance.
# It is stopped early, which keeps Ω away from the singular estimates that full convergence gives.
START_SHARE, EM_STEPS = 0.25, 10


class Shrinkage(BaseScheme):
    def coefficients(self, fits: LinearFits) -> Floats:
        """The coefficients (..., N, p) with which each unit is forecast. Only usable fits count."""
        raise NotImplementedError


class Pooled(Shrinkage):
    """One regression on all units' rows; if `weighted`, each unit counts by 1/s².

    A unit's rows enter only through X'X = R'R and X'y = R'Rθ. So the p rows R, with the outcomes
    Rθ, give the same regression as all its T rows do.
    """

    name = "pooled"
    weighted: bool = False

    def coefficients(self, fits: LinearFits) -> Floats:
        weight = fits.usable / np.sqrt(fits.error_variance) if self.weighted else fits.usable
        root, size = fits.root * weight[..., None, None], fits.root.shape[-1]
        rows = np.concatenate([root, root @ fits.coefficients[..., None]], axis=-1)
        upper = triangle(_stacked(rows))[..., :size, :]
        common = np.linalg.solve(upper[..., :size], upper[..., size:])
        return np.broadcast_to(common.mT, fits.coefficients.shape)


class EmpiricalBayes(Shrinkage):
    """Posterior means under θ̂_i ~ N(θ_i, C_i) and θ_i ~ N(θ̄, Ω), with θ̄ and Ω from the panel.

    With P_i = (Ω + C_i)⁻¹, each step of the EM algorithm (Laird and Ware, 1982) sets

        θ̄ = (Σ P_i)⁻¹ Σ P_i θ̂_i      d_i = Ω P_i (θ̂_i − θ̄)      Ω ← Ω + Σ (d_i d_i' − Ω P_i Ω) / N

    and the posterior mean is θ̄ + d_i.
    """

    name = "empirical_bayes"

    def coefficients(self, fits: LinearFits) -> Floats:
        # Work where the mean X'X is the identity, so that collinearity does no harm.
        whiten = triangle(_stacked(fits.root * fits.usable[..., None, None]))
        root = whiten[..., None, :, :] @ fits.covariance_root
        # From here on, the batch and the units come last: (p, p, ..., N) and (p, ..., N).
        noise = np.ascontiguousarray(np.moveaxis(root @ root.mT.copy(), (-2, -1), (0, 1)))
        estimates = np.ascontiguousarray(np.moveaxis(whiten @ fits.coefficients.mT, -2, 0))
        units = fits.usable.sum(axis=-1)[..., None, None]

        def precision_roots(covariances: Floats) -> Floats:
            """W with W'W = P_i; 0 for the units that do not count."""
            roots = inverse_root(covariances)
            return roots if fits.usable.all() else roots * fits.usable

        between = START_SHARE * inverse(_summed_squares(precision_roots(noise)) / units)
        for _ in range(EM_STEPS):
            root = precision_roots(np.moveaxis(between, (-2, -1), (0, 1))[..., None] + noise)
            precision = _summed_squares(root)
            weighted = _times_square(root, estimates).sum(axis=-1, keepdims=True)
            centre = np.linalg.solve(precision, weighted)
            deviations = between @ _times_square(root, estimates - np.moveaxis(centre, -2, 0))
            between = between + (deviations @ deviations.mT - between @ precision @ between) / units
        posterior: Floats = (inverse(whiten) @ (centre + deviations)).mT
        return posterior


def _stacked(matrices: Floats) -> Floats:
    """The units' rows (..., N, k, p), one below the other."""
    return matrices.reshape(*matrices.shape[:-3], -1, matrices.shape[-1])


def _summed_squares(roots: Floats) -> Floats:
    """Σ W'W over the units (..., p, p)."""
    rows = np.moveaxis(roots, 1, -2)
    total: Floats = (rows @ rows.mT).sum(axis=0)
    return total


def _times_square(roots: Floats, vectors: Floats) -> Floats:
    """W'Wx for each unit (..., p, N)."""
    product = np.einsum("ij...,i...->j...", roots, np.einsum("ij...,j...->i...", roots, vectors))
    return np.moveaxis(product, 0, -2)
