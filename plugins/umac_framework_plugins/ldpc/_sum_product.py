"""Sum-product decoding, one check after another.

A bit's belief is its odds P(+1)/P(−1), and a check's message is the mean P(+1) − P(−1), so an
iteration needs no exp or tanh. Each word has a column of every table, and the innermost loops run
over words, which vectorises them. A word that is done leaves its column to the next.
"""

import numpy as np

import umac_framework as umac

# A sweep takes whole vectors of so many words, since a loop's remainder runs one word at a time.
_LANES = 4
_COLUMNS = 48  # enough to spread the cost of starting a loop, with tables that stay in the cache
_IDLE = -1


@umac.kernel()
def propagate(
    starts: umac.Array,
    bits: umac.Array,
    certain: float,
    iterations: int,
    odds: umac.Array,
    passed: umac.Array,
) -> None:
    """Turn channel odds into posterior ones. Check c is on bits[starts[c]:starts[c + 1]].

    No message exceeds `certain`.
    """
    busy, waiting = min(len(odds), _COLUMNS), 0
    words, ages = np.full(busy, _IDLE), np.zeros(busy, np.int64)
    beliefs = np.ones((odds.shape[1], _padded(busy)))
    messages = np.zeros((len(bits), _padded(busy)))
    # Parity bits often form a chain, so news travels its whole length if sweeps alternate.
    backwards = False
    while busy:
        if not backwards:  # a word's first sweep is forwards
            waiting = _admit(odds, waiting, words, ages, beliefs, messages)
        _sweep(starts, bits, certain, backwards, beliefs, messages, _padded(busy))
        backwards = not backwards
        for column in range(busy):
            word = words[column]
            if word == _IDLE:
                continue
            ages[column] += 1
            passed[word] = _satisfied(starts, bits, beliefs, column)
            if passed[word] or ages[column] == iterations:
                words[column] = _IDLE
                for bit in range(len(beliefs)):
                    odds[word, bit] = beliefs[bit, column]
        if waiting == len(odds):
            busy = _close_gaps(busy, words, ages, beliefs, messages)


@umac.kernel()
def _admit(
    odds: umac.Array,
    waiting: int,
    words: umac.Array,
    ages: umac.Array,
    beliefs: umac.Array,
    messages: umac.Array,
) -> int:
    """Give the idle columns to the words from `waiting` on. Return the first that still waits."""
    for column in range(len(words)):
        if words[column] == _IDLE and waiting < len(odds):
            words[column], ages[column] = waiting, 0
            for bit in range(len(beliefs)):
                beliefs[bit, column] = odds[waiting, bit]
            for edge in range(len(messages)):
                messages[edge, column] = 0
            waiting += 1
    return waiting


@umac.kernel()
def _close_gaps(
    busy: int, words: umac.Array, ages: umac.Array, beliefs: umac.Array, messages: umac.Array
) -> int:
    """Move the last words still at work into the idle columns. Return the columns in use."""
    for column in range(busy - 1, -1, -1):
        if words[column] == _IDLE:
            busy -= 1
            words[column], ages[column] = words[busy], ages[busy]
            _copy_column(beliefs, busy, column)
            _copy_column(messages, busy, column)
    return busy


@umac.kernel()
def _padded(words: int) -> int:
    return words if words < 2 else -(-words // _LANES) * _LANES


@umac.kernel()
def _copy_column(table: umac.Array, source: int, target: int) -> None:
    for row in range(len(table) if source != target else 0):
        table[row, target] = table[row, source]


@umac.kernel()
def _sweep(
    starts: umac.Array,
    bits: umac.Array,
    certain: float,
    backwards: bool,
    beliefs: umac.Array,
    messages: umac.Array,
    busy: int,
) -> None:
    """Update every check: it tells each bit the product of the other bits' means."""
    count, most = len(starts) - 1, 0
    for check in range(count):
        most = max(most, starts[check + 1] - starts[check])
    # For each bit of a check: its mean without the check, and the product of the earlier ones'.
    means, earlier, product = np.empty((most, busy)), np.empty((most, busy)), np.empty(busy)
    # Places are looked up, as LLVM keeps a loop scalar if it sees the rows run backwards.
    # Unsigned indices spare each row the test for a negative one.
    places = np.arange(most)
    for step in range(count):
        check = count - 1 - step if backwards else step
        first, size = starts[check], starts[check + 1] - starts[check]
        for word in range(busy):
            product[word] = 1
        for place in range(size):
            edge, bit = np.uintp(first + place), np.uintp(bits[first + place])
            for word in range(busy):
                plus = beliefs[bit, word] * (1 - messages[edge, word])
                minus = 1 + messages[edge, word]
                means[place, word] = mean = (plus - minus) / (plus + minus)
                earlier[place, word] = product[word]
                product[word] *= mean
        for word in range(busy):
            product[word] = certain
        for back in range(size):
            place = places[size - 1 - back]
            edge, bit = np.uintp(first + place), np.uintp(bits[first + place])
            for word in range(busy):
                old, new = messages[edge, word], earlier[place, word] * product[word]
                product[word] *= means[place, word]
                messages[edge, word] = new
                beliefs[bit, word] *= (1 - old) * (1 + new) / ((1 + old) * (1 - new))


@umac.kernel()
def _satisfied(starts: umac.Array, bits: umac.Array, beliefs: umac.Array, word: int) -> bool:
    """Whether a word's decisions meet every check. An undecided bit meets none."""
    for check in range(len(starts) - 1):
        odd = undecided = False
        for edge in range(starts[check], starts[check + 1]):
            odd ^= beliefs[bits[edge], word] < 1
            undecided |= beliefs[bits[edge], word] == 1
        if odd or undecided:
            return False
    return True
