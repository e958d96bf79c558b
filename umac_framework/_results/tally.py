"""Sums over frames, from which a point's figures follow."""

import math
import operator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from umac_framework._interfaces.records import Array
from umac_framework._interfaces.slots import STAGES
from umac_framework._interfaces.system import ENERGY_TOLERANCE
from umac_framework._results.records import Frame, Point, Setup
from umac_framework._statistics.intervals import (
    codebook_variance,
    counted_errors,
    rate_interval,
    worst_error,
)

_FALSE_WARNINGS = 1e-4
"""The chance that a scheme which keeps its budget on average seems not to."""


class Errors(NamedTuple):
    """A frame's two rates times Ka, which keeps a fixed load's misses whole and their sum exact."""

    missed: float
    false: float
    missed_squares: float
    false_squares: float
    products: float


class Codebooks:
    """The spread between codebooks, from each one's frames, misses and false alarms in turn."""

    def __init__(self, every: int) -> None:
        self._every, self._number = every, 0
        self._latest, self._products = np.zeros(3), np.zeros((3, 3))

    def add(self, frame: int, frames: int, missed: float, false: float) -> None:
        """Count some frames of the codebook that `frame` has."""
        if frame // self._every != self._number:
            self._products += np.outer(self._latest, self._latest)
            self._number, self._latest = frame // self._every, np.zeros(3)
        self._latest += (frames, missed, false)

    def variance(self, frames: int, mean: float, weights: Array) -> float:
        """Return `codebook_variance` of this weighted sum of misses and false alarms."""
        products = self._products + np.outer(self._latest, self._latest)
        deviation = np.array([-mean, *weights])
        return codebook_variance(deviation @ products @ deviation, products[0, 0], frames)


@dataclass
class Tally:
    """Takes the same memory for any number of frames."""

    ka: int
    frames: int = 0
    errors: Errors = field(default_factory=lambda: Errors(0, 0, 0, 0, 0))
    sums: Frame = field(default_factory=lambda: Frame._make([0] * len(Frame._fields)))
    codebooks: Codebooks | None = None
    """None if the intervals are to hold for one codebook."""

    @classmethod
    def of(cls, ka: int, codebook_frames: int | None) -> "Tally":
        return cls(ka, codebooks=Codebooks(codebook_frames) if codebook_frames else None)

    def add(self, frame: Frame) -> None:
        missed = frame.missed * self.ka / max(frame.users, 1)
        false = frame.false_alarms * self.ka / max(frame.listed, 1)
        errors = missed, false, missed**2, false**2, missed * false
        self.frames += 1
        self.errors = Errors._make(map(operator.add, self.errors, errors))
        self.sums = Frame._make(map(operator.add, self.sums, frame))
        if self.codebooks:
            self.codebooks.add(frame.frame, 1, missed, false)

    def rate(self, metric: str) -> float:
        total = max(counted_errors(metric, np.array(self.errors[:2])))
        return float(total) / (self.frames * self.ka)

    def interval(self, metric: str) -> tuple[float, float]:
        """The larger of two means lies between the larger of their ends."""
        parts = counted_errors(metric, np.eye(2))
        lows, highs = zip(*(self._interval(p, worst_error(metric)) for p in parts), strict=True)
        return max(lows), max(highs)

    def energy_warnings(self) -> list[str]:
        """Say so if the signals took more energy than chance can explain."""
        count, mean = self.sums.signals, self.sums.energy / max(self.sums.signals, 1)
        if count < 2:
            return []
        error = math.sqrt(max(self.sums.energy_squares / count - mean**2, 0) / (count - 1))
        if mean - stdtrit(count - 1, 1 - _FALSE_WARNINGS) * error <= 1 + ENERGY_TOLERANCE:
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

    def _interval(self, weights: Array, worst: int) -> tuple[float, float]:
        """Return that of a weighted sum of the miss rate and the false-alarm rate."""
        missed, false, missed_squares, false_squares, products = self.errors
        squares = np.array([[missed_squares, products], [products, false_squares]])
        mean = float(weights @ (missed, false)) / (self.frames * self.ka)
        variance = float(weights @ squares @ weights) / (self.frames * self.ka**2) - mean**2
        if self.codebooks:
            variance = max(variance, self.codebooks.variance(self.frames, mean, weights / self.ka))
        return rate_interval(self.frames, mean, variance, self.ka, worst)
