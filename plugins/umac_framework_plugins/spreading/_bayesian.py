"""The Bayesian detector: a posterior activity for every signature, carried from round to round."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from pydantic import Field

import umac_framework as umac
from umac_framework import blocks
from umac_framework_plugins.spreading._chirps import ChirpCodebook
from umac_framework_plugins.spreading._dense import DenseCodebook
from umac_framework_plugins.spreading._encoder import FAMILY, SpreadingEncoder, spreading_encoder
from umac_framework_plugins.spreading._posterior import Statistics, expected_users
from umac_framework_plugins.spreading._scores import gram_of

_ROUNDS_PER_SCAN = 3
_SURE = 0.9
_FEW_USERS = 40  # below this, trying a few unlikely signatures as well costs nothing


@dataclass
class _Beliefs:
    """The activities of the signatures that are being tracked. The rest count as white noise."""

    codebook: DenseCodebook | ChirpCodebook
    signatures: umac.Array
    """Ascending."""
    powers: umac.Array
    activity: umac.Array
    cancelled: umac.Array
    untracked_share: float = 0.0
    rounds: int = 0

    def covariance(self, sample: umac.Array) -> umac.Array:
        """The model Σ, with whatever power it leaves unexplained added as white noise."""
        users = self.codebook.mixture(self.activity * self.powers)
        white = max(float(sample.trace() - users.trace()) / len(users), 1)
        users.flat[:: len(users) + 1] += white
        return users

    def track(self, cancelled: umac.Array) -> None:
        """Take out the users cancelled since the last round, and put back those undone."""
        undone, new = self.cancelled, cancelled
        if cancelled.tobytes().startswith(undone.tobytes()):
            undone, new = undone[:0], new[len(undone) :]
        for signatures, change in (undone, 1), (new, -1):
            if not len(signatures):
                continue
            rows = np.searchsorted(self.signatures, signatures) % len(self.signatures)
            np.add.at(self.activity, rows[self.signatures[rows] == signatures], np.float32(change))
        np.maximum(self.activity, 0, out=self.activity)
        self.cancelled = cancelled


class BayesianDetector:
    """Weighs each signature against a model of all the others, by damped mean-field updates."""

    families: ClassVar[tuple[str, ...]] = (FAMILY,)

    class Options(umac.Options):
        first_updates: int = Field(10, ge=1, le=1000, description="Updates in the first round.")
        updates: int = Field(
            2,
            ge=1,
            le=1000,
            description="Updates in a later round, plus one for each step of effort.",
        )
        damping: float = Field(0.7, gt=0, le=1, description="The weight of each update.")
        sharpness: float = Field(
            1,
            gt=0,
            le=10,
            description="A factor on the log-likelihoods. Above 1 it can help at high load, where "
            "the doubtful signatures together explain away part of each true one.",
        )
        rest_at: float | None = Field(
            None,
            gt=0,
            le=1,
            description="Update only at a raised effort, while this share of the users left "
            "has an activity over 0.9.",
        )
        collisions: bool = Field(True, description="Allow for two users on one signature.")
        min_activity: float = Field(
            0.3,
            gt=0,
            lt=1,
            description="The least activity of a candidate. Each step of effort divides it by 2.",
        )
        shortlist: int = Field(
            6,
            ge=1,
            le=1000,
            description="Signatures tracked for each user between scans. Chirps are all tracked.",
        )

    def __init__(self, options: Options, context: umac.Context) -> None:
        self._options = options
        self._encoder = spreading_encoder(context)
        self._everyone = np.arange(len(self._encoder.groups))
        self._shortlist = max(options.shortlist * context.ka, 256)
        self._chirps = _chirps_of(self._encoder)

    def detect(self, state: umac.FrameState) -> umac.Candidates:
        sample = gram_of(self._encoder, state) / np.float32(self._encoder.word_length)
        users = max(state.remaining, 1)
        beliefs = state.memory.get(self) or self._prior(users)
        beliefs.track(state.signatures)
        if not self._chirps and (state.effort or beliefs.rounds % _ROUNDS_PER_SCAN == 0):
            beliefs = self._scan(beliefs, sample, users)
        for _ in range(self._updates(beliefs, state)):
            self._update(beliefs, sample, users)
        beliefs.rounds += 1
        state.memory[self] = beliefs
        return self._candidates(beliefs, sample, state)

    def warm_up(self) -> None:
        ones = np.ones(2, np.float32)
        expected_users(Statistics(ones, ones, ones, 1), 1.0, 1.0)
        blocks.invert_covariance(np.diag(ones))

    def _updates(self, beliefs: _Beliefs, state: umac.FrameState) -> int:
        options = self._options
        if not beliefs.rounds:
            return options.first_updates
        share = options.rest_at
        if share and np.count_nonzero(beliefs.activity > _SURE) >= share * state.remaining:
            return min(state.effort, 1)
        return options.updates + state.effort

    def _prior(self, users: int) -> _Beliefs:
        nobody = self._everyone[:0]
        if self._chirps is None:  # all is white noise until the first scan picks a shortlist
            return self._track(self._everyone[:1], np.zeros(1, np.float32), nobody)
        activity = np.full(len(self._everyone), users / len(self._everyone), np.float32)
        return _Beliefs(self._chirps, self._everyone, self._encoder.powers, activity, nobody)

    def _track(
        self, signatures: umac.Array, activity: umac.Array, cancelled: umac.Array
    ) -> _Beliefs:
        powers = self._encoder.powers[signatures]
        codebook = DenseCodebook(self._encoder.sequences(signatures) / np.sqrt(powers)[:, None])
        return _Beliefs(codebook, signatures, powers, activity, cancelled)

    def _scan(self, old: _Beliefs, sample: umac.Array, users: int) -> _Beliefs:
        """Weigh the whole codebook, and track the likeliest signatures from here on."""
        activity = np.zeros(len(self._everyone), np.float32)
        activity[old.signatures] = old.activity
        inverse = blocks.invert_covariance(old.covariance(sample))
        statistics = self._weigh(self._encoder, self._encoder.powers, activity, inverse, sample)
        expected = expected_users(statistics, float(users), None)
        signatures = np.sort(blocks.largest(expected + activity, self._shortlist))
        beliefs = self._track(signatures, activity[signatures], old.cancelled)
        beliefs.untracked_share = 1 - float(expected[signatures].sum() / expected.sum())
        beliefs.rounds = old.rounds
        return beliefs

    def _update(self, beliefs: _Beliefs, sample: umac.Array, users: int) -> None:
        inverse = blocks.invert_covariance(beliefs.covariance(sample))
        statistics = self._weigh(
            beliefs.codebook, beliefs.powers, beliefs.activity, inverse, sample
        )
        rate = users / len(self._everyone) if self._options.collisions else None
        tracked = users * (1 - beliefs.untracked_share)
        expected = expected_users(statistics, tracked, rate, self._options.sharpness)
        beliefs.activity += self._options.damping * (expected - beliefs.activity)

    def _weigh(
        self,
        codebook: DenseCodebook | ChirpCodebook | SpreadingEncoder,
        powers: umac.Array,
        activity: umac.Array,
        inverse: umac.Array,
        sample: umac.Array,
    ) -> Statistics:
        gain = codebook.quadratic_forms(inverse) * powers
        energy = codebook.quadratic_forms(inverse @ sample @ inverse) * powers
        return Statistics(activity, gain, energy, self._encoder.word_length)

    def _candidates(
        self, beliefs: _Beliefs, sample: umac.Array, state: umac.FrameState
    ) -> umac.Candidates:
        first_dropped = np.searchsorted(self._encoder.groups, state.searched_groups)
        searched = beliefs.activity[: np.searchsorted(beliefs.signatures, first_dropped)]
        least = self._options.min_activity * 0.5**state.effort
        count = int(np.count_nonzero(searched > least))
        if state.remaining < _FEW_USERS:
            count = max(count, state.remaining + 8 * state.effort + 1)
        rows = blocks.largest(searched, count)
        signatures, activity = beliefs.signatures[rows], beliefs.activity[rows]
        listed = self._encoder.sequences(signatures) * np.sqrt(activity)[:, None]
        background = beliefs.covariance(sample) - listed.T @ listed
        return umac.Candidates(signatures=signatures, activity=activity, background=background)


def _chirps_of(encoder: SpreadingEncoder) -> ChirpCodebook | None:
    """Another plugin's encoder of this family need not have a `codebook`."""
    codebook = getattr(encoder, "codebook", None)
    return codebook if isinstance(codebook, ChirpCodebook) else None
