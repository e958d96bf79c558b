import numpy as np
import pytest
from scipy import stats

import umac_framework as umac
from umac_framework._engine.frame import count_errors, play


def test_pupe_matches_the_closed_form_of_uncoded_bpsk(toy):
    # One of two slots holds 21 bits, so at 4 dB the wrong slot is all but never the loudest.
    (point,) = umac.run(toy.override({"encoder.signature_bits": 1}), ka=1, frames=1500, workers=1)
    expected = 1 - stats.norm.cdf(np.sqrt(2 * 22 * 10**0.4 / 21)) ** 21
    assert point.pupe_low < expected < point.pupe_high
    assert point.pupe_high - point.pupe_low < 0.05
    assert point.false_alarms == point.missed


def test_a_shared_message_counts_for_all_its_users():
    sent = np.array([[0, 1], [0, 1], [1, 1]])
    assert count_errors(sent, np.array([[0, 1], [0, 0]])) == (1, 1)
    assert count_errors(sent, np.array([[1, 1]])) == (2, 0)
    assert count_errors(sent, np.empty((0, 2))) == (3, 0)


def test_messages_depend_on_seed_and_frame_alone(toy):
    link = toy.build(ka=5, ebn0_db=4)
    other = toy.override({"encoder.signature_bits": 3}).build(ka=5, ebn0_db=9)
    assert np.array_equal(play(link, 1, 7).sent, play(other, 1, 7).sent)
    draws = {play(link, seed, frame).sent.tobytes() for seed in range(5) for frame in range(20)}
    assert len(draws) == 100


def test_width_stops_at_the_first_frame_that_meets_it(toy):
    (point,) = umac.run(toy, width=0.15, workers=1)
    (shorter,) = umac.run(toy, frames=point.frames - 1, workers=1)
    assert (point.stopped_by, shorter.stopped_by) == ("width", "frames")
    assert point.pupe_high - point.pupe_low <= 0.15 < shorter.pupe_high - shorter.pupe_low


def test_a_time_limit_still_gives_each_point_a_frame(toy):
    points = umac.run(toy, ebn0_db=[3, 4], time_limit=1e-9, workers=1)
    assert [(point.frames, point.stopped_by) for point in points] == [(1, "time")] * 2


def test_a_point_is_built_once(toy, tmp_path):
    (tmp_path / "notes").mkdir()
    umac.run(toy.override({"receiver.notes": "notes"}), ebn0_db=[3, 4], frames=50, workers=1)
    (notes,) = (tmp_path / "notes").iterdir()
    assert notes.read_text().split() == ["1", "1"]


def test_a_broken_plugin_stores_nothing(toy, scores):
    with pytest.raises(umac.PluginError, match=r"loudest.*receive"):
        umac.run(toy.override({"receiver.broken": True}), store="s.db", workers=1)
    assert scores("s.db") == {}


@pytest.mark.parametrize(
    "arguments",
    [
        {"ka": 0},
        {"ka": []},
        {"ebn0_db": float("nan")},
        {"frames": 0},
        {"frames": 2.5},
        {"frames": 10**400},
        {"width": -1},
        {"time_limit": float("nan")},
        {"seed": -1},
        {"workers": 0},
        {"workers": 10**6},
    ],
    ids=lambda arguments: str(arguments)[:30],
)
def test_bad_arguments_are_refused(toy, arguments):
    with pytest.raises(umac.InputError):
        umac.run(toy, **arguments)


def test_a_misspelt_keyword_is_refused(toy):
    with pytest.raises(TypeError, match="frmes"):
        umac.run(toy, frmes=3)


def test_a_huge_sweep_is_refused_before_it_is_listed(toy):
    with pytest.raises(umac.InputError, match=r"ebn0_db: .* limit of 1000"):
        umac.run(toy, ebn0_db=range(10**15))
