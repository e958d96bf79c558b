"""The steps at the inner nodes of the tree, eight paths at a time.

No path is ever copied: a step reads what an ancestor left behind through a row of sources.
Forks keep the paths in order, so eight neighbours mostly descend from 16 adjacent columns, and
two shuffles fetch them all.
"""

from typing import Any

import umac_framework as umac
from umac_polar._bits import byte_pairs, flipped, leading_ones, packed_size
from umac_polar._jit import inlined, part
from umac_polar._lanes import (
    LANES,
    LARGEST,
    first_lane,
    least,
    load,
    maximum,
    minimum,
    peek,
    shuffle,
    splat,
    store,
)
from umac_polar._program import LLRS


@inlined
def _window(offsets: Any) -> Any:
    """The shuffle that fetches the lanes with offsets from 0 to 7, and clears the others."""
    return byte_pairs(offsets) | (splat(0) < (offsets >> 3)) | (offsets >> 15)


@inlined
def _route(table: umac.Array, row: int, column: int) -> Any:
    """Prepare to gather from the eight sources at this place."""
    sources = load(table, row, column)
    first, last = peek(table, row, column), peek(table, row, column + LANES - 1)
    return sources, first, last, _window(sources - first), _window(sources - (last - 7))


@inlined
def _gather(table: umac.Array, row: int, route: Any) -> Any:
    sources, first, last, head, tail = route
    found = shuffle(load(table, row, first), head) | shuffle(load(table, row, last - 7), tail)
    while last - first >= 2 * LANES:
        first += LANES
        found = found | shuffle(load(table, row, first), _window(sources - first))
    return found


@part
def descend_left(table: umac.Array, columns: int, width: int) -> None:
    """The min-sum update, sign(a)·sign(b)·min(|a|, |b|)."""
    for row in range(LLRS + width, LLRS + 2 * width):
        for column in range(0, columns, LANES):
            a, b = load(table, row + width, column), load(table, row + 2 * width, column)
            store(table, row, column, maximum(minimum(a, b), splat(0) - maximum(a, b)))


@part
def descend_right(table: umac.Array, columns: int, width: int, left: int) -> None:
    """The update b ± a, with the signs of the left child's codeword."""
    # A constant width lets the compiler unroll the rows of the many small nodes.
    if width == 1:
        _right_of_small(table, columns, 1, left)
    elif width == 2:
        _right_of_small(table, columns, 2, left)
    elif width == 4:
        _right_of_small(table, columns, 4, left)
    else:
        _right_of_large(table, columns, width, left)


@inlined
def _right_of_small(table: umac.Array, columns: int, width: int, left: int) -> None:
    for column in range(0, columns, LANES):
        route, bits = _route(table, left, column), load(table, left + 1, column)
        for row in range(LLRS + width, LLRS + 2 * width):
            a, b = _gather(table, row + width, route), _gather(table, row + 2 * width, route)
            store(table, row, column, b + flipped(a, bits))
            bits = bits << 1


@inlined
def _right_of_large(table: umac.Array, columns: int, width: int, left: int) -> None:
    """Over many rows it pays to take just the windows of eight columns that hold a source."""
    for column in range(0, columns, LANES):
        sources, first = load(table, left, column), peek(table, left, column)
        _right_in_window(table, column, width, left, first, False)
        while first + LANES <= peek(table, left, column + LANES - 1):
            first = first_lane(least(sources | ((sources < first + LANES) & LARGEST)))
            _right_in_window(table, column, width, left, first, True)


@inlined
def _right_in_window(
    table: umac.Array, column: int, width: int, left: int, first: int, adding: bool
) -> None:
    window = _window(load(table, left, column) - first)
    for eighth in range(width >> 3):
        bits = load(table, left + 1 + (eighth >> 1), column) << 8 * (eighth & 1)
        for place in range(8):
            row = LLRS + width + 8 * eighth + place
            a = shuffle(load(table, row + width, first), window)
            b = shuffle(load(table, row + 2 * width, first), window)
            llr = b + flipped(a, bits << place)
            store(table, row, column, llr | load(table, row, column) if adding else llr)


@part
def merge(table: umac.Array, columns: int, width: int, result: int, left: int, right: int) -> None:
    """Join the children's codewords into (left ⊕ right, right), and chain their sources."""
    if width < 16:
        for column in range(0, columns, LANES):
            route, second = _route(table, right, column), load(table, right + 1, column)
            first = _gather(table, left + 1, route) ^ second
            store(table, result, column, _gather(table, left, route))
            store(table, result + 1, column, first | ((second >> width) & ~leading_ones(width)))
        return
    packs = packed_size(width)
    for column in range(0, columns, LANES):
        route = _route(table, right, column)
        store(table, result, column, _gather(table, left, route))
        for pack in range(1, packs + 1):
            second = load(table, right + pack, column)
            store(table, result + pack, column, _gather(table, left + pack, route) ^ second)
            store(table, result + packs + pack, column, second)
