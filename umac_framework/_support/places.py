"""The lines of a user's own code that an error passed through."""

import inspect
import linecache
import os
import sys
import sysconfig
import traceback
from itertools import takewhile
from pathlib import Path
from types import CodeType, TracebackType
from typing import NamedTuple, Self

_FRAMEWORK = str(Path(__file__).parents[1])
_STANDARD_LIBRARY = sysconfig.get_path("stdlib")
# cloudpickle gives this file name to all that it copies from a script or a notebook.
_COPIED = "<dynamic-code>"

_files_by_function: dict[str, str] = {}


class Place(NamedTuple):
    """It holds no source, as a worker cannot read a notebook's cells. That is looked up later."""

    known_file: str
    function: str
    line: int

    @classmethod
    def of(cls, code: CodeType, line: int | None = None) -> Self:
        outermost = code.co_qualname.partition(".<locals>")[0]
        return cls(code.co_filename, outermost, line or code.co_firstlineno)

    @property
    def file(self) -> str:
        if self.known_file != _COPIED:
            return self.known_file
        return _files_by_function.get(self.function, self.function)

    @property
    def source(self) -> str:
        return linecache.getline(self.file, self.line).strip()

    def __str__(self) -> str:
        shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
        name_cell = getattr(getattr(shell, "compile", None), "format_code_name", None)
        cell = name_cell and name_cell(self.file)
        return f"{' '.join(cell) if cell else self.file}, line {self.line}"


def remember_files(cls: type) -> None:
    """Note where a class and the functions beside it are written, before any is copied."""
    neighbours = list(getattr(sys.modules.get(cls.__module__), "__dict__", {}).values())
    classes = [*(each for each in neighbours if isinstance(each, type)), *reversed(cls.__mro__)]
    for each in [*neighbours, *(member for one in classes for member in vars(one).values())]:
        function = each.__func__ if isinstance(each, staticmethod | classmethod) else each
        if inspect.isfunction(function):
            place = Place.of(function.__code__)
            if place.known_file != _COPIED and not is_library(place.known_file):
                _files_by_function[place.function] = place.known_file


def own_places(trace: TracebackType | None) -> list[Place]:
    """Leave out the framework and the libraries, but for the file that it called first."""
    places = [place for place in _places(trace) if not place.known_file.startswith(_FRAMEWORK)]
    return [
        p for p in places if p.known_file == places[0].known_file or not is_library(p.known_file)
    ]


def calling_places(trace: TracebackType | None) -> list[Place]:
    """The user's lines that led into the framework."""
    outside = takewhile(lambda place: not place.known_file.startswith(_FRAMEWORK), _places(trace))
    return [place for place in outside if not is_library(place.known_file)]


def _places(trace: TracebackType | None) -> list[Place]:
    return [Place.of(frame.f_code, line) for frame, line in traceback.walk_tb(trace)]


def is_library(path: str) -> bool:
    installed = {"site-packages", "dist-packages"}.intersection(Path(path).parts)
    return bool(installed) or path.startswith((_STANDARD_LIBRARY + os.sep, "<frozen"))
