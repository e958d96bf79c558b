"""What soft symbols say about a binary codeword, in bits."""

import math

import numpy as np
from numpy.typing import ArrayLike

from umac_framework._interfaces.records import Array
from umac_framework._support.errors import InputError
from umac_framework._support.kernel import kernel
from umac_framework.blocks._inputs import checked_numbers

_SURE_LLR = 16  # beyond it, exp(−llr) is lost in a float32 sum with 1
_FACTORS_IN_A_FLOAT = 1000  # each at most 2
_LOG_2 = math.log(2)
_ZERO, _ONE = np.float32(0), np.float32(1)


def information_density(llrs: ArrayLike, codewords: ArrayLike, limit: float = np.inf) -> Array:
    """Return Σ 1 − log₂(1 + exp(−llr·x)) over the symbols x of each codeword, to 2e-5 a symbol.

    It is the log-likelihood ratio of the codeword against a random one, and the first test for
    wrong codewords. Less the payload's bits, and plus log₂ of the probability that the signature
    is in use, it is the log₂ odds that the codeword was sent. This is the threshold decoder of
    Polyanskiy, Poor and Verdú, "Channel coding rate in the finite blocklength regime" (2010).

    Args:
        llrs: (…, length) log P(+1)/P(−1). A complex symbol has one for each of its parts.
        codewords: (…, length) of ±1, broadcast against `llrs`. Padding with 0 adds nothing.
        limit: LLRs are clipped to this size, which bounds the cost of one wrong symbol.

    Example:
        >>> information_density([[9, -9, 0]], [[1, -1, 1], [1, 1, 1]]).round(1)
        array([  2., -11.])
    """
    soft, symbols = _paired(llrs, codewords)
    if not limit > 0:
        raise InputError(f"limit must be above 0, not {limit}")
    support = np.multiply(soft, symbols, dtype=np.float32, order="C")
    rows, densities = support.reshape(-1, support.shape[-1]), np.empty(support.shape[:-1])
    _densities(rows, np.float32(limit), np.float32(min(limit, _SURE_LLR)), densities.reshape(-1))
    return densities


def amplitude_deviation(llrs: ArrayLike, codewords: ArrayLike, sinr: ArrayLike) -> Array:
    """Return Σ (llr·x − 2·sinr) / √(Σ 4·sinr) over the symbols x of each codeword.

    In Gaussian noise each llr·x of a sent codeword has mean 2·sinr and variance 4·sinr, so the
    result is standard normal. It is the second test for wrong codewords: far below 0, less of
    the codeword is there than was sent, as when it was decoded from other users' signals.

    Args:
        llrs: (…, length) log P(+1)/P(−1), with the codeword's own signal not cancelled.
        codewords: (…, length) of ±1, broadcast against `llrs`. Padding with 0 adds nothing.
        sinr: (…) the SINR of a real symbol, for each codeword or for all.

    Example:
        >>> amplitude_deviation([[8, -8, 8, 8], [0, 0, 0, 0]], [1, -1, 1, 1], sinr=4)
        array([ 0., -4.])
    """
    (soft, symbols), ratios = _paired(llrs, codewords), checked_numbers("sinr", sinr)
    correlation = np.vecdot(soft, symbols)
    if ratios.shape not in ((), correlation.shape) or not (ratios >= 0).all():
        raise InputError("sinr must be a ratio of at least 0, for each codeword or for all")
    total = np.maximum(ratios * np.vecdot(symbols, symbols), 1e-12)
    return np.asarray((correlation - 2 * total) / (2 * np.sqrt(total)))


def mutual_information(means: ArrayLike) -> Array:
    """Return Σ 1 − h((1 + m)/2) over the last axis, where h is the binary entropy.

    It is the information density that the sent codeword is expected to have, so a receiver can
    skip a row whose value is well below the payload's bits.

    Args:
        means: (…, length) the mean m = tanh(llr/2) of each symbol of ±1.

    Example:
        >>> mutual_information([[1, -1, 0, 0.78]]).round(2)
        array([2.5])
    """
    sizes = np.abs(checked_numbers("means", means))
    if not sizes.ndim or not sizes.max(initial=0) < 1.001:
        raise InputError("means must be rows of numbers from −1 to 1: give tanh(llrs / 2)")
    likelier = (1 + np.minimum(sizes, np.float32(1 - 1e-6))) / 2
    entropy = -likelier * np.log2(likelier) - (1 - likelier) * np.log2(1 - likelier)
    return np.asarray(sizes.shape[-1] - entropy.sum(axis=-1))


def _paired(llrs: ArrayLike, codewords: ArrayLike) -> tuple[Array, Array]:
    soft, symbols = checked_numbers("llrs", llrs), checked_numbers("codewords", codewords)
    axes = list(zip(soft.shape[::-1], symbols.shape[::-1], strict=False))
    if not axes or not 0 < axes[0][0] == axes[0][1] or any(1 != a != b != 1 for a, b in axes):
        raise InputError(f"llrs {soft.shape} and codewords {symbols.shape} must match in shape")
    if math.isnan(soft.min(initial=0)):
        raise InputError("llrs must not hold NaN: 0 stands for an unknown symbol")
    return soft, symbols.astype(np.float32, copy=False)  # narrow integers would overflow


@kernel(fastmath={"reassoc", "contract", "nsz"})
def _densities(support: Array, limit: np.float32, sure: np.float32, densities: Array) -> None:
    """As log(1 + exp(−s)) = max(−s, 0) + log(1 + exp(−|s|)), one logarithm serves many symbols."""
    rows, length = support.shape
    for row in range(rows):
        against, logarithms = _ZERO, 0.0
        for start in range(0, length, _FACTORS_IN_A_FLOAT):
            left, product = length - start, 1.0
            for j in range(left if left < _FACTORS_IN_A_FLOAT else _FACTORS_IN_A_FLOAT):
                value = support[row, np.uintp(start + j)]
                size = abs(value)
                against += (size if size < limit else limit) if value < 0 else _ZERO
                product *= np.float64(_ONE + _decay(size if size < sure else sure))
            logarithms += math.log(product)
        densities[row] = length - (against + logarithms) / _LOG_2


@kernel(fastmath={"contract"}, forceinline=True)
def _decay(x: np.float32) -> np.float32:
    """exp(−x) to within 1e-5, as a series to the 16th power. Numba's exp does not vectorise."""
    u = x * np.float32(-1 / 16)
    tail = np.float32(1 / 2) + u * (np.float32(1 / 6) + u * np.float32(1 / 24))
    value = _ONE + u * (_ONE + u * tail)
    for _ in range(4):
        value *= value
    return value
