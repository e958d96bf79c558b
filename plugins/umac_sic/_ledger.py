"""One frame's accepted words and the residual that they leave."""

from collections import Counter

import numpy as np

import umac_framework as umac

# Undoing may be a mistake once. Banning a word after that is what makes the receiver end.
_UNDOINGS_BEFORE_BAN = 2


class Ledger:
    """Keeps `residual` equal to the received frame less the signals of the accepted words."""

    def __init__(self, context: umac.Context, received: umac.Array) -> None:
        self._encoder = context.encoder
        self._ka = context.ka
        self._undoings: Counter[tuple[int, bytes]] = Counter()
        self._accepted: set[tuple[int, bytes]] = set()
        longest = max(code.length for code in self._encoder.codes)
        self.signatures: umac.Array = np.zeros(0, np.int64)
        self.payloads: umac.Array = np.zeros((0, context.payload_bits), np.uint8)
        self.words: umac.Array = np.zeros((0, longest), np.int8)
        self._set_residual(np.array(received, np.float32))

    @property
    def remaining(self) -> int:
        return self._ka - len(self.signatures)

    def accept(self, signatures: umac.Array, payloads: umac.Array, words: umac.Array) -> int:
        """Cancel the words that are new, in order, while there is room. Return how many."""
        keys = _keys(signatures, words)
        new = [
            row
            for row, key in enumerate(keys)
            if key not in self._accepted and self._undoings[key] < _UNDOINGS_BEFORE_BAN
        ][: self.remaining]
        if new:
            self._accepted.update(keys[row] for row in new)
            self.signatures = np.concatenate([self.signatures, signatures[new]])
            self.payloads = np.concatenate([self.payloads, payloads[new]])
            self.words = np.concatenate([self.words, words[new]])
            self._set_residual(self.residual - self._encoder.superpose(signatures[new], words[new]))
        return len(new)

    def undo(self, wrong: umac.Array) -> None:
        """Add back the accepted words that the boolean mask marks."""
        signatures, words = self.signatures[wrong], self.words[wrong]
        keys = _keys(signatures, words)
        self._accepted.difference_update(keys)
        self._undoings.update(keys)
        self._set_residual(self.residual + self._encoder.superpose(signatures, words))
        self.signatures = self.signatures[~wrong]
        self.payloads = self.payloads[~wrong]
        self.words = self.words[~wrong]

    def _set_residual(self, residual: umac.Array) -> None:
        self.residual: umac.Array = residual.astype(np.float32, copy=False)
        self.residual.flags.writeable = False


def _keys(signatures: umac.Array, words: umac.Array) -> list[tuple[int, bytes]]:
    return [(int(s), word.tobytes()) for s, word in zip(signatures, words, strict=True)]
