"""The step that splits every path in two and keeps each word's best.

The paths of a word take `span` columns, a multiple of eight. Columns beyond its last path have
the largest metric.
"""

import numpy as np

import umac_framework as umac
from umac_polar._bits import inlined, leading_ones, packed_size
from umac_polar._lanes import (
    LANES,
    LARGEST,
    greatest,
    interleave,
    least,
    load,
    maximum,
    minimum,
    shuffle,
    sign_bits,
    splat,
    store,
    total,
)
from umac_polar._leaves import costs, frozen_pack
from umac_polar._program import COST_OF_0, COST_OF_1, KEPT, LIMIT, METRIC, OLD_STATE, STATE

# For each set of lanes: its size, its first n members, and the shuffle that moves it to the front.
_MEMBERS = np.arange(256)[:, None] >> np.arange(LANES) & 1
_SIZE = _MEMBERS.sum(axis=1).astype(np.uint8)
_FIRST = np.array(
    [
        (_MEMBERS * (_MEMBERS.cumsum(axis=1) <= n)) @ (1 << np.arange(LANES))
        for n in range(LANES + 1)
    ],
    np.uint8,
)
_TO_FRONT = np.ascontiguousarray(
    np.argsort(1 - _MEMBERS, kind="stable") * 0x0202 + 0x0100, np.int16
)


@inlined
def span_of(paths: int) -> int:
    return (paths + LANES - 1) & -LANES


@umac.kernel()
def fork(
    table: umac.Array, words: int, paths: int, keep: int, width: int, result: int, taps: int
) -> None:
    """A leaf whose last bit alone is free. Each word goes from `paths` paths to `keep`."""
    span = span_of(paths)
    spread = _price(table, words, span, width)
    if keep == 2 * paths:
        for word in range(words):
            table[LIMIT, word], table[KEPT, word] = LARGEST, -1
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
    spread = 0
    for word in range(words):
        low, high = splat(LARGEST), splat(0)
        for column in range(word * span, (word + 1) * span, LANES):
            state = load(table, STATE, column)
            same, opposite = costs(table, column, width, frozen_pack(state, width)[0])
            store(table, COST_OF_0, column, same)
            store(table, COST_OF_1, column, opposite)
            store(table, OLD_STATE, column, state)
            low, high = (
                minimum(low, minimum(same, opposite)),
                maximum(high, minimum(same, opposite)),
            )
        table[LIMIT, word], table[KEPT, word] = least(low), 0
        spread = max(spread, greatest(high) - least(low))
    return spread


@inlined
def _find_limits(table: umac.Array, words: int, span: int, keep: int, spread: int) -> None:
    """Bisect for each word's highest limit that at most `keep` costs lie under, and count those.

    The words take turns, so that the processor overlaps their chains of dependent steps.
    """
    step = 1
    while 2 * step <= spread:
        step *= 2
    while step:
        for word in range(words):
            trial, under = min(table[LIMIT, word] + step, LARGEST), splat(0)
            for column in range(word * span, (word + 1) * span, LANES):
                under = under + (
                    (load(table, COST_OF_0, column) < trial)
                    + (load(table, COST_OF_1, column) < trial)
                )
            count = -total(under) & 0xFFFF
            fits = -np.int64(count <= keep)
            table[LIMIT, word] += (trial - table[LIMIT, word]) & fits
            table[KEPT, word] += (count - table[KEPT, word]) & fits
        step >>= 1


@inlined
def _keep_best(table: umac.Array, word: int, span: int, keep: int, result: int) -> None:
    """Move the children under the limit, and the first that meet it, to the word's new columns."""
    limit, ties = splat(table[LIMIT, word]), keep - table[KEPT, word]
    if ties > keep:
        limit, ties = splat(LARGEST), 0
        for column in range(word * span, (word + 1) * span, LANES):
            ties += total(
                (load(table, COST_OF_0, column) < limit) + (load(table, COST_OF_1, column) < limit)
            )
        ties += keep
    target = word * span_of(keep)
    for column in range(word * span, (word + 1) * span, LANES):
        metrics = interleave(load(table, COST_OF_0, column), load(table, COST_OF_1, column))
        states = interleave(load(table, OLD_STATE, column), load(table, OLD_STATE, column))
        for half in range(2):
            tied = sign_bits(metrics[half] == limit)
            chosen = (
                sign_bits(metrics[half] < limit) | _FIRST[np.uint64(min(max(ties, 0), LANES)), tied]
            )
            pattern = load(_TO_FRONT, chosen, 0)
            store(table, METRIC, target, shuffle(metrics[half], pattern))
            store(table, STATE, target, shuffle(states[half], pattern))
            store(table, result, target, (pattern >> 9) + (2 * column + LANES * half))
            target += _SIZE[chosen]
            ties -= _SIZE[tied]
    if keep % LANES:
        store(table, METRIC, target, splat(LARGEST))
        store(table, STATE, target, splat(table[STATE, target - 1]))
        store(table, result, target, splat(table[result, target - 1]))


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
