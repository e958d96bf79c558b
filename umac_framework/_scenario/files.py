"""The files that options name. They are read once, and travel with the scenario."""

import hashlib
import os
import tempfile
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from umac_framework._registry import BUNDLED
from umac_framework._support.errors import InputError
from umac_framework._support.text import read_bytes


@dataclass(frozen=True)
class Snapshot:
    path: Path
    contents: bytes

    @classmethod
    def take(cls, written: Path, folder: Path) -> "Snapshot":
        """A path that is not found from `folder` may name one of the bundled tables."""
        path = folder / os.path.expanduser(written)
        if not os.path.exists(path) and os.path.exists(BUNDLED / written):
            path = BUNDLED / written
        return cls(Path(os.path.normpath(path)), read_bytes(path))

    def label(self) -> str:
        bundled = self.path.is_relative_to(BUNDLED)
        return self.path.relative_to(BUNDLED).as_posix() if bundled else str(self.path)

    def digest(self) -> str:
        return hashlib.sha256(self.contents).hexdigest()

    def on_disk(self) -> Path:
        """The file itself if it is there and unchanged, or else a copy of what was read."""
        with suppress(InputError):
            if read_bytes(self.path) == self.contents:
                return self.path
        return Path(_copy(self).name) / self.path.name


@cache
def _copy(snapshot: Snapshot) -> tempfile.TemporaryDirectory[str]:
    folder = tempfile.TemporaryDirectory(prefix="umac-")  # removed when the process ends
    (Path(folder.name) / snapshot.path.name).write_bytes(snapshot.contents)
    return folder


def map_paths(value: Any, change: Callable[[Path], Any]) -> Any:
    """Return an option's value with every path in it changed."""
    if isinstance(value, Path):
        return change(value)
    if isinstance(value, BaseModel):
        return value.model_copy(update=map_paths(dict(value), change))
    if isinstance(value, Mapping):
        return {key: map_paths(each, change) for key, each in value.items()}
    if type(value) in (list, tuple):
        return type(value)(map_paths(each, change) for each in value)
    return value
