"""Batched least squares, by QR so that nearly collinear regressors stay accurate."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

import numpy as np

from unitavg_cli.numerics.arrays import Floats, complete, row_dot, square_root, triangle
from unitavg_cli.numerics.fits import LinearFits
from unitavg_cli.numerics.small_matrices import add_row

Covariance = Literal["classical", "hc0", "hc1", "hc2", "hc3", "hac"]

# A column counts as a combination of those before it when less than this share of it is left.
RANK_TOLERANCE = 1e-10


def fit_ols(
    samples: Floats, covariance: Covariance = "classical", hac_lags: int | None = None
) -> LinearFits:
    """Regress the last column of `samples` (..., T, p + 1) on the others.

    Rows with a NaN are left out. A singular or exact fit is marked as not usable.
    """
    used = complete(samples)
    if not used.all():
        samples = np.where(used[..., None], samples, 0.0)
    if (short := samples.shape[-1] - samples.shape[-2]) > 0:
        samples = np.pad(samples, [(0, 0)] * (samples.ndim - 2) + [(0, short), (0, 0)])
    fits = _from_triangle(triangle(samples), used.sum(axis=-1, dtype=float))
    if covariance == "classical":
        return fits
    return replace(fits, covariance_root=_sandwich(samples, fits, covariance, hac_lags))


def fit_expanding(samples: Floats, first: int, together: int) -> Iterator[LinearFits]:
    """Classical fits of `samples` (N, T, p + 1) on their first `first`, …, T rows.

    They come in batches of so many windows `together`.
    """
    used = complete(samples)
    rows = np.where(used[..., None], samples, 0.0)
    start = np.pad(rows[:, :first], [(0, 0), (0, rows.shape[-1]), (0, 0)])
    upper = np.ascontiguousarray(np.moveaxis(triangle(start), 0, -1))
    triangles = np.empty((samples.shape[1] - first + 1, *start.shape[::2], start.shape[-1]))
    triangles[0] = np.moveaxis(upper, -1, 0)
    for step, row in enumerate(np.ascontiguousarray(np.moveaxis(rows[:, first:], 0, -1)), 1):
        add_row(upper, row)
        triangles[step] = np.moveaxis(upper, -1, 0)
    counts = used.cumsum(axis=1, dtype=float)[:, first - 1 :].T
    for step in range(0, len(counts), together):
        yield _from_triangle(triangles[step : step + together], counts[step : step + together])


def fit_cross_products(products: Floats, rows: int) -> LinearFits:
    """Classical fits from [X y]'[X y] (..., p + 1, p + 1), for well-conditioned regressors."""
    upper = np.asarray(np.linalg.cholesky(products, upper=True), dtype=float)
    return _from_triangle(upper, np.full(products.shape[:-2], float(rows)))


def newey_west_lags(rows: Floats) -> Floats:
    return np.floor(4 * (rows / 100) ** (2 / 9))


def _from_triangle(upper: Floats, rows: Floats) -> LinearFits:
    """The R of [X y] = QR holds the whole fit: X's own R, Q'y and the residual norm."""
    size = upper.shape[-1] - 1
    left_over = np.abs(np.diagonal(upper, axis1=-2, axis2=-1))
    lengths = np.sqrt(np.einsum("...ij,...ij->...j", upper, upper))
    usable = (left_over > RANK_TOLERANCE * lengths).all(axis=-1) & (rows > size)
    if not usable.all():
        upper = np.where(usable[..., None, None], upper, np.eye(size + 1))

    root, residual_sum = upper[..., :size, :size], upper[..., size, size] ** 2
    inverse = _invert_upper(root)
    deviation = np.sqrt(residual_sum / np.maximum(rows - size, 1))
    return LinearFits(
        coefficients=row_dot(inverse, upper[..., None, :size, size]),
        covariance_root=inverse * deviation[..., None, None],
        rows=rows,
        usable=usable,
        root=root,
        residual_sum=residual_sum,
    )


def _invert_upper(root: Floats) -> Floats:
    """Back substitution on all matrices at once: several times faster than `np.linalg.inv`."""
    upper = np.ascontiguousarray(np.moveaxis(root, (-2, -1), (0, 1)))
    inverse = np.zeros(upper.shape)
    for row in reversed(range(len(upper))):
        below = slice(row + 1, None)
        inverse[row, row] = 1 / upper[row, row]
        inverse[row, below] = np.einsum(
            "k...,kj...->j...", upper[row, below], inverse[below, below]
        )
        inverse[row, below] *= -inverse[row, row]
    return np.ascontiguousarray(np.moveaxis(inverse, (0, 1), (-2, -1)))


def _sandwich(samples: Floats, fits: LinearFits, kind: Covariance, lags: int | None) -> Floats:
    """A root of White's or Newey and West's covariance, built in the orthonormal basis."""
    regressors, outcome = samples[..., :-1], samples[..., -1]
    inverse = _invert_upper(fits.root)
    basis = regressors @ inverse
    residuals = outcome - row_dot(regressors, fits.coefficients[..., None, :])
    if kind in ("hc2", "hc3"):
        unexplained = np.maximum(1 - row_dot(basis, basis), RANK_TOLERANCE)
        residuals /= unexplained if kind == "hc3" else np.sqrt(unexplained)

    scores = basis * residuals[..., None]
    meat = scores.mT @ scores
    if kind == "hc1":
        meat *= (fits.rows * fits.error_variance / fits.residual_sum)[..., None, None]
    if kind == "hac":
        reach = newey_west_lags(fits.rows) if lags is None else np.full_like(fits.rows, lags)
        for lag in range(1, min(int(reach.max()) + 1, scores.shape[-2])):
            cross = scores[..., lag:, :].mT @ scores[..., :-lag, :]
            bartlett = np.maximum(1 - lag / (reach + 1), 0)
            meat += bartlett[..., None, None] * (cross + cross.mT)
    return inverse @ square_root(meat)
