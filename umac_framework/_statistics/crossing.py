"""Where the PUPE crosses a target, from frames scattered over Eb/N0.

A frame either stalls or loses a few users, so the curve has two parts, both logistic in dB:

    PUPE(x) = stall(x)·size + (1 − stall(x))·leak(x)

`stall` is the chance of a stall and `size` the share of users that one loses. `leak` is the share
lost in the other frames, fitted by quasi-binomial likelihood so that the spread between frames
sets its precision. Each part has a posterior on a grid. Frames count less the further they lie
from the crossing, so the shapes need only hold near it.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import logit

from umac_framework._interfaces.records import Array

DRAWS = 1000
SPAN = 4.0
"""The fit looks this many reaches to each side of its centre."""

# Slopes are in log-odds per dB, with log-normal priors: (median, sigma).
_LEAK_SLOPE = (2.0, 1.0)
_STALL_SLOPE = (8.0, 0.8)
_STALL_SIZE_GUESS = 0.6


@dataclass(frozen=True)
class Crossing:
    """The posterior median and 95% interval in dB. An infinite end lies beyond the fit's span."""

    estimate: float
    low: float
    high: float
    best_next: float
    """The Eb/N0 at which further frames would narrow the interval most."""


def stall_cut(target: float) -> float:
    """A frame that loses more than this share of its users has stalled."""
    return max(0.25, 5 * target)


def fit_crossing(
    ebn0_db: Array, lost: Array, *, ka: int, target: float, centre: float, reach: float, batch: int
) -> Crossing:
    """Fit (frames,) shares of lost users within about `reach` dB of `centre`.

    `batch` is the number of frames that would be spent at `best_next`.
    """
    rng = np.random.default_rng(0)
    offsets = ebn0_db - centre
    weights = 1 / (1 + (offsets / reach) ** 4)
    cut = stall_cut(target)
    stalled = lost > cut
    calm = ~stalled
    size = (weights @ (lost * stalled) + 0.5 * _STALL_SIZE_GUESS) / (weights @ stalled + 0.5)
    users = _independent_users(offsets[calm], lost[calm], ka, weights[calm])

    grid = np.sinh(np.linspace(-2, 2, 61)) / np.sinh(2) * SPAN * reach
    # Curves are placed by where they pass the target. A stall curve far below means no stalls.
    places = np.linspace(-1, 1, 201) ** 3 * 3 * SPAN * reach
    stall = _draw_curves(offsets, stalled, weights, target, places, _STALL_SLOPE, grid, rng)
    leak = _draw_curves(
        offsets[calm], lost[calm], users * weights[calm], target, places, _LEAK_SLOPE, grid, rng
    )
    leak = np.minimum(leak, min(cut, size) if cut < 1 else 1)
    if cut >= 1:
        stall = np.zeros_like(stall)
    crossings = _first_below(grid, stall * size + (1 - stall) * leak, target)
    low, estimate, high = np.quantile(crossings, [0.025, 0.5, 0.975])

    gain = _gain(crossings, stall, batch) + _gain(crossings, leak, batch * users * (1 - stall))
    near = np.abs(grid - estimate) <= 0.7 * reach
    return Crossing(
        estimate=centre + float(estimate),
        low=centre + float(low) if low > grid[0] else -np.inf,
        high=centre + float(high) if high < grid[-1] else np.inf,
        best_next=centre + float(grid[near][gain[near].argmax()] if gain.any() else estimate),
    )


def _independent_users(offsets: Array, lost: Array, ka: int, weights: Array) -> float:
    """Return Ka over the dispersion: how many independent users a frame is worth."""
    pearson, freedom = 3 * 1.5, 3.0  # a prior worth three frames
    for offset in np.unique(offsets):
        here = offsets == offset
        mean, weight = lost[here].mean(), weights[here][0]
        if 0 < mean < 1:
            pearson += weight * ka * np.sum((lost[here] - mean) ** 2) / (mean * (1 - mean))
            freedom += weight * (here.sum() - 1)
    return float(ka / np.clip(pearson / freedom, 1, ka))


def _draw_curves(
    offsets: Array,
    shares: Array,
    trials: Array,
    target: float,
    places: Array,
    slope_prior: tuple[float, float],
    grid: Array,
    rng: np.random.Generator,
) -> Array:
    """Return (DRAWS, grid) falling logistic curves from their posterior."""
    median, sigma = slope_prior
    deviations = np.linspace(-5, 3, 41)
    slopes = median * np.exp(sigma * deviations)
    levels, index = np.unique(offsets, return_inverse=True)
    failures = np.bincount(index, trials * shares, len(levels))
    counts = np.bincount(index, trials, len(levels))
    log_odds = logit(target) - slopes[:, None, None] * (levels - places[:, None])
    log_odds = np.clip(log_odds, -60, 60)
    log_posterior = log_odds @ failures - np.log(1 + np.exp(log_odds)) @ counts
    log_posterior += np.log(np.gradient(places)) - deviations[:, None] ** 2 / 2
    cumulative = np.cumsum(np.exp(np.maximum(log_posterior - log_posterior.max(), -60)))
    evenly = rng.permutation((np.arange(DRAWS) + 0.5) / DRAWS)
    cells = np.searchsorted(cumulative, evenly * cumulative[-1])
    slope, place = np.unravel_index(cells, log_posterior.shape)
    where = places[place] + np.gradient(places)[place] * rng.uniform(-0.5, 0.5, DRAWS)
    fall = np.clip(slopes[slope, None] * (grid - where[:, None]), -60, 60)
    curves: Array = 1 / (1 + np.exp(fall - logit(target)))
    return curves


def _first_below(grid: Array, curves: Array, target: float) -> Array:
    """Return where each falling curve meets the target, or the end of the grid that is nearest."""
    after = np.clip((curves > target).sum(axis=1), 1, len(grid) - 1)
    rows = np.arange(len(curves))
    above, below = curves[rows, after - 1], curves[rows, after]
    part = np.clip((above - target) / np.maximum(above - below, 1e-300), 0, 1)
    crossings: Array = (1 - part) * grid[after - 1] + part * grid[after]
    return crossings


def _gain(crossings: Array, curves: Array, trials: Array | float) -> Array:
    """Return the variance of the crossing that trials at each Eb/N0 would explain, linearly."""
    covariance = (crossings - crossings.mean()) @ curves / len(curves)
    count = np.broadcast_to(trials, curves.shape).mean(axis=0)
    noise = (curves * (1 - curves)).mean(axis=0) / (count + 1e-9)
    gain: Array = covariance**2 / (curves.var(axis=0) + noise + 1e-12)
    return gain
