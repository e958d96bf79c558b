"""Algorithm 1 of Ahmadi and Duman (arXiv 2104.12186), with two guards against wrong words."""

from typing import Any

import numpy as np
from pydantic import Field

import umac_framework as umac
from umac_sic._evidence import agreement, information_density
from umac_sic._ledger import Ledger

# At a stall, words are decoded this many at a time until one is accepted: large lists cost far
# more than the round that follows a success.
_STALLED_BATCH = 24


class SicReceiver:
    """Detects, estimates, decodes and cancels until nothing more decodes at the highest effort."""

    class Options(umac.Options):
        information_test: bool = Field(
            True, description="Accept a word only if its information density exceeds its payload."
        )
        information_margin: float = Field(
            0, ge=-100, le=100, description="Bits by which it must exceed the payload."
        )
        audit: bool = Field(
            True, description="Add back accepted words that the later residual does not support."
        )
        audit_slack: float = Field(
            8, ge=0, le=1000, description="Bits of information density that a word may lose."
        )
        audit_deviations: float = Field(
            3.5, gt=0, le=100, description="Standard deviations by which its signal may fall short."
        )
        drop_groups: bool = Field(
            True, description="At a stall, search again without the strongest power groups."
        )
        min_capacity: float = Field(
            0.55,
            ge=0,
            le=1,
            description="Skip a candidate whose SINR carries less than this share of the payload.",
        )
        max_rounds: int = Field(
            1000, ge=1, le=10**6, description="The most calls of the detector in one frame."
        )

    def __init__(self, options: Options, context: umac.Context) -> None:
        if options.audit and not hasattr(context.estimator, "review"):
            raise umac.InputError(
                f"receiver 'sic' audits, but estimator '{context.settings['estimator.use']}' has "
                "no method review: add one, or set receiver.audit = false"
            )
        self._options = options
        self._context = context
        self._detector, self._estimator = context.detector, context.estimator
        self._decoder = context.decoder
        self._groups = context.encoder.groups
        self._lengths = np.array([code.length for code in context.encoder.codes])
        self._needed_bits = context.payload_bits + options.information_margin

    def receive(self, received: umac.Array) -> tuple[umac.Array, umac.Array]:
        ledger = Ledger(self._context, received)
        memory: dict[Any, Any] = {}
        passes = self._passes()
        stalls = 0
        for _ in range(self._options.max_rounds):
            if stalls == len(passes) or not (ledger.remaining or self._options.audit):
                break
            effort, searched_groups = passes[stalls]
            state = umac.FrameState(
                residual=ledger.residual,
                remaining=ledger.remaining,
                signatures=ledger.signatures,
                words=ledger.words,
                searched_groups=searched_groups,
                effort=effort,
                memory=memory,
            )
            if self._run_round(state, ledger):
                stalls = 0
            elif ledger.remaining:
                stalls += 1
            else:
                break
        return ledger.signatures, ledger.payloads

    def _passes(self) -> list[tuple[int, int]]:
        """The (effort, searched groups) to try in turn until one makes progress."""
        groups = len(self._lengths)
        searches = range(groups, 0, -1) if self._options.drop_groups else [groups]
        return [(effort, n) for effort in range(self._decoder.max_effort + 1) for n in searches]

    def _run_round(self, state: umac.FrameState, ledger: Ledger) -> bool:
        """Return whether any word was accepted or undone."""
        candidates = self._detector.detect(state)
        sees_all = state.searched_groups == len(self._lengths)
        if self._options.audit and sees_all and len(state.signatures):
            wrong = self._unsupported(state, candidates)
            if wrong.any():
                ledger.undo(wrong)
                return True
        if not state.remaining or not len(candidates.signatures):
            return False
        estimates = self._estimator.estimate(state, candidates)
        rows = self._worth_decoding(candidates, estimates)
        step = _STALLED_BATCH if state.effort else max(len(rows), 1)
        return any(
            self._decode(candidates, estimates, rows[start : start + step], state.effort, ledger)
            for start in range(0, len(rows), step)
        )

    def _unsupported(self, state: umac.FrameState, candidates: umac.Candidates) -> umac.Array:
        review = self._estimator.review(state, candidates)
        least_bits = self._needed_bits - self._options.audit_slack
        weak = information_density(review.llrs, state.words) < least_bits
        absent = agreement(review, state.words) < -self._options.audit_deviations
        return weak | absent

    def _worth_decoding(self, candidates: umac.Candidates, estimates: umac.Estimates) -> umac.Array:
        """The rows with enough SINR, the most promising first."""
        lengths = self._lengths[self._groups[candidates.signatures]]
        capacity = lengths / 2 * np.log2(1 + estimates.sinr)
        least = self._options.min_capacity * self._context.payload_bits
        rows = np.flatnonzero(capacity >= least)
        promise = capacity * np.minimum(candidates.activity, 1)
        return rows[np.argsort(-promise[rows], kind="stable")]

    def _decode(
        self,
        candidates: umac.Candidates,
        estimates: umac.Estimates,
        rows: umac.Array,
        effort: int,
        ledger: Ledger,
    ) -> bool:
        """Decode some candidates, cancel those that pass, and return whether any did."""
        decisions = self._decoder.decode(estimates.llrs[rows], candidates.signatures[rows], effort)
        if not decisions.passed.any():
            return False
        rows, payloads = rows[decisions.passed], decisions.payloads[decisions.passed]
        signatures = candidates.signatures[rows]
        words = self._context.encode_words(signatures, payloads)
        if self._options.information_test:
            sure = information_density(estimates.llrs[rows], words) > self._needed_bits
            signatures, payloads, words = signatures[sure], payloads[sure], words[sure]
        return ledger.accept(signatures, payloads, words) > 0
