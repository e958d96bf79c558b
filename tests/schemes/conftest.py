from pathlib import Path

import pytest

import umac_framework as umac
from umac_framework._registry import catalog


@pytest.fixture(autouse=True)
def _own_folder_and_registry(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(catalog, "_registered", {})


@pytest.fixture
def toy():
    """Load one of the toy scenarios beside this file."""
    return lambda name, overrides=None: umac.load_scenario(
        Path(__file__).with_name(f"toy_{name}.toml"), overrides
    )


@pytest.fixture
def variant():
    """A scenario in which a subclass with these members takes the place of one, its `base`."""

    def variant(scenario, slot, **members):
        name = scenario.settings(1)[f"{slot}.use"]
        base = scenario._resolver.catalog.find(slot, name).cls
        umac.register(slot, "variant", type("Variant", (base,), {**members, "base": base}))
        return scenario.override({f"{slot}.use": "variant"})

    return variant
