"""Many small matrices at once, stored with the batch last: (p, p, ...).

A loop over p, with each step on the whole batch, is several times faster than LAPACK on each one.
"""

import numpy as np

from unitavg_cli.numerics.arrays import Floats


def add_row(upper: Floats, row: Floats) -> None:
    """Update the R (p, p, N) of a QR factorisation for one more row (p, N), by Givens rotations."""
    for pivot in range(len(upper)):
        length = np.hypot(upper[pivot, pivot], row[0])
        empty = length == 0
        cosine, sine = (upper[pivot, pivot] + empty) / (length + empty), row[0] / (length + empty)
        old = upper[pivot, pivot:]
        upper[pivot, pivot:], row = cosine * old + sine * row, (cosine * row - sine * old)[1:]


def inverse_root(matrices: Floats) -> Floats:
    """The lower triangular W (p, p, ...) with W'W the inverse of each positive definite matrix.

    Row k of W is the residual of a regression of variable k on those before it, scaled to length 1.
    """
    root = np.zeros(matrices.shape)
    for k in range(len(matrices)):
        earlier = root[:k, :k]
        loadings = np.einsum("ij...,j...->i...", earlier, matrices[k, :k])
        left_over = matrices[k, k] - np.einsum("i...,i...->...", loadings, loadings)
        root[k, k] = 1 / np.sqrt(np.maximum(left_over, 1e-15 * matrices[k, k]))
        root[k, :k] = np.einsum("i...,ij...->j...", loadings, earlier) * -root[k, k]
    return root
