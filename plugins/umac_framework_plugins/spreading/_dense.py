"""Codebooks held as a matrix."""

from functools import cached_property, lru_cache

import numpy as np
from scipy.linalg.blas import strmm

import umac_framework as umac
from umac_framework_plugins.spreading._rough import RoughCodebook

_ROWS_IN_CACHE = 512


class DenseCodebook:
    """Unit-norm sequences, one float32 row for each signature."""

    def __init__(self, rows: umac.Array) -> None:
        self._rows = rows

    @cached_property
    def rough(self) -> RoughCodebook:
        return RoughCodebook(self._rows)

    def sequences(self, signatures: umac.Array, norms: umac.Array) -> umac.Array:
        """The signatures must be in range."""
        scaled = np.empty((len(signatures), self._rows.shape[1]), np.float32)
        _scale_rows(self._rows, signatures, norms, scaled)
        return scaled

    def quadratic_forms(self, matrix: umac.Array) -> umac.Array:
        """Return uᵀ·matrix·u for every sequence u. The matrix is symmetric."""
        # One triangle, doubled, gives the same form for half the multiplications.
        triangle = np.add(matrix.T, matrix.T, dtype=np.float32, order="F")
        np.fill_diagonal(triangle, matrix.diagonal())
        forms = np.empty(len(self._rows), np.float32)
        for start in range(0, len(forms), _ROWS_IN_CACHE):
            rows = self._rows[start : start + _ROWS_IN_CACHE]
            products = strmm(1.0, triangle, rows.T, lower=1).T
            forms[start : start + len(rows)] = np.vecdot(products, rows)
        return forms

    def mixture(self, weights: umac.Array) -> umac.Array:
        """Return Σ weight·u·uᵀ over the sequences. No weight is negative."""
        used = np.flatnonzero(weights)
        scaled: umac.Array = self._rows[used] * np.sqrt(weights[used])[:, None]
        return scaled.T @ scaled


@umac.kernel()
def _scale_rows(rows: umac.Array, picks: umac.Array, factors: umac.Array, out: umac.Array) -> None:
    for i in range(out.shape[0]):
        pick, factor = picks[i], factors[i]
        for j in range(out.shape[1]):
            out[i, j] = rows[pick, j] * factor


@lru_cache(maxsize=2)
def gaussian_codebook(signatures: int, length: int, seed: int) -> DenseCodebook:
    """Gaussian sequences with their mean removed, as in Ahmadi and Duman (2021), III-A."""
    rows = np.random.default_rng(seed).standard_normal((signatures, length), np.float32)
    rows -= rows.mean(axis=1, keepdims=True)
    rows /= np.sqrt(np.vecdot(rows, rows))[:, None]
    return DenseCodebook(rows)
