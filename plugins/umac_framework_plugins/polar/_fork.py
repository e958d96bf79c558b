"""The step that splits every path in two and keeps each word's best.

The words' paths follow each other without gaps. Child 2p of path p takes 0 and child 2p + 1 takes
1. The survivors stay in that order, and of children that cost the same the first survive.
"""

from typing import Any

import umac_framework as umac
from umac_framework_plugins.polar._bits import leading_ones, packed_size
from umac_framework_plugins.polar._integers import lesser
from umac_framework_plugins.polar._jit import inlined, part
from umac_framework_plugins.polar._lanes import (
    LANES,
    count_ones,
    interleave,
    load,
    low_bits,
    maximum,
    minimum,
    peek,
    ramp,
    sign_bits,
    splat,
    store,
)
from umac_framework_plugins.polar._leaves import costs, frozen_pack
from umac_framework_plugins.polar._limits import count_under, find_limits
from umac_framework_plugins.polar._program import (
    BETTER,
    COSTS,
    LIMIT,
    METRIC,
    OLD_STATES,
    STATE,
    WORSE,
)
from umac_framework_plugins.polar._shuffles import first_ones, store_chosen


@part
def fork(
    table: umac.Array, words: int, paths: int, keep: int, width: int, result: int, taps: int
) -> None:
    """A leaf whose last bit alone is free. Each word goes from `paths` paths to `keep`."""
    # Constant arguments remove the innermost loops from the commonest cases.
    if width == 1:
        _price(table, words * paths, 1)
    else:
        _price(table, words * paths, width)
    if keep == paths == 32:
        _select(table, words, 32, 32, result)
    elif keep == paths == 8:
        _select(table, words, 8, 8, result)
    else:
        _select(table, words, paths, keep, result)
    _extend(table, words * keep, width, result, taps)


@inlined
def _price(table: umac.Array, columns: int, width: int) -> None:
    """Cost both children of each path."""
    for column in range(0, columns, LANES):
        state = load(table, STATE, column)
        pack, _ = frozen_pack(state, width)
        same, opposite = costs(table, column, width, pack)
        store(table, BETTER, column, minimum(same, opposite))
        store(table, WORSE, column, maximum(same, opposite))
        both, states = interleave(same, opposite), interleave(state, state)
        _store_pair(table, COSTS, 2 * column, both)
        _store_pair(table, OLD_STATES, 2 * column, states)


@inlined
def _store_pair(table: umac.Array, row: int, column: int, pair: Any) -> None:
    first, second = pair
    store(table, row, column, first)
    store(table, row, column + LANES, second)


@inlined
def _select(table: umac.Array, words: int, paths: int, keep: int, result: int) -> None:
    """Leave the survivors' metrics, old states and child numbers in their new columns."""
    if keep == 2 * paths:
        for column in range(0, words * keep, LANES):
            store(table, METRIC, column, load(table, COSTS, column))
            store(table, STATE, column, load(table, OLD_STATES, column))
            store(table, result, column, ramp() + column)
    else:
        find_limits(table, words, paths, keep)
        for word in range(words):
            _keep_best(table, word, 2 * paths, keep, result)
    # The unused lanes of the last vector need sources too.
    if words * keep % LANES:
        store(table, result, words * keep, splat(peek(table, result, words * keep - 1)))


@inlined
def _keep_best(table: umac.Array, word: int, children: int, keep: int, result: int) -> None:
    """Move the children under the limit, and the first that meet it, to the word's new columns."""
    limit = peek(table, LIMIT, word)
    ties = keep - count_under(table, word, children, limit)
    target = word * keep
    for offset in range(0, children, LANES):
        column, own = word * children + offset, low_bits(lesser(children - offset, LANES))
        metrics, states = load(table, COSTS, column), load(table, OLD_STATES, column)
        tied = sign_bits(metrics == limit) & own
        chosen = sign_bits(metrics < limit) & own | first_ones(tied, ties)
        store_chosen(table, METRIC, target, metrics, chosen)
        store_chosen(table, STATE, target, states, chosen)
        store_chosen(table, result, target, ramp() + column, chosen)
        target += count_ones(chosen)
        ties -= count_ones(tied)


@inlined
def _extend(table: umac.Array, columns: int, width: int, result: int, taps: int) -> None:
    """Turn the survivors' child numbers, 2·source + choice, into sources, codewords and states."""
    for column in range(0, columns, LANES):
        child, old = load(table, result, column), load(table, STATE, column)
        flip = (child << 15) >> 15
        pack, state = frozen_pack(old, width)
        last = flip ^ ((old << (width - 1)) >> 15) if width <= 16 else flip
        store(table, result, column, child >> 1)
        store(table, STATE, column, state ^ (last & taps))
        store(table, result + 1, column, pack ^ (flip & leading_ones(width)))
        for row in range(result + 2, result + 1 + packed_size(width)):
            store(table, row, column, flip)
