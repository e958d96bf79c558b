"""Thresholds, comparisons, tables, tuning and replay."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import umac_framework as umac


@pytest.fixture
def two_slots(toy):
    return toy.override({"encoder.signature_bits": 1})


def test_the_threshold_matches_the_closed_form(two_slots):
    (found,) = umac.threshold(two_slots, ka=1, frames=500, workers=1)
    expected = 10 * np.log10(stats.norm.ppf(0.9 ** (1 / 21)) ** 2 * 21 / 44)
    assert found.low_db < expected < found.high_db < found.low_db + 1.2
    assert (found.frames, found.stopped_by, found.note) == (500, "frames", "")


@pytest.mark.parametrize(
    ("arguments", "reason", "note"),
    [
        ({"ka": 30}, "floor", "error floor"),
        ({"within": (-5, -3)}, "range", "above the search range"),
        ({"within": (12, 15)}, "range", "below the search range"),
        ({"start": -5, "time_limit": 1e-9}, "time", "out of time"),
    ],
)
def test_a_search_says_why_it_has_no_answer(toy, arguments, reason, note):
    (found,) = umac.threshold(toy, workers=1, **arguments)
    assert (found.required_ebn0_db, found.stopped_by) == (None, reason)
    assert found.note.startswith(note)


def test_searches_resume_from_the_store(toy, scores):
    def search():
        return umac.threshold(toy, ka=[1, 2, 3], frames=30, store="s.db", workers=1)

    assert search() == search()  # their times too
    assert len(scores("s.db")) == 90


def test_variants_see_the_same_frames(toy):
    variants = {"a": toy, "twin": toy.override({"receiver.pause": 1e-9})}
    variants["biased"] = toy.override({"receiver.bias": 0.7})
    base, twin, biased = umac.compare(variants, frames=150, workers=1)
    assert base.missed == twin.missed == umac.run(toy, frames=150, workers=1)[0].missed
    assert base.difference is None
    assert twin.difference_low < twin.difference == 0 < twin.difference_high
    assert 0 < biased.difference_low < biased.pupe - base.pupe < biased.difference_high


def test_a_comparison_stops_on_the_width_of_the_difference(toy):
    vary = {"receiver.bias": [0, 0.2]}
    base, other = umac.compare(toy, vary=vary, width=0.1, workers=1)
    assert (other.stopped_by, other.frames) == ("width", base.frames)
    assert other.difference_high - other.difference_low <= 0.1 < base.pupe_high - base.pupe_low
    timed = umac.compare(toy, vary=vary, time_limit=1e-9, workers=1)
    assert [(point.frames, point.stopped_by) for point in timed] == [(1, "time")] * 2


def test_thresholds_are_compared(toy):
    vary = {"receiver.bias": [0, 1.5]}
    plain, biased = umac.compare_thresholds(toy, vary=vary, frames=100, workers=1)
    assert biased.label == "toy receiver.bias=1.5"
    assert plain.high_db < biased.low_db


def test_the_table_holds_the_sinr_at_each_threshold(toy):
    with pytest.warns(umac.UmacWarning, match="K = 30 is left out"):
        rows = umac.calibrate(toy, ka=[3, 1, 30], frames=60, out="t.csv", workers=1)
    lines = Path("t.csv").read_text().splitlines()
    header = dict(line[2:].split(" = ") for line in lines if line.startswith("#"))
    settings = {k: v for k, v in toy.settings(1).items() if k != "power.use"}
    assert {key: json.loads(value) for key, value in header.items()} == settings
    table = list(csv.DictReader(lines[len(header) :]))
    assert [int(line["k"]) for line in table] == [row.k for row in rows] == [1, 3]
    for line, row in zip(table, rows, strict=True):
        power = 2 * 22 * 10 ** (row.ebn0_db / 10) / 2048
        assert float(line["alpha_min"]) == pytest.approx(power / (1 + (row.k - 1) * power))
        assert row.alpha_low < row.alpha_min


def test_a_table_is_for_one_setting_at_equal_power(toy):
    varying = toy.override(
        {
            "encoder.signature_bits": {"from_ka": {1: 5, 2: 6}},
            "power.use": "optimal",
            "power.groups": 2,
        }
    )
    with pytest.raises(umac.InputError, match=r"encoder\.signature_bits.*--pin-ka"):
        umac.calibrate(varying, ka=[1, 2])
    pinned = umac.calibrate(varying, ka=[1, 2], pin_ka=2, frames=30, workers=1)
    assert pinned == umac.calibrate(toy, ka=[1, 2], frames=30, workers=1)


def test_tuning_finds_the_unbiased_receiver_and_resumes(toy, scores):
    def tune():
        search = {"receiver.bias": "-3:3:1.5", "encoder.signature_bits": [6, 9]}
        limits = {"trials": 10, "frames": 20, "confirm_frames": 60}
        biased = toy.override({"receiver.bias": 3})
        return umac.tune(biased, search, store="s.db", workers=1, **limits)[0]

    tuning = tune()
    assert tuning.best == {"receiver.bias": 0, "encoder.signature_bits": 6}
    assert tuning.tuned.required_ebn0_db < tuning.untuned.required_ebn0_db - 3
    assert tuning.tuned.seed == tuning.untuned.seed == 101
    skipped = [trial for trial in tuning.trials if trial.frames == 0]
    assert [trial.changes["encoder.signature_bits"] for trial in skipped] == [9] * 5
    assert tune() == tuning


@pytest.mark.parametrize(
    ("search", "cause"),
    [
        ({"receiver.bais": "0:1"}, "receiver.bias"),
        ({"receiver.bias": "1:0"}, "LOW below HIGH"),
        ({"receiver.bias": [1]}, "no choice"),
        ({"receiver.bias": "0:1:1e-9"}, "limit"),
        ({"encoder.signature_bits": "8:9"}, "none of the searched settings"),
        ({}, "nothing to search"),
    ],
)
def test_a_bad_search_is_refused(toy, search, cause):
    with pytest.raises(umac.InputError, match=cause):
        umac.tune(toy, search, frames=2, workers=1)


def test_replay_repeats_the_worst_stored_frame(tmp_path, scores):
    store = tmp_path / "s.db"
    (point,) = umac.run("quickstart", ebn0_db=1, frames=4, store=store, workers=1)
    again = umac.replay(store=store)
    assert again.missed == again.stored_missed == max(s[0] for s in scores(store).values()) > 0
    assert again.rounds[-1].remaining == again.missed
    net = sum(each.decoded - each.undone for each in again.rounds)
    assert net == point.ka - again.missed + again.false_alarms
    assert again.rounds[0].residual_power > again.rounds[-1].residual_power
    assert umac.replay("quickstart", ebn0_db=1, frame=again.frame).rounds == again.rounds
    assert 0.5 < point.detection_rate <= 1


def test_replay_lists_the_points_to_pick_from(toy):
    points = umac.run(toy, ebn0_db=[3, 4], frames=3, store="s.db", workers=1)
    with pytest.raises(umac.InputError, match=f"--point {points[1].key[:8]}"):
        umac.replay(store="s.db")
    with pytest.raises(umac.InputError, match="name its scenario"):
        umac.replay(store="s.db", ebn0_db=4)
    assert umac.replay(toy, store="s.db", point=points[1].key[:8]).ebn0_db == 4
