import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

import umac_framework as umac
from umac_framework._results import Store


def run(scenario, store, frames=10, **keywords):
    return umac.run(scenario, frames=frames, store=store, workers=1, **keywords)[0]


def stored_points(path):
    with Store(path) as store:
        return store.points()


def test_stored_frames_take_the_target_of_the_run_that_asks(toy):
    first = run(toy, "s.db")
    again = run(toy.override({"system.target": 0.01}), "s.db")
    assert (again.seconds, again.system.target) == (first.seconds, 0.01)


def test_a_run_resumes_extends_and_shortens(toy, scores):
    first = run(toy, "s.db", 20)
    assert run(toy, "s.db", 20) == first  # equal times show that nothing ran again
    longer = run(toy, "s.db", 50)
    assert run(toy, "s.db", 20) == first
    run(toy, "fresh.db", 50)
    assert scores("s.db") == scores("fresh.db")
    (summed,) = stored_points("s.db")
    times = {"seconds": longer.seconds, "stage_seconds": longer.stage_seconds}
    assert replace(summed, stopped_by="frames", **times) == longer
    assert summed.seconds == pytest.approx(longer.seconds)


def test_gaps_are_filled(toy, scores):
    run(toy, "s.db", 30)
    whole = scores("s.db")
    with closing(sqlite3.connect("s.db")) as connection, connection:
        connection.execute("DELETE FROM frames WHERE frame % 7 < 2")
    run(toy, "s.db", 30)
    assert scores("s.db") == whole


def test_whatever_changes_a_frame_changes_the_key(toy_file):
    def key(overrides=(), **keywords):
        scenario = umac.load_scenario(toy_file, {"receiver.table": "t.csv", **dict(overrides)})
        return run(scenario, "s.db", 1, **keywords).key

    Path("t.csv").write_text("1")
    keys = [key(), key({"receiver.bias": 0.1}), key(seed=2), key(ka=3), key(ebn0_db=4.5)]
    assert key({"system.target_pupe": 0.3}, label="other", ebn0_db=4 + 1e-12) == keys[0]
    Path("t.csv").write_text("2")
    keys.append(key())
    Path("toy.py").write_text(Path("toy.py").read_text().replace("] < self", "] > self"))
    keys.append(key())
    assert len(set(keys)) == len(stored_points("s.db")) == 7


def test_merging_counts_nothing_twice(toy, scores):
    run(toy, "a.db", 10)
    run(toy, "b.db", 25)
    umac.compare(toy, vary={"receiver.bias": [0.5, 1]}, ka=3, frames=5, store="b.db", workers=1)
    umac.threshold(toy, ka=1, frames=6, store="b.db", workers=1)
    assert umac.merge(["a.db", "b.db", "b.db"], "all.db") == 25 + 10 + 6
    assert umac.merge(["a.db", "b.db", "all.db"], "all.db") == 0
    assert scores("all.db") == scores("b.db")
    with Store("all.db") as merged, Store("b.db") as source:
        assert merged.thresholds() == source.thresholds() != []
        assert merged.comparisons() == source.comparisons() != []


def test_the_longer_search_is_kept(toy):
    for frames in (20, 16):
        umac.threshold(toy, frames=frames, store="s.db", workers=1)
    umac.threshold(toy, within=(15, 20), frames=60, store="s.db", workers=1)  # finds no answer
    with Store("s.db") as store:
        assert [found.frames for found in store.thresholds()] == [20]


def other_database(path, toy):
    with closing(sqlite3.connect(path)) as connection:
        connection.execute("CREATE TABLE contacts (name)")


def later_version(path, toy):
    run(toy, path)
    with closing(sqlite3.connect(path)) as connection:
        connection.execute("PRAGMA user_version = 99")


def cut_short(path, toy):
    run(toy, path)
    path.write_bytes(path.read_bytes()[:5000])


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda path, toy: path.write_text("k,alpha_min\n" * 50), "not a umac store"),
        (lambda path, toy: path.write_text("\n"), "not a umac store"),
        (other_database, "not a umac store"),
        (later_version, "later version"),
        (cut_short, "damaged"),
    ],
)
def test_what_is_no_usable_store_is_refused_untouched(toy, make, cause):
    make(path := Path("s.db"), toy)
    before = path.read_bytes()
    with pytest.raises(umac.InputError, match=cause):
        run(toy, path)
    with pytest.raises(umac.InputError, match=cause):
        umac.merge([path], "new.db")
    assert path.read_bytes() == before
    assert not Path("new.db").exists()


@pytest.mark.parametrize("place", [".", "missing/s.db"])
def test_a_place_that_takes_no_store_is_refused(toy, place):
    with pytest.raises(umac.InputError, match=r"not a file|no folder"):
        run(toy, place)


def test_odd_names_stay_text(toy):
    label, path = "'); DROP TABLE frames; --", "a b?mode=ro#%41.db"
    run(toy, path, label=label)
    assert Path(path).exists()
    assert [point.label for point in stored_points(path)] == [label]
