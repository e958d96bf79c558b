import json

import pytest

import umac_framework as umac
from umac_framework._registry import BUNDLED


def test_plugins_lists_and_describes(output):
    assert ["detector", "covariance", "umac-framework"] in [
        line.split()[:3] for line in output("plugins").splitlines()
    ]
    assert "block_length" in output("plugins", "Energy")
    (energy,) = json.loads(output("plugins", "energy", "--json"))["components"]
    (option,) = [each for each in energy["options"] if each["name"] == "block_length"]
    assert (option["default"], option["values"]) == (1, "integer 1 to 8192")
    assert "did you mean 'energy'" in output("plugins", "enrgy", status=2)


def test_scenarios_lists_and_prints(output, write):
    listed = json.loads(output("scenarios", "--json"))["scenarios"]
    assert {each["name"] for each in listed} >= {path.stem for path in BUNDLED.glob("*.toml")}
    assert not [each["error"] for each in listed if each["error"]]
    copy = umac.load_scenario(write("copy.toml", output("scenarios", "quickstart")))
    assert copy.settings(20) == umac.load_scenario("quickstart").settings(20)


def test_check_builds_each_load(output):
    arguments = "quickstart", "--ka", "3,5", "--set", "system.channel_uses=4100"
    points = json.loads(output("check", *arguments, "--json"))["points"]
    assert [(point["ka"], point["channel_uses"]) for point in points] == [(3, 4096), (5, 4096)]
    assert "conform" in output("check", "quickstart", "--conformance")
    assert "CRC" in output("check", "quickstart", "--set", "code.length=32", status=2)


def test_markup_in_a_message_stays_text(output):
    assert "'[red]'" in output("check", "quickstart", "--set", "detector.use='[red]'", status=2)


@pytest.mark.parametrize(("block_length", "shown"), [(1, 2**24), (64, 2.0**87), (1024, None)])
def test_any_count_of_multiplications_can_be_shown(output, block_length, shown):
    """The energy detector states channel_uses · signatures · 2^block_length."""
    line = ["compare", "quickstart", "--vary", f"detector.block_length=2,{block_length}"]
    line += ["--set", "code.length=1024", "--ka", "2", "--ebn0", "5", "--frames", "1"]
    line += ["--set", "detector.use=energy", "--workers", "1"]
    assert "multiplications" in output(*line)
    assert json.loads(output(*line, "--json"))["points"][1]["multiplications"] == shown
