"""Algorithm 1 of Ahmadi and Duman (arXiv 2104.12186), with two tests for wrong codewords."""

from typing import Any, ClassVar

import numpy as np
from pydantic import Field

import umac_framework as umac
from umac_framework.blocks import DecodedList, amplitude_deviation, information_density
from umac_framework_plugins.sic._load import LoadEstimator, most_users
from umac_framework_plugins.sic._proposals import LatestProposals, Proposal, probabilities
from umac_framework_plugins.sic._schedule import Schedule

# At a stall, words are decoded this many at a time until enough are accepted: large lists cost
# far more than the round that follows.
_STALLED_BATCH = 32
_BRISK_WORDS = 5
_LEAST_ACTIVITY = 2.0**-8
# Decoders clip large LLRs. Where two users on a signature cancel, noise then looks certain, so a
# stall scales them down to this SINR. Not at once, since that erases a word's weaker symbols.
_HIGHEST_SINR = 8
# A guess this likely is worth listing for as long as misses outnumber false alarms.
_FAIR_CHANCE = 0.1
# Up to this estimate of the users left, there may be none. Among many, SINRs are too rough to ask.
_PERHAPS_NOBODY = 10
_LARGEST_LLR = 30


class SicReceiver:
    """Detects, estimates, decodes and cancels until nothing more decodes at the highest effort."""

    assumes: ClassVar = {"channel.use": ("gaussian",), "system.arrivals": ("fixed", "poisson")}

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
        audit_effort: int = Field(
            1,
            ge=0,
            le=1000,
            description="The effort from which every round is audited. Below it, every fourth is.",
        )
        guess: bool = Field(
            False,
            description="Fill the list's free places with the best words that failed those tests. "
            "It lowers PUPE and raises the false alarms, so under other metrics only the likely "
            "ones are listed.",
        )
        keep_above: float = Field(
            1,
            ge=0,
            le=1,
            description="A word that failed those tests but is likelier than this competes with "
            "the decoder's next word, since a shorter list may not find it again.",
        )
        retries: int = Field(
            0,
            ge=0,
            le=16,
            description="Steps of effort beyond the decoder's highest, for a detector or an "
            "estimator that gains from them.",
        )
        drop_groups: bool = Field(
            True,
            description="After an idle round, search again without the strongest power groups.",
        )
        min_capacity: float = Field(
            0.55,
            ge=0,
            le=1,
            description="Skip a candidate whose SINR carries less than this share of the payload, "
            "after the bits that a doubtful signature costs.",
        )
        wait_capacity: float = Field(
            0,
            ge=0,
            le=2,
            description="A candidate with less than this share waits: it is decoded only above "
            "effort 0, and only if the others gave nothing.",
        )
        max_rounds: int = Field(
            1000, ge=1, le=10**6, description="The most calls of the detector in one frame."
        )

        @property
        def overruled(self) -> dict[str, str]:
            if self.audit:
                return {}
            names = "audit_slack", "audit_deviations", "audit_effort"
            reasons = dict.fromkeys(names, "receiver.audit is false")
            if not self.information_test:
                reasons["information_margin"] = "receiver.information_test is false"
            return reasons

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
        self._least_log_odds = options.information_margin if options.information_test else -np.inf
        self._load = None if context.system.arrivals == "fixed" else LoadEstimator(context)
        self._capacity = context.ka
        if self._load and context.system.metric != "pupe":
            self._capacity = most_users(context.ka)  # wrong words must end somewhere

    def receive(self, received: umac.Array) -> tuple[umac.Array, umac.Array]:
        options, encoder = self._options, self._context.encoder
        sizes = self._context.payload_bits, int(self._lengths.max()), self._capacity
        frame = np.asarray(received[: encoder.channel_uses], np.float32)
        decoded = DecodedList(frame, encoder.superpose, *sizes)
        latest = LatestProposals(decoded, self._least_log_odds)
        max_effort = self._decoder.max_effort + options.retries
        schedule = Schedule(
            len(self._lengths), max_effort, options.drop_groups, options.audit_effort
        )
        memory: dict[Any, Any] = {}
        audited = None
        while not schedule.exhausted and schedule.rounds < options.max_rounds:
            state = umac.FrameState(
                residual=decoded.residual,
                remaining=self._remaining(decoded),
                signatures=decoded.indices,
                words=decoded.codewords,
                searched_groups=schedule.searched_groups,
                effort=schedule.effort,
                guesses=latest.guesses(),
                memory=memory,
            )
            candidates = self._detector.detect(state)
            audits = options.audit and (schedule.audit_due or not decoded.room)
            has_room, undone = decoded.room > 0, 0
            if audits and state.residual is not audited:
                audited, wrong = state.residual, self._audit(state, candidates)
                if undone := decoded.undo(wrong):
                    latest.reopen(state.signatures[wrong])
            accepted = self._decode(state, candidates, latest) if has_room else 0
            if not decoded.room and not (options.audit and accepted):
                break
            if accepted or undone:
                schedule.progressed(briskly=accepted >= _brisk(state))
            else:
                schedule.stalled()
        guesses = self._guesses(decoded, latest.waiting()) if options.guess else []
        signatures = np.append(decoded.indices, [each.signature for each in guesses])
        payloads = np.vstack([decoded.payloads, *(each.payload for each in guesses)])
        return signatures.astype(np.int64), payloads

    def warm_up(self) -> None:
        information_density([0], [1])

    def _users_left(self, decoded: DecodedList) -> float:
        if self._load is None:
            return decoded.room
        return self._load.users_left(decoded.residual, decoded.indices)

    def _remaining(self, decoded: DecodedList) -> int:
        """Where the number of users is unknown, one more may always be hiding."""
        if self._load is None:
            return decoded.room
        return int(np.clip(np.ceil(self._users_left(decoded)), 1, most_users(self._context.ka)))

    def _guesses(self, decoded: DecodedList, waiting: list[Proposal]) -> list[Proposal]:
        """The words that failed the tests, as far as listing them is expected to lower the metric.

        A guess of probability p saves p misses and adds 1 − p false alarms. So it helps their sum
        if p > 1/2, and the larger of the two while the list is shorter than the number of users.
        """
        chances, metric = probabilities(waiting[: decoded.room]), self._context.system.metric
        count = len(chances) if metric == "pupe" else int(np.sum(chances > 0.5))
        if metric == "max":
            fair = int(np.sum(chances > _FAIR_CHANCE))
            count = max(count, min(fair, round(self._users_left(decoded))))
        return waiting[:count]

    def _audit(self, state: umac.FrameState, candidates: umac.Candidates) -> umac.Array:
        """Mark the cancelled codewords that the residual no longer supports."""
        if not len(state.signatures):
            return np.zeros(0, np.bool_)
        review, options = self._estimator.review(state, candidates), self._options
        density = information_density(review.llrs, state.words, _LARGEST_LLR)
        least = self._context.payload_bits + options.information_margin - options.audit_slack
        deviations = amplitude_deviation(review.llrs, state.words, review.sinr)
        return np.asarray((density < least) | (deviations < -options.audit_deviations))

    def _decode(
        self, state: umac.FrameState, candidates: umac.Candidates, latest: LatestProposals
    ) -> int:
        """Decode the candidates, cancel those that pass, and return how many did."""
        if not len(candidates.signatures):
            return 0
        estimates = self._estimator.estimate(state, candidates)
        ready, waiting = self._worth_decoding(candidates, estimates)
        accepted = self._decode_rows(state, candidates, estimates, ready, latest)
        if state.effort and not accepted:
            accepted = self._decode_rows(state, candidates, estimates, waiting, latest)
        return accepted

    def _decode_rows(
        self,
        state: umac.FrameState,
        candidates: umac.Candidates,
        estimates: umac.Estimates,
        rows: umac.Array,
        latest: LatestProposals,
    ) -> int:
        step = _STALLED_BATCH if state.effort else max(len(rows), 1)
        accepted = 0
        for start in range(0, len(rows), step):
            batch = rows[start : start + step]
            tried, kept = candidates.signatures[batch], []
            if self._options.keep_above < 1:
                kept = latest.likelier_than(self._options.keep_above, tried)
            passing = self._passing(candidates, estimates, batch, state, kept)
            accepted += latest.replace(tried, passing)
            if accepted >= _brisk(state):
                break
        return accepted

    def _worth_decoding(
        self, candidates: umac.Candidates, estimates: umac.Estimates
    ) -> tuple[umac.Array, umac.Array]:
        """The rows with enough SINR, the most promising first: those to try, and those to wait."""
        lengths = self._lengths[self._groups[candidates.signatures]]
        capacity = lengths / 2 * np.log2(1 + estimates.sinr)
        bits = np.maximum(capacity + _log_prior(candidates.activity), 0)
        payload = self._context.payload_bits
        rows = np.flatnonzero(bits >= self._options.min_capacity * payload)
        promise = capacity * np.minimum(candidates.activity, 1)
        rows = rows[np.argsort(-promise[rows], kind="stable")]
        waits = bits[rows] < self._options.wait_capacity * payload
        return rows[~waits], rows[waits]

    def _passing(
        self,
        candidates: umac.Candidates,
        estimates: umac.Estimates,
        rows: umac.Array,
        state: umac.FrameState,
        kept: list[Proposal],
    ) -> tuple[umac.Array, ...]:
        """The fields of a `Proposal`, for those of these rows that pass the code's own check.

        A row with a `kept` proposal gives the likelier of that and the new one.
        """
        llrs = estimates.llrs[rows]
        if state.effort:
            llrs = llrs / np.maximum(estimates.sinr[rows] / _HIGHEST_SINR, 1)[:, None]
        effort = min(state.effort, self._decoder.max_effort)
        decisions = self._decoder.decode(llrs, candidates.signatures[rows], effort)
        tried, rows, payloads = rows, rows[decisions.passed], decisions.payloads[decisions.passed]
        if kept:
            row_of = dict(zip(candidates.signatures[tried].tolist(), tried.tolist(), strict=True))
            rows = np.append(rows, [row_of[each.signature] for each in kept])
            payloads = np.vstack([payloads, *(each.payload for each in kept)])
        signatures = candidates.signatures[rows]
        if not len(rows):
            return signatures, payloads, state.words[:0], np.zeros(0)
        codewords = self._context.encode_words(signatures, payloads)
        llrs, sinr = estimates.llrs[rows], estimates.sinr[rows]
        log_odds = _density(llrs, sinr, codewords) + _log_prior(candidates.activity[rows])
        log_odds -= self._context.payload_bits
        if self._load and state.remaining <= _PERHAPS_NOBODY:
            # The detector was told that a user is left, so its activities overrate pure noise.
            prior = np.log2(self._context.ka) - self._context.system.bits
            log_odds = np.fmin(log_odds, presence(llrs, sinr, codewords) + prior)
        columns = signatures, payloads, codewords, log_odds
        return _likeliest(columns, rows) if kept else columns


def _likeliest(columns: tuple[umac.Array, ...], rows: umac.Array) -> tuple[umac.Array, ...]:
    """One proposal for each row. The last column holds the log odds."""
    order = np.argsort(-columns[-1], kind="stable")
    best = order[np.unique(rows[order], return_index=True)[1]]
    return tuple(column[best] for column in columns)


def _density(llrs: umac.Array, sinr: umac.Array, codewords: umac.Array) -> umac.Array:
    """The information density, or that under a second user on the signature if it is higher.

    An estimator that knows of no collision is too sure by a factor 1 + sinr, which would sink both
    users' codewords. Scaling is safe: at any scale, a random codeword has E[2^density] = 1.
    """
    scales = np.ones((2, len(sinr), 1), np.float32)
    scales[1, :, 0] /= 1 + sinr
    return np.asarray(information_density(llrs * scales, codewords, _LARGEST_LLR).max(axis=0))


def presence(llrs: umac.Array, sinr: umac.Array, codewords: umac.Array) -> umac.Array:
    """The log-likelihood ratio of each codeword against nobody on its signature, in bits."""
    correlation = np.vecdot(llrs, codewords, dtype=np.float64)  # LLRs may be narrow integers
    return np.asarray((correlation - sinr * np.count_nonzero(codewords, axis=1)) / np.log(4))


def _log_prior(activity: umac.Array) -> umac.Array:
    """The bits, up to 0, that a word loses because its signature may be empty."""
    bits: umac.Array = np.log2(np.minimum(np.maximum(activity, _LEAST_ACTIVITY), 1))
    return bits


def _brisk(state: umac.FrameState) -> int:
    """The number of accepted words that makes a good round."""
    return min(_BRISK_WORDS, 1 + state.remaining // 10)
