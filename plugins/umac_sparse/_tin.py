"""Treating interference as noise, with a variance for each position."""

from typing import ClassVar

import numpy as np

import umac_framework as umac
from umac_sparse._encoders import FAMILIES, silent_state, sparse_encoder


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
        # Activity above 1 is a second user on the signature, who stays in the interference.
        own_activity = np.minimum(candidates.activity, 1, dtype=np.float64)
        llrs, sinrs = self._separate(state, candidates, candidates.signatures, own_activity)
        return self._estimates(candidates.signatures, llrs, sinrs)

    def review(self, state: umac.FrameState, candidates: umac.Candidates) -> umac.Estimates:
        own_activity = np.zeros(len(state.signatures))
        llrs, sinrs = self._separate(state, candidates, state.signatures, own_activity)
        llrs += 2 * sinrs * state.words
        return self._estimates(state.signatures, llrs, sinrs)

    def warm_up(self) -> None:
        state = silent_state(self._encoder)
        self.estimate(state, umac.Candidates(signatures=state.signatures, activity=np.zeros(0)))

    def _separate(
        self,
        state: umac.FrameState,
        candidates: umac.Candidates,
        signatures: umac.Array,
        own_activity: umac.Array,
    ) -> tuple[umac.Array, umac.Array]:
        patterns, powers = self._encoder.patterns, self._encoder.powers
        expected = candidates.activity * powers[candidates.signatures]
        variances = patterns.cover(candidates.signatures, expected)
        variances += 1 if candidates.background is None else candidates.background
        return _gather_symbols(
            np.array(state.residual[self._encoder.body], np.float32),
            variances,
            patterns.positions(signatures),
            patterns.lengths[signatures],
            powers[signatures],
            own_activity,
        )

    def _estimates(
        self, signatures: umac.Array, llrs: umac.Array, sinrs: umac.Array
    ) -> umac.Estimates:
        lengths = self._encoder.patterns.lengths[signatures]
        return umac.Estimates(llrs=llrs, sinr=sinrs.sum(axis=1) / lengths)


@umac.kernel(fastmath=True)
def _gather_symbols(
    samples: umac.Array,
    variances: umac.Array,
    positions: umac.Array,
    lengths: umac.Array,
    powers: umac.Array,
    own_activity: umac.Array,
) -> tuple[umac.Array, umac.Array]:
    """Return the LLR and the SINR of each symbol, both (C, L) and padded with zeros."""
    llrs, sinrs = np.zeros(positions.shape, np.float32), np.zeros(positions.shape, np.float32)
    for c, power in enumerate(powers):
        gain, own = 2 * np.sqrt(power), own_activity[c] * power
        for j in range(lengths[c]):
            position = positions[c, j]
            precision = 1 / max(variances[position] - own, 1.0)
            llrs[c, j] = gain * precision * samples[position]
            sinrs[c, j] = power * precision
    return llrs, sinrs
