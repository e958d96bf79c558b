import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from umac_framework._results import Frame, Tally
from umac_framework._statistics.intervals import paired_interval, rate_interval


def interval_of(missed, ka):
    shares = np.asarray(missed) / ka
    return rate_interval(len(shares), np.sum(missed) / (len(shares) * ka), shares.var(), ka)


def draw(rng, shape, ka, leak, stall):
    """A stall loses 60% to 95% of the users, 77.5% on average."""
    rates = np.where(rng.random(shape) < stall, rng.uniform(0.6, 0.95, shape), leak)
    return rng.binomial(ka, rates)


@pytest.mark.parametrize(
    ("frames", "ka", "leak", "stall"),
    [
        (50, 300, 0.02, 0.02),
        (50, 300, 0.0, 0.02),
        (50, 300, 0.02, 0.05),
        (20, 300, 0.02, 0.3),
        (200, 300, 0.02, 0.01),
        (100, 50, 0.04, 0.0),
        (100, 1, 0.05, 0.0),
    ],
)
def test_the_interval_covers_the_true_rate(frames, ka, leak, stall):
    truth = stall * 0.775 + (1 - stall) * leak
    runs = draw(np.random.default_rng(1), (1000, frames), ka, leak, stall)
    low, high = np.array([interval_of(run, ka) for run in runs]).T
    assert np.mean((low <= truth) & (truth <= high)) >= 0.92


def test_the_interval_is_narrow_where_frames_do_not_stall():
    low, high = interval_of(draw(np.random.default_rng(1), 200, 50, 0.036, 0), 50)
    assert 0.03 < low < high < 0.05


@pytest.mark.parametrize("errors", [1, 7, 49])
def test_one_user_gives_nearly_jeffreys_interval(errors):
    low, high = interval_of([1] * errors + [0] * (50 - errors), 1)
    assert low == pytest.approx(stats.beta.ppf(0.025, errors, 50.5 - errors))
    assert high == pytest.approx(stats.beta.ppf(0.975, errors + 0.5, 50 - errors))


@given(st.integers(1, 2000), st.lists(st.floats(0, 1), min_size=1, max_size=30))
def test_the_interval_holds_the_estimate_and_has_a_width(ka, shares):
    missed = np.rint(np.array(shares) * ka).astype(int)
    low, high = interval_of(missed, ka)
    assert 0 <= low <= missed.sum() / (len(missed) * ka) <= high <= 1
    assert low < high


@pytest.mark.parametrize("stall", [0.0, 0.02, 0.1])
def test_the_paired_interval_covers_the_true_difference(stall):
    rng = np.random.default_rng(2)
    baseline = draw(rng, (1000, 50), 300, 0.02, stall)
    worse = baseline + rng.binomial(300 - baseline, 0.01)
    truth = 0.01 * (1 - stall * 0.775 - (1 - stall) * 0.02)
    low, high = np.array(
        [
            paired_interval([a / 300], [b / 300], 1 / 300)
            for a, b in zip(worse, baseline, strict=True)
        ]
    ).T
    assert np.mean((low <= truth) & (truth <= high)) >= 0.92
    assert stall > 0 or np.all(low > 0)


def tally_of(ka, users, missed, false):
    tally = Tally(ka)
    for counts in zip(users.tolist(), missed.tolist(), false.tolist(), strict=True):
        sent, lost, wrong = counts
        frame = Frame(0, lost, wrong, *[0] * 8, users=sent, listed=sent - lost + wrong)
        tally.add(frame)
    return tally


@pytest.mark.parametrize("metric", ["sum", "max"])
@pytest.mark.parametrize("stall", [0.0, 0.03])
def test_the_other_metrics_are_covered_under_poisson_arrivals(metric, stall):
    """Each lost user leaves a wrong entry, so a stall's error under `sum` is near 1.55."""
    rng = np.random.default_rng(3)
    users = rng.poisson(30, (200, 50))
    missed = draw(rng, users.shape, users, 0.03, stall)
    truth = (stall * 0.775 + (1 - stall) * 0.03) * (2 if metric == "sum" else 1)
    runs = zip(users, missed, missed, strict=True)
    low, high = np.transpose([tally_of(30, *run).interval(metric) for run in runs])
    assert np.mean((low <= truth) & (truth <= high)) >= 0.92
    assert np.median(high) < 4 * truth


def test_a_difference_under_max_follows_whichever_rate_is_larger():
    rng = np.random.default_rng(4)
    rates = rng.binomial(50, [[0.05], [0.05], [0.06], [0.02]], (200, 4, 100)) / 50
    low, high = np.transpose([paired_interval([a, b], [c, d], 1 / 50) for a, b, c, d in rates])
    assert np.mean((low <= -0.01) & (high >= -0.01)) >= 0.92
    assert np.median(high - low) < 0.02


def test_a_verdict_that_allows_for_stalls_is_seldom_wrong():
    rng = np.random.default_rng(5)
    stalling, steady = (
        draw(rng, (400, 100), 300, *each) / 300 for each in [(0.008, 0.01), (0.012, 0)]
    )

    def wrong(unseen):
        pairs = zip(stalling, steady, strict=True)
        return np.mean([paired_interval([a], [b], unseen)[1] < 0 for a, b in pairs])

    assert wrong(1) <= 0.05 < 0.3 < wrong(1 / 300)
