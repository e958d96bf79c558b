"""The error rates at each operating point."""

import math
import time
from collections.abc import Iterator, Sequence
from typing import Unpack

from umac_framework._engine.arguments import (
    Decibels,
    Loads,
    decibels_of,
    loads_of,
)
from umac_framework._engine.job import Job
from umac_framework._engine.session import Resources, Session, open_session
from umac_framework._engine.stopping import StopRule
from umac_framework._engine.stream import Order
from umac_framework._interfaces.system import METRIC_NAMES
from umac_framework._results import Point, Tally
from umac_framework._scenario import ScenarioLike, as_scenario


def run(
    scenario: ScenarioLike,
    *,
    ka: Loads = None,
    ebn0_db: Decibels = None,
    frames: int | None = None,
    width: float | None = None,
    time_limit: float | None = None,
    seed: int = 1,
    label: str | None = None,
    **resources: Unpack[Resources],
) -> list[Point]:
    """Simulate each pair of `ka` and `ebn0_db`, by default those of the scenario's sweep.

    A point stops after `frames` frames, once its 95% interval is no wider than `width`, or after
    `time_limit` seconds, whichever comes first. With none of them it has 100 frames.
    """
    scenario = as_scenario(scenario)
    rule = StopRule.of(frames, width, time_limit)
    decibels = decibels_of(scenario, ebn0_db)
    per_load = [Job.of(scenario, load, seed, label) for load in loads_of(scenario, ka)]
    jobs = [job.at(value) for job in per_load for value in decibels]
    with open_session(resources, len(jobs) * rule.frames) as session:
        return list(_measure(session, jobs, rule))


def _measure(session: Session, jobs: Sequence[Job], rule: StopRule) -> Iterator[Point]:
    """Yield each job's point, from its first frames up to where the rule stops it."""
    orders = (Order(job, range(rule.frames)) for job in jobs)
    tallies = {job: Tally(job.ka) for job in jobs}
    started, finished = time.monotonic(), 0
    for order, frame in session.source.stream(orders):
        job, tally = order.job, tallies[order.job]
        tally.add(frame)
        low, high = tally.interval(job.metric) if rule.checks_width(tally.frames) else (0, math.inf)
        shares = rule.shares_done(tally.frames, high - low, time.monotonic() - started)
        reason = max(shares, key=shares.__getitem__)
        session.progress.show(job, tally.frames, (finished + shares[reason]) / len(jobs))
        if shares[reason] >= 1:
            order.closed = True
            point = session.point(job, tally, reason)
            session.progress.note(
                f"{point.marked(str(job))}: {METRIC_NAMES[job.metric]} {point.error_rate:.4g} "
                f"over {point.frames} frames"
            )
            yield point
            started, finished = time.monotonic(), finished + 1
