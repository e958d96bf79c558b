"""Whatever was written against a release keeps working. `first/` was recorded at commit 7284ceb."""

import ast
import json
import runpy
import warnings
from pathlib import Path

import pytest

import umac_framework as umac
from umac_framework._cli import main
from umac_framework._registry import catalog
from umac_framework.testing import check_conformance

HERE = Path(__file__).parent
TOOLS = runpy.run_path(HERE / "surface.py")
RELEASED = json.loads((HERE / "first" / "surface.json").read_text("utf-8"))
FIELDS = json.loads((HERE / "first" / "fields.json").read_text("utf-8"))
PLUGINS = sorted((HERE / "first" / "plugins").glob("*.py"))


@pytest.fixture(scope="module")
def now():
    return TOOLS["surface"]()


@pytest.fixture(autouse=True)
def _own_folder_and_registry(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(catalog, "_registered", {})


def assert_extends(new, old):
    """Each maps names to defaults. A name may be added, or gain a default, and nothing else."""
    assert old.keys() <= new.keys()
    for name, default in new.items():
        if old.get(name) != "required":
            assert default != "required", name
            assert default == old.get(name, default), name


def test_names_and_members_remain(now):
    assert set(RELEASED["names"]) <= set(now["names"])
    assert set(RELEASED["scenarios"]) <= set(now["scenarios"])
    for name, members in RELEASED["members"].items():
        assert set(members) <= set(now["members"][name]), name


@pytest.mark.parametrize("name", RELEASED["calls"])
def test_a_call_takes_the_same_arguments(now, name):
    old, new = RELEASED["calls"][name], now["calls"][name]
    assert_extends(*({p["name"]: p["default"] for p in each} for each in (new, old)))
    before, after = ([p["name"] for p in each if "POSITIONAL" in p["kind"]] for each in (old, new))
    assert after[: len(before)] == before


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_a_command_takes_the_same_flags(now, command):
    assert_extends(now["flags"][command], RELEASED["flags"][command])


@pytest.mark.parametrize("old", RELEASED["components"], ids=lambda each: each["name"])
def test_a_component_takes_the_same_options(now, old):
    (new,) = [
        each
        for each in now["components"]
        if (each["slot"], each["name"]) == (old["slot"], old["name"])
        and set(old["families"]) <= set(each["families"])
    ]
    assert_extends(new["options"], old["options"])


@pytest.mark.filterwarnings("ignore::umac_framework.UmacWarning")
@pytest.mark.parametrize("line", FIELDS, ids=lambda line: line.split()[0])
def test_json_keeps_its_fields(line, capsys):
    with pytest.raises(SystemExit) as stop:
        main([*line.split(), "--json"])
    assert stop.value.code == 0
    assert set(FIELDS[line]) <= TOOLS["keys"](json.loads(capsys.readouterr().out))


def register(path, name):
    first = next(n for n in ast.parse(path.read_text("utf-8")).body if isinstance(n, ast.ClassDef))
    umac.register(path.stem, name, runpy.run_path(path)[first.name])


@pytest.mark.parametrize("path", PLUGINS, ids=lambda path: path.stem)
def test_a_plugin_of_each_slot_conforms_and_decodes(path):
    slots = ["code", "decoder"] if path.stem == "code" else [path.stem]
    for slot in slots:
        register(path.with_stem(slot), "old")
    scenario = umac.load_scenario("quickstart", {f"{slot}.use": "old" for slot in slots})
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*assumes channel")
        assert check_conformance(scenario)[path.stem] == "old"
        (point,) = umac.run(scenario, ka=8, ebn0_db=4, frames=2, workers=1)
    assert point.missed == 0
