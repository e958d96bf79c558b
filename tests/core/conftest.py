import os
import subprocess
import sys
from textwrap import dedent

import pytest

import umac_framework as umac
from umac_framework._cli import main
from umac_framework._registry import Catalog, catalog


@pytest.fixture(autouse=True)
def _own_folder_and_registry(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(catalog, "_registered", {})


@pytest.fixture
def child(write):
    """Load a file that extends quickstart."""
    return lambda text, overrides=None: umac.load_scenario(
        write("child.toml", f'extends = "quickstart"\n{dedent(text)}'), overrides
    )


@pytest.fixture
def altered():
    """Quickstart, with `change(original, *arguments)` in place of one component's method."""

    def altered(slot, method, change, overrides=None):
        scenario = umac.load_scenario("quickstart", overrides)
        base = Catalog().find(slot, scenario.settings(4)[f"{slot}.use"]).cls

        def replacement(self, *arguments):
            return change(getattr(base, method).__get__(self), *arguments)

        umac.register(slot, "altered", type("Altered", (base,), {method: replacement}))
        return scenario.override({f"{slot}.use": "altered"})

    return altered


@pytest.fixture
def output(capsys):
    """Run the command in this process, and return what it printed."""

    def output(*arguments, status=0):
        with pytest.raises(SystemExit) as stop:
            main(list(arguments))
        assert stop.value.code == status
        captured = capsys.readouterr()
        return captured.err if status else captured.out

    return output


@pytest.fixture
def python():
    """Run another interpreter, with `path` searched for packages."""

    def python(*arguments, path="", cwd=None, status=0):
        environment = {**os.environ, "PYTHONPATH": str(path), "COLUMNS": "200"}
        command = [sys.executable, *map(str, arguments)]
        done = subprocess.run(command, env=environment, cwd=cwd, capture_output=True, text=True)
        assert done.returncode == status, done.stdout + done.stderr
        return done

    return python


@pytest.fixture
def command(python):
    entry = "from umac_framework._cli import main; main()"
    return lambda *arguments, **options: python("-c", entry, *arguments, **options)
