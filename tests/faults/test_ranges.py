"""A range in MATLAB's order, start:step:stop, is refused wherever ranges are read."""

import re

import pytest

import umac_framework as umac
from umac_framework._cli import main
from umac_framework._experiments.tune.space import read_space
from umac_framework._scenario import parse_numbers


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("0:0.5:4", "0:4:0.5"),
        ("0:0.3:1", "0:1:0.3"),
        ("50:50:300", "50:300:50"),
        ("100:50:300", "100:300:50"),
        ("4:-0.5:0", "4:0:-0.5"),
        ("10:-1:1", "10:1:-1"),
        ("-2:0.5:2", "-2:2:0.5"),
        ("-4:1:5", "-4:5:1"),
        ("1, 2 : 1 : 6", "2:6:1"),
    ],
)
def test_the_refusal_gives_the_range_that_was_meant(written, meant):
    with pytest.raises(umac.InputError, match=f"MATLAB.* write {re.escape(meant)}"):
        parse_numbers(written)


@pytest.mark.parametrize(
    ("written", "values"),
    [
        ("0:1:1", (0, 1)),
        ("2:2:1", (2,)),
        ("0:1:0.4", (0, 0.4, 0.8)),
        ("-4:2:2", (-4, -2, 0, 2)),
        ("-5:1:2", (-5, -3, -1, 1)),
        ("3:1:-1", (3, 2, 1)),
    ],
)
def test_sound_ranges_are_read_as_before(written, values):
    assert parse_numbers(written) == values


@pytest.mark.parametrize(
    "line",
    [
        "run toy.toml --ebn0 1:1:4",
        "run toy.toml --ka 1:1:4",
        "run toy.toml --set sweep.ebn0_db=1:1:4",
        "threshold toy.toml --ebn0 1:1:4",
        "threshold toy.toml --start 1:1:4",
        "calibrate toy.toml --ka 1:1:4",
        "tune toy.toml --search receiver.bias=1:1:4",
        "bound --ka 1:1:4",
    ],
)
def test_commands(line, capsys):
    with pytest.raises(SystemExit) as stop:
        main(line.split())
    assert stop.value.code == 2
    assert "write 1:4:1" in capsys.readouterr().err


def test_files_and_functions(toy, write):
    write("swept.toml", 'extends = "toy.toml"\nsweep.ka = [1, "2:2:8"]')
    for call in (lambda: umac.load_scenario("swept.toml"), lambda: umac.run(toy, ka="2:2:8")):
        with pytest.raises(umac.InputError, match="write 2:8:2"):
            call()


def test_a_step_that_a_tuning_picks_is_not_second_guessed():
    (axis,) = read_space({"a.b": "-10:0.05"}, {"a.b": 0.0}).values()
    assert axis.values[:2] == [-10, -9.5]
