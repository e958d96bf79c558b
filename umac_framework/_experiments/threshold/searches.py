"""Threshold searches on the workers, side by side."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from umac_framework._engine.arguments import as_list, positive, whole_number
from umac_framework._engine.job import Job
from umac_framework._engine.orders import BATCH_SECONDS, Order
from umac_framework._engine.session import Session
from umac_framework._experiments.defaults import DEFAULT_RANGE_DB
from umac_framework._experiments.threshold.conclusion import conclude, describe, doubts, name
from umac_framework._interfaces.system import System
from umac_framework._results import Results, Tally, Threshold
from umac_framework._scenario import check_ebn0_db
from umac_framework._statistics.search import Search
from umac_framework._support.errors import InputError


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
        cls,
        system: System,
        within: Sequence[float],
        tolerance: float,
        frames: int,
        seconds: float | None,
    ) -> "Limits":
        if within is DEFAULT_RANGE_DB:  # M antennas collect M times the energy
            within = within[0] - math.ceil(10 * math.log10(system.antennas)), within[1]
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


class _Running:
    """A search, and the frames that have come for it."""

    def __init__(self, job: Job, start: float, limits: Limits) -> None:
        self.job, self.start, self.tally = job, start, Tally(job.ka)
        self.search = Search(
            ka=job.ka,
            target=job.settings["system.target_pupe"],
            metric=job.metric,
            codebook_frames=job.codebook_frames,
            lowest=limits.lowest,
            highest=limits.highest,
            tolerance=limits.tolerance,
            budget=limits.frames,
        )
        self.rates: list[tuple[float, float]] = []
        """Those of the order under way."""
        self.seconds, self.waited = limits.seconds, 0.0
        """The time allowed, and that taken by the orders before."""


def search_loads(
    session: Session, jobs: Sequence[Job], starts: Sequence[float], limits: Limits
) -> Results[Threshold]:
    """Return and store the threshold of each job."""
    runs = [_Running(job, start, limits) for job, start in zip(jobs, starts, strict=True)]
    found: dict[_Running, Threshold] = {}
    unstored = list(runs)

    def finish(run: _Running) -> None:
        found[run] = threshold = conclude(session, run.job, run.search, run.tally)
        session.progress.note(describe(threshold))
        session.source.warn(f"{name(threshold)}: {doubt}" for doubt in doubts(run.search))
        while unstored and unstored[0] in found:  # in their own order, whichever ends first
            session.store.add_threshold(found[unstored.pop(0)])

    _run_all(session, runs, finish)
    return Results(found[run] for run in runs)


def search_one(
    session: Session, job: Job, start: float, limits: Limits
) -> tuple[Threshold, Search]:
    """Search as a trial: the threshold is not stored, and its doubts raise no warning."""
    run = _Running(job, start, limits)
    _run_all(session, [run], lambda _: None)
    return conclude(session, job, run.search, run.tally), run.search


def _run_all(
    session: Session, runs: Sequence[_Running], finish: Callable[[_Running], None]
) -> None:
    owners: dict[Order, _Running] = {}
    shares = dict.fromkeys(runs, 0.0)

    def orders(run: _Running) -> Iterator[Order]:
        frame_seconds = BATCH_SECONDS
        for ebn0_db, numbers in run.search.requests(run.start):
            order = Order(run.job.at(ebn0_db, probe=True), numbers, frame_seconds=frame_seconds)
            owners[order], run.rates = run, []
            if run.waited < run.seconds:
                yield order
            del owners[order]
            run.search.add(ebn0_db, run.rates)
            run.waited += order.waited
            frame_seconds = order.frame_seconds
        shares[run] = 1.0
        finish(run)

    session.progress.restart(f"{runs[0].job.label}, Ka {runs[0].job.ka}")
    for order, frames in session.source.side_by_side(map(orders, runs)):
        run = owners[order]
        for frame in frames:
            run.tally.add(frame)
            run.rates.append((frame.miss_rate, frame.false_alarm_rate))
        time_used = (run.waited + order.waited) / run.seconds
        if time_used >= 1:  # while there are workers, even the shortest limit waits for one frame
            order.closed = run.tally.frames > 0 or not session.source.has_workers()
        shares[run] = min(max(run.search.share_done(), time_used), 1.0)
        session.progress.show(order.job, run.tally.frames, sum(shares.values()) / len(runs))
