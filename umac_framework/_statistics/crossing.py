"""Where the fitted error crosses a target, and where further frames would tell the most."""

import math
from dataclasses import dataclass

import numpy as np

from umac_framework._interfaces.records import Array
from umac_framework._statistics.curves import DRAWS
from umac_framework._statistics.intervals import TAIL
from umac_framework._statistics.waterfall import FEW_USERS, GRID, Frames, draw_waterfalls, nearness

STRICT_TAIL = 0.01
"""For each end, once frames stall. A search looks many times, and stops in a lull of stalls."""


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


def fit_crossing(
    frames: Frames, *, target: float, centre: float, reach: float, batch: int
) -> Crossing:
    """Fit the frames within about `reach` dB of `centre`.

    `batch` is the number of frames that would be spent at `best_next`.
    """
    grid = GRID * reach
    seen, feared = draw_waterfalls(frames, target, centre, reach)
    likely, worst = (_first_below(grid, each.error(), target) for each in (seen, feared))
    # A floor above the target has no crossing. While that is in doubt, the other draws decide.
    inside = likely[likely < grid[-1]]
    estimate = float(np.median(inside if len(inside) > DRAWS / 4 else likely))
    earlier = _first_below(grid, seen.error(), 2.5 * target / (1 + 1.5 * target))
    scale = estimate - float(np.median(earlier))

    few, none_seen = frames.ka < FEW_USERS, feared.rare_stall is not None
    tail = TAIL if none_seen and not few else STRICT_TAIL

    def upper_end(stall: Array | float) -> float:
        crossings = _first_below(grid, feared.leak + stall * feared.excess, target)
        return centre + max(_ends(grid, crossings, tail)[1], estimate)

    near = np.abs(grid - estimate) <= reach
    if few:  # far up a cliff, the leak levels off as none of its shapes does
        near &= grid >= estimate - max(scale, reach / 10)
    count = batch * nearness((grid[near] - estimate) / reach)
    gain = seen.gain(likely.clip(estimate - reach, estimate), near, count)
    gain += feared.gain(worst.clip(estimate, estimate + reach), near, count)
    high = centre + max(_ends(grid, worst, tail)[1], estimate)
    return Crossing(
        estimate=centre + estimate,
        low=centre + min(_ends(grid, likely, tail)[0], estimate),
        high=high,
        inside=bool(grid[0] < estimate < grid[-1]),
        scale=scale,
        high_without_stalls=upper_end(0) if none_seen else None,
        high_with_rare_stalls=high if feared.rare_stall is None else upper_end(feared.rare_stall),
        best_next=centre + float(grid[near][gain.argmax()] if gain.any() else estimate),
    )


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
