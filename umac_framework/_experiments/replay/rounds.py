"""The rounds of a frame, judged against what was sent."""

from dataclasses import dataclass

import numpy as np

from umac_framework._assembly import Link, signatures_of, words_of
from umac_framework._engine.frame import Played
from umac_framework._interfaces.records import Array


@dataclass(frozen=True, kw_only=True)
class ReplayedRound:
    """One call of the detector, and what the receiver did until the next."""

    effort: int
    searched_groups: int
    residual_power: float
    """At the start of the round. Noise alone gives 1."""
    candidates: int
    true_candidates: int
    """Those that a user not yet decoded was sending on."""
    decoded: int
    wrongly_decoded: int
    undone: int
    """Cancelled words that were added back."""
    remaining: int
    """Users still missing after the round."""


def judge_rounds(link: Link, played: Played) -> list[ReplayedRound]:
    """Compare the words cancelled before and after each round with those that were sent."""
    sent, listed = (
        _identify(signatures_of(link, messages), words_of(link, messages))
        for messages in (played.sent, played.decoded)
    )
    rounds = played.trace.rounds
    cancelled = [set(_identify(each.signatures, each.words)) for each in rounds] + [set(listed)]
    return [
        ReplayedRound(
            effort=each.effort,
            searched_groups=each.searched_groups,
            residual_power=each.residual_power,
            candidates=len(each.candidates),
            true_candidates=int(
                np.isin(each.candidates, [user[0] for user in sent if user not in before]).sum()
            ),
            decoded=len(after - before),
            wrongly_decoded=len((after - before).difference(sent)),
            undone=len(before - after),
            remaining=sum(user not in after for user in sent),
        )
        for each, before, after in zip(rounds, cancelled, cancelled[1:], strict=False)
    ]


def _identify(signatures: Array, words: Array) -> list[tuple[int, bytes]]:
    return list(zip(signatures.tolist(), map(bytes, words.astype(np.int8)), strict=True))
