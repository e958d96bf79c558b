"""Hashes of plugins' code, so that results of different code are never mixed."""

import hashlib
import pickle
import sys
import sysconfig
from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

_CODE_SUFFIXES = {".py", ".so", ".pyd", ".dll", ".dylib"}
_LIBRARIES = [Path(sysconfig.get_path(name)) for name in ("stdlib", "purelib", "platlib")]


def package_digest(module_name: str) -> str:
    """Hash the code files of the package that holds an imported module."""
    parts = module_name.split(".")
    # A namespace package has no file, and is shared with other distributions.
    files = (_file_of(".".join(parts[:depth])) for depth in range(1, len(parts) + 1))
    file = next(filter(None, files), None)
    if file is None:
        return module_name
    paths = file.parent.rglob("*") if file.stem == "__init__" else [file]
    digest = hashlib.sha256()
    for path in sorted(paths):
        if path.suffix in _CODE_SUFFIXES and path.is_file():
            digest.update(path.name.encode() + path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def is_users_own(module_name: str) -> bool:
    """Whether a module is a script, a notebook or a file beside them, and not a library."""
    if module_name == "__main__" or module_name not in sys.modules:
        return True
    file = _file_of(module_name)
    if file is None or module_name.partition(".")[0] == "umac_framework":
        return False
    return not any(file.is_relative_to(library) for library in _LIBRARIES)


def class_digest(cls: type[Any]) -> str:
    """Hash a class with the functions and values that it refers to.

    A notebook has no source file, and a script's other lines must be free to change.
    """
    if _in_library(cls):
        return package_digest(cls.__module__) + cls.__qualname__
    return hashlib.sha256("\0".join(_describe(cls, {})).encode()).hexdigest()


def _in_library(value: Any) -> bool:
    return not is_users_own(value.__module__ or "")


def _file_of(module_name: str) -> Path | None:
    file = getattr(sys.modules.get(module_name), "__file__", None)
    return Path(file) if file else None


def _describe(value: Any, seen: dict[int, object]) -> Iterator[str]:
    if value is None or isinstance(value, str | bytes | int | float | complex | np.generic | Path):
        yield repr(value)
    elif isinstance(value, np.ndarray):
        yield f"{value.shape}{hashlib.sha256(value.tobytes()).hexdigest()}"
    elif isinstance(value, ModuleType):
        yield package_digest(value.__name__) if is_users_own(value.__name__) else value.__name__
    elif isinstance(value, set | frozenset):
        yield from sorted("".join(_describe(each, dict(seen))) for each in value)
    elif isinstance(value, tuple) or id(value) not in seen:
        seen[id(value)] = value  # held, so that its id is not used again
        for part in _parts(value):
            yield from _describe(part, seen)


def _parts(value: Any) -> list[Any]:
    if isinstance(value, type | FunctionType) and _in_library(value):
        return [value.__module__, value.__qualname__]
    if isinstance(value, type):
        members = vars(value)
        names = sorted(k for k, v in members.items() if callable(v) or not k.startswith("__"))
        return [value.__bases__, *((name, members[name]) for name in names)]
    if isinstance(value, FunctionType):
        names = [name for name in _names(value.__code__) if name in value.__globals__]
        cells = [cell.cell_contents for cell in value.__closure__ or ()]
        referred = [value.__globals__[name] for name in names]
        return [value.__code__, value.__defaults__, value.__kwdefaults__, *cells, *referred]
    if isinstance(value, CodeType):
        return [value.co_code, value.co_names, value.co_consts]
    if isinstance(value, property):
        return [value.fget]
    if isinstance(value, partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, Mapping):
        return list(value.items())
    if isinstance(value, list | tuple):
        return list(value)
    if hasattr(value, "__wrapped__"):  # kernels, cached functions and static methods
        return [value.__wrapped__]
    if _in_library(type(value)):
        return [type(value), _contents(value)]
    return [type(value), getattr(value, "__dict__", None)]


def _contents(value: object) -> str | None:
    try:
        return hashlib.sha256(pickle.dumps(value)).hexdigest()
    except Exception:  # an open file or a lock has no contents to speak of
        return None


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)
