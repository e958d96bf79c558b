import json
import subprocess
import sys
from pathlib import Path

import pytest

RUN_FIELDS = "ka ebn0_db frames missed false_alarms pupe pupe_low pupe_high seconds"
QUICK = ("toy.toml", "--frames", 20, "--workers", 1)


@pytest.mark.parametrize(
    ("arguments", "fields", "count", "heading"),
    [
        ("run --ka 1,2 --ebn0 3:4:0.5", RUN_FIELDS, 6, "95% interval"),
        ("compare --vary receiver.bias=0,1", f"{RUN_FIELDS} label", 2, "paired 95% interval"),
        ("threshold --ka 1,2 --ebn0 -2:12", "ka required_ebn0_db low_db high_db", 2, "stopped by"),
        ("compare toy.toml --threshold", "label required_ebn0_db", 2, "toy (2)"),
        ("calibrate --ka 2 --ebn0 3", "k alpha_min", 1, "alpha_min"),
        ("tune --search receiver.bias=0:2 --trials 1 --confirm-frames 9", "best", 1, "fresh seed"),
    ],
)
def test_a_command_prints_tables_or_one_object(command, arguments, fields, count, heading):
    line = (*arguments.split(), *QUICK, "--store", "s.db")
    points = command(*line, "--json").json()["points"]
    assert len(points) == count
    assert all(set(fields.split()) <= set(point) for point in points)
    shown = command(*line)
    assert shown.status == 0
    assert shown.out.index("signature_bits=6") < shown.out.index(heading)


def test_replay_and_merge(command, scores):
    command("run", *QUICK, "--store", "s.db")
    assert command("merge", "s.db", "--store", "t.db").out == "Added 20 frames to t.db\n"
    worst = max(score[0] for score in scores("s.db").values())
    shown = command("replay", "toy.toml", "--store", "t.db").out
    assert worst > 0
    assert f"Missed: {worst} (stored: {worst})" in shown


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("run tyo.toml", "toy.toml"),
        ("run toy.toml --ka 0", "Ka must be"),
        ("run toy.toml --ebn0 nan", "--ebn0"),
        ("run toy.toml --ebn0 0:1:1e-9", "limit"),
        ("run toy.toml --frames many", "--frames"),
        ("run toy.toml --set receiver.bais=1", "bias"),
        ("run toy.toml --set receiver.broken=true --workers 1", "loudest"),
        ("run toy.toml --store toy.py", "not a umac store"),
        ("run toy.toml --scheduler nonsense://127.0.0.1", "dask scheduler"),
        ("compare toy.toml", "--vary"),
        ("compare toy.toml --vary receiver.bias", "KEY=A,B"),
        ("compare toy.toml --vary sweep.ka=1,2", "--ka"),
        ("compare toy.toml toy.toml --tolerance 1", "--threshold"),
        ("threshold toy.toml --start 1,2", "2 values for 1"),
        ("threshold toy.toml --ebn0 3:3", "range"),
        ("calibrate toy.toml --out .", "not a file"),
        ("replay", "--store"),
        ("merge missing.db --store s.db", "no store"),
    ],
)
def test_bad_input_exits_with_two(command, arguments, cause):
    result = command(*arguments.split(), "--json")
    assert (result.status, result.out) == (2, "")
    assert cause in result.err


def test_a_list_is_one_value_of_vary():
    from umac_framework._cli.options import alternatives

    assert alternatives("a.b=[8],[8,32],'x,y',2", "--vary") == ("a.b", [[8], [8, 32], "x,y", 2])


@pytest.mark.parametrize("name", ["[red]", "[bold]:smile:", "<script>", "$x_{", "\x1b[2J"])
def test_names_stay_text(command, name):
    Path(f"{name}.toml").write_text('extends = "toy.toml"')
    for line in (("run",), ("compare", "toy.toml"), ("compare", "toy.toml", "--threshold")):
        result = command(*line, f"{name}.toml", *QUICK[1:])
        assert name.replace("\x1b", "\\x1b") in result.out
        assert "\x1b" not in result.out + result.err


def test_a_warning_is_one_line(command):
    result = command("compare", *QUICK, "--vary", "system.bits=20,22")
    assert (
        result.err
        == "warning: the variants differ in [system], so their messages or noise differ too\n"
    )


def test_help_imports_nothing_heavy():
    code = "import sys; from umac_framework._cli import build_app; build_app(); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numpy", "pydantic", "numba", "matplotlib"} & set(modules)


@pytest.mark.parametrize("workers", [1, 2])
def test_a_plugin_that_prints_leaves_the_json_whole(spawn, workers):
    source = Path("toy.py").read_text().replace("time.sleep(self.options.pause)", "print('busy')")
    Path("toy.py").write_text(f"{source}\nprint('loaded')")
    arguments = "run", "toy.toml", "--frames", 4, "--workers", workers, "--json"
    out, err = spawn("-c", "from umac_framework._cli import main; main()", *arguments).communicate()
    assert json.loads(out)["points"][0]["frames"] == 4
    assert "loaded" in err
    assert err.count("busy") == 4


def test_a_comparison_over_a_sweep_is_one_table_with_the_given_labels(command):
    line = ("compare", *QUICK, "--vary", "receiver.bias=0,1", "--ka", "1,2", "--ebn0", "3,4")
    out = command(*line, "--label", "fair", "--label", "biased").out
    rows = out[out.index("verdict") :].splitlines()[2:10]
    assert [row.split()[0] for row in rows] == ["fair", "biased"] * 4
    assert out.count("verdict") == 1
    assert "receiver.bias=1" in command(*line, "--label", "fair").err
