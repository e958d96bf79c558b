import csv
import io
import os
import sqlite3
import subprocess
import sys
from contextlib import closing

import pandas as pd
import pytest

import umac_framework as umac

READERS = {"csv": pd.read_csv, "tsv": pd.read_table, "json": pd.read_json}


@pytest.mark.parametrize("suffix", READERS)
def test_pandas_reads_each_kind(results, tmp_path, suffix):
    first = results.point(ebn0_db=2.0, missed=[1, 3])
    other = results.point("a, b", ebn0_db=-0.5, missed=[9, 7], settings={"detector.use": "energy"})
    results.comparison(first, other)
    results.threshold(ka=50)
    results.threshold(answer=(None, 6.0, None), note="an error floor")

    def exported(what):
        umac.export(results.path, tmp_path / f"out.{suffix}", what=what)
        return READERS[suffix](tmp_path / f"out.{suffix}")

    points = exported("points")
    assert points["label"].tolist() == ["a, b", "scheme"]
    assert points["ebn0_db"].tolist() == [-0.5, 2.0]
    assert points["pupe"].tolist() == pytest.approx([0.08, 0.02])
    assert points["detector_seconds"].tolist() == [0.5, 0.5]
    assert points["detector.use"][0] == "energy"
    frames = exported("frames").groupby("key")["missed"].apply(list)
    assert frames.to_dict() == {first.key: [1, 3], other.key: [9, 7]}
    assert exported("thresholds")["required_ebn0_db"].isna().tolist() == [False, True]
    assert exported("comparisons")["difference"].dropna().tolist() == pytest.approx([0.06])


def test_rows_suit_pgfplots_which_knows_no_quotes_or_empty_cells(results, command):
    results.point("#1")
    header, row = command("export", "--store", results.path)[1].splitlines()
    cells = dict(zip(header.split(","), row.split(","), strict=True))
    assert row.startswith("100,")
    assert (cells["predicted_ebn0_db"], cells["decoder.list_sizes"]) == ("nan", "8 32")


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@SUM(A1)", " =1"])
def test_a_formula_stays_text(results, command, name):
    results.point(name, settings={"code.reliability": name})
    (row,) = csv.DictReader(io.StringIO(command("export", "--store", results.path)[1]))
    assert row["label"] == row["code.reliability"] == f"'{name}"
    assert f'"{name}"' in command("export", "--store", results.path, "--format", "JSON")[1]


def test_control_characters_are_spelt_out(results, command):
    results.point("a\x1b[2J\r\n=1")
    assert "a\\x1b[2J\\r\\n=1" in command("export", "--store", results.path)[1]


@pytest.mark.parametrize("name", ["export", "report"])
def test_nothing_is_lost_to_a_mistaken_command(results, command, tmp_path, name):
    results.point()
    kept = tmp_path / "kept.txt"
    kept.write_text("not a store")
    before = results.path.read_bytes()
    for store, out, cause in [
        (results.path, results.path, "is a store"),
        (results.path, tmp_path, "not a file"),
        (results.path, kept / "below.csv", "cannot write"),
        (tmp_path / "missing.db", kept, "no store"),
        (kept, kept, "not a umac store"),
    ]:
        status, _, err = command(name, "--store", store, "--out", out)
        assert status == 2
        assert cause in err
    assert (results.path.read_bytes(), kept.read_text()) == (before, "not a store")
    assert sorted(tmp_path.iterdir()) == [kept, results.path]


def test_a_misspelt_kind_gets_the_nearest_name(results):
    with pytest.raises(umac.InputError, match="did you mean 'thresholds'"):
        umac.export(results.path, what="threshold")


@pytest.mark.parametrize(("suffix", "row"), [("tex", "100 & 1 & 0.0400"), ("md", "100 | 1 | 0.04")])
def test_a_papers_table_leaves_out_the_probes(results, tmp_path, suffix, row):
    results.point()
    results.point(ebn0_db=7.25, probe=True)
    umac.export(results.path, tmp_path / f"a.{suffix}")
    text = (tmp_path / f"a.{suffix}").read_text("utf-8")
    assert row in text
    assert "7.25" not in text
    with pytest.raises(umac.InputError, match="csv"):
        umac.export(results.path, tmp_path / f"a.{suffix}", what="frames")


@pytest.mark.parametrize("what", ["points", "frames", "thresholds", "comparisons"])
def test_a_genie_is_marked(results, command, what):
    results.comparison(*(results.point(name, genie_aided=True) for name in "ab"))
    results.threshold(genie_aided=True)
    out = command("export", "--store", results.path, "--what", what)[1]
    assert {row["genie_aided"] for row in csv.DictReader(io.StringIO(out))} == {"True"}


def test_standard_output_is_utf8_holds_no_lock_and_may_be_closed_early(results):
    results.point("α=0.5", missed=[1] * 9000)
    code = "from umac_framework._cli import main; main()"
    with subprocess.Popen(
        [sys.executable, "-c", code, "export", "--store", results.path, "--what", "frames"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
    ) as export:
        export.stdout.readline()
        assert "α=0.5" in export.stdout.readline().decode("utf-8")
        with closing(sqlite3.connect(results.path, timeout=0)) as writer:  # while the pipe is full
            writer.execute("BEGIN EXCLUSIVE")
        assert export.poll() is None
        export.stdout.close()
        assert (export.wait(), export.stderr.read()) == (0, b"")
