"""The search for each word's limit, which decides which children of a fork survive.

At most `keep` of the word's children cost less than its limit, and at least `keep` cost no more.
It lies between the least cost of a worse child and the greatest of a better one.
"""

from typing import Any

import umac_framework as umac
from umac_framework_plugins.polar._integers import greater, lesser
from umac_framework_plugins.polar._jit import inlined
from umac_framework_plugins.polar._lanes import (
    LANES,
    LARGEST,
    count_negative,
    count_ones,
    greatest,
    least,
    load,
    low_bits,
    maximum,
    minimum,
    peek,
    ramp,
    sign_bits,
    splat,
    store,
    total,
)
from umac_framework_plugins.polar._program import BETTER, COSTS, LIMIT, ROOM, TRIAL, WORSE

_SHORT_LIST = 32


@inlined
def find_limits(table: umac.Array, words: int, paths: int, keep: int) -> None:
    """Bisect, and leave the limits in their row."""
    spread = 0 if keep == paths else LARGEST
    for word in range(words):
        table[LIMIT, word] = lowest = least_in(table, WORSE, word * paths, paths)
        spread = greater(spread, _greatest_in(table, BETTER, word * paths, paths) - lowest)
    step = 1
    while step <= spread:
        step *= 2
    while step > 1:
        step >>= 1
        if paths <= _SHORT_LIST:
            _try_together(table, words, paths, keep, step)
        else:
            _try_in_turn(table, words, paths, keep, step)


@inlined
def _try_in_turn(table: umac.Array, words: int, paths: int, keep: int, step: int) -> None:
    """Raise each limit by the step, unless too many children would then lie under it."""
    for word in range(words):
        limit = peek(table, LIMIT, word)
        trial = lesser(limit + step, LARGEST)
        too_many = (keep - count_under(table, word, 2 * paths, trial)) >> 63
        table[LIMIT, word] = trial + ((limit - trial) & too_many)  # a branch would mispredict


@inlined
def _try_together(table: umac.Array, words: int, paths: int, keep: int, step: int) -> None:
    """The same with a lane for each word, since short lists leave little else to do."""
    for word in range(0, words, LANES):
        store(table, TRIAL, word, load(table, LIMIT, word) + step)
    for word in range(words):
        table[ROOM, word] = keep - count_under(table, word, 2 * paths, peek(table, TRIAL, word))
    for word in range(0, words, LANES):
        fits = splat(-1) < load(table, ROOM, word)
        store(table, LIMIT, word, load(table, LIMIT, word) + (fits & step))


@inlined
def count_under(table: umac.Array, word: int, children: int, limit: int) -> Any:
    """How many of a word's children cost less than the limit."""
    start = word * children
    if not children % (2 * LANES) and LANES > 8:
        count = 0
        for pair in range(children // (2 * LANES)):
            column = start + 2 * LANES * pair
            first, second = load(table, COSTS, column), load(table, COSTS, column + LANES)
            count += count_negative(first < limit, second < limit)
        return count
    if children <= LANES:
        return count_ones(sign_bits(load(table, COSTS, start) < limit) & low_bits(children))
    last, used = _last_lanes(children)
    under = (load(table, COSTS, start + last) < limit) & used
    for column in range(start, start + last, LANES):
        under = under + (load(table, COSTS, column) < limit)
    return -total(under)


@inlined
def _last_lanes(count: int) -> tuple[int, Any]:
    """Where the last vector over `count` columns starts, and a mask of its lanes in use."""
    start = (count - 1) & -LANES
    return start, ramp() < count - start


@inlined
def least_in(table: umac.Array, row: int, start: int, count: int) -> int:
    last, used = _last_lanes(count)
    lowest = (load(table, row, start + last) & used) | ((used ^ -1) & LARGEST)
    for column in range(start, start + last, LANES):
        lowest = minimum(lowest, load(table, row, column))
    return least(lowest)  # type: ignore[no-any-return]


@inlined
def _greatest_in(table: umac.Array, row: int, start: int, count: int) -> int:
    last, used = _last_lanes(count)
    highest = load(table, row, start + last) & used
    for column in range(start, start + last, LANES):
        highest = maximum(highest, load(table, row, column))
    return greatest(highest)  # type: ignore[no-any-return]
