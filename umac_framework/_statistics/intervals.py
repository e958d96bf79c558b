"""95% intervals taken over frames, since the errors within a frame are far from independent."""

import math

import numpy as np
from scipy.special import betaincinv, ndtri, stdtrit

from umac_framework._interfaces.records import Array

TAIL = 0.025
UNSEEN_FRAMES = 0.5


def counted_errors(metric: str, rates: Array) -> list[Array]:
    """Return the errors whose largest mean is the metric, from (…, 2) misses and false alarms."""
    missed, false = rates.T
    return {"pupe": [missed], "sum": [missed + false], "max": [missed, false]}[metric]


def worst_error(metric: str) -> int:
    return 2 if metric == "sum" else 1


def rate_interval(
    frames: int, mean: float, variance: float, ka: int, worst: int = 1
) -> tuple[float, float]:
    """Return the interval of a mean over frames, whose errors have this variance.

    Each end is a quantile of the Bayesian bootstrap of the mean, after adding half a frame that
    is wholly lost (upper end) or wholly decoded (lower end). That half frame stands for the stall
    that a short run may not have met. With one user this is Jeffreys' interval.
    """
    share = min(mean / worst, 1.0)
    # A few frames can agree by chance, so take them to vary at least as independent users do.
    variance = max(variance / worst**2, share * (1 - share) / (ka * worst))
    low, high = _unit_interval(frames, share, variance)
    return low * worst, high * worst


def paired_interval(
    errors: list[Array], baseline: list[Array], unseen: float, codebook_frames: int | None = None
) -> tuple[float, float]:
    """Return the interval of a difference in a metric, from each side's `counted_errors`.

    The unseen half frame differs by `unseen`, or by the worst error of either side if that is more.
    """
    worst = max(unseen, *(float(each.max()) for each in errors + baseline))
    ends = np.array(
        [[_difference(a - b, worst, codebook_frames) for b in baseline] for a in errors]
    )
    # max(a) − max(b) is the largest over a of the smallest over b of a − b.
    low, high = ends.min(axis=1).max(axis=0).tolist()
    return low, high


def codebook_variance(squares: float, size_squares: float, frames: int) -> float:
    """Return the variance that independent frames would need for their mean to be as uncertain.

    `squares` sums, over the codebooks, the square of their frames' total deviation from the mean.
    `size_squares` sums the square of their number of frames.
    """
    codebooks = frames**2 / size_squares
    return squares / frames * few_codebooks_factor(codebooks) if codebooks > 1.1 else math.inf


def few_codebooks_factor(codebooks: float) -> float:
    """Return the factor on a variance that is itself estimated from so few codebooks."""
    student = stdtrit(codebooks - 1, TAIL) / ndtri(TAIL)
    return float(codebooks / (codebooks - 1) * student**2)


def _difference(differences: Array, worst: float, every: int | None) -> tuple[float, float]:
    scaled = 0.5 + differences / (2 * worst)
    count, mean, variance = len(scaled), float(scaled.mean()), float(scaled.var())
    if every:
        codebooks = np.arange(count) // every
        totals, sizes = np.bincount(codebooks, scaled - mean), np.bincount(codebooks)
        between = codebook_variance(float(totals @ totals), float(sizes @ sizes), count)
        variance = max(variance, between)
    low, high = _unit_interval(count, mean, variance)
    return (2 * low - 1) * worst, (2 * high - 1) * worst


def _unit_interval(count: int, mean: float, variance: float) -> tuple[float, float]:
    if variance > (count + 0.5) * mean * (1 - mean) + 1e-12:  # only with very few codebooks
        return 0.0, 1.0
    low = _quantile(count, mean, variance, unseen=0.0, level=TAIL)
    high = _quantile(count, mean, variance, unseen=1.0, level=1 - TAIL)
    return min(low, mean), max(high, mean)


def _quantile(count: int, mean: float, variance: float, *, unseen: float, level: float) -> float:
    """Approximate the bootstrap by the beta distribution of the same mean and variance."""
    weight = UNSEEN_FRAMES / (count + UNSEEN_FRAMES)
    centre = mean + weight * (unseen - mean)
    spread = (1 - weight) * (variance + weight * (unseen - mean) ** 2)
    if spread <= 0 or not 0 < centre < 1:
        return centre
    size = max(centre * (1 - centre) / spread * (count + UNSEEN_FRAMES + 1) - 1, 0.1)
    return float(betaincinv(centre * size, (1 - centre) * size, level))
