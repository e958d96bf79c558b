"""A scenario, with some settings changed at each load, as a file that extends its source."""

import os
from collections.abc import Mapping
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w
from pydantic_core import to_jsonable_python

from umac_framework._registry import BUNDLED, installed
from umac_framework._scenario.files import Snapshot
from umac_framework._scenario.layers import Setting
from umac_framework._scenario.scenario import Scenario
from umac_framework._scenario.schedule import Schedule
from umac_framework._support.errors import InputError
from umac_framework._support.files import check_destination, replacing


def check_child(scenario: Scenario, path: Path) -> None:
    check_destination(path)
    if path.resolve() in scenario._resolver.layers.sources:
        raise InputError(f"{path} is a file that {scenario.name} is made from: name a new one")


def write_child(
    scenario: Scenario, by_load: Mapping[int, Mapping[str, Any]], description: str, path: Path
) -> None:
    """Each load's values hold from halfway to the load below, and the scenario's overrides too."""
    layers, folder = scenario._resolver.layers, path.absolute().parent
    parent = layers.sources[-1]
    named = parent in map(Path.resolve, installed().scenarios)
    files = [_seen_from(folder, file.path) for file in layers.files]
    document: dict[str, Any] = {
        "description": description,
        "extends": parent.stem if named else _seen_from(folder, parent),
        **({"plugins": files} if files else {}),
        "tuned": True,
    }
    paths: dict[str, str] = {}
    for changes in by_load.values():
        paths |= _paths_from(folder, scenario.override(changes)._resolver.snapshots)
    for table, settings in layers.tables.items():
        for key, setting in settings.items():
            if setting.depth >= len(layers.sources):
                document.setdefault(table, {})[key] = _as_set(setting, paths)
    for dotted in dict.fromkeys(key for values in by_load.values() for key in values):
        table, _, key = dotted.partition(".")
        values = {ka: _plain(each[dotted], paths) for ka, each in by_load.items() if dotted in each}
        document.setdefault(table, {})[key] = _steps(values)
    document.setdefault("sweep", {})["ka"] = sorted(by_load)
    with replacing(path) as file:
        file.write(tomli_w.dumps(document))


def _steps(values: Mapping[int, Any]) -> Any:
    loads = sorted(values)
    steps = {"1": values[loads[0]]}
    for lower, upper in pairwise(loads):
        if values[upper] != values[lower]:
            steps[str((lower + upper) // 2 + 1)] = values[upper]
    return {"from_ka": steps} if len(steps) > 1 else steps["1"]


def _as_set(setting: Setting, paths: Mapping[str, str]) -> Any:
    value = setting.value
    if isinstance(value, Schedule):
        points = dict(zip(map(str, value.loads), value.values, strict=True))
        value = {"at_ka" if value.linear else "from_ka": points}
    return _plain(value, paths)


def _plain(value: Any, paths: Mapping[str, str]) -> Any:
    """A value that TOML can hold."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(each, paths) for key, each in value.items()}
    if isinstance(value, list | tuple | range):
        return [_plain(each, paths) for each in value]
    if isinstance(value, str | Path):
        return paths.get(str(Path(value)), str(value))
    return "none" if value is None else to_jsonable_python(value)


def _paths_from(folder: Path, snapshots: Mapping[tuple[Path, Path], Snapshot]) -> dict[str, str]:
    """How to write each file that an override names, since its path starts from here."""
    return {
        str(written): _seen_from(folder, file.path)
        for (written, start), file in snapshots.items()
        if start == Path.cwd() and not file.path.is_relative_to(BUNDLED)
    }


def _seen_from(folder: Path, path: Path) -> str:
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return path.as_posix()
