import runpy
from pathlib import Path

import pytest

SYNTHETIC = runpy.run_path(Path(__file__).with_name("synthetic.py"))


@pytest.fixture
def receiver():
    """Builds a synthetic receiver."""
    return SYNTHETIC["Receiver"]
