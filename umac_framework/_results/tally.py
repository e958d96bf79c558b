"""Sums over frames, from which a point's figures follow."""

import operator
from dataclasses import dataclass, field

from umac_framework._interfaces.slots import STAGES
from umac_framework._results.records import Frame, Point, Setup
from umac_framework._statistics.intervals import pupe_interval


@dataclass
class Tally:
    """Takes the same memory for any number of frames."""

    frames: int = 0
    missed_squares: int = 0
    sums: Frame = field(default_factory=lambda: Frame._make([0] * len(Frame._fields)))

    def add(self, frame: Frame) -> None:
        self.frames += 1
        self.missed_squares += frame.missed**2
        self.sums = Frame._make(map(operator.add, self.sums, frame))

    def interval(self, ka: int) -> tuple[float, float]:
        return pupe_interval(self.frames, self.sums.missed, self.missed_squares, ka)

    def point(self, setup: Setup, stopped_by: str | None = None) -> Point:
        sums, users = self.sums, self.frames * setup.ka
        low, high = self.interval(setup.ka)
        return Point(
            **vars(setup),
            frames=self.frames,
            missed=sums.missed,
            false_alarms=sums.false_alarms,
            pupe=sums.missed / users,
            pupe_low=low,
            pupe_high=high,
            detection_rate=sums.detected / users,
            mean_candidates=sums.candidates / self.frames,
            mean_rounds=sums.rounds / self.frames,
            seconds=sums.seconds,
            stage_seconds={stage: getattr(sums, f"{stage}_seconds") for stage in STAGES},
            stopped_by=stopped_by,
        )
