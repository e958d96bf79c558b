"""Treating interference as noise, with a variance for each position."""

from typing import ClassVar, NamedTuple

import numpy as np

import umac_framework as umac
from umac_framework_plugins.sparse._encoders import (
    FAMILIES,
    silent_state,
    sparse_encoder,
    variances_of,
)

# Interference counts as overlooked from this factor on, and only where a word seems this strong.
_MOST_EXCESS, STRONG_SINR = 2.5, 2
_DEVIATIONS = 4


class Gathered(NamedTuple):
    """Soft symbols, and how well the variances behind them fit the samples."""

    llrs: umac.Array
    sinr: umac.Array
    excess: umac.Array
    """The interference that a word's samples show, over what was expected.

    A symbol of the SINR s has E[llr²/4] = s² + excess·s, so it is Σ(llr²/4 − s²) / Σs.
    """
    deviation: umac.Array
    """Of the excess, from the product of signal and noise: 2·√(Σs³) / Σs."""

    @property
    def misfit(self) -> umac.Array:
        """Which words meet far more interference than expected."""
        least = np.maximum(_MOST_EXCESS, _DEVIATIONS * self.deviation)
        return np.asarray((self.excess > least) & (self.sinr > STRONG_SINR))

    def recalibrated(self) -> umac.Estimates:
        """With the misfits scaled down by their excess."""
        scales = np.where(self.misfit, self.excess, 1).astype(np.float32)
        return umac.Estimates(llrs=self.llrs / scales[:, None], sinr=self.sinr / scales)


class TinEstimator:
    """Gives a symbol of energy p the LLR 2√p·y/v, where v is the variance at its position.

    v is the background plus activity·p of every candidate there, less the user's own share.
    """

    families: ClassVar[tuple[str, ...]] = FAMILIES

    class Options(umac.Options):
        pass

    def __init__(self, options: Options, context: umac.Context) -> None:
        self._encoder = sparse_encoder(context)

    def estimate(self, state: umac.FrameState, candidates: umac.Candidates) -> umac.Estimates:
        llrs, sinr, *_ = self._of_candidates(state, candidates, np.s_[:])
        return umac.Estimates(llrs=llrs, sinr=sinr)

    def review(self, state: umac.FrameState, candidates: umac.Candidates) -> umac.Estimates:
        llrs, sinr, *_ = self._of_cancelled(state, candidates)
        return umac.Estimates(llrs=llrs, sinr=sinr)

    def warm_up(self) -> None:
        state = silent_state(self._encoder)
        nobody = umac.Candidates(signatures=state.signatures, activity=np.zeros(0))
        self.estimate(state, nobody)
        self.review(state, nobody)

    def _of_candidates(
        self, state: umac.FrameState, candidates: umac.Candidates, rows: umac.Array | slice
    ) -> Gathered:
        # Activity above 1 is a second user on the signature, who stays in the interference.
        own_activity = np.minimum(candidates.activity[rows], 1, dtype=np.float64)
        return self._separate(state, candidates, candidates.signatures[rows], own_activity, None)

    def _of_cancelled(self, state: umac.FrameState, candidates: umac.Candidates) -> Gathered:
        own_activity, words = np.zeros(len(state.signatures)), np.array(state.words, np.int8)
        return self._separate(state, candidates, state.signatures, own_activity, words)

    def _separate(
        self,
        state: umac.FrameState,
        candidates: umac.Candidates,
        signatures: umac.Array,
        own_activity: umac.Array,
        cancelled: umac.Array | None,
    ) -> Gathered:
        patterns, powers = self._encoder.patterns, self._encoder.powers
        variances = variances_of(self._encoder, candidates.signatures, candidates.activity)
        background = 1 if candidates.background is None else candidates.background
        variances += np.asarray(background, np.float32)
        llrs, sums = _gather_symbols(
            np.array(state.residual[self._encoder.body], np.float32),
            variances,
            patterns.positions(signatures),
            patterns.lengths[signatures],
            powers[signatures],
            own_activity,
            cancelled,
        )
        first, second, third, squares = sums
        excess, deviation = (squares / 4 - second) / first, 2 * np.sqrt(third) / first
        return Gathered(llrs, first / patterns.lengths[signatures], excess, deviation)


@umac.kernel(fastmath=True)
def _gather_symbols(
    samples: umac.Array,
    variances: umac.Array,
    positions: umac.Array,
    lengths: umac.Array,
    powers: umac.Array,
    own_activity: umac.Array,
    cancelled: umac.Array | None,
) -> tuple[umac.Array, umac.Array]:
    """Return the (C, L) LLRs, with any `cancelled` words added back, and (4, C) sums over a row.

    The sums are of s, s², s³ and llr², where s is a symbol's SINR.
    """
    llrs, sums = np.zeros(positions.shape, np.float32), np.empty((4, len(positions)))
    others = np.empty(positions.shape[1], np.float32)
    for c, power in enumerate(powers):
        row, pattern, own = llrs[c, : lengths[c]], positions[c], np.float32(own_activity[c] * power)
        amplitude = np.float32(np.sqrt(power))
        for j in range(len(row)):
            row[j], others[j] = samples[pattern[j]], variances[pattern[j]] - own
        if cancelled is not None:
            for j in range(len(row)):
                row[j] += amplitude * cancelled[c, j]
        first = second = third = squares = 0.0
        for j in range(len(row)):
            precision = np.float32(1) / max(others[j], np.float32(1))
            row[j] *= (amplitude + amplitude) * precision
            sinr = power * precision
            first, second, third = first + sinr, second + sinr * sinr, third + sinr * sinr * sinr
            squares += np.float64(row[j]) * row[j]
        sums[0, c], sums[1, c], sums[2, c], sums[3, c] = first, second, third, squares
    return llrs, sums
