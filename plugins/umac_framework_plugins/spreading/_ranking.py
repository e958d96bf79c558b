"""The detectors that rank signatures by a score and return the best K_r + K_δ.

"The paper" is Ahmadi and Duman (2021).
"""

from typing import ClassVar

import numpy as np
from pydantic import Field

import umac_framework as umac
from umac_framework_plugins.spreading._crowding import warn_of_crowding
from umac_framework_plugins.spreading._dense import DenseCodebook
from umac_framework_plugins.spreading._encoder import FAMILY, SpreadingEncoder, spreading_encoder
from umac_framework_plugins.spreading._rough import RoughCodebook
from umac_framework_plugins.spreading._scores import Scores, gram_of
from umac_framework_plugins.spreading._weights import weigh_groups

_SIGNATURES_IN_CACHE = 256
_SIGNATURES_PER_LEADER = 24
_LEADERS_PER_CANDIDATE = 16
_FEWEST_SPARES = 10  # even a full list may hold wrong words
# A user whose score stands this many deviations above the mean is all but sure to be a leader.
_CLEAR_DEVIATIONS = 4.3


class RankingOptions(umac.Options):
    extra_candidates: int = Field(
        10, ge=0, le=10000, description="K_δ, the candidates beyond the users that remain."
    )
    weigh_groups: bool = Field(
        False,
        description="With several power groups, count each group's candidates only as much as "
        "they are likely. The paper counts all in full, which stalls at high load.",
    )


class CovarianceDetector:
    """Ranks signatures by uᵀYYᵀu, where u is the sequence at unit norm (the paper's detector)."""

    families: ClassVar[tuple[str, ...]] = (FAMILY,)

    class Options(RankingOptions):
        rounds_per_scan: int = Field(
            1,
            ge=1,
            le=1000,
            description="Scan the whole codebook this often and after an idle round, until "
            "even the weakest user would stand out in a scan. Other rounds rank only the last "
            "scan's leaders, and scans are rounded. 1 is the exact detector.",
        )

    def __init__(self, options: Options, context: umac.Context) -> None:
        self._options = options
        self._encoder = spreading_encoder(context)
        warn_of_crowding(context, self._encoder, options.extra_candidates)
        chips, size = self._encoder.spreading_length, len(self._encoder.groups)
        fewest = 4 * (context.ka + options.extra_candidates)
        self._shortlist = max(size // _SIGNATURES_PER_LEADER, fewest)
        self.multiplications = chips**2 * self._encoder.word_length + size * (chips**2 + chips)
        self._searched: SpreadingEncoder | RoughCodebook = self._encoder
        codebook = getattr(self._encoder, "codebook", None)
        if options.rounds_per_scan > 1 and isinstance(codebook, DenseCodebook):
            context.check_memory(6 * size * chips, "a codebook and its rounded copy")
            self._searched = codebook.rough

    def detect(self, state: umac.FrameState) -> umac.Candidates:
        known: Scores | None = state.memory.get(self)
        if known is None or self._scan_is_due(known, state):
            known = self._scan(state)
        elif known.residual is not state.residual:
            known = known.updated(self._encoder, state, self._leaders_needed(known, state))
        state.memory[self] = known
        return _best(known, self._encoder, state, self._options)

    def warm_up(self) -> None:
        if self._options.rounds_per_scan > 1:
            chips = self._encoder.spreading_length
            self._searched.quadratic_forms(np.eye(chips, dtype=np.float32))

    def _scan_is_due(self, known: Scores, state: umac.FrameState) -> bool:
        stalled = known.residual is state.residual
        if not known.clear:
            due = known.updates + 1 >= self._options.rounds_per_scan
            return known.updates > 0 if stalled else due
        if stalled and known.updates > 0 and state.effort > 0:
            return self._users_shown(known, state) < state.remaining
        return False

    def _leaders_needed(self, known: Scores, state: umac.FrameState) -> int:
        """Once all users stand out, cancelling only lifts the rest further."""
        spare = max(self._options.extra_candidates, _FEWEST_SPARES)
        wanted = _LEADERS_PER_CANDIDATE * (state.remaining + spare)
        return min(wanted, self._shortlist) if known.clear else self._shortlist

    def _users_shown(self, known: Scores, state: umac.FrameState) -> float:
        """Count the users on the best signatures by how far their scores exceed the mean."""
        encoder = self._encoder
        best, values = known.best(state.remaining, len(encoder.groups))
        excess = values - state.residual @ state.residual / encoder.spreading_length
        users = excess / (encoder.word_length * encoder.powers[best])
        return float(np.floor(users + 0.25).sum())  # a user's neighbour can reach half its score

    def _scan(self, state: umac.FrameState) -> Scores:
        gram = gram_of(self._encoder, state)
        values = self._searched.quadratic_forms(gram)
        clear = self._options.rounds_per_scan > 1 and self._weakest_stands_out(values)
        return Scores(state.residual, state.signatures, gram, values, clear)

    def _weakest_stands_out(self, values: umac.Array) -> bool:
        """Its score scatters as the others do, and by its product with the interference."""
        power = float(self._encoder.powers.min())
        deviation = np.sqrt(values.var() + 4 * power * values.mean())
        return bool(power * self._encoder.word_length > _CLEAR_DEVIATIONS * deviation)


class EnergyDetector:
    """Ranks signatures by the energy of their best sign pattern in each block of g symbols."""

    families: ClassVar[tuple[str, ...]] = (FAMILY,)

    class Options(RankingOptions):
        block_length: int = Field(1, ge=1, le=8192, description="g, the symbols in a block.")

    def __init__(self, options: Options, context: umac.Context) -> None:
        self._options = options
        self._encoder = spreading_encoder(context)
        if options.block_length > self._encoder.word_length:
            raise umac.InputError(
                f"detector.block_length = {options.block_length} is longer than the word: "
                f"it must be at most code.length = {self._encoder.word_length}"
            )
        warn_of_crowding(context, self._encoder, options.extra_candidates)
        # The paper's count, for a search of all 2^g patterns, which `_scan` does not need.
        searches = len(self._encoder.groups) << options.block_length
        self.multiplications = self._encoder.channel_uses * searches

    def detect(self, state: umac.FrameState) -> umac.Candidates:
        known: Scores | None = state.memory.get(self)
        if known is None or known.residual is not state.residual:
            gram, values = gram_of(self._encoder, state), self._scan(state.residual)
            known = state.memory[self] = Scores(state.residual, state.signatures, gram, values)
        return _best(known, self._encoder, state, self._options)

    def _scan(self, residual: umac.Array) -> umac.Array:
        symbols, block = self._encoder.symbols(residual), self._options.block_length
        symbols = np.pad(symbols, ((0, -len(symbols) % block), (0, 0)))
        scores = np.empty(len(self._encoder.groups), np.float32)
        for start in range(0, len(scores), _SIGNATURES_IN_CACHE):
            signatures = np.arange(start, min(start + _SIGNATURES_IN_CACHE, len(scores)))
            outputs = symbols @ self._encoder.sequences(signatures).T
            # The best pattern takes each output's own sign.
            best = np.abs(outputs).reshape(-1, block, len(signatures)).sum(axis=1)
            scores[signatures] = np.einsum("bs,bs->s", best, best)
        scores /= self._encoder.powers
        return scores


def _best(
    scores: Scores, encoder: SpreadingEncoder, state: umac.FrameState, options: RankingOptions
) -> umac.Candidates:
    searched = int(np.searchsorted(encoder.groups, state.searched_groups))
    signatures, _ = scores.best(state.remaining + options.extra_candidates, searched)
    if options.weigh_groups and len(encoder.codes) > 1:
        return weigh_groups(signatures, encoder, state, scores.gram / encoder.word_length)
    return umac.Candidates(signatures=signatures, activity=np.ones(len(signatures), np.float32))
