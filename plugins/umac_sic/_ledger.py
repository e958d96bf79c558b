"""One frame's accepted words and the residual that they leave."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

import umac_framework as umac

# Undoing may be a mistake, so a word may return. Banning it at last is what makes the receiver end.
_UNDOINGS_BEFORE_BAN = 4

_Message = tuple[int, bytes]


@dataclass(frozen=True)
class Proposals:
    """Decoded words, with the bits of evidence for each."""

    signatures: umac.Array
    payloads: umac.Array
    words: umac.Array
    evidence: umac.Array


class Ledger:
    """Keeps `residual` equal to the received frame less the signals of the accepted words."""

    def __init__(self, context: umac.Context, received: umac.Array) -> None:
        self._encoder = context.encoder
        self._ka = context.ka
        self._payload_bits = context.payload_bits
        self._accepted: list[_Message] = []
        self._undoings: Counter[_Message] = Counter()
        self._guesses: dict[_Message, float] = {}
        longest = max(code.length for code in self._encoder.codes)
        self.signatures: umac.Array = np.zeros(0, np.int64)
        self.words: umac.Array = np.zeros((0, longest), np.int8)
        self._set_residual(np.array(received, np.float32))

    @property
    def remaining(self) -> int:
        return self._ka - len(self._accepted)

    def accept(self, proposals: Proposals, sure: umac.Array) -> int:
        """Cancel the sure words that are new, while there is room, and return how many.

        The others are kept as guesses until the residual next changes.
        """
        new: list[int] = []
        known = set(self._accepted)
        for row in np.argsort(-proposals.evidence, kind="stable"):
            payload = proposals.payloads[row].astype(np.uint8).tobytes()
            message = int(proposals.signatures[row]), payload
            if message in known:
                continue
            if sure[row] and self.remaining and self._undoings[message] < _UNDOINGS_BEFORE_BAN:
                self._accepted.append(message)
                new.append(row)
            else:
                self._guesses[message] = proposals.evidence[row]
        if new:
            signatures, words = proposals.signatures[new], proposals.words[new]
            self.signatures = np.concatenate([self.signatures, signatures])
            self.words = np.concatenate([self.words, words])
            self._set_residual(self.residual - self._encoder.superpose(signatures, words))
        return len(new)

    def undo(self, wrong: umac.Array) -> int:
        """Add back the accepted words that the boolean mask marks, and return how many."""
        rows = np.flatnonzero(wrong)
        if len(rows):
            self._undoings.update(self._accepted.pop(row) for row in rows[::-1])
            restored = self._encoder.superpose(self.signatures[rows], self.words[rows])
            self._set_residual(self.residual + restored)
            self.signatures, self.words = self.signatures[~wrong], self.words[~wrong]
        return len(rows)

    def messages(self, with_guesses: bool) -> tuple[umac.Array, umac.Array]:
        """Return the signatures and payloads of the output list."""
        listed = list(self._accepted)
        if with_guesses:
            guesses = sorted(self._guesses, key=self._guesses.__getitem__, reverse=True)
            listed += guesses[: self.remaining]
        return self._as_arrays(listed)

    def guesses(self) -> tuple[umac.Array, umac.Array, umac.Array]:
        """Return the signatures, payloads and evidence of the words kept as guesses."""
        return *self._as_arrays(list(self._guesses)), np.array(list(self._guesses.values()))

    def _as_arrays(self, listed: list[_Message]) -> tuple[umac.Array, umac.Array]:
        payloads = np.frombuffer(b"".join(payload for _, payload in listed), np.uint8)
        signatures = np.array([signature for signature, _ in listed], np.int64)
        return signatures, payloads.reshape(len(listed), self._payload_bits)

    def _set_residual(self, residual: umac.Array) -> None:
        self._guesses.clear()
        self.residual: umac.Array = residual.astype(np.float32, copy=False)
        self.residual.flags.writeable = False
