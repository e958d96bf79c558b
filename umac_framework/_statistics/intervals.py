"""95% intervals taken over frames, since the errors within a frame are far from independent."""

import numpy as np
from scipy.special import betaincinv

from umac_framework._interfaces.records import Array

TAIL = 0.025
UNSEEN_FRAMES = 0.5


def pupe_interval(frames: int, missed: int, missed_squares: int, ka: int) -> tuple[float, float]:
    """Return the interval from the sums of each frame's missed users and of their squares.

    Each end is a quantile of the Bayesian bootstrap of the mean, after adding half a frame that
    is wholly lost (upper end) or wholly decoded (lower end). That half frame stands for the stall
    that a short run may not have met. With one user this is Jeffreys' interval.
    """
    mean = missed / (frames * ka)
    # A few frames can agree by chance, so take them to vary at least as independent users do.
    variance = max(missed_squares / (frames * ka**2) - mean**2, mean * (1 - mean) / ka)
    return _unit_interval(frames, mean, variance)


def paired_interval(missed: Array, baseline: Array, ka: int) -> tuple[float, float]:
    """Return the interval of a difference in PUPE, from (frames,) counts on the same frames.

    The unseen half frame differs by as much as the worst frame of either side lost.
    """
    worst = max(int(missed.max()), int(baseline.max()), 1)
    scaled = 0.5 + (missed.astype(np.float64) - baseline) / (2 * worst)
    low, high = _unit_interval(len(scaled), float(scaled.mean()), float(scaled.var()))
    return (2 * low - 1) * worst / ka, (2 * high - 1) * worst / ka


def _unit_interval(count: int, mean: float, variance: float) -> tuple[float, float]:
    low = _quantile(count, mean, variance, unseen=0.0, level=TAIL)
    high = _quantile(count, mean, variance, unseen=1.0, level=1 - TAIL)
    return min(low, mean), max(high, mean)


def _quantile(count: int, mean: float, variance: float, *, unseen: float, level: float) -> float:
    """Approximate the bootstrap by the beta distribution of the same mean and variance."""
    weight = UNSEEN_FRAMES / (count + UNSEEN_FRAMES)
    centre = mean + weight * (unseen - mean)
    spread = (1 - weight) * (variance + weight * (unseen - mean) ** 2)
    if spread <= 0:
        return centre
    size = centre * (1 - centre) / spread * (count + UNSEEN_FRAMES + 1) - 1
    return float(betaincinv(centre * size, (1 - centre) * size, level))
