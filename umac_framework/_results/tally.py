"""Sums over frames, from which a point's figures follow."""

import math
import operator
from dataclasses import dataclass, field
from typing import NamedTuple

from scipy.special import stdtrit

from umac_framework._interfaces.slots import STAGES
from umac_framework._results.records import Frame, Point, Setup
from umac_framework._statistics.intervals import pupe_interval

_ENERGY_TOLERANCE = 0.005
_FALSE_WARNINGS = 1e-4
"""The chance that a scheme which keeps its budget on average seems not to."""


class Errors(NamedTuple):
    """A frame's two rates times Ka, which keeps a fixed load's misses whole and their sum exact."""

    missed: float
    false: float
    missed_squares: float
    false_squares: float
    products: float


@dataclass
class Tally:
    """Takes the same memory for any number of frames."""

    ka: int
    frames: int = 0
    errors: Errors = field(default_factory=lambda: Errors(0, 0, 0, 0, 0))
    sums: Frame = field(default_factory=lambda: Frame._make([0] * len(Frame._fields)))

    def add(self, frame: Frame) -> None:
        missed = frame.missed * self.ka / max(frame.users, 1)
        false = frame.false_alarms * self.ka / max(frame.listed, 1)
        errors = missed, false, missed**2, false**2, missed * false
        self.frames += 1
        self.errors = Errors._make(map(operator.add, self.errors, errors))
        self.sums = Frame._make(map(operator.add, self.sums, frame))

    def rate(self, metric: str) -> float:
        missed, false = self.errors[:2]
        total = {"pupe": missed, "sum": missed + false, "max": max(missed, false)}[metric]
        return total / (self.frames * self.ka)

    def interval(self, metric: str) -> tuple[float, float]:
        errors = self.errors
        if metric == "sum":  # it can reach 2, and the interval is that of a share
            squares = errors.missed_squares + 2 * errors.products + errors.false_squares
            low, high = self._interval((errors.missed + errors.false) / 2, squares / 4)
            return 2 * low, 2 * high
        missed = self._interval(errors.missed, errors.missed_squares)
        if metric == "pupe":
            return missed
        false = self._interval(errors.false, errors.false_squares)
        return max(missed[0], false[0]), max(missed[1], false[1])

    def energy_warnings(self) -> list[str]:
        """Say so if the signals took more energy than chance can explain."""
        count, mean = self.sums.signals, self.sums.energy / max(self.sums.signals, 1)
        if count < 2:
            return []
        error = math.sqrt(max(self.sums.energy_squares / count - mean**2, 0) / (count - 1))
        if mean - stdtrit(count - 1, 1 - _FALSE_WARNINGS) * error <= 1 + _ENERGY_TOLERANCE:
            return []
        return [
            f"the signals have {mean:.3g} times the energy of the budget, context.energy, so the "
            f"true Eb/N0 is {10 * math.log10(mean):.2f} dB above the one shown"
        ]

    def point(self, setup: Setup, stopped_by: str | None = None) -> Point:
        sums, metric = self.sums, setup.metric
        pupe_low, pupe_high = self.interval("pupe")
        low, high = self.interval(metric)
        return Point(
            **{**vars(setup), "warnings": [*setup.warnings, *self.energy_warnings()]},
            frames=self.frames,
            users=sums.users,
            missed=sums.missed,
            false_alarms=sums.false_alarms,
            pupe=self.rate("pupe"),
            pupe_low=pupe_low,
            pupe_high=pupe_high,
            false_alarm_rate=self.errors.false / (self.frames * self.ka),
            error_rate=self.rate(metric),
            error_low=low,
            error_high=high,
            energy_ratio=round(sums.energy / sums.signals, 5) if sums.signals else None,
            detection_rate=sums.detected / max(sums.users, 1),
            mean_candidates=sums.candidates / self.frames,
            mean_false_candidates=sums.false_candidates / self.frames,
            mean_rounds=sums.rounds / self.frames,
            seconds=sums.seconds,
            stage_seconds={stage: getattr(sums, f"{stage}_seconds") for stage in STAGES},
            stopped_by=stopped_by,
        )

    def _interval(self, total: float, squares: float) -> tuple[float, float]:
        return pupe_interval(self.frames, total, squares, self.ka)  # type: ignore[arg-type]
