"""A detector and an estimator that know that each interferer sends −1, +1 or nothing."""

from copy import deepcopy

import numpy as np
from pydantic import Field

import umac_framework as umac
from umac_framework import blocks
from umac_framework_plugins.sparse._belief import Belief
from umac_framework_plugins.sparse._encoders import energies_of, variances_of
from umac_framework_plugins.sparse._messages import Messages, check_memory, propagate
from umac_framework_plugins.sparse._overload import warn_of_overload
from umac_framework_plugins.sparse._pattern_detectors import SURE, PatternDetector
from umac_framework_plugins.sparse._pursuit import is_dense, pursue
from umac_framework_plugins.sparse._soft_symbols import soft_symbols
from umac_framework_plugins.sparse._tin import STRONG_SINR, TinEstimator

_FIRST_PASSES = 2
_SPARE_PATTERNS = 64
_UNTRIED = 1e-6  # the activity with which a scan's find enters its first pass
_PATIENCE = 3  # the effort at which a dense frame's search starts afresh
_LOUD = 8  # the symbol power from which the samples of two users rule out one
# Ahead of a coupled wave, an unlisted strong user is a far outlier to a small Gaussian background,
# and the pass blames it on the listed ones. So a symbol's power over the background is capped.
_HIGHEST_COUPLED_SNR = 10

# Keys of a frame's memory: the last pass, and the detector's candidates with their residual.
_LAST_PASS, _DRAWN = (Messages, "last"), (Messages, "drawn")


class JointDetector(PatternDetector):
    """Weighs each pattern by belief propagation, starting from what `pattern` finds."""

    class Options(PatternDetector.Options):
        tracked: float = Field(
            2.5,
            ge=1,
            le=1000,
            description="The most patterns carried from pass to pass, for each user left.",
        )
        seldom_below: float = Field(
            0,
            ge=0,
            le=1,
            description="Below the second step of effort, a pattern with a lower activity is "
            "weighed in every third pass only.",
        )

    _options: Options

    def __init__(self, options: Options, context: umac.Context) -> None:
        super().__init__(options, context)
        self._least_background = 1.0
        if self._places > 1:
            self._least_background = max(self._encoder.powers.min() / _HIGHEST_COUPLED_SNR, 1.0)
        check_memory(context)
        warn_of_overload(self._encoder, context.ka, context.payload_bits)

    def detect(self, state: umac.FrameState) -> umac.Candidates:
        candidates = super().detect(state)
        state.memory[_DRAWN] = candidates, state.residual
        return candidates

    def _refine(self, belief: Belief, state: umac.FrameState) -> None:
        log_rates = self._log_rates(state)
        if state.effort >= _PATIENCE and is_dense(self._encoder):
            self._start_afresh(belief, state, log_rates)
        elif state.effort > 1 and self._encoder.powers.max() > _LOUD:
            self._add_loud_pairs(belief, state, log_rates)
        if _LAST_PASS in state.memory:
            scan = not self._knows_nearly_all(belief, state) and self._scan_is_due(state)
            self._pass(belief, state, log_rates, scan)
            return
        super()._refine(belief, state)
        for _ in range(_FIRST_PASSES):
            self._pass(belief, state, log_rates, scan=True)

    def _start_afresh(self, belief: Belief, state: umac.FrameState, log_rates: umac.Array) -> None:
        energies, skip = energies_of(self._encoder, state), state.effort - _PATIENCE
        found, belief.background[:] = pursue(
            self._encoder, energies, log_rates, state.remaining, skip
        )
        belief.activity[:] = 0
        np.add.at(belief.activity, found, np.float32(1))
        belief.listed = np.unique(found)

    def _add_loud_pairs(
        self, belief: Belief, state: umac.FrameState, log_rates: umac.Array
    ) -> None:
        """A pass takes in one user at a time, so only the Gaussian model can find two at once."""
        trial = deepcopy(belief)
        self._sweep(trial, state, energies_of(self._encoder, state), log_rates, scan=True)
        pairs = np.flatnonzero((trial.activity > 1 + SURE) & (self._encoder.powers > _LOUD))
        belief.activity[pairs] = trial.activity[pairs]
        belief.listed = np.union1d(belief.listed, pairs)

    def _pass(
        self, belief: Belief, state: umac.FrameState, log_rates: umac.Array, scan: bool
    ) -> None:
        # A pass at most halves the background, and cancelling a strong group may do far more.
        belief.background = np.minimum(belief.background, self._power_left(state))
        belief.background = np.maximum(belief.background, self._least_background)
        background = self._background(belief)
        most = int(self._options.tracked * state.remaining) + _SPARE_PATTERNS
        listed = belief.likeliest(self._min_activity, most)
        activity = belief.activity[listed]
        if scan:
            listed, activity = self._extended(listed, activity, background, state, log_rates)
        tracked = umac.Candidates(signatures=listed, activity=activity, background=background)
        last = state.memory.get(_LAST_PASS)
        seldom_below = self._options.seldom_below if state.effort < 2 else 0
        found = propagate(self._encoder, state, tracked, last, log_rates, seldom_below)
        state.memory[_LAST_PASS] = found
        belief.activity[:] = 0
        np.add.at(belief.activity, found.keys // 2, found.activity)
        belief.background, belief.listed = found.background, np.sort(listed)

    def _extended(
        self,
        listed: umac.Array,
        activity: umac.Array,
        background: umac.Array,
        state: umac.FrameState,
        log_rates: umac.Array,
    ) -> tuple[umac.Array, umac.Array]:
        """Add the patterns on which a scan of the whole codebook suspects one more user."""
        encoder, least = self._encoder, np.log(self._min_activity)
        variances = background + variances_of(encoder, listed, activity)
        log_odds = self._scan(energies_of(encoder, state), variances, log_rates)
        doubled = (activity > SURE) & (log_odds[listed] > least)
        activity[doubled] = np.maximum(activity[doubled], 1 + _UNTRIED)
        log_odds[listed] = -np.inf
        new = blocks.largest(log_odds, state.remaining + _SPARE_PATTERNS, above=least)
        return np.append(listed, new), np.append(activity, np.full(len(new), _UNTRIED))


class JointEstimator(TinEstimator):
    """Sums over the symbols of the other candidates, and uses the decoder's guesses at them."""

    def __init__(self, options: TinEstimator.Options, context: umac.Context) -> None:
        super().__init__(options, context)
        check_memory(context)

    def estimate(self, state: umac.FrameState, candidates: umac.Candidates) -> umac.Estimates:
        found = state.memory.get(_LAST_PASS)
        drawn, residual = state.memory.get(_DRAWN, (None, None))
        if found is None or drawn is not candidates or residual is not state.residual:
            found = state.memory[_LAST_PASS] = propagate(self._encoder, state, candidates, found)
        rows = np.searchsorted(found.keys, 2 * candidates.signatures)
        lengths = self._encoder.patterns.lengths[candidates.signatures]
        llrs, support = soft_symbols(found.ratios, rows)
        # E[llr·x] = E[llr·tanh(llr/2)], which is twice the SINR.
        sinr = support / (2 * lengths)
        if state.effort:
            self._replace_misfits(state, candidates, llrs, sinr)
        return umac.Estimates(llrs=llrs, sinr=sinr)

    def review(self, state: umac.FrameState, candidates: umac.Candidates) -> umac.Estimates:
        return self._of_cancelled(state, candidates).recalibrated()

    def _replace_misfits(
        self,
        state: umac.FrameState,
        candidates: umac.Candidates,
        llrs: umac.Array,
        sinr: umac.Array,
    ) -> None:
        """A pass allows for two users on a signature, and takes three for one."""
        quietest = 1 if candidates.background is None else np.min(candidates.background)
        rows = np.flatnonzero(self._encoder.powers[candidates.signatures] > STRONG_SINR * quietest)
        if len(rows):
            linear = self._of_candidates(state, candidates, rows)
            misfit, scaled = linear.misfit, linear.recalibrated()
            llrs[rows[misfit]], sinr[rows[misfit]] = scaled.llrs[misfit], scaled.sinr[misfit]
