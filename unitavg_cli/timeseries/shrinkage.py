"""Schemes that shrink whole coefficient vectors. They are not the paper's."""

import numpy as np

from unitavg_cli.averaging.schemes import BaseScheme
from unitavg_cli.numerics.arrays import Floats, inverse, row_dot, triangle
from unitavg_cli.numerics.fits import LinearFits
from unitavg_cli.numerics.small_matrices import inverse_root

# EM starts as if units differed by half a typical standard error, so by a quarter of its variance.
# It is stopped early, which keeps Ω away from the singular estimates that full convergence gives.
START_SHARE, EM_STEPS = 0.25, 10


class Shrinkage(BaseScheme):
    def coefficients(self, fits: LinearFits) -> Floats:
        """The coefficients (N, p) with which each unit is forecast."""
        raise NotImplementedError


class Pooled(Shrinkage):
    """One regression on all units' rows; if `weighted`, each unit counts by 1/s².

    A unit's rows enter only through X'X = R'R and X'y = R'Rθ. So the p rows R, with the outcomes
    Rθ, give the same regression as all its T rows do.
    """

    name = "pooled"
    weighted: bool = False

    def coefficients(self, fits: LinearFits) -> Floats:
        root = fits.root
        if self.weighted:
            root = root / np.sqrt(fits.error_variance)[:, None, None]
        rows = np.concatenate([root, row_dot(root, fits.coefficients[:, None, :])[..., None]], -1)
        upper = triangle(rows.reshape(-1, rows.shape[-1]))[: root.shape[-1]]
        common = np.linalg.solve(upper[:, :-1], upper[:, -1])
        return np.broadcast_to(common, fits.coefficients.shape)


class EmpiricalBayes(Shrinkage):
    """Posterior means under θ̂_i ~ N(θ_i, C_i) and θ_i ~ N(θ̄, Ω), with θ̄ and Ω from the panel.

    With P_i = (Ω + C_i)⁻¹, each step of the EM algorithm (Laird and Ware, 1982) sets

        θ̄ = (Σ P_i)⁻¹ Σ P_i θ̂_i      d_i = Ω P_i (θ̂_i − θ̄)      Ω ← Ω + Σ (d_i d_i' − Ω P_i Ω) / N

    and the posterior mean is θ̄ + d_i.
    """

    name = "empirical_bayes"

    def coefficients(self, fits: LinearFits) -> Floats:
        # Work where the mean X'X is the identity, so that collinearity does no harm.
        units, size = fits.coefficients.shape
        whiten = triangle(fits.root.reshape(-1, size))
        estimates, root = whiten @ fits.coefficients.T, whiten @ fits.covariance_root
        noise = np.ascontiguousarray(np.moveaxis(root @ root.mT.copy(), 0, -1))

        between = START_SHARE * inverse(_summed_squares(inverse_root(noise)) / units)
        for _ in range(EM_STEPS):
            root = inverse_root(between[..., None] + noise)  # P_i = W'W
            precision = _summed_squares(root)
            centre = np.linalg.solve(precision, _times_square(root, estimates).sum(axis=1))
            deviations = between @ _times_square(root, estimates - centre[:, None])
            between = between + (deviations @ deviations.T - between @ precision @ between) / units
        return np.asarray(np.linalg.solve(whiten, centre[:, None] + deviations).T, dtype=float)


def _summed_squares(roots: Floats) -> Floats:
    """Σ W'W over the units (p, p, N)."""
    total: Floats = (roots @ roots.mT).sum(axis=0)
    return total


def _times_square(roots: Floats, vectors: Floats) -> Floats:
    """W'Wx for each unit (p, N)."""
    product: Floats = np.einsum("ijn,in->jn", roots, np.einsum("ijn,jn->in", roots, vectors))
    return product
