"""Where an error rate crosses a target, from frames scattered over Eb/N0.

A frame either stalls or loses a few users, so the curve has two parts:

    rate(x) = stall(x)·size + (1 − stall(x))·leak(x)

`stall` is the chance of a stall and `size` the error of one. `leak` is the error of the other
frames, fitted by quasi-binomial likelihood so that the spread between frames sets its precision.
Both fall logistically in dB, to a floor that more power does not cure. Frames count less the
further they lie from the crossing, so the shapes need only hold near it.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from umac_framework._interfaces.records import Array
from umac_framework._statistics.curves import DRAWS, Curves, Family, draw_curves, even_draws
from umac_framework._statistics.intervals import TAIL, few_codebooks_factor
from umac_framework._statistics.priors import LEAKS, RAREST_UNSEEN_STALL, STALLS_FEARED, STALLS_SEEN

SPAN = 4.0
"""The fit looks this many reaches to each side of its centre."""
STRICT_TAIL = 0.01
"""For each end, once frames stall. A search looks many times, and stops in a lull of stalls."""
_SIZE_NORMALS = ndtri(even_draws(17))
_GRID = np.sinh(np.linspace(-3, 3, 49)) / np.sinh(3) * SPAN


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


@dataclass(frozen=True, kw_only=True)
class Crossing:
    """An estimate and its 95% interval in dB. An infinite end lies beyond the fit's span."""

    estimate: float
    low: float
    high: float
    inside: bool
    """Whether the estimate lies within the span. If not, it is the span's end."""
    scale: float
    """The dB in which the error's odds fall by a factor of 2.5 to the target."""
    high_without_stalls: float | None
    """The upper end if no frame ever stalls here. None once one has."""
    high_with_rare_stalls: float
    """The upper end if unseen stalls are allowed for, however rare."""
    best_next: float
    """The Eb/N0 at which further frames would narrow the interval most."""


def stall_cut(target: float, ka: int) -> float:
    """Return the error above which a frame has stalled. Two lost users are never a stall."""
    return max(0.25, min(5 * target, (1 + target) / 2), 2.5 / ka)


def fit_crossing(
    frames: Frames, *, target: float, centre: float, reach: float, batch: int
) -> Crossing:
    """Fit the frames within about `reach` dB of `centre`.

    `batch` is the number of frames that would be spent at `best_next`.
    """
    offsets, errors, grid = frames.ebn0_db - centre, frames.errors, _GRID * reach
    weights = _nearness(offsets / reach)
    cut = stall_cut(target, frames.ka)
    stalled = errors > cut
    shares, calm_weights = errors / frames.worst, weights * ~stalled
    users = _independent_users(frames, calm_weights, target)
    leaks = _fit_part(LEAKS, offsets, shares, users * calm_weights, weights, frames.codebooks)
    leak = np.minimum(leaks.at(grid) * frames.worst, cut)
    seen = wary = every = np.zeros_like(leak)
    none_seen = weights @ stalled < 0.3
    if cut < frames.worst:
        counts = (offsets, stalled, weights, weights, frames.codebooks)
        stalls = _fit_part(STALLS_FEARED, *counts)
        wary = every = stalls.at(grid)
        if none_seen:
            wary = every * (stalls.scales >= RAREST_UNSEEN_STALL)
        else:
            seen = _fit_part(STALLS_SEEN, *counts).at(grid)
    excess = np.maximum(_draw_sizes(frames, weights * stalled) - leak, 0)

    likely, feared = (_first_below(grid, leak + stall * excess, target) for stall in (seen, wary))
    # A floor above the target has no crossing. While that is in doubt, the other draws decide.
    inside = likely[likely < grid[-1]]
    estimate = float(np.median(inside if len(inside) > DRAWS / 4 else likely))
    earlier = _first_below(grid, leak + seen * excess, 2.5 * target / (1 + 1.5 * target))
    tail = TAIL if none_seen else STRICT_TAIL
    low, calm_high = _ends(grid, likely, tail)
    high = rare_high = max(_ends(grid, feared, tail)[1], estimate)
    if none_seen:
        rare_high = _ends(grid, _first_below(grid, leak + every * excess, target), tail)[1]

    near = np.abs(grid - estimate) <= reach
    count = batch * _nearness((grid[near] - estimate) / reach)
    gain = np.zeros_like(count)
    below = likely.clip(estimate - reach, estimate)
    for side, stall in ((below, seen), (feared.clip(estimate, estimate + reach), wary)):
        calm = count * users * (1 - stall[near].mean(axis=1))
        gain += _gain(side, stall[near], count) + _gain(side, leak[near] / frames.worst, calm)
    return Crossing(
        estimate=centre + estimate,
        low=centre + min(low, estimate),
        high=centre + high,
        inside=bool(grid[0] < estimate < grid[-1]),
        scale=estimate - float(np.median(earlier)),
        high_without_stalls=centre + calm_high if none_seen else None,
        high_with_rare_stalls=centre + rare_high,
        best_next=centre + float(grid[near][gain.argmax()] if gain.any() else estimate),
    )


def _nearness(reaches: Array) -> Array:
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


def _first_below(grid: Array, curves: Array, target: float) -> Array:
    """Return where each falling curve meets the target, or the end of the grid that is nearest."""
    after = np.clip((curves > target).sum(axis=0), 1, len(grid) - 1)
    draws = np.arange(DRAWS)
    above, below = (np.log(curves[row, draws] / target + 1e-30) for row in (after - 1, after))
    part = np.clip(above / np.maximum(above - below, 1e-30), 0, 1).astype(float)
    crossings: Array = (1 - part) * grid[after - 1] + part * grid[after]
    return crossings


def _ends(grid: Array, crossings: Array, tail: float) -> tuple[float, float]:
    outside = int(tail * DRAWS)
    low, high = np.sort(crossings)[[outside, -1 - outside]].tolist()
    return low if low > grid[0] else -math.inf, high if high < grid[-1] else math.inf


def _gain(crossings: Array, curves: Array, trials: Array) -> Array:
    """Return how far trials at each Eb/N0 would lower the crossings' spread, to first order."""
    covariance = curves @ (crossings - crossings.mean()) / DRAWS
    noise = (curves * (1 - curves)).mean(axis=1) / (trials + 1e-9)
    gain: Array = covariance**2 / (curves.var(axis=1) + noise + 1e-30) / (crossings.std() + 1e-9)
    return gain
