import numpy as np
import pytest

import umac_framework as umac
from umac_framework._registry import catalog

SMALL = {"system.bits": 24, "system.channel_uses": 1200, "scheme.section_bits": 8}
DESIGN = {"scheme.bits_per_section": 3, "scheme.design_load": "none", "scheme.wrong_paths": "none"}


@pytest.fixture(autouse=True)
def own_registrations(monkeypatch):
    monkeypatch.setattr(catalog, "_registered", {})


@pytest.fixture
def small():
    """Load a bundled scenario, shrunk to sections of 256 entries."""

    def load(name, overrides=None):
        design = {} if name == "ccs-amp" else DESIGN | {"scheme.extra_entries": 4}
        return umac.load_scenario(name, SMALL | design | (overrides or {}))

    return load


@pytest.fixture
def dense():
    """Write a sensing matrix out, as (channel uses, sections·size)."""

    def write_out(matrix):
        units = np.eye(matrix.sections * matrix.size).reshape(-1, matrix.sections, matrix.size)
        return np.array([matrix.combine(unit).ravel() for unit in units], float).T

    return write_out


@pytest.fixture
def part():
    """Build a detector or a decoder on a layout, with no scenario."""

    class Context:
        def __init__(self, layout):
            self.shared = layout

        def check_memory(self, size, purpose):
            pass

    return lambda cls, layout, **options: cls(cls.Options(**options), Context(layout))
