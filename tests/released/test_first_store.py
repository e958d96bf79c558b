"""A store of format 1, written by commit 7284ceb, beside what that commit exported from it."""

import json
import shutil
from pathlib import Path

import pytest

import umac_framework as umac

FIRST = Path(__file__).with_name("first")
EXPORTS = json.loads((FIRST / "exports.json").read_text("utf-8"))


@pytest.fixture(params=["writable", "read-only"])
def store(request, tmp_path):
    """A copy, which must end the test as it began."""
    folder = tmp_path / "kept"
    folder.mkdir()
    path = Path(shutil.copy(FIRST / "store.db", folder))
    if request.param == "read-only":
        path.chmod(0o444)
        folder.chmod(0o555)
    yield path
    folder.chmod(0o755)
    assert path.read_bytes() == (FIRST / "store.db").read_bytes()
    assert list(folder.iterdir()) == [path]


def assert_holds_all(store, out):
    for what, old_rows in EXPORTS.items():
        umac.export(store, out, what=what, format="json")
        rows = json.loads(out.read_text("utf-8"))
        assert len(rows) == len(old_rows) > 0
        for new, old in zip(rows, old_rows, strict=True):
            numbers = {key: value for key, value in old.items() if isinstance(value, float)}
            assert {key: new[key] for key in numbers} == pytest.approx(numbers)
            assert {key: new[key] for key in old} | numbers == old


def test_it_exports_whole(store, tmp_path):
    assert_holds_all(store, tmp_path / "out.json")


def test_it_merges_whole(store, tmp_path):
    assert umac.merge([store], tmp_path / "new.db") == len(EXPORTS["frames"])
    assert_holds_all(tmp_path / "new.db", tmp_path / "out.json")


def test_it_reports(store, tmp_path):
    umac.report(store, tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "matched-filter" in page
    assert f"{EXPORTS['thresholds'][0]['required_ebn0_db']:.2f}" in page


@pytest.mark.filterwarnings("ignore:a plugin or a table has changed")
def test_every_frame_replays_with_the_same_counts(store):
    for row in EXPORTS["frames"]:
        again = umac.replay(store=store, point=row["key"], frame=row["frame"])
        assert again.missed == again.stored_missed == row["missed"]
        assert (again.false_alarms, len(again.rounds)) == (row["false_alarms"], row["rounds"])
