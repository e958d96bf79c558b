"""Variants side by side, on the same messages and noise."""

import itertools
import math
import time
import warnings
from array import array
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Unpack

import numpy as np

from umac_framework._engine.arguments import Decibels, Loads, decibels_of, loads_of
from umac_framework._engine.job import Job
from umac_framework._engine.session import Resources, Session, open_session
from umac_framework._engine.stopping import MIN_FRAMES_FOR_WIDTH, StopRule
from umac_framework._engine.stream import Order
from umac_framework._experiments.compare.variants import Scenarios, Vary, variants_of
from umac_framework._experiments.defaults import (
    DEFAULT_BUDGET,
    DEFAULT_RANGE_DB,
    DEFAULT_TOLERANCE_DB,
)
from umac_framework._experiments.threshold.loads import Limits, search_loads, starting_points
from umac_framework._interfaces.records import Array
from umac_framework._interfaces.system import System
from umac_framework._results import ComparedPoint, Tally, Threshold
from umac_framework._statistics.intervals import paired_interval
from umac_framework._support.errors import InputError, UmacWarning


def compare(
    scenarios: Scenarios,
    *,
    vary: Vary | None = None,
    ka: Loads = None,
    ebn0_db: Decibels = None,
    frames: int | None = None,
    width: float | None = None,
    time_limit: float | None = None,
    seed: int = 1,
    **resources: Unpack[Resources],
) -> list[ComparedPoint]:
    """Run variants on the same frames, and set each one's PUPE against the first one's.

    `scenarios` is one, several, or a mapping from labels to them. `vary` multiplies them by
    values of settings, as in `{"detector.use": ["covariance", "energy"]}`. The limits are those
    of `run`, with `width` applied to the intervals of the differences.
    """
    variants = variants_of(scenarios, vary)
    first = next(iter(variants.values()))
    if len({_draws(each.system) for each in variants.values()}) > 1:
        message = "the variants differ in [system], so their messages or noise differ too"
        warnings.warn(message, UmacWarning, stacklevel=2)
    if len({each.system.metric for each in variants.values()}) > 1:
        raise InputError("the variants differ in system.metric: set the same one for all")
    rule, decibels = StopRule.of(frames, width, time_limit), decibels_of(first, ebn0_db)
    per_load = [
        [Job.of(scenario, load, seed, label) for label, scenario in variants.items()]
        for load in loads_of(first, ka)
    ]
    points = []
    with open_session(resources) as session:
        for jobs, value in itertools.product(per_load, decibels):
            compared = _compare_at(session, [job.at(value) for job in jobs], rule)
            session.store.add_comparison(compared)
            points += compared
    return points


def compare_thresholds(
    scenarios: Scenarios,
    *,
    vary: Vary | None = None,
    ka: Loads = None,
    start: Decibels = None,
    within: Sequence[float] = DEFAULT_RANGE_DB,
    tolerance: float = DEFAULT_TOLERANCE_DB,
    frames: int = DEFAULT_BUDGET,
    time_limit: float | None = None,
    seed: int = 1,
    **resources: Unpack[Resources],
) -> list[Threshold]:
    """Find each variant's threshold. The arguments are those of `compare` and `threshold`."""
    variants = variants_of(scenarios, vary)
    first = next(iter(variants.values()))
    limits, loads = Limits.of(within, tolerance, frames, time_limit), loads_of(first, ka)
    starts = starting_points(first, start, len(loads))
    curves = [[Job.of(s, load, seed, label) for load in loads] for label, s in variants.items()]
    with open_session(resources) as session:
        found = [list(search_loads(session, jobs, starts, limits)) for jobs in curves]
    return [each for same_load in zip(*found, strict=True) for each in same_load]


def _draws(system: System) -> tuple[object, ...]:
    return tuple(system.model_dump(exclude={"target_pupe", "metric"}).values())


@dataclass
class _Side:
    tally: Tally
    missed: "array[float]" = field(default_factory=lambda: array("d"))
    false: "array[float]" = field(default_factory=lambda: array("d"))

    def errors(self, metric: str) -> Array:
        """Each frame's part of the metric, in users of Ka."""
        missed, false = np.array(self.missed), np.array(self.false)
        larger = max(missed, false, key=np.sum)
        rates: Array = {"pupe": missed, "sum": missed + false, "max": larger}[metric]
        return np.round(rates * self.tally.ka, 9)


def _compare_at(session: Session, jobs: Sequence[Job], rule: StopRule) -> list[ComparedPoint]:
    """Give all variants the same frames, in rounds if a width or a time may end it early."""
    sides = {job: _Side(Tally(job.ka)) for job in jobs}
    base, *others = sides.values()
    started, done, share, reason = time.monotonic(), 0, 0.0, "frames"
    session.progress.restart(str(jobs[0]))
    while share < 1:
        numbers = range(done, _round_end(rule, done, time.monotonic() - started))
        stream = session.source.stream(Order(job, numbers) for job in jobs)
        for count, (order, frame) in enumerate(stream, done * len(jobs) + 1):
            sides[order.job].tally.add(frame)
            sides[order.job].missed.append(frame.miss_rate)
            sides[order.job].false.append(frame.false_alarm_rate)
            share_done = max(share, count / len(jobs) / rule.frames)
            session.progress.show(order.job, frame.frame + 1, share_done)
        done = numbers.stop
        intervals = [
            paired_interval(side.errors(jobs[0].metric), base.errors(jobs[0].metric), jobs[0].ka)
            for side in others
        ]
        widest = max(high - low for low, high in intervals) if rule.checks_width(done) else math.inf
        shares = rule.shares_done(done, widest, time.monotonic() - started)
        reason, share = max(shares.items(), key=lambda item: item[1])

    points = [session.point(job, side.tally, reason) for job, side in sides.items()]
    ends: list[tuple[float | None, float | None]] = [(None, None), *intervals]
    return [
        ComparedPoint(
            **vars(point),
            baseline=points[0].label,
            difference=None if low is None else point.error_rate - points[0].error_rate,
            difference_low=low,
            difference_high=high,
        )
        for point, (low, high) in zip(points, ends, strict=True)
    ]


def _round_end(rule: StopRule, done: int, seconds: float) -> int:
    ends = [rule.frames]
    if rule.width:
        ends.append(max(MIN_FRAMES_FOR_WIDTH, done + done // 4))
    if rule.seconds < math.inf:
        affordable = math.ceil(done * rule.seconds / max(seconds, 1e-9))
        ends.append(max(done + 1, min(2 * done, affordable)))
    return min(ends)
