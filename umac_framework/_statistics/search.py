"""The threshold search: which Eb/N0 gets the next frames, and when to stop.

It only sees the share of users that each frame lost, so it can be checked on a synthetic model.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from umac_framework._statistics.crossing import Crossing, fit_crossing, stall_cut

GRID_DB = 0.05
"""Frames fall on multiples of this, so that links and stored frames can be used again."""
PROBE_FRAMES = 2
FIRST_STEP_DB = 0.4
MIN_BATCH = 4
MIN_FRAMES = 40
"""Fewer could miss stalls that are frequent enough to move the threshold."""
ROUGH_FRAMES = 24
MIN_REACH_DB, MAX_REACH_DB = 0.5, 4.0
FLOOR_SPAN_DB = 3.0
CHECK_FRAMES, CHECK_STEP_DB, CHECK_STALLS = 24, 1.5, 2
CHECK_FROM_KA = 20
"""With fewer users, a few ordinary errors count as a stall."""

Sampler = Callable[[float, range], Sequence[float]]
"""Maps an Eb/N0 and frame numbers to each frame's lost share. It returns fewer when time is up."""


@dataclass(kw_only=True)
class Search:
    """Brackets the crossing with two frames a point, then refines it with a local fit."""

    ka: int
    target: float
    lowest: float
    highest: float
    tolerance: float
    budget: int
    ebn0_db: list[float] = field(default_factory=list)
    lost: list[float] = field(default_factory=list)
    crossing: Crossing | None = None
    rough: float | None = None
    """An early estimate. It does not change when a search is resumed with a larger budget."""
    stalling_db: float | None = None
    """An Eb/N0 well above the crossing at which frames still stall, if one was found."""
    _out_of_time: bool = False

    def run(self, sample: Sampler, start: float) -> str:
        """Search, and return the reason for stopping."""
        centre, reach = self._bracket(sample, self._snap(start)), MIN_REACH_DB
        while True:
            batch = max(MIN_BATCH, len(self.lost) // 12 * 2)
            for _ in range(2):  # a fit that moves far is repeated around its own answer
                self.crossing = fit = self._fit(centre, reach, batch)
                settled = abs(fit.estimate - centre) < reach / 4
                centre = min(max(fit.estimate, self.lowest), self.highest)
                reach = min(max(min(fit.high - fit.low, 2 * reach), MIN_REACH_DB), MAX_REACH_DB)
                if settled:
                    break
            if self.rough is None and len(self.lost) >= ROUGH_FRAMES:
                self.rough = centre
            if reason := self._reason_to_stop(fit):
                self._check_above(sample, fit)
                return reason
            self._spend(sample, self._snap(fit.best_next), batch)

    def share_done(self) -> float:
        """Estimate the progress, given that an interval shrinks as 1/√frames."""
        width = self.crossing.high - self.crossing.low if self.crossing else math.inf
        by_width = min((2 * self.tolerance / width) ** 2, len(self.lost) / MIN_FRAMES)
        return max(by_width, len(self.lost) / self.budget)

    def has_crossed(self) -> bool:
        """Tell whether frames fell on both sides of the target. If not, the fit is a guess."""
        return min(self.lost) <= self.target < max(self.lost)

    def pupe_between(self, low: float, high: float) -> float:
        """Return the mean over the frames in this range, or NaN if there are none."""
        inside = [y for x, y in zip(self.ebn0_db, self.lost, strict=True) if low <= x <= high]
        return sum(inside) / len(inside) if inside else math.nan

    def _bracket(self, sample: Sampler, ebn0_db: float) -> float:
        """Step out in growing strides until the target lies between two points, then bisect."""
        failing, passing, step = -math.inf, math.inf, FIRST_STEP_DB
        while lost := self._spend(sample, ebn0_db, PROBE_FRAMES):
            if np.mean(lost) > self.target:
                failing = ebn0_db
            else:
                passing = ebn0_db
            if passing - failing <= MIN_REACH_DB:
                return (passing + failing) / 2
            if failing >= self.highest or passing <= self.lowest:
                break
            if math.isfinite(passing - failing):
                ebn0_db = self._snap((passing + failing) / 2)
            else:
                ebn0_db = self._snap(ebn0_db + (step if passing == math.inf else -step))
                step *= 2
        return ebn0_db

    def _check_above(self, sample: Sampler, fit: Crossing) -> None:
        """The fit takes stalls to fade quickly. Near the crossing, a plateau looks the same."""
        if self._out_of_time or len(self.lost) < MIN_FRAMES or self.ka < CHECK_FROM_KA:
            return
        cut = stall_cut(self.target)
        near = [y for x, y in zip(self.ebn0_db, self.lost, strict=True) if x >= fit.low]
        if max(near, default=0) > cut and fit.high + CHECK_STEP_DB <= self.highest:
            above = self._snap(fit.high + CHECK_STEP_DB)
            if sum(lost > cut for lost in sample(above, range(CHECK_FRAMES))) >= CHECK_STALLS:
                self.stalling_db = above

    def _spend(self, sample: Sampler, ebn0_db: float, frames: int) -> Sequence[float]:
        # Each frame of a search has a number of its own, so that all are independent.
        numbers = range(len(self.lost), min(len(self.lost) + frames, self.budget))
        if self._out_of_time or not numbers:
            return []
        lost = sample(ebn0_db, numbers)
        self._out_of_time = len(lost) < len(numbers)
        self.ebn0_db += [ebn0_db] * len(lost)
        self.lost += lost
        return lost

    def _fit(self, centre: float, reach: float, batch: int) -> Crossing:
        return fit_crossing(
            np.array(self.ebn0_db),
            np.array(self.lost),
            ka=self.ka,
            target=self.target,
            centre=centre,
            reach=reach,
            batch=batch,
        )

    def _reason_to_stop(self, fit: Crossing) -> str | None:
        frames = len(self.lost)
        if fit.low > self.highest and self.highest in self.ebn0_db:
            return "floor" if self._is_flat() else "range"
        if fit.high < self.lowest and self.lowest in self.ebn0_db:
            return "range"
        if fit.high - fit.low <= 2 * self.tolerance and frames >= MIN_FRAMES:
            return "tolerance"
        if frames >= self.budget:
            return "frames"
        return "time" if self._out_of_time else None

    def _is_flat(self) -> bool:
        """Tell whether the last few dB brought little, although noise no longer drowns all."""
        earlier = [x for x in self.ebn0_db if x <= self.highest - FLOOR_SPAN_DB]
        if not earlier:
            return False
        top = self.pupe_between(self.highest - 1, self.highest)
        before = self.pupe_between(max(earlier) - 1, max(earlier))
        return top > before / 2 and (top < 0.9 or self.highest >= 15)

    def _snap(self, ebn0_db: float) -> float:
        return min(max(round(round(ebn0_db / GRID_DB) * GRID_DB, 9), self.lowest), self.highest)
