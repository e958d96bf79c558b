"""The search on synthetic receivers: a quick version of benchmarks/threshold_coverage.py."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from umac_framework._statistics.search import Search

CLIFF = {"ka": 300, "leak_at_zero": 0.01, "leak_floor": 0.008, "half_stall_db": -0.3}
SEARCHES = 10


def covered(searches, threshold):
    return sum(each.crossing.low <= threshold <= each.crossing.high for each in searches)


@pytest.mark.parametrize(
    ("curve", "first_release"), [({}, 90), (CLIFF, 110)], ids=["leak", "cliff"]
)
def test_a_clean_waterfall_is_covered_with_few_frames(receiver, curve, first_release):
    searches = [receiver(**curve).search(seed, tolerance=0.15) for seed in range(SEARCHES)]
    assert covered(searches, receiver(**curve).threshold()) >= SEARCHES - 2
    assert all(each.crossing.high - each.crossing.low <= 0.3 for each in searches)
    assert np.mean([each.frames for each in searches]) < 2 * first_release


@pytest.mark.parametrize(
    "curve",
    [
        {"steady_stalls": 0.03},
        {"fading_stalls": 0.04},
        {"ka": 1},
        {"ka": 5, "poisson": True},
        {"metric": "sum", "false_per_miss": 1, "steady_stalls": 0.01},
        {"metric": "max", "false_per_miss": 1.5},
    ],
    ids=str,
)
def test_the_interval_covers_the_threshold(receiver, curve):
    model = receiver(**curve)
    searches = [model.search(seed, tolerance=0.15, budget=300) for seed in range(SEARCHES)]
    assert covered(searches, model.threshold()) >= SEARCHES - 2
    assert sum(each.crossing.high - each.crossing.low < 2 for each in searches) >= SEARCHES / 2


def test_one_user_shows_a_cliff_above_a_floor(receiver):
    """No frame of one user can be told to have stalled, yet the lower end must allow for it."""
    model = receiver(**CLIFF | {"ka": 1}, steady_stalls=0.03)
    assert covered([model.search(seed) for seed in range(20)], model.threshold()) >= 16


def test_max_is_the_larger_mean_and_not_the_mean_of_the_larger(receiver):
    """With five users, the larger of a frame's two rates averages 0.3 dB more."""
    model = receiver(ka=5, metric="max", false_per_miss=1)
    estimates = [model.search(seed, budget=500).crossing.estimate for seed in range(4)]
    assert np.mean(estimates) == pytest.approx(model.threshold(), abs=0.12)


def test_a_low_target_is_resolved(receiver):
    model = receiver(ka=300, target=1e-3, leak_floor=0, gaussian_tail=True)
    searches = [model.search(seed) for seed in range(4)]
    assert covered(searches, model.threshold()) >= 3
    assert all(each.stopped_by == "tolerance" for each in searches)


@pytest.mark.parametrize("curve", [{}, CLIFF], ids=["leak", "cliff"])
def test_a_floor_above_the_target_leaves_the_interval_open(receiver, curve):
    model = receiver(**curve, steady_stalls=0.1)
    searches = [model.search(seed, budget=60, highest=2) for seed in range(SEARCHES)]
    assert model.threshold() == math.inf
    assert covered(searches, math.inf) >= SEARCHES - 1


@pytest.mark.parametrize("curve", [{"ka": 300}, CLIFF], ids=["leak", "cliff"])
def test_a_tuning_trial_gives_a_near_estimate(receiver, curve):
    model = receiver(**curve)
    estimates = [model.search(seed, budget=24).crossing.estimate for seed in range(SEARCHES)]
    assert np.median(np.abs(np.array(estimates) - model.threshold())) < 0.12


def test_the_interval_includes_the_spread_between_codebooks(receiver):
    model = receiver(ka=1000, leak_slope=4, codebook_db=0.2)
    searches = [model.search(seed, budget=240, codebook_frames=20) for seed in range(12)]
    assert covered(searches, model.threshold()) >= 10
    assert np.median([each.crossing.estimate - each.crossing.low for each in searches]) > 0.07


def test_hopeless_points_get_two_frames(receiver):
    search = receiver(**CLIFF).search(1, start=-4, budget=100)
    _, counts = np.unique(search.ebn0_db[search.ebn0_db < -1.5], return_counts=True)
    assert counts.tolist() == [2, 2, 2]


def test_a_larger_budget_continues_the_same_search(receiver):
    short, longer = (receiver(**CLIFF).search(1, budget=n, tolerance=0.01) for n in (28, 60))
    assert (short.stopped_by, short.frames) == ("frames", 28)
    assert longer.ebn0_db[:28].tolist() == short.ebn0_db.tolist()


def test_an_error_floor_is_told_from_a_short_range(receiver):
    assert receiver(ka=100, leak_floor=0.09, half_stall_db=-1).search(1).stopped_by == "floor"
    assert receiver(steady_stalls=0.2).search(1).stopped_by == "floor"
    assert receiver(**CLIFF).search(1, highest=-1).stopped_by == "range"
    assert receiver(**CLIFF).search(1, lowest=2).stopped_by == "range"


@pytest.mark.filterwarnings("error::RuntimeWarning")
@settings(max_examples=25)
@given(
    ka=st.sampled_from([1, 3, 7, 1000]),
    target=st.sampled_from([1e-9, 1e-3, 0.05, 0.5, 0.99]),
    metric=st.sampled_from(["pupe", "sum", "max"]),
    step_db=st.floats(-8, 25),
    budget=st.sampled_from([1, 3, 30, 70]),
    every=st.sampled_from([None, 1, 25]),
)
def test_a_sheer_step_gives_an_ordered_answer(ka, target, metric, step_db, budget, every):
    limits = {"lowest": -5, "highest": 20, "tolerance": 0.1, "budget": budget}
    search = Search(ka=ka, target=target, metric=metric, codebook_frames=every, **limits)
    for ebn0_db, numbers in search.requests(2):
        assert -5 <= ebn0_db <= 20
        search.add(ebn0_db, np.full((len(numbers), 2), ebn0_db < step_db))
    assert search.crossing.low <= search.crossing.estimate <= search.crossing.high
    if budget == 70 and target == 0.05 and -4 < step_db < 19:
        assert search.crossing.estimate == pytest.approx(step_db, abs=0.5)
