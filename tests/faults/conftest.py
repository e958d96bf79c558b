import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import umac_framework as umac
from umac_framework._registry import catalog

TOY = Path(__file__).parents[1] / "experiments"


@pytest.fixture(autouse=True)
def _own_folder_and_registry(tmp_path, monkeypatch):
    for name in ("toy.py", "toy.toml"):
        shutil.copy(TOY / name, tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(catalog, "_registered", {})


@pytest.fixture
def toy():
    return umac.load_scenario("toy.toml")


@pytest.fixture
def python():
    """Run another interpreter, and return the words that it prints."""

    def python(*arguments, **variables):
        command = [sys.executable, *map(str, arguments)]
        done = subprocess.run(
            command, env=os.environ | variables, capture_output=True, text=True, timeout=300
        )
        assert done.returncode == 0, done.stderr
        return done.stdout.split()

    return python
