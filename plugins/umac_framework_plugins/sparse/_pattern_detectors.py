"""Detectors that find a pattern from the energy on its positions, and need no preamble."""

from typing import ClassVar

import numpy as np
from pydantic import Field

import umac_framework as umac
from umac_framework import blocks
from umac_framework_plugins.sparse._belief import (
    NEGLIGIBLE_ACTIVITY,
    Belief,
    BeliefDetector,
    most_candidates,
)
from umac_framework_plugins.sparse._encoders import (
    FAMILIES,
    energies_of,
    silent_state,
    sparse_encoder,
    variances_of,
)
from umac_framework_plugins.sparse._variance import log_ratio_table, update_in_turn

SURE = 0.9
"""The activity from which a user counts as found."""


class PatternDetector(BeliefDetector):
    """Weighs each pattern by its likelihood, given the variance that the others explain."""

    families: ClassVar[tuple[str, ...]] = FAMILIES

    class Options(umac.Options):
        first_sweeps: int = Field(
            3, ge=1, le=100, description="Sweeps over the shortlist in a frame's first round."
        )
        min_activity: float = Field(
            NEGLIGIBLE_ACTIVITY, gt=0, lt=1, description="The least activity of a listed pattern."
        )
        rest_at: float | None = Field(
            None,
            gt=0,
            le=1,
            description="Scan and sweep only at a raised effort, while this share of the users "
            "left has an activity over 0.9.",
        )
        rescan_at: float = Field(
            0.8,
            ge=0,
            le=1,
            description="Scan the whole codebook at a raised effort, and when the users left have "
            "fallen to this share of those at the last scan.",
        )
        effort_rescan_at: float | None = Field(
            None,
            ge=0,
            le=1,
            description="At the first step of effort, scan only when the users left have fallen to "
            "this share. By default it always scans.",
        )

    def __init__(self, options: Options, context: umac.Context) -> None:
        super().__init__(context, options.min_activity)
        self._options = options

    def _refine(self, belief: Belief, state: umac.FrameState) -> None:
        first = (self, "scan") not in state.memory
        if not first and self._knows_nearly_all(belief, state):
            return
        energies, log_rates = energies_of(self._encoder, state), self._log_rates(state)
        scan = self._scan_is_due(state)
        for _ in range(self._options.first_sweeps if first else 1):
            self._sweep(belief, state, energies, log_rates, scan)

    def _knows_nearly_all(self, belief: Belief, state: umac.FrameState) -> bool:
        """Whether so many of the users left are sure that the others can wait for more effort."""
        share = self._options.rest_at
        if share is None or state.effort:
            return False
        sure = np.count_nonzero(belief.activity[belief.listed] > SURE)
        return bool(sure >= share * state.remaining)

    def _scan_is_due(self, state: umac.FrameState) -> bool:
        last_scan: int | None = state.memory.get((self, "scan"))
        shares = self._options.rescan_at, self._options.effort_rescan_at
        share = shares[state.effort] if state.effort < len(shares) else None
        due = last_scan is None or share is None or state.remaining <= share * last_scan
        if due:
            state.memory[self, "scan"] = state.remaining
        return due

    def _sweep(
        self,
        belief: Belief,
        state: umac.FrameState,
        energies: umac.Array,
        log_rates: umac.Array,
        scan: bool,
    ) -> None:
        """Weigh the shortlist again, after adding to it from the whole codebook if `scan`."""
        encoder, patterns = self._encoder, self._encoder.patterns
        listed = np.sort(belief.listed[belief.activity[belief.listed] > self._min_activity])
        users = variances_of(encoder, listed, belief.activity[listed])
        self._fit_background(belief, energies, users)
        background = self._background(belief)
        if scan:
            log_odds = self._scan(energies, background + users, log_rates)
            # The scan counts a listed pattern against itself, so it can only find new ones.
            log_odds[listed] = -np.inf
            new = blocks.largest(log_odds, most_candidates(state), np.log(self._min_activity))
            belief.activity[new] = 0
            listed = np.concatenate([listed, new])
        activity = belief.activity[listed]
        # The kernel takes one background, so each place's departure from it counts as users.
        mean = float(belief.background.mean())
        departures = (background - mean).astype(np.float32)
        users += departures
        update_in_turn(
            energies,
            users,
            mean,
            patterns.positions(listed),
            patterns.lengths[listed],
            encoder.powers[listed],
            log_rates[listed],
            activity,
        )
        belief.activity[listed], belief.listed = activity, listed
        users -= departures
        self._fit_background(belief, energies, users)

    def _scan(
        self, energies: umac.Array, variances: umac.Array, log_rates: umac.Array
    ) -> umac.Array:
        """Return roughly the log odds of one more user on each signature."""
        encoder, variances = self._encoder, variances.astype(np.float32)
        log_odds = np.empty(len(encoder.groups), np.float32)
        # Another plugin's encoder of this family need have only `sums`.
        sums = getattr(encoder.patterns, "rough_sums", encoder.patterns.sums)
        for run in encoder.runs:
            table = log_ratio_table(energies, variances, encoder.powers[run.start])
            log_odds[run] = sums(table, run) + log_rates[run]
        return log_odds


class PatternNormDetector:
    """Ranks patterns by the ℓ1 norm of the residual on their positions, as ODMA-polar does.

    The norm is standardised for the pattern's length, which matters only if lengths differ.
    """

    families: ClassVar[tuple[str, ...]] = FAMILIES

    class Options(umac.Options):
        extra_candidates: int = Field(
            10, ge=0, le=10000, description="Patterns listed beyond the number of users left."
        )

    def __init__(self, options: Options, context: umac.Context) -> None:
        self._extra = options.extra_candidates
        self._encoder = sparse_encoder(context)

    def detect(self, state: umac.FrameState) -> umac.Candidates:
        patterns = self._encoder.patterns
        magnitudes = np.abs(state.residual[self._encoder.body])
        magnitudes -= magnitudes.mean()
        runs = self._encoder.runs[: state.searched_groups]
        norms = np.concatenate([patterns.sums(magnitudes, run) for run in runs])
        scores = norms / np.sqrt(patterns.lengths[: len(norms)])
        best = blocks.largest(scores, state.remaining + self._extra)
        return umac.Candidates(signatures=best, activity=np.ones(len(best), np.float32))

    def warm_up(self) -> None:
        self.detect(silent_state(self._encoder))
