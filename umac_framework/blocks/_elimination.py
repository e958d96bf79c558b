"""The inverse of a small positive definite matrix, which LAPACK takes several times as long for."""

import numpy as np

from umac_framework._interfaces.records import Array
from umac_framework._support.kernel import kernel

_PIVOTS = 4  # eliminated in one pass over the matrix
_LANES = 16


def eliminate(matrix: Array, loading: float) -> tuple[Array, bool]:
    """Invert matrix + loading·I by Gauss–Jordan elimination, and say if it is positive definite."""
    # Allocated here, since each of NumPy's functions in a kernel adds to the first run's wait.
    size = len(matrix)
    table = np.zeros((size + -size % _PIVOTS, size + -size % _LANES), np.float32)
    table[:size, :size] = matrix
    factors = np.empty((len(table), _PIVOTS), np.float32)
    pivots = np.empty((_PIVOTS, table.shape[1]), np.float32)
    definite = _eliminate(table, size, loading, factors, pivots)
    return table[:size, :size].copy(), definite


@kernel(fastmath=True)
def _eliminate(table: Array, size: int, loading: float, factors: Array, pivots: Array) -> bool:
    """The matrix lies beside an identity, so that pivots and vectors come in whole numbers.

    Rows are indexed in place, since views and slices take long to compile.
    """
    rows, columns = table.shape
    for i in range(rows):
        table[i, i] += loading if i < size else 1.0
    for first in range(0, rows, _PIVOTS):
        for k in range(_PIVOTS):
            for j in range(columns):
                pivots[k, j] = table[first + k, j]
        if not _solve_pivot_rows(pivots, first):
            return False
        for i in range(rows):
            for k in range(_PIVOTS):
                factors[i, k], table[i, first + k] = table[i, first + k], 0
        _subtract(table, factors, pivots)
        for k in range(_PIVOTS):
            for j in range(columns):
                table[first + k, j] = pivots[k, j]
    return True


@kernel(fastmath=True, inline="always")
def _solve_pivot_rows(pivots: Array, first: int) -> bool:
    """Eliminate among the pivots' own rows. Each freed column takes that of the inverse."""
    for k in range(_PIVOTS):
        if not pivots[k, first + k] > 0:
            return False
        scale, pivots[k, first + k] = np.float32(1) / pivots[k, first + k], 1
        for j in range(pivots.shape[1]):
            pivots[k, j] *= scale
        for i in range(_PIVOTS):
            if i != k:
                factor, pivots[i, first + k] = pivots[i, first + k], 0
                for j in range(pivots.shape[1]):
                    pivots[i, j] -= factor * pivots[k, j]
    return True


@kernel(fastmath=True, inline="always")
def _subtract(table: Array, factors: Array, pivots: Array) -> None:
    """table −= factors·pivots."""
    for pair in range(table.shape[0] // 2):
        upper, lower = 2 * pair, 2 * pair + 1
        a, b, c, d = factors[upper, 0], factors[upper, 1], factors[upper, 2], factors[upper, 3]
        e, f, g, h = factors[lower, 0], factors[lower, 1], factors[lower, 2], factors[lower, 3]
        for j in range(table.shape[1]):
            w, x, y, z = pivots[0, j], pivots[1, j], pivots[2, j], pivots[3, j]
            table[upper, j] -= a * w + b * x + c * y + d * z
            table[lower, j] -= e * w + f * x + g * y + h * z
