"""Stopping at a number of errors, a comparison's verdict, and new codebooks."""

import json

import numpy as np
import pytest
from scipy import stats

import umac_framework as umac
from umac_framework._cli import main
from umac_framework._results import Store


def stored_frames(point):
    with Store("s.db") as store:
        return list(store.frames(point.key, range(point.frames)))


def test_a_stall_is_one_error(lossy):
    (point,) = umac.run(lossy(leak=0, stalls=0.1), errors=20, workers=1)
    assert (point.missed, point.stopped_by) == (20 * 50, "errors")
    assert point.frames > 100


def test_a_point_ends_at_its_last_error_for_any_workers_and_store(lossy):
    def run(**more):
        (point,) = umac.run(lossy(), ka=1, errors=10, store="s.db", **more)
        return point

    point = run(workers=1)
    assert (point.missed, stored_frames(point)[-1].missed) == (10, 1)
    assert run(workers=1, frames=point.frames - 1).stopped_by == "frames"
    umac.run(lossy(), ka=1, frames=point.frames + 50, store="s.db", workers=1)
    assert run(workers=1) == point


def test_false_alarms_are_errors_where_the_metric_counts_them(lossy):
    (point,) = umac.run(lossy("sum", leak=0, invented=0.1), ka=1, errors=5, workers=1)
    assert (point.missed, point.false_alarms) == (0, 5)


def test_every_variant_gets_its_errors(lossy):
    worse, better = umac.compare([lossy(leak=0.5), lossy(leak=0.1)], ka=1, errors=10, workers=1)
    assert (better.stopped_by, better.frames) == ("errors", worse.frames)
    assert 10 <= better.missed <= 13 < worse.missed


def test_a_verdict_that_an_unseen_stall_could_undo_says_so(lossy):
    """The first variant is worse, by stalls that a run may not meet."""
    variants = [lossy(leak=0.008, stalls=0.015), lossy(leak=0.018)]
    runs = [umac.compare(variants, frames=50, seed=s, workers=1)[1] for s in range(6)]
    wrong = [point for point in runs if point.difference_low > 0]
    assert wrong
    assert all(point.assumes_no_stalls for point in wrong)
    _, clear = umac.compare([lossy(leak=0.2), lossy(leak=0.01)], frames=50, workers=1)
    assert clear.difference_high < 0
    assert not clear.assumes_no_stalls


def test_new_codebooks_give_the_t_interval_over_codebooks(lossy):
    scenario = lossy(leak=0.3, codebook_spread=0.3)
    (point,) = umac.run(scenario, frames=120, codebook_frames=10, store="s.db", workers=1)
    means = np.reshape([frame.miss_rate for frame in stored_frames(point)], (12, 10)).mean(axis=1)
    expected = stats.t.interval(0.95, 11, means.mean(), stats.sem(means))
    assert (point.pupe_low, point.pupe_high) == pytest.approx(expected, abs=0.008)
    (one,) = umac.run(scenario, frames=120, workers=1)
    assert one.pupe_high - one.pupe_low < (point.pupe_high - point.pupe_low) / 2
    (stored,) = umac.load_results("s.db", "points")
    assert (stored.pupe_low, stored.pupe_high) == pytest.approx((point.pupe_low, point.pupe_high))


def test_one_codebook_says_nothing_of_others(lossy):
    (point,) = umac.run(lossy(), errors=5, codebook_frames=10, workers=1)
    assert (point.pupe_low, point.pupe_high) == (0, 1)
    with pytest.raises(umac.InputError, match="all 100 frames would share one codebook"):
        umac.run(lossy(), codebook_frames=100)
    with pytest.warns(umac.UmacWarning, match="2 codebooks are too few"):
        umac.threshold(lossy(target=0.2), frames=40, codebook_frames=20, workers=1)


def test_a_difference_includes_the_spread_between_codebooks(lossy):
    variants = [lossy(leak=0.3), lossy(leak=0.3, codebook_spread=0.4)]
    one, many = (umac.compare(variants, codebook_frames=n, workers=1)[1] for n in (None, 10))
    assert many.difference_high - many.difference_low > 3 * (
        one.difference_high - one.difference_low
    )


@pytest.mark.filterwarnings("ignore::umac_framework.UmacWarning")
@pytest.mark.parametrize(
    ("line", "field", "value"),
    [
        ("run --errors 3", "stopped_by", "errors"),
        ("compare --vary scheme.leak=0.1,0.2 --errors 3", "stopped_by", "errors"),
        ("threshold --frames 8", "frames", 8),
        ("compare --vary scheme.leak=0.1,0.2 --threshold --frames 8", "frames", 8),
    ],
)
def test_the_commands_take_the_flags(lossy, capsys, line, field, value):
    with pytest.raises(SystemExit, match="0"):
        main([*line.split(), "lossy.toml", "--codebook-frames=2", "--workers=1", "--json"])
    points = json.loads(capsys.readouterr().out)["points"]
    assert {(point[field], point["codebook_frames"]) for point in points} == {(value, 2)}
