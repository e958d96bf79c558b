"""Decoded words that are not cancelled, or not yet."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit

import umac_framework as umac

# The log odds that a word is right, against its evidence: a fit to list-decoded words at low SINR.
_EVEN_ODDS_BITS = 1.0
_LOG_ODDS_PER_BIT = 0.5


class Message(NamedTuple):
    signature: int
    payload: bytes


class Proposal(NamedTuple):
    """A word that passed the code's own check."""

    message: Message
    word: umac.Array
    evidence: float
    """Bits by which its information density exceeds the payload."""


def probabilities(proposals: list[Proposal]) -> umac.Array:
    """That each word was sent."""
    evidence = np.array([p.evidence for p in proposals], np.float32)
    chances: umac.Array = expit(_LOG_ODDS_PER_BIT * (evidence - _EVEN_ODDS_BITS))
    return chances


class LatestProposals:
    """The word that each signature gave when it was last decoded."""

    def __init__(self) -> None:
        self._by_signature: dict[int, Proposal] = {}

    def replace(self, decoded: umac.Array, proposals: list[Proposal]) -> None:
        """Forget what these signatures gave before, and keep the new proposals."""
        for signature in decoded.tolist():
            self._by_signature.pop(signature, None)
        self._by_signature.update((p.message.signature, p) for p in proposals)

    def best(self, accepted: set[Message]) -> list[Proposal]:
        """Those not accepted, the likeliest first."""
        waiting = [p for p in self._by_signature.values() if p.message not in accepted]
        return sorted(waiting, key=lambda p: -p.evidence)

    def guesses(self, accepted: set[Message]) -> umac.Guesses | None:
        waiting = self.best(accepted)
        if not waiting:
            return None
        return umac.Guesses(
            signatures=np.array([p.message.signature for p in waiting]),
            words=np.array([p.word for p in waiting]),
            probabilities=probabilities(waiting),
        )
