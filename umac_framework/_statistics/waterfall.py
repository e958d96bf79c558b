"""The error rate around a target, from frames scattered over Eb/N0.

A frame either stalls or loses a few users, so the curve has two parts:

    rate(x) = stall(x)·size + (1 − stall(x))·leak(x)

`stall` is the chance of a stall and `size` the error of one. `leak` is the error of the other
frames, fitted by quasi-binomial likelihood so that the spread between frames sets its precision.
Both fall logistically in dB, to a floor that more power does not cure. Frames count less the
further they lie from the crossing, so the shapes need only hold near it.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from umac_framework._interfaces.records import Array
from umac_framework._statistics.curves import DRAWS, Curves, Family, draw_curves, even_draws
from umac_framework._statistics.intervals import few_codebooks_factor
from umac_framework._statistics.priors import LEAKS, RAREST_UNSEEN_STALL, STALLS_FEARED, STALLS_SEEN

GRID = 4 * np.sinh(np.linspace(-3, 3, 49)) / np.sinh(3)
"""Where curves are drawn, in reaches from the centre. This is the fit's span."""
FEW_USERS = 6
"""With fewer, many a stall loses too few users to be told from a leak."""
_SIZE_NORMALS = ndtri(even_draws(17))


@dataclass(frozen=True, kw_only=True)
class Frames:
    """What the fit is given. The arrays have an entry for each frame."""

    ebn0_db: Array
    errors: Array
    codebooks: Array | None
    """None if the interval is to hold for one codebook."""
    ka: int
    worst: float
    """The largest error that a frame can have."""
    unseen_size: float
    """The error of a stall, until one is seen."""


@dataclass(frozen=True)
class Waterfalls:
    """Draws from the posterior. The arrays are (GRID, DRAWS)."""

    leak: Array
    stall: Array
    excess: Array
    """What a stall adds to the leak."""
    users: float
    """The independent users that a frame's leak is worth."""
    worst: float
    rare_stall: Array | None = None
    """`stall` with no least rate, if none has been seen."""

    def error(self) -> Array:
        errors: Array = self.leak + self.stall * self.excess
        return errors

    def gain(self, crossings: Array, places: Array, frames: Array) -> Array:
        """Return how far so many frames at each of these places would narrow the crossings."""
        stall, leak = self.stall[places], self.leak[places] / self.worst
        users = frames * self.users * (1 - stall.mean(axis=1))
        gain: Array = _gain(crossings, stall, frames) + _gain(crossings, leak, users)
        return gain


def stall_cut(target: float, ka: int) -> float:
    """Return the error above which a frame has stalled. Two lost users are never a stall."""
    return max(0.25, min(5 * target, (1 + target) / 2), 2.5 / ka)


def draw_waterfalls(
    frames: Frames, target: float, centre: float, reach: float
) -> tuple[Waterfalls, Waterfalls]:
    """Return the curves that the frames suggest, and those that allow for unseen stalls too."""
    offsets, grid = frames.ebn0_db - centre, GRID * reach
    weights, cut = nearness(offsets / reach), stall_cut(target, frames.ka)
    stalled = frames.errors > cut
    users = _independent_users(frames, weights * ~stalled, target)

    def fit(family: Family, shares: Array, trials: Array) -> Curves:
        return _fit_part(family, offsets, shares, trials, weights, frames.codebooks)

    def leaks(family: Family) -> Array:
        curves = fit(family, frames.errors / frames.worst, users * (weights * ~stalled))
        return np.minimum(curves.at(grid) * frames.worst, cut)

    seen_leak = leak = leaks(LEAKS)
    if frames.ka < FEW_USERS:  # the leak may hide a cliff of stalls, so half the draws have one
        seen_leak = np.where(np.arange(DRAWS) % 2, leak, leaks(STALLS_SEEN))

    seen = feared = rare = np.zeros_like(leak)
    none_seen = weights @ stalled < 0.3
    if cut < frames.worst:
        stalls = fit(STALLS_FEARED, stalled, weights)
        feared = rare = stalls.at(grid)
        if none_seen:
            feared = rare * (stalls.scales >= RAREST_UNSEEN_STALL)
        else:
            seen = fit(STALLS_SEEN, stalled, weights).at(grid)
    excess = np.maximum(_draw_sizes(frames, weights * stalled) - leak, 0)
    return (
        Waterfalls(seen_leak, seen, excess, users, frames.worst),
        Waterfalls(leak, feared, excess, users, frames.worst, rare if none_seen else None),
    )


def nearness(reaches: Array) -> Array:
    """Return the weight of frames at this distance from the centre."""
    weights: Array = 1 / (1 + np.square(np.square(reaches)))
    return weights


def _fit_part(
    family: Family,
    offsets: Array,
    shares: Array,
    trials: Array,
    weights: Array,
    codebooks: Array | None,
) -> Curves:
    """Fit one part. If codebooks differ, frames that share one count as fewer."""
    levels, index = np.unique(offsets, return_inverse=True)
    events, counts = np.bincount(index, trials * shares), np.bincount(index, trials)
    curves = draw_curves(family, levels, events, counts)
    if codebooks is None:
        return curves
    fitted = np.median(curves.at(levels), axis=1)[index].astype(float)
    between = np.sum(np.bincount(codebooks, trials * (shares - fitted)) ** 2)
    within = (trials * weights) @ (fitted * (1 - fitted)) + 1e-12
    sizes = np.bincount(codebooks, weights)
    drawn = sizes.sum() ** 2 / (sizes @ sizes)
    # The fitted slope takes up the spread of one more codebook than a mean would.
    inflation = max(1.0, between / within * few_codebooks_factor(max(drawn - 1, 2)))
    return draw_curves(family, levels, events / inflation, counts / inflation)


def _independent_users(frames: Frames, weights: Array, target: float) -> float:
    """Return how many independent users a frame that does not stall is worth."""
    most, shares = frames.ka * frames.worst, frames.errors / frames.worst
    _, index = np.unique(frames.ebn0_db, return_inverse=True)
    totals, counts = np.bincount(index, weights), np.bincount(index, weights > 0)
    means = np.bincount(index, weights * shares) / np.maximum(totals, 1e-300)
    variances = means * (1 - means) / most
    squares = np.bincount(index, weights * (shares - means[index]) ** 2)
    varied = variances > 0
    # The prior is worth three frames, whose rates differ by a third from one to the next.
    pearson = 3 * (1.2 + frames.ka * target / 9) + np.sum(squares[varied] / variances[varied])
    freedom = 3 + np.sum(totals[varied] * (1 - 1 / counts[varied]))
    return float(most / np.clip(pearson / freedom, 1, most))


def _draw_sizes(frames: Frames, weights: Array) -> Array:
    """Return (DRAWS,) mean errors of a stall, from the stalls' weights and half an unseen one."""
    sizes, weights = np.append(frames.errors, frames.unseen_size), np.append(weights, 0.5)
    mean = np.average(sizes, weights=weights)
    variance = np.average((sizes - mean) ** 2, weights=weights) / (weights.sum() + 1)
    draws: Array = (mean + np.sqrt(variance) * _SIZE_NORMALS).astype(np.float32)
    return draws


def _gain(crossings: Array, curves: Array, trials: Array) -> Array:
    """Return how far trials at each Eb/N0 would lower the crossings' spread, to first order."""
    covariance = curves @ (crossings - crossings.mean()) / DRAWS
    noise = (curves * (1 - curves)).mean(axis=1) / (trials + 1e-9)
    gain: Array = covariance**2 / (curves.var(axis=1) + noise + 1e-30) / (crossings.std() + 1e-9)
    return gain
