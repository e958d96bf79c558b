"""The step that splits every path in two and keeps each word's best.

The paths of a word take `span` columns, a multiple of eight. Columns beyond its last path have
the largest metric.
"""

from typing import Any

import numpy as np

import umac_framework as umac
from umac_polar._bits import byte_pairs, leading_ones, packed_size
from umac_polar._jit import inlined, part
from umac_polar._lanes import (
    LANES,
    LARGEST,
    first_lane,
    greatest,
    interleave,
    least,
    load,
    maximum,
    minimum,
    peek,
    shuffle,
    sign_bits,
    splat,
    store,
    total,
)
from umac_polar._leaves import costs, frozen_pack
from umac_polar._program import COST_OF_0, COST_OF_1, LIMIT, METRIC, OLD_STATE, STATE

# For each set of lanes: its size, its first n members, and the shuffle that moves it to the front.
_MEMBERS = np.arange(256)[:, None] >> np.arange(LANES) & 1
_SIZE = _MEMBERS.sum(axis=1).astype(np.uint8)
_EARLY = _MEMBERS.cumsum(axis=1) <= np.arange(LANES + 1)[:, None, None]
_FIRST = ((_MEMBERS * _EARLY) @ (1 << np.arange(LANES))).astype(np.uint8)
_TO_FRONT = byte_pairs(np.argsort(1 - _MEMBERS, kind="stable")).astype(np.int16)


@inlined
def span_of(paths: int) -> int:
    return (paths + LANES - 1) & -LANES


@part
def fork(
    table: umac.Array, words: int, paths: int, keep: int, width: int, result: int, taps: int
) -> None:
    """A leaf whose last bit alone is free. Each word goes from `paths` paths to `keep`."""
    span = span_of(paths)
    spread = _price(table, words, span, 1) if width == 1 else _price(table, words, span, width)
    if keep == 2 * paths:
        for word in range(words):
            store(table, LIMIT, word * LANES, splat(LARGEST))
    elif keep == paths == LANES:  # a constant span removes the innermost loop
        _find_limits(table, words, LANES, keep, spread)
    else:
        _find_limits(table, words, span, keep, spread if keep == paths else LARGEST)
    for word in range(words):
        _keep_best(table, word, span, keep, result)
    _extend(table, words * span_of(keep), width, result, taps)


@inlined
def _price(table: umac.Array, words: int, span: int, width: int) -> int:
    """Cost both children of each path, and start each word's limit at its lowest cost.

    Returns the most by which the better child of any path exceeds its word's limit.
    """
    spread = splat(0)
    for word in range(words):
        low, high = splat(LARGEST), splat(0)
        for column in range(word * span, (word + 1) * span, LANES):
            state = load(table, STATE, column)
            same, opposite = costs(table, column, width, frozen_pack(state, width)[0])
            store(table, COST_OF_0, column, same)
            store(table, COST_OF_1, column, opposite)
            store(table, OLD_STATE, column, state)
            better = minimum(same, opposite)
            low, high = minimum(low, better), maximum(high, better)
        store(table, LIMIT, word * LANES, least(low))
        spread = maximum(spread, high - least(low))
    return first_lane(greatest(spread))  # type: ignore[no-any-return]


@inlined
def _room_under(table: umac.Array, word: int, span: int, keep: int, limit: Any) -> Any:
    """`keep` less the number of the word's costs that lie under the limit."""
    under = splat(0)
    for column in range(word * span, (word + 1) * span, LANES):
        zero, one = load(table, COST_OF_0, column), load(table, COST_OF_1, column)
        under = under + ((zero < limit) + (one < limit))
    return total(under) + keep


@inlined
def _find_limits(table: umac.Array, words: int, span: int, keep: int, spread: int) -> None:
    """Bisect for each word's highest limit that at most `keep` costs lie under.

    The words take turns, so that the processor overlaps their chains of dependent steps.
    """
    step = 1
    while 2 * step <= spread:
        step *= 2
    while step:
        for word in range(words):
            limit = load(table, LIMIT, word * LANES)
            fits = splat(-1) < _room_under(table, word, span, keep, limit + step)
            store(table, LIMIT, word * LANES, limit + (fits & step))
        step >>= 1


@inlined
def _keep_best(table: umac.Array, word: int, span: int, keep: int, result: int) -> None:
    """Move the children under the limit, and the first that meet it, to the word's new columns."""
    limit = load(table, LIMIT, word * LANES)
    ties = first_lane(_room_under(table, word, span, keep, limit))
    target = word * span_of(keep)
    for column in range(word * span, (word + 1) * span, LANES):
        # Child 2p takes 0 and child 2p + 1 takes 1, which keeps the sources in order.
        metrics = interleave(load(table, COST_OF_0, column), load(table, COST_OF_1, column))
        states = interleave(load(table, OLD_STATE, column), load(table, OLD_STATE, column))
        for half in range(2):
            tied = _FIRST[np.uint64(min(ties, LANES)), np.uint64(sign_bits(metrics[half] == limit))]
            chosen = sign_bits(metrics[half] < limit) | tied
            pattern = load(_TO_FRONT, chosen, 0)
            store(table, METRIC, target, shuffle(metrics[half], pattern))
            store(table, STATE, target, shuffle(states[half], pattern))
            lanes = pattern >> 9
            store(table, result, target, lanes + (2 * column + LANES * half))
            target += _SIZE[chosen]
            ties -= _SIZE[tied]
    if keep % LANES:
        store(table, METRIC, target, splat(LARGEST))
        store(table, STATE, target, splat(peek(table, STATE, target - 1)))
        store(table, result, target, splat(peek(table, result, target - 1)))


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
