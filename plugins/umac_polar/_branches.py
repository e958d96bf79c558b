"""The steps at the inner nodes of the tree, eight paths at a time.

No path is ever copied: a step reads what an ancestor left behind through a row of sources.
Forks keep the paths in order, so eight neighbours mostly descend from 16 adjacent columns, and
two shuffles fetch them all.
"""

from typing import Any

import umac_framework as umac
from umac_polar._bits import inlined, leading_ones, packed_size
from umac_polar._lanes import LANES, load, maximum, minimum, pick, shuffle, splat, store
from umac_polar._program import LLRS


@inlined
def _route(table: umac.Array, row: int, column: int) -> Any:
    """Prepare to gather from the eight sources at this place."""
    sources = load(table, row, column)
    first = table[row, column] + 0
    wide = table[row, column + LANES - 1] - first >= 2 * LANES
    offsets = sources - first
    near = offsets < LANES
    pattern = (offsets & LANES - 1) * 0x0202 + 0x0100
    return sources, wide, first, pattern | (near ^ -1), pattern | near


@inlined
def _gather(table: umac.Array, row: int, route: Any) -> Any:
    sources, wide, first, near, far = route
    if wide:
        return pick(table, row, sources)
    return shuffle(load(table, row, first), near) | shuffle(load(table, row, first + LANES), far)


@umac.kernel()
def descend_left(table: umac.Array, columns: int, width: int) -> None:
    """The min-sum update, sign(a)·sign(b)·min(|a|, |b|)."""
    for row in range(LLRS + width, LLRS + 2 * width):
        for column in range(0, columns, LANES):
            a, b = load(table, row + width, column), load(table, row + 2 * width, column)
            store(table, row, column, maximum(minimum(a, b), splat(0) - maximum(a, b)))


@umac.kernel()
def descend_right(table: umac.Array, columns: int, width: int, left: int) -> None:
    """The update b ± a, with the signs of the left child's codeword."""
    for column in range(0, columns, LANES):
        route = _route(table, left, column)
        for pack in range(packed_size(width)):
            bits = load(table, left + 1 + pack, column)
            start = LLRS + width + 16 * pack
            for row in range(start, start + min(width, 16)):
                a, b = _gather(table, row + width, route), _gather(table, row + 2 * width, route)
                flip = bits >> 15
                store(table, row, column, b + ((a ^ flip) - flip))
                bits = bits << 1


@umac.kernel()
def merge(table: umac.Array, columns: int, width: int, result: int, left: int, right: int) -> None:
    """Join the children's codewords into (left ⊕ right, right), and chain their sources."""
    packs = packed_size(width)
    for column in range(0, columns, LANES):
        route = _route(table, right, column)
        store(table, result, column, _gather(table, left, route))
        for pack in range(1, packs + 1):
            second = load(table, right + pack, column)
            first = _gather(table, left + pack, route) ^ second
            if width < 16:
                first = first | ((second >> width) & ~leading_ones(width))
            else:
                store(table, result + packs + pack, column, second)
            store(table, result + pack, column, first)
