"""The steps at the inner nodes of the tree, a vector of paths at a time.

No path is ever copied: a step reads what an ancestor left behind through a row of sources.
Forks keep the paths in order, so neighbours mostly descend from adjacent columns, and two or
three windows fetch a whole vector of them.
"""

from typing import Any

import umac_framework as umac
from umac_framework_plugins.polar._bits import flipped, leading_ones, packed_size
from umac_framework_plugins.polar._integers import greater
from umac_framework_plugins.polar._jit import inlined, part
from umac_framework_plugins.polar._lanes import (
    LANES,
    LARGEST,
    least,
    load,
    maximum,
    minimum,
    peek,
    splat,
    store,
)
from umac_framework_plugins.polar._program import LLRS
from umac_framework_plugins.polar._shuffles import WINDOW, fetch, pattern_of


@inlined
def _extent(table: umac.Array, row: int, column: int) -> tuple[int, int]:
    """The first and last of a vector of sources. The first is aligned where that costs nothing."""
    first, last = peek(table, row, column), peek(table, row, column + LANES - 1)
    return first & -WINDOW if last < (first & -WINDOW) + LANES else first, last


@inlined
def _route(table: umac.Array, row: int, column: int) -> Any:
    """Prepare to gather from the sources at this place."""
    sources = load(table, row, column)
    head, last = _extent(table, row, column)
    tail = greater(last + 1 - WINDOW, head)
    return sources, head, tail


@inlined
def _gather(table: umac.Array, row: int, route: Any) -> Any:
    sources, head, tail = route
    found = fetch(table, row, tail, pattern_of(sources - tail))
    for _ in range(LANES // WINDOW):
        found = found | fetch(table, row, head, pattern_of(sources - head))
        head += WINDOW
    while head < tail:
        found = found | fetch(table, row, head, pattern_of(sources - head))
        head += WINDOW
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
    elif width == 8:
        _right_of_small(table, columns, 8, left)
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
    """Over many rows it pays to take just the windows that hold a source."""
    for column in range(0, columns, LANES):
        sources = load(table, left, column)
        first, last = _extent(table, left, column)
        _right_in_window(table, column, width, left, first, False)
        while first + WINDOW <= last:
            first = least(sources | ((sources < first + WINDOW) & LARGEST))
            _right_in_window(table, column, width, left, first, True)


@inlined
def _right_in_window(
    table: umac.Array, column: int, width: int, left: int, first: int, adding: bool
) -> None:
    pattern = pattern_of(load(table, left, column) - first)
    for eighth in range(width >> 3):
        bits = load(table, left + 1 + (eighth >> 1), column) << 8 * (eighth & 1)
        for place in range(8):
            row = LLRS + width + 8 * eighth + place
            a = fetch(table, row + width, first, pattern)
            b = fetch(table, row + 2 * width, first, pattern)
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
