"""The steps at the leaves of the tree that keep each path in its column.

A path's metric is the sum of the LLR magnitudes that it contradicts. Its state holds what the
convolution of its earlier bits adds to the next 16 positions.
"""

from typing import Any

import umac_framework as umac
from umac_framework_plugins.polar._bits import flipped, leading_ones, packed_size, transform_pack
from umac_framework_plugins.polar._integers import lesser
from umac_framework_plugins.polar._jit import inlined, part
from umac_framework_plugins.polar._lanes import LANES, load, maximum, minimum, ramp, splat, store
from umac_framework_plugins.polar._program import LLRS, METRIC, STATE


@inlined
def frozen_pack(state: Any, width: int) -> tuple[Any, Any]:
    """The first pack of the codeword that the state gives a leaf, and the state after the leaf.

    Further packs are 0, since the state reaches no further.
    """
    return transform_pack(state & leading_ones(width)), state << width if width < 16 else splat(0)


@inlined
def costs(table: umac.Array, column: int, width: int, pack: Any) -> tuple[Any, Any]:
    """The metrics after a leaf, for the codeword that starts with `pack` and its complement."""
    same = opposite = load(table, METRIC, column)
    for row in range(LLRS + width, LLRS + 2 * width):
        llr = flipped(load(table, row, column), pack)
        same, opposite = same - minimum(llr, splat(0)), opposite + maximum(llr, splat(0))
        pack = pack << 1
    return same, opposite


@part
def freeze(table: umac.Array, columns: int, width: int, result: int, shortened: bool) -> None:
    """A leaf of frozen bits alone. The convolution does not reach those that are shortened."""
    for column in range(0, columns, LANES):
        pack, state = frozen_pack(splat(0) if shortened else load(table, STATE, column), width)
        metric, _ = costs(table, column, width, pack)
        store(table, METRIC, column, metric)
        store(table, STATE, column, state)
        store(table, result, column, ramp() + column)
        for row in range(result + 1, result + 1 + packed_size(width)):
            store(table, row, column, pack)
            pack = splat(0)


@part
def decide(table: umac.Array, columns: int, width: int, result: int, taps: int) -> None:
    """A leaf of free bits so reliable that each path takes the signs of its LLRs."""
    count = lesser(width, 16)
    for column in range(0, columns, LANES):
        pack = splat(0)
        for index in range(packed_size(width)):
            pack, place = splat(0), splat(0x8000)
            start = LLRS + width + 16 * index
            for row in range(start + count - 1, start - 1, -1):
                pack = ((pack >> 1) & 0x7FFF) | (load(table, row, column) & place)
            store(table, result + 1 + index, column, pack)
        store(table, result, column, ramp() + column)
        if taps:
            bits, state = transform_pack(pack), load(table, STATE, column)
            for _ in range(count):
                state, bits = (state << 1) ^ ((bits >> 15) & taps), bits << 1
            store(table, STATE, column, state)
