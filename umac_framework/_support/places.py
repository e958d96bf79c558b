"""The lines of a user's own code that an error passed through."""

import linecache
import sys
import sysconfig
import traceback
from pathlib import Path
from types import TracebackType
from typing import NamedTuple

_FRAMEWORK = str(Path(__file__).parents[1])
_LIBRARIES = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))


class Place(NamedTuple):
    """It holds no source, as a worker cannot read a notebook's cells. That is looked up later."""

    file: str
    line: int

    @property
    def source(self) -> str:
        return linecache.getline(self.file, self.line).strip()

    def __str__(self) -> str:
        shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
        name_cell = getattr(getattr(shell, "compile", None), "format_code_name", None)
        cell = name_cell and name_cell(self.file)
        return f"{' '.join(cell) if cell else self.file}, line {self.line}"


def own_places(trace: TracebackType | None) -> list[Place]:
    """Leave out the framework and the libraries, but for the file that it called first."""
    places = [Place(frame.f_code.co_filename, line) for frame, line in traceback.walk_tb(trace)]
    outside = [place for place in places if not place.file.startswith((_FRAMEWORK, "<frozen"))]
    return [p for p in outside if p.file == outside[0].file or not p.file.startswith(_LIBRARIES)]


def calling_places(trace: TracebackType | None) -> list[Place]:
    """The user's lines that led into the framework."""
    places = []
    for frame, line in traceback.walk_tb(trace):
        if frame.f_code.co_filename.startswith(_FRAMEWORK):
            break
        places.append(Place(frame.f_code.co_filename, line))
    return [place for place in places if not place.file.startswith(_LIBRARIES)]
