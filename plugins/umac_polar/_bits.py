"""Kernels on the bits of whole words."""

import numpy as np

import umac_framework as umac


@umac.kernel()
def transform(bits: umac.Array) -> None:
    """Multiply each column of (length, K) bits by the polar matrix, which is its own inverse."""
    half = 1
    while half < len(bits):
        for row in range(len(bits)):
            if not row & half:
                upper, lower = bits[row], bits[row + half]
                for word in range(len(upper)):
                    upper[word] ^= lower[word]
        half *= 2


def scrambling(signatures: umac.Array, length: int) -> umac.Array:
    """(K, length) pseudo-random bits that depend on the signature alone, from SplitMix64."""
    blocks = np.arange(1, -(-length // 64) + 1, dtype=np.uint64)
    state = (np.asarray(signatures).astype(np.uint64)[:, None] << np.uint64(8)) + blocks
    state *= np.uint64(0x9E3779B97F4A7C15)
    for shift, factor in (30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1):
        state = (state ^ state >> np.uint64(shift)) * np.uint64(factor)
    return np.unpackbits(state.astype("<u8").view(np.uint8), axis=1, count=length)
