"""The Eb/N0 that meets the target PUPE."""

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import median
from typing import Unpack

from umac_framework._engine.arguments import (
    Decibels,
    Loads,
    as_list,
    loads_of,
    positive,
    whole_number,
)
from umac_framework._engine.job import Job
from umac_framework._engine.session import Resources, Session, open_session
from umac_framework._engine.stream import Order
from umac_framework._experiments.defaults import (
    DEFAULT_BUDGET,
    DEFAULT_RANGE_DB,
    DEFAULT_TOLERANCE_DB,
)
from umac_framework._experiments.threshold.conclusion import conclude, describe
from umac_framework._results import Tally, Threshold
from umac_framework._scenario import Scenario, ScenarioLike, as_scenario, check_ebn0_db
from umac_framework._statistics.search import Search
from umac_framework._support.errors import InputError

DEFAULT_START_DB = 2.0
LONGEST_EXTRAPOLATION_DB = 3.0


@dataclass(frozen=True)
class Limits:
    """Where one search may look, and when it stops."""

    lowest: float
    highest: float
    tolerance: float
    frames: int
    seconds: float

    @classmethod
    def of(
        cls, within: Sequence[float], tolerance: float, frames: int, seconds: float | None
    ) -> "Limits":
        ends = [check_ebn0_db(end) for end in as_list(within)]
        if len(ends) != 2 or ends[0] >= ends[1]:
            raise InputError(f"the search range is {ends}: give a lower and a higher Eb/N0")
        return cls(
            ends[0],
            ends[1],
            positive("tolerance", tolerance),
            whole_number("frames", frames),
            math.inf if seconds is None else positive("the time limit", seconds),
        )


def threshold(
    scenario: ScenarioLike,
    *,
    ka: Loads = None,
    start: Decibels = None,
    within: Sequence[float] = DEFAULT_RANGE_DB,
    tolerance: float = DEFAULT_TOLERANCE_DB,
    frames: int = DEFAULT_BUDGET,
    time_limit: float | None = None,
    seed: int = 1,
    label: str | None = None,
    **resources: Unpack[Resources],
) -> list[Threshold]:
    """Find the Eb/N0 at which the PUPE is `system.target_pupe`, for each load.

    A search stays `within` a range in dB. It stops when its 95% interval is within ±`tolerance`
    dB, after `frames` frames or after `time_limit` seconds. `start` holds guesses for the first
    loads; each further load starts where those before it point.
    """
    scenario = as_scenario(scenario)
    limits = Limits.of(within, tolerance, frames, time_limit)
    jobs = [Job.of(scenario, load, seed, label) for load in loads_of(scenario, ka)]
    starts = starting_points(scenario, start, len(jobs))
    with open_session(resources) as session:
        return list(search_loads(session, jobs, starts, limits))


def starting_points(scenario: Scenario, start: Decibels, loads: int) -> list[float]:
    """Return the guesses given, or else one from the scenario's sweep."""
    if start is None:
        return [median(scenario.ebn0_db or [DEFAULT_START_DB])]
    starts = [check_ebn0_db(value) for value in as_list(start)]
    if not 1 <= len(starts) <= loads:
        raise InputError(f"start has {len(starts)} values for {loads} loads: give one for each")
    return starts


def search_loads(
    session: Session, jobs: Sequence[Job], starts: Sequence[float], limits: Limits
) -> Iterator[Threshold]:
    """Yield and store the threshold of each job."""
    earlier: list[tuple[int, float]] = []
    for index, job in enumerate(jobs):
        if index < len(starts) or not earlier:
            start = starts[min(index, len(starts) - 1)]
        else:
            start = _extrapolate(earlier, job.ka)
        found, search = search_one(session, job, start, limits)
        session.store.add_threshold(found)
        session.progress.note(f"{job.label}, Ka {job.ka}: {describe(found)}")
        if found.required_ebn0_db is not None:
            rough = found.required_ebn0_db if search.rough is None else search.rough
            earlier.append((job.ka, rough))
        yield found


def search_one(
    session: Session, job: Job, start: float, limits: Limits
) -> tuple[Threshold, Search]:
    search = Search(
        ka=job.ka,
        target=job.settings["system.target_pupe"],
        lowest=limits.lowest,
        highest=limits.highest,
        tolerance=limits.tolerance,
        budget=limits.frames,
    )
    started, tally = time.monotonic(), Tally(job.ka)

    def sample(ebn0_db: float, numbers: range) -> list[float]:
        lost = []
        for order, frame in session.source.stream([Order(job.at(ebn0_db, probe=True), numbers)]):
            rates = frame.miss_rate, frame.false_alarm_rate
            error = {"pupe": rates[0], "sum": sum(rates), "max": max(rates)}[job.metric]
            lost.append(min(error, 1.0))
            tally.add(frame)
            time_used = (time.monotonic() - started) / limits.seconds
            session.progress.show(order.job, frame.frame + 1, max(search.share_done(), time_used))
            order.closed = time_used >= 1
        return lost

    session.progress.restart(f"{job.label}, Ka {job.ka}")
    reason = search.run(sample, start)
    return conclude(session, job, search, reason, tally), search


def _extrapolate(earlier: Sequence[tuple[int, float]], ka: int) -> float:
    (near_ka, near), *others = sorted(earlier, key=lambda pair: abs(pair[0] - ka))
    if not others:
        return near
    slope = max((near - others[0][1]) / (near_ka - others[0][0]), 0.0)
    return near + min(
        max(slope * (ka - near_ka), -LONGEST_EXTRAPOLATION_DB), LONGEST_EXTRAPOLATION_DB
    )
