"""The rounds of a frame, judged against what was sent."""

from dataclasses import dataclass

import numpy as np

from umac_framework._assembly import Link, Round, identities_of, signatures_of
from umac_framework._engine.frame import Played
from umac_framework._interfaces.records import Array


@dataclass(frozen=True, kw_only=True)
class ReplayedRound:
    """One call of the detector, and what the receiver did until the next.

    None stands for what the scheme does not tell.
    """

    effort: int
    searched_groups: int
    residual_power: float | None
    """At the start of the round. Noise alone gives 1."""
    candidates: int | None
    true_candidates: int | None
    """Those that a user not yet decoded was sending on."""
    decoded: int | None
    wrongly_decoded: int | None
    undone: int | None
    """Accepted messages that were taken back."""
    remaining: int | None
    """Users still missing after the round."""


def judge_rounds(link: Link, played: Played) -> list[ReplayedRound]:
    """Compare the messages accepted before and after each round with those that were sent."""
    rounds, signatures = played.trace.rounds, signatures_of(link, played.sent)
    sent = list(map(bytes, identities_of(link, played.sent)))
    told = [*(each.accepted for each in rounds), identities_of(link, played.decoded)]
    accepted = [None if rows is None else set(map(bytes, rows)) for rows in told]
    if rounds and accepted[0] is None:
        accepted[0] = set()
    return [
        _judge(each, sent, signatures, before, after)
        for each, before, after in zip(rounds, accepted, accepted[1:], strict=False)
    ]


def _judge(
    played: Round,
    sent: list[bytes],
    signatures: Array | None,
    before: set[bytes] | None,
    after: set[bytes] | None,
) -> ReplayedRound:
    true_candidates = decoded = wrong = undone = None
    if played.candidates is not None and signatures is not None:
        waiting = np.array([user not in (before or ()) for user in sent], bool)
        true_candidates = int(np.isin(played.candidates, signatures[waiting]).sum())
    if before is not None and after is not None:
        new = after - before
        decoded, wrong, undone = len(new), len(new.difference(sent)), len(before - after)
    return ReplayedRound(
        effort=played.effort,
        searched_groups=played.searched_groups,
        residual_power=played.residual_power,
        candidates=None if played.candidates is None else len(played.candidates),
        true_candidates=true_candidates,
        decoded=decoded,
        wrongly_decoded=wrong,
        undone=undone,
        remaining=None if after is None else sum(user not in after for user in sent),
    )
