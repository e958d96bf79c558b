import json
import shutil
import subprocess
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest

import umac_framework as umac
from umac_framework._cli import main
from umac_framework._results import Store


@pytest.fixture
def toy_file(tmp_path, monkeypatch):
    """A copy of the toy scenario and its plugin in the working folder."""
    for name in ("toy.py", "toy.toml"):
        shutil.copy(Path(__file__).with_name(name), tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path / "toy.toml"


@pytest.fixture
def toy(toy_file):
    return umac.load_scenario(toy_file)


@pytest.fixture
def command(toy_file, capsys):
    """Run `umac` in this process."""

    def call(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return SimpleNamespace(
            status=stop.value.code, out=out, err=err, json=lambda: json.loads(out)
        )

    return call


@pytest.fixture
def scores():
    """Read each stored frame's counts, without its times."""

    def read(path):
        with Store(path) as store:
            return {
                (point.ka, point.ebn0_db, point.seed, frame.frame): frame[1:6]
                for point in store.points()
                for frame in store.frames(point.key)
            }

    return read


@pytest.fixture
def spawn(toy_file):
    """Start Python in a process group of its own, and leave nothing of it behind."""
    started = []

    def start(*arguments, **keywords):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        line = [sys.executable, *map(str, arguments)]
        started.append(psutil.Popen(line, start_new_session=True, **pipes | keywords))
        return started[-1]

    yield start
    for process in started:
        if process.poll() is None:
            for each in [*process.children(recursive=True), process]:
                each.kill()
        process.communicate()


@pytest.fixture
def until():
    """Wait for a condition. The deadline only keeps a failure from hanging."""

    def wait(condition):
        deadline = time.monotonic() + 120
        while not (result := condition()):
            assert time.monotonic() < deadline, "the condition never held"
            time.sleep(0.02)
        return result

    return wait


@pytest.fixture
def stored_frames(scores):
    """Count the frames in a store that a run may still be creating."""
    return lambda path: (
        len(scores(path)) if Path(path).exists() and Path(path).stat().st_size else 0
    )
