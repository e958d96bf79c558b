"""Hashes of plugins' code, so that results of different code are never mixed."""

import dis
import hashlib
import os
import sys
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any

import numpy as np

from umac_framework._support.places import is_library
from umac_framework._support.walk import Walk, code_within, module_attributes

_CODE_SUFFIXES = {".py", ".m", ".so", ".pyd", ".dll", ".dylib"}
_BLOCKS = Path(__file__).parents[1] / "blocks"


def is_block(module_name: str) -> bool:
    return f"{module_name}.".startswith("umac_framework.blocks.")


@cache
def blocks_digest() -> str:
    """Hash the blocks. They decide frames as a plugin's own code does."""
    return _files_digest(_files_in(_BLOCKS))


def package_digest(module_name: str) -> str:
    """Hash the code files of the package that holds an imported module."""
    parts = module_name.split(".")
    if is_block(module_name):
        return blocks_digest()
    if parts[0] == "umac_framework" and parts[1:]:  # the rest of the core counts by its version
        return _files_digest(_files_in(_BLOCKS.parent / parts[1]))
    # A namespace package has no file, and is shared with other distributions.
    files = (_file_of(".".join(parts[:depth])) for depth in range(1, len(parts) + 1))
    file = next(filter(None, files), None)
    if file is None:
        return module_name
    return _files_digest(_files_in(file.parent) if file.stem == "__init__" else [file])


def _files_in(folder: Path) -> Iterator[Path]:
    """Every kernel hashes its package on import, so Python's own cache is not even listed."""
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if name != "__pycache__"]
        yield from (Path(parent, name) for name in names)


def _files_digest(paths: Iterable[Path]) -> str:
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
    return not _is_installed(file, module_name.count(".") + (file.stem == "__init__"))


class OwnCode(Walk):
    """A walk that stops at libraries."""

    def enters(self, module_name: str) -> bool:
        return is_users_own(module_name)

    def module_digest(self, module_name: str) -> str:
        return package_digest(module_name)


def class_digest(cls: type[Any]) -> str:
    """Hash a class with the functions and values that it refers to.

    A notebook has no source file, and a script's other lines must be free to change.
    """
    if not is_users_own(cls.__module__ or ""):
        return package_digest(cls.__module__) + cls.__qualname__
    # An imported module counts by its files and its constants, and not by what it has cached.
    constants = [(name, value) for (_, name), value in constants_of(cls).items()]
    return OwnCode((cls, constants), through_modules=False).digest


def constants_of(cls: type[Any]) -> dict[tuple[str, str], Any]:
    """The plain values that a class reads from the user's modules, by module and name.

    A script may have set them since the import. Those that the code itself assigns are left out.
    """
    functions = [each for each in OwnCode(cls).met if isinstance(each, FunctionType)]
    own = [each for each in functions if is_users_own(each.__module__ or "")]
    assigned = {name for function in own for name in _assigned(function)}
    found = {}
    for function in own:
        names = [name for code in code_within(function.__code__) for name in code.co_names]
        for module, name, value in module_attributes(function.__globals__, names):
            if is_users_own(module) and name not in assigned and _is_plain(value):
                found[module, name] = value
    return found


def _assigned(function: FunctionType) -> Iterator[str]:
    for code in code_within(function.__code__):
        for step in dis.get_instructions(code):
            if step.opname in ("STORE_GLOBAL", "STORE_ATTR"):
                yield step.argval


def _is_plain(value: object) -> bool:
    if isinstance(value, tuple):
        return all(map(_is_plain, value))
    return isinstance(value, str | int | float | complex | np.generic | np.ndarray)


@cache
def _is_installed(file: Path, depth: int) -> bool:
    """Whether an installer put the file here, `depth` folders below a place on `sys.path`."""
    if is_library(str(file)):
        return True
    if depth >= len(file.parents):
        return False
    root = file.parents[depth]  # as after `pip install --target`
    listed = b"\n" + file.relative_to(root).as_posix().encode() + b","
    return any(listed in b"\n" + each.read_bytes() for each in root.glob("*.dist-info/RECORD"))


def _file_of(module_name: str) -> Path | None:
    file = getattr(sys.modules.get(module_name), "__file__", None)
    return Path(file) if file else None
