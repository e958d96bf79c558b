"""Belief propagation between the candidates and the positions that they share.

Each signature counts as one possible user, or as two if its activity is above 1. A user tells each
of its positions what its other positions and its guessed word say of the symbol there. Users take
turns, since all at once they would overshoot.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

import umac_framework as umac
from umac_framework_plugins.sparse._characteristic import (
    put_in,
    take_out,
    turn_phases,
    weigh_symbols,
)
from umac_framework_plugins.sparse._encoders import OdmaEncoder, places_of
from umac_framework_plugins.sparse._spectra import (
    Spectra,
    background_spectra,
    likelier_background,
    waves,
)

# A guess may be wrong in a few symbols although its probability is near 1.
_SUREST_GUESS = 0.995
_UNNOTICED = 1e-3  # a user this unlikely is left to the background
_FACTORS_PER_LOGARITHM = 64  # no ratio is beyond 10⁴, so a float64 holds their product
_BYTES_A_POSITION = 512  # of the widest spectrum, with some phases of its own
_SELDOM = 3  # passes from one turn of an unlikely user to the next
_IN, _OUT = np.False_, np.True_  # as literals, each would compile the kernel anew
_HALF, _ONE = np.float32(0.5), np.float32(1)


@dataclass(frozen=True)
class Messages:
    """What the positions told the users in one pass."""

    keys: umac.Array
    """(U,) ascending: twice the signature, plus 1 for a second user on it."""
    ratios: umac.Array
    """(U, 2, L) the likelihood of +1 and of −1, over that of the user's absence. Padding is 1."""
    activity: umac.Array
    background: umac.Array
    """A variance for each place."""
    passes: int
    """How many came before in this frame."""


class _Users(NamedTuple):
    positions: umac.Array
    lengths: umac.Array
    waves: umac.Array
    activity: umac.Array
    chances: umac.Array
    """That the user sent its row of `words`."""
    words: umac.Array
    ratios: umac.Array


def check_memory(context: umac.Context) -> None:
    uses = context.system.channel_uses
    context.check_memory(_BYTES_A_POSITION * uses, f"belief propagation over {uses} channel uses")


def propagate(
    encoder: OdmaEncoder,
    state: umac.FrameState,
    candidates: umac.Candidates,
    last: Messages | None,
    log_rates: umac.Array | None = None,
    seldom_below: float = 0,
) -> Messages:
    """Run one pass after the `last`. Given each signature's prior, it also updates activities.

    A user with an activity below `seldom_below` mostly keeps its last message, which saves a turn.
    """
    shared = candidates.activity > 1
    keys = np.concatenate([2 * candidates.signatures, 2 * candidates.signatures[shared] + 1])
    activity = np.concatenate([candidates.activity, candidates.activity[shared] - 1])
    order = np.argsort(keys)
    keys, activity = keys[order], np.minimum(activity[order], 1).astype(np.float32)
    signatures, second = np.divmod(keys, 2)
    positions, lengths = (
        encoder.patterns.positions(signatures),
        encoder.patterns.lengths[signatures],
    )
    amplitudes, levels = np.unique(encoder.powers[signatures] ** 0.5, return_inverse=True)
    background = np.asarray(1.0 if candidates.background is None else candidates.background)
    samples = state.residual[encoder.body]
    chances, words = _guessed(keys, positions.shape[1], state.guesses)
    guessed = _in_use(positions[chances > 0], lengths[chances > 0])
    largest = float(amplitudes.max(initial=0))
    spectra, background = background_spectra(samples, background, largest, guessed)
    ratios, known = _recalled(keys, positions.shape[1], last)
    own_waves = waves(amplitudes, spectra.frequencies)[levels]
    users = _Users(positions, lengths, own_waves, activity, chances, words, ratios)
    priors = np.full(len(keys), np.nan)
    if log_rates is not None:
        priors = log_rates[signatures] - second * np.log(2)
    passes = last.passes + 1 if last else 0
    due = ~known | (chances > 0) | (activity >= seldom_below) | (passes < _SELDOM)
    due |= (signatures + passes) % _SELDOM == 0
    _take_turns(spectra, users, priors, np.flatnonzero(due))
    background = likelier_background(spectra, background, places_of(encoder))
    return Messages(keys, ratios, activity, background, passes)


def _in_use(positions: umac.Array, lengths: umac.Array) -> umac.Array:
    return np.asarray(positions[np.arange(positions.shape[1]) < lengths[:, None]])


def _guessed(
    keys: umac.Array, length: int, guesses: umac.Guesses | None
) -> tuple[umac.Array, umac.Array]:
    chances, words = np.zeros(len(keys), np.float32), np.zeros((len(keys), length), np.int8)
    if guesses is not None:
        _, rows, guessed = np.intersect1d(keys, 2 * guesses.signatures, True, return_indices=True)
        chances[rows] = np.minimum(guesses.probabilities[guessed], _SUREST_GUESS)
        words[rows] = guesses.words[guessed]
    return chances, words


def _recalled(
    keys: umac.Array, length: int, last: Messages | None
) -> tuple[umac.Array, umac.Array]:
    """The ratios from which the activities and the guesses were drawn, and who has any."""
    if last is None or not len(last.keys):
        return np.ones((len(keys), 2, length), np.float32), np.zeros(len(keys), np.bool_)
    before = np.searchsorted(last.keys, keys) % len(last.keys)
    ratios, known = last.ratios.take(before, axis=0), last.keys[before] == keys
    ratios[~known] = 1
    return ratios, known


@umac.kernel()
def _take_turns(spectra: Spectra, users: _Users, priors: umac.Array, due: umac.Array) -> None:
    """Renew the ratios of the users that are due, and the activities whose priors are not NaN."""
    positions, lengths, waves, activity, chances, words, ratios = users
    sizes, sums = spectra.sizes, np.empty((positions.shape[1], 4), np.float32)
    presence, means = np.empty(words.shape, np.float32), np.empty(words.shape, np.float32)

    def tell(u: int) -> None:
        pattern = positions[u, : lengths[u]]
        if chances[u]:
            _guess_message(chances[u], activity[u], words[u], ratios[u], presence[u], means[u])
            turn_phases(spectra, pattern, waves[u], presence[u], means[u], _IN)
        elif activity[u] > _UNNOTICED:
            _message(activity[u], ratios[u], presence[u])
            put_in(sizes, pattern, waves[u], presence[u])

    for u in range(len(priors)):
        tell(u)
    for u in due:
        pattern = positions[u, : lengths[u]]
        if chances[u]:
            turn_phases(spectra, pattern, waves[u], presence[u], means[u], _OUT)
        elif activity[u] > _UNNOTICED:
            take_out(sizes, pattern, waves[u], presence[u])
        weigh_symbols(spectra, pattern, waves[u], sums, ratios[u])
        if not np.isnan(priors[u]):
            activity[u] = 1 / (1 + np.exp(-priors[u] - _log_likelihood(ratios[u])))
        tell(u)


@umac.kernel(fastmath=True)
def _message(activity: np.float32, ratios: umac.Array, presence: umac.Array) -> None:
    """Each symbol's presence: its posterior, divided by what its own position said."""
    absent = (_ONE - activity) * _HALF
    for j in range(len(presence)):
        presence[j] = activity / (activity + absent * (ratios[0, j] + ratios[1, j]))


@umac.kernel(fastmath=True)
def _guess_message(
    chance: np.float32,
    activity: np.float32,
    word: umac.Array,
    ratios: umac.Array,
    presence: umac.Array,
    means: umac.Array,
) -> None:
    """The same for a user who sent `word` with this chance, with each symbol's mean."""
    absent, unknown = (_ONE - chance) * (_ONE - activity), (_ONE - chance) * activity
    for j in range(len(word)):
        up, down = ratios[0, j], ratios[1, j]
        known = chance / (up if word[j] > 0 else down)
        there = (unknown + unknown) / (up + down) + known
        scale = _ONE / (absent + there)
        presence[j], means[j] = there * scale, known * scale * np.float32(word[j])


@umac.kernel(fastmath=True)
def _log_likelihood(ratios: umac.Array) -> float:
    """Of a user's presence against its absence."""
    total = 0.0
    for start in range(0, ratios.shape[1], _FACTORS_PER_LOGARITHM):
        plus = ratios[0, start : start + _FACTORS_PER_LOGARITHM]
        minus, product = ratios[1, start : start + _FACTORS_PER_LOGARITHM], 1.0
        for j in range(len(plus)):
            product *= np.float64(plus[j] + minus[j]) / 2
        total += np.log(product)
    return total
