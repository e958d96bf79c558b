"""A Python file that a scenario names under `plugins`."""

import hashlib
import sys
import traceback
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import ModuleType

from umac_framework._registry.discovery import ask, explain, installed, warn_of_clashes
from umac_framework._registry.entries import Entry, Origin
from umac_framework._support.errors import InputError


@dataclass(frozen=True)
class LocalFile:
    """It holds the source, so that it also runs on a machine that lacks the file."""

    path: Path
    source: str

    @property
    def entries(self) -> list[Entry]:
        return _run(self)


@cache
def _run(file: LocalFile) -> list[Entry]:
    digest = hashlib.sha256(file.source.encode()).hexdigest()
    module = ModuleType(f"umac_local_{digest[:16]}")
    module.__file__ = str(file.path)
    sys.modules[module.__name__] = module  # pydantic, dataclasses and numba look it up there
    try:
        exec(compile(file.source, file.path, "exec"), vars(module))
        entries = ask(module, Origin(file.path.name), digest).entries
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [f", line {each.lineno}" for each in frames if each.filename == module.__file__]
        raise InputError(f"plugin {file.path}{''.join(lines[-1:])}: {explain(error)}") from error
    warn_of_clashes(entries, installed().entries)
    return entries
