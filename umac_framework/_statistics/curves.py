"""The posterior of a rate that falls with Eb/N0, from counts at a few offsets in dB.

The rate's log-odds are level + shape(offset). The shape is one of a few hundred, each with a
prior. Given the shape, the level's posterior is close to that of a beta distribution's log-odds,
so it needs no grid and stays sharp for any number of frames.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import betaln, ndtri

from umac_framework._interfaces.records import Array

DRAWS = 1024
_LONGEST_FALL = 25.0


def even_draws(prime: int) -> Array:
    """Return (DRAWS,) numbers that cover 0 to 1 evenly, and independently for each prime."""
    ranks: Array = np.argsort(np.argsort(np.arange(DRAWS) * np.sqrt(prime) % 1))
    return (ranks + 0.5) / DRAWS


class Form(NamedTuple):
    """A shape, but for its slope."""

    prior: float
    floor: float = 0.0
    """The share of the odds at offset 0 that more power does not cure, or only slowly."""
    drift: float = 0.0
    """The floor's own slope."""
    bend: float = 0.0
    """How fast the rest steepens, as a Gaussian tail does."""


class Family:
    """Shapes whose odds are about floor + (1 − floor)·exp(−slope·offset), with their priors.

    `slope_prior` is the median and sigma of a log-normal, in log-odds per dB. `unseen` is the
    number of events that the prior adds at offset 0. `join` may take the larger of the two terms
    in place of their sum. Families whose draws are combined need different `primes`.
    """

    def __init__(
        self,
        forms: Sequence[Form],
        slopes: Array,
        *,
        slope_prior: tuple[float, float],
        unseen: float,
        primes: tuple[int, int, int],
        join: np.ufunc = np.add,
    ) -> None:
        median, sigma = slope_prior
        priors, self._floors, self._drifts, bends = np.tile(np.transpose(forms), len(slopes))
        self._slopes, self._bends = np.repeat(slopes, len(forms)), np.maximum(bends, 1e-3)
        self.log_prior = np.log(priors) - (np.log(self._slopes / median) / sigma) ** 2 / 2
        self.unseen, self._join = unseen, join
        self.picks, *uniform = map(even_draws, primes)
        self.normals = ndtri(uniform)

    def odds(self, offsets: Array, shapes: Array | slice = slice(None)) -> Array:
        """Return the (offsets, shapes) odds, over those at offset 0."""
        offsets, floors, bends = offsets[:, None], self._floors[shapes], self._bends[shapes]
        fall = np.expm1(np.minimum(offsets * (self._slopes[shapes] * bends), 9)) / bends
        fading = (1 - floors) * np.exp(-fall.clip(-_LONGEST_FALL, _LONGEST_FALL))
        staying = floors * np.exp(-(offsets * self._drifts[shapes]).clip(-9, 9))
        odds: Array = self._join(fading, staying) / self._join(1 - floors, floors)
        return odds


@dataclass(frozen=True)
class Curves:
    """Draws from the posterior."""

    family: Family
    shapes: Array
    scales: Array
    """The odds at offset 0."""

    def at(self, offsets: Array) -> Array:
        """Return the (offsets, DRAWS) rates."""
        distinct, index = np.unique(self.shapes, return_inverse=True)
        odds = self.family.odds(offsets, distinct).astype(np.float32)[:, index]
        odds *= self.scales.astype(np.float32)
        rates: Array = odds / (1 + odds)
        return rates


def draw_curves(family: Family, offsets: Array, events: Array, trials: Array) -> Curves:
    """Fit the (offsets,) counts of events in trials, which need not be whole."""
    odds = family.odds(np.append(offsets, 0.0))
    events, trials = np.append(events, family.unseen), np.append(trials, family.unseen + 0.5)
    scales = _likeliest_scales(odds, events.sum(), trials)
    odds *= scales
    rates = odds / (1 + odds)
    # The beta distribution with the likelihood's curvature and skew at its peak.
    spread = rates / (1 + odds)
    information = trials @ spread
    mean = (trials @ (spread * rates) / information).clip(1e-12, 1 - 1e-9)
    information = np.maximum(information, 0.2)
    hits, others = information / (1 - mean), information / mean
    log_posterior = family.log_prior + events @ np.log(odds) - trials @ np.log1p(odds)
    log_posterior += betaln(hits, others) - hits * np.log(mean) - others * np.log1p(-mean)

    cumulative = np.cumsum(np.exp(log_posterior - log_posterior.max()))
    shapes = np.searchsorted(cumulative, family.picks * cumulative[-1])
    above, below = family.normals
    spreads = _unit_gamma(hits[shapes], above) / _unit_gamma(others[shapes], below)
    return Curves(family, shapes, scales[shapes] * spreads)


def _likeliest_scales(odds: Array, events: float, trials: Array) -> Array:
    """Return for each shape the factor on its odds at which as many events are expected as seen."""
    levels, step = np.full(odds.shape[1], -8.0), 16.0
    while step > 0.1:  # bisection first, as Newton's method strays where rates saturate
        expected = trials.sum() - trials @ (1 / (1 + odds * np.exp(levels)))
        levels += np.where(expected < events, step, -step)
        step /= 2
    for _ in range(2):
        rates = 1 - 1 / (1 + odds * np.exp(levels))
        change = (events - trials @ rates) / (trials @ (rates * (1 - rates)) + 1e-12)
        levels += change.clip(-2 * step, 2 * step)
    scales: Array = np.exp(levels)
    return scales


def _unit_gamma(shape: Array, normals: Array) -> Array:
    """Return gamma variates of mean 1, by Wilson and Hilferty's cube."""
    variates: Array = np.maximum(1 - 1 / (9 * shape) + normals / np.sqrt(9 * shape), 0.01) ** 3
    return variates
