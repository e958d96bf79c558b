"""`tune` writes its winners as a scenario."""

from pathlib import Path

import pytest

import umac_framework as umac
from umac_framework._scenario.writing import write_child


def test_the_file_holds_each_loads_winner_and_the_overrides(command):
    limits = "--trials", 3, "--frames", 12, "--confirm-frames", 12, "--workers", 1
    sets = "--set", "receiver.bias=3", "--set", "system.target=0.2"
    search = "--search", "receiver.bias=0,3", "--ka", "1,3"
    done = command("tune", "toy.toml", *sets, *search, *limits, "--out", "new/t.toml", "--json")
    tuned = umac.load_scenario("new/t.toml")
    assert tuned.ka == (1, 3)
    for tuning in done.json()["points"]:
        assert tuning["best"] == {"receiver.bias": 0}
        assert tuned.settings(tuning["ka"]) == tuning["tuned"]["settings"]


def test_values_switch_halfway_and_files_are_found_from_the_new_place(toy):
    Path("table.txt").write_text("1")
    changed = toy.override(
        {"receiver.table": "table.txt", "receiver.pause": {"at_ka": {1: 0, 9: 8}}}
    )
    by_load = {ka: {"receiver.bias": bias} for ka, bias in {10: 1.0, 20: 1.0, 30: 2.0}.items()}
    write_child(changed, by_load, 'a "quoted"\nname', Path("elsewhere/child.toml"))
    child = umac.load_scenario("elsewhere/child.toml")
    assert [child.settings(ka)["receiver.bias"] for ka in (1, 25, 26, 99)] == [1, 1, 2, 2]
    assert child.settings(3) == changed.settings(3) | {"receiver.bias": 1}
    assert child.description == 'a "quoted"\nname'


def test_a_component_that_wins_at_one_load_alone_keeps_its_options(tmp_path):
    by_load = {10: {"detector.use": "covariance"}}
    by_load[20] = {"detector.use": "energy", "detector.block_length": 2}
    write_child(umac.load_scenario("quickstart"), by_load, "", tmp_path / "child.toml")
    child = umac.load_scenario(tmp_path / "child.toml")
    assert "detector.block_length" not in child.settings(10)
    assert child.settings(20)["detector.block_length"] == 2


def test_it_will_not_replace_the_file_that_it_extends(toy_file):
    before = toy_file.read_text()
    with pytest.raises(umac.InputError, match="is made from"):
        umac.tune(toy_file, {"receiver.bias": [0, 1]}, out=toy_file)
    assert toy_file.read_text() == before
