"""LLRs from a pass's likelihood ratios, in one sweep over their memory."""

import numpy as np

import umac_framework as umac

_SQRT_HALF_BITS = np.float32(0.5**0.5).view(np.int32)
_MANTISSA_BITS = np.int32(23)
_EXACT_DIVISION = {"reassoc", "contract", "nsz"}  # so that padding gets an LLR of exactly 0
_ONE, _LOG_2 = np.float32(1), np.float32(np.log(2))
_C1, _C3, _C5, _C7 = (np.float32(2 / power) for power in (1, 3, 5, 7))


@umac.kernel(fastmath=_EXACT_DIVISION)
def soft_symbols(ratios: umac.Array, rows: umac.Array) -> tuple[umac.Array, umac.Array]:
    """Return the LLRs of these rows of (U, 2, L) ratios, and each row's Σ llr·tanh(llr/2)."""
    llrs, support = np.empty((len(rows), ratios.shape[2]), np.float32), np.empty(len(rows))
    for c, row in enumerate(rows):
        total = np.float32(0)
        for j in range(ratios.shape[2]):
            plus, minus = ratios[row, 0, j], ratios[row, 1, j]
            llrs[c, j] = llr = _logarithm(plus / minus)
            total += llr * (plus - minus) / (plus + minus)
        support[c] = total
    return llrs, support


@umac.kernel(fastmath=_EXACT_DIVISION, forceinline=True)
def _logarithm(x: np.float32) -> np.float32:
    """log(2^e·m) = e·log 2 + 2·artanh((m − 1)/(m + 1)), to 1e-7. Numba's own does not vectorise."""
    bits = np.float32(x).view(np.int32)
    exponent = np.int32(np.int32(bits - _SQRT_HALF_BITS) >> _MANTISSA_BITS)
    mantissa = np.int32(bits - (exponent << _MANTISSA_BITS)).view(np.float32)
    s = (mantissa - _ONE) / (mantissa + _ONE)
    square = s * s
    series = _C1 + square * (_C3 + square * (_C5 + square * _C7))
    return np.float32(np.float32(exponent) * _LOG_2 + s * series)
