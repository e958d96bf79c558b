"""What `threshold` says, and how its searches share the workers."""

import re
import threading
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

import umac_framework as umac
from umac_framework._engine import workers


def test_steady_stalls_give_a_warning_or_a_floor(lossy):
    with pytest.warns(umac.UmacWarning, match="Ka 50: frames still stall"):
        (short,) = umac.threshold(lossy(stalls=0.04), frames=100, workers=1)
    assert short.low_db < np.log(0.05 / 0.0104) / 2
    assert short.high_db is None
    assert "may be far higher" in short.warnings[0]
    (found,) = umac.threshold(lossy(stalls=0.25), workers=1)
    assert (found.required_ebn0_db, found.high_db, found.stopped_by) == (None, None, "floor")


def test_a_target_beyond_the_frames_is_said_to_be_so(lossy):
    (found,) = umac.threshold(lossy(target=1e-5), frames=60, workers=1)
    assert (found.required_ebn0_db, found.high_db) == (None, None)
    assert "60 frames cannot resolve a target of 1e-05, and about 40000 could" in found.note


def test_the_frames_that_a_short_search_asks_for_close_its_interval(lossy):
    with pytest.warns(umac.UmacWarning, match="cannot resolve .* If no frame ever stalls, it is"):
        (short,) = umac.threshold(lossy(), frames=30, workers=1)
    assert short.high_db is None
    assert abs(short.required_ebn0_db) < 0.2
    frames = int(re.search(r"about (\d+) could", short.warnings[0])[1])
    (longer,) = umac.threshold(lossy(), frames=frames, workers=1)
    assert longer.low_db < 0 < longer.high_db
    assert longer.warnings == []


def test_a_low_target_says_that_it_assumes_no_rare_stalls(lossy):
    with pytest.warns(umac.UmacWarning, match="holds if frames never stall"):
        (found,) = umac.threshold(lossy(target=1e-3), ka=100, tolerance=0.2, workers=1)
    assert found.low_db < np.log(50) / 2 < found.high_db


@pytest.mark.parametrize(("metric", "leak"), [("sum", 0.081), ("max", 0.1)])
def test_the_threshold_is_that_of_the_metric(lossy, metric, leak):
    scenario = lossy(metric, target=0.1, invented=0.018)
    (found,) = umac.threshold(scenario, ka=200, frames=150, workers=1)
    assert found.required_ebn0_db == pytest.approx(np.log(0.05 / leak) / 2, abs=0.04)


def test_false_alarms_can_be_the_floor(lossy):
    (found,) = umac.threshold(lossy("max", invented=0.12), workers=1)
    assert found.note.startswith("error floor: max(misses, false alarms) is 0.1")


def without_times(found):
    return [replace(each, seconds=0) for each in found]


@pytest.mark.filterwarnings("ignore::umac_framework.UmacWarning")
def test_results_depend_on_neither_the_workers_nor_the_other_loads(lossy):
    def search(ka, **resources):
        return without_times(umac.threshold(lossy(target=0.2), ka=ka, frames=24, **resources))

    alone = search([30, 20, 40], workers=1)
    with ThreadPoolExecutor(3) as executor:
        assert search([30, 20, 40], executor=executor, store="s.db") == alone
    assert without_times(umac.load_results("s.db", "thresholds")) == alone
    assert search(40, workers=1) == alone[2:]
    assert search([30, 20, 40], executor=Executor(), store="s.db") == alone  # it can run nothing


def test_all_loads_are_with_the_workers_at_once(lossy):
    """The first frame of each load waits for those of the others."""
    barrier = threading.Barrier(3, timeout=60)

    class Meeting(ThreadPoolExecutor):
        def submit(self, simulate, job, numbers):
            def meet():
                if 0 in numbers:
                    barrier.wait()
                return simulate(job, numbers)

            return super().submit(meet)

    with Meeting(8) as executor:
        found = umac.threshold(lossy(), ka=[5, 6, 7], frames=2, executor=executor)
    assert [each.frames for each in found] == [2, 2, 2]


@pytest.fixture
def dying(monkeypatch):
    """Makes an executor whose workers all leave after some batches."""

    class Dying(Executor):
        def __init__(self, batches):
            self.batches = batches
            monkeypatch.setattr(workers.Workers, "present", lambda _: self.batches > 0)

        def submit(self, function, *arguments):
            future, self.batches = Future(), self.batches - 1
            if self.batches >= 0:
                future.set_result(function(*arguments))
            return future

    return lambda batches: {"executor": Dying(batches), "workers": 1, "time_limit": 0.3}


def test_a_search_keeps_to_its_time_when_the_workers_leave(lossy, dying):
    begun, unbegun = umac.threshold(lossy(), ka=[5, 6], **dying(1))
    assert (begun.frames, begun.stopped_by) == (1, "time")
    assert (unbegun.frames, unbegun.stopped_by, unbegun.required_ebn0_db) == (0, "time", None)
    assert unbegun.note == "no worker came within the time limit"


def test_points_keep_to_their_time_when_the_workers_leave(lossy, dying):
    with pytest.warns(umac.UmacWarning, match="1 dB is left out: no worker came"):
        (point,) = umac.run(lossy(), ebn0_db=[0, 1], **dying(1))
    assert (point.frames, point.stopped_by) == (1, "time")
    compared = umac.compare([lossy(), lossy(leak=0.1)], **dying(3))
    assert [(each.frames, each.stopped_by) for each in compared] == [(1, "time")] * 2
    with pytest.warns(umac.UmacWarning), pytest.raises(OSError, match="no worker came"):
        umac.compare([lossy(), lossy(leak=0.1)], **dying(0))
