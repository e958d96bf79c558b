"""Words packed 16 bits to an integer, the first bit highest."""

from typing import Any

import numpy as np

import umac_framework as umac
from umac_framework_plugins.polar._jit import inlined, part


@inlined
def packed_size(bits: int) -> int:
    return (bits + 15) >> 4


@inlined
def leading_ones(bits: int) -> int:
    """The mask of the first `bits` bits of a pack."""
    return 0xFFFF ^ (0xFFFF >> (bits if bits < 16 else 16))


@inlined
def flipped(llrs: Any, packs: Any) -> Any:
    """Negate the lanes of `llrs` where the first bit of `packs` is set."""
    return (llrs ^ (packs >> 15)) - (packs >> 15)


@inlined
def transform_pack(pack: Any) -> Any:
    """The polar transform within a pack, or within each lane of a vector of packs."""
    pack = pack ^ ((pack << 1) & 0xAAAA)
    pack = pack ^ ((pack << 2) & 0xCCCC)
    pack = pack ^ ((pack << 4) & 0xF0F0)
    return pack ^ ((pack << 8) & 0xFF00)


@part
def transform(packs: umac.Array) -> None:
    """Multiply a packed word by the polar matrix, which is its own inverse."""
    for index in range(len(packs)):
        packs[index] = transform_pack(np.int64(packs[index]))
    half = 1
    while half < len(packs):
        for index in range(len(packs)):
            if not index & half:
                packs[index] ^= packs[index + half]
        half *= 2


@inlined
def scrambling(signature: int, index: int) -> int:
    """Pack number `index` of a signature's pseudo-random sequence, by SplitMix64."""
    state = np.uint64((signature << 9) + index + 1) * np.uint64(0x9E3779B97F4A7C15)
    state = (state ^ state >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    state = (state ^ state >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return np.int64(state >> np.uint64(48))  # type: ignore[return-value]
