"""List decoding of a batch: several words side by side in one table, a path to each lane."""

import numpy as np

import umac_framework as umac
from umac_framework_plugins.polar._bits import (
    leading_ones,
    packed_size,
    scrambling,
    transform,
    transform_pack,
)
from umac_framework_plugins.polar._branches import descend_left, descend_right, merge
from umac_framework_plugins.polar._fork import fork
from umac_framework_plugins.polar._integers import greater, lesser
from umac_framework_plugins.polar._jit import inlined, kernel, part, summing
from umac_framework_plugins.polar._lanes import (
    LANES,
    LARGEST,
    count_ones,
    load,
    low_bits,
    sign_bits,
    splat,
    store,
)
from umac_framework_plugins.polar._leaves import decide, freeze
from umac_framework_plugins.polar._limits import least_in
from umac_framework_plugins.polar._matching import Window
from umac_framework_plugins.polar._program import (
    FORK,
    FROZEN,
    LEFT,
    LLRS,
    MERGE,
    METRIC,
    RIGHT,
    SHORTENED,
    STATE,
)

CERTAIN = np.float32(64)
"""LLRs are clipped to this magnitude."""

# Small lists share a table between words, up to this many paths, to spread the cost of a step.
_SHARED_COLUMNS = 512
# Vectors are read and written past the last path.
_SPARE_COLUMNS = 2 * LANES


def table_columns(size: int, words: int) -> int:
    """An odd number of cache lines, so that the rows of a column do not evict each other."""
    paths = max(size, min(words * size, _SHARED_COLUMNS))
    return 32 * ((paths + _SPARE_COLUMNS + 31) // 32 | 1)


def workspace(window: Window) -> tuple[umac.Array, umac.Array]:
    """Room for a word's rounded LLRs, with those that are not sent filled in, and for its packs."""
    levels = np.zeros(window.size, np.int16)
    levels[window.stop :] = LARGEST
    return levels, np.empty(packed_size(window.size), np.int16)


@inlined
def _clipped(llr: np.float32) -> np.float32:
    """Within ±CERTAIN, and 0 for a NaN."""
    size = abs(llr) if abs(llr) < CERTAIN else CERTAIN
    return size if llr > 0 else -size if llr < 0 else np.float32(0)


@summing
def _quantise(llrs: umac.Array, levels: umac.Array) -> bool:
    """Round a word's LLRs to integers, and return whether they say anything at all.

    A mean magnitude of up to 2 becomes 32 steps, or fewer in a word so long that metrics would
    saturate. Min-sum decoding is blind to the scale.
    """
    length, magnitude = len(llrs), np.float32(0)
    for position in range(length):
        magnitude += abs(_clipped(llrs[position]))
    mean = float(magnitude) / length
    steps = 32.0 if length <= 2048 else 65536 / length
    scale = np.float32(steps / (2.0 if mean > 2 else mean if mean > 1e-30 else 1e-30))
    for position in range(length):
        levels[position] = np.int32(np.rint(_clipped(llrs[position]) * scale))
    return bool(magnitude > 0)


@part
def _plant(table: umac.Array, word: int, levels: umac.Array, signature: int, reach: int) -> None:
    """Start a word with one path, on its LLRs, the first `reach` of them descrambled."""
    length = len(levels)
    for index in range(packed_size(length)):
        bits = scrambling(signature, index) & leading_ones(greater(reach - 16 * index, 0))
        for place in range(lesser(length, 16)):
            position, flip = np.uint64(16 * index + place), -(bits >> (15 - place) & 1)
            table[np.uint64(LLRS + length) + position, word] = (levels[position] ^ flip) - flip
    table[METRIC, word] = table[STATE, word] = 0


@part
def _run(table: umac.Array, steps: umac.Array, taps: int, words: int, size: int) -> int:
    """Take the steps of a program and return the number of paths that each word ends with."""
    paths = 1
    for step in range(len(steps)):
        operation, width, result = steps[step, 0], steps[step, 1], steps[step, 2]
        columns = words * paths
        if operation == LEFT:
            descend_left(table, columns, width)
        elif operation == RIGHT:
            descend_right(table, columns, width, steps[step, 3])
        elif operation == MERGE:
            merge(table, columns, width, result, steps[step, 3], steps[step, 4])
        elif operation == FROZEN or operation == SHORTENED:  # noqa: SIM109, as `in` compiles slowly
            freeze(table, columns, width, result, operation == SHORTENED)
        elif operation == FORK:
            keep = lesser(2 * paths, size)
            fork(table, words, paths, keep, width, result, taps)
            paths = keep
        else:
            decide(table, columns, width, result, taps)
    return paths


@part
def _check(table: umac.Array, columns: int, codeword: int, checks: umac.Array) -> None:
    """Set the sign bit in the metrics of the paths that pass the CRC, which ranks them first."""
    for column in range(0, columns, LANES):
        failed = splat(0)
        for check in range(len(checks)):
            parity = splat(0)
            for index in range(checks.shape[1]):
                parity = parity ^ (load(table, codeword + index, column) & checks[check, index])
            failed = failed | transform_pack(parity)
            if sign_bits(failed) == low_bits(LANES):
                break
        store(table, METRIC, column, load(table, METRIC, column) | ((failed ^ -1) & 0x8000))


@part
def _best(table: umac.Array, start: int, paths: int) -> int:
    """The first column with the lowest metric among a word's paths."""
    lowest = least_in(table, METRIC, start, paths)
    while not sign_bits(load(table, METRIC, start) == lowest):
        start += LANES
    found = sign_bits(load(table, METRIC, start) == lowest)
    return start + count_ones((found - 1) & ~found)  # type: ignore[no-any-return]


@kernel
def search(
    table: umac.Array,
    steps: umac.Array,
    taps: int,
    checks: umac.Array,
    positions: umac.Array,
    window: tuple[int, int],
    scrambled: bool,
    size: int,
    llrs: umac.Array,
    signatures: umac.Array,
    rows: umac.Array,
    payloads: umac.Array,
    passed: umac.Array,
    levels: umac.Array,
    packs: umac.Array,
) -> None:
    """Decode these `rows` of `llrs` with one list size, into `payloads` and `passed`.

    `levels` and `packs` come from `workspace`.
    """
    together = (table.shape[1] - _SPARE_COLUMNS) // size
    codeword = steps[-1, 2] + 1
    start, stop = window
    for first in range(0, len(rows), together):
        words = lesser(together, len(rows) - first)
        for word in range(words):
            row = rows[first + word]
            passed[row] = _quantise(llrs[row], levels[start:stop])
            _plant(table, word, levels, signatures[row], stop if scrambled else 0)
        paths = _run(table, steps, taps, words, size)
        _check(table, words * paths, codeword, checks)
        for word in range(words):
            row = rows[first + word]
            best = _best(table, word * paths, paths)
            passed[row] &= table[METRIC, best] < 0
            for index in range(len(packs)):
                packs[index] = table[codeword + index, best]
            transform(packs)
            for bit in range(payloads.shape[1]):
                payloads[row, bit] = packs[positions[bit] >> 4] >> (~positions[bit] & 15) & 1
