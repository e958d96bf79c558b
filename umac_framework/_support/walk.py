"""A hash of a value with all the code and the values that it refers to."""

import copy
import hashlib
import pickle
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

_SHOWN_IN_FULL = (str, bytes, int, float, complex, np.generic, np.dtype, Path)


class Walk(ABC):
    """Visits all that `root` leads to. With `through_modules`, `module.name` leads to its value."""

    def __init__(self, root: object, *, through_modules: bool = True) -> None:
        self.met: list[Any] = []
        """The objects visited. Holding them also keeps their ids from being used again."""
        self._places: dict[int, int] = {}
        self._through_modules = through_modules
        self.digest = self._hash(root)

    @abstractmethod
    def enters(self, module_name: str) -> bool:
        """Whether the code of this module counts, or only the names of its members."""

    @abstractmethod
    def module_digest(self, module_name: str) -> str:
        """Stand for a module that is entered, where it is met as a whole."""

    def follows(self, module_name: str, value: object) -> bool:
        """Whether a value counts that code gets as an attribute of this module."""
        return self.enters(module_name)

    def parts(self, value: Any) -> list[Any]:
        """Return what stands for an object."""
        if isinstance(value, type | FunctionType) and not self.enters(value.__module__ or ""):
            return [value.__module__, value.__qualname__]
        if isinstance(value, type):
            members = vars(value)
            names = sorted(k for k, v in members.items() if callable(v) or not k.startswith("__"))
            return [value.__bases__, *((name, members[name]) for name in names)]
        if isinstance(value, FunctionType):
            return self._function_parts(value)
        if isinstance(value, CodeType):
            arguments = value.co_varnames[: value.co_argcount + value.co_kwonlyargcount]
            code = value.co_code, value.co_exceptiontable
            return [code, arguments, value.co_names, value.co_consts]
        if isinstance(value, property):
            return [value.fget]
        if isinstance(value, partial):
            return [value.func, value.args, value.keywords]
        if isinstance(value, Mapping):
            return list(value.items())
        if isinstance(value, list):
            return list(value)
        if hasattr(value, "__wrapped__"):  # kernels, cached functions and static methods
            return [value.__wrapped__, getattr(value, "targetoptions", None)]
        if not self.enters(type(value).__module__ or ""):
            return [type(value), _contents(value)]
        return [type(value), getattr(value, "__dict__", None)]

    def _function_parts(self, function: FunctionType) -> list[Any]:
        names = [name for code in code_within(function.__code__) for name in code.co_names]
        referred = [function.__globals__[name] for name in names if name in function.__globals__]
        for cell in function.__closure__ or ():
            with suppress(ValueError):  # not assigned yet
                referred.append(cell.cell_contents)
        defaults = function.__defaults__, function.__kwdefaults__
        modules = [each for each in referred if isinstance(each, ModuleType)]
        for module in modules if self._through_modules else ():
            attributes = module_attributes(vars(module), names)
            referred += [value for owner, _, value in attributes if self.follows(owner, value)]
        return [function.__code__, *defaults, *referred]

    def _describe(self, root: object) -> Iterator[str]:
        waiting: list[Any] = [root]  # a stack, as a library may be deeper than Python's own
        while waiting:
            value = waiting.pop()
            if (text := self._text(value)) is not None:
                yield text
            elif isinstance(value, tuple):
                yield f"{len(value)} of {getattr(value, '_fields', '')}"
                waiting += reversed(value)
            elif id(value) in self._places:
                yield f"as at {self._places[id(value)]}"
            else:
                self._places[id(value)] = len(self.met)
                self.met.append(value)
                waiting.append(tuple(self.parts(value)))

    def _text(self, value: Any) -> str | None:
        """Describe a value that leads no further."""
        if isinstance(value, np.ndarray | np.void) and not value.dtype.hasobject:
            return f"{value.dtype}{value.shape}{hashlib.sha256(value.tobytes()).hexdigest()}"
        if value is None or isinstance(value, _SHOWN_IN_FULL):
            return repr(value)
        if isinstance(value, ModuleType):
            name = value.__name__
            return self.module_digest(name) if self.enters(name) else name
        if isinstance(value, set | frozenset):  # its order changes from process to process
            return str(sorted(map(self._member_digest, value)))
        return None

    def _member_digest(self, member: object) -> str:
        """Hash a member of a set, unaffected by those that happened to come before it."""
        branch = copy.copy(self)
        branch.met, branch._places = list(self.met), dict(self._places)
        return branch._hash(member)

    def _hash(self, root: object) -> str:
        text = "\0".join(self._describe(root))
        return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()


def code_within(code: CodeType) -> Iterator[CodeType]:
    """Yield a function's code, then that of the functions and comprehensions inside it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from code_within(constant)


def module_attributes(
    namespace: Mapping[str, Any], names: Sequence[str]
) -> Iterator[tuple[str, str, Any]]:
    """Yield the module, the name and the value of all that chains of these names can reach."""
    spaces = [namespace]
    for space in spaces:
        for name in filter(space.__contains__, dict.fromkeys(names)):
            if not isinstance(value := space[name], ModuleType):
                yield space.get("__name__", ""), name, value
            elif not any(vars(value) is each for each in spaces):
                spaces.append(vars(value))


def _contents(value: object) -> str | None:
    try:
        return hashlib.sha256(pickle.dumps(value)).hexdigest()
    except Exception:  # an open file or a lock has no contents to speak of
        return None
