"""The cache of a kernel, in memory and on disk, which rests on numba's private names.

Numba builds the globals that a function reads, and the functions that it calls, into its code, but
watches only the function's own file. It has no public way to watch more.
"""

import secrets
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

from numba.core.bytecode import FunctionIdentity
from numba.core.compiler_lock import global_compiler_lock
from numba.core.dispatcher import Dispatcher
from numba.core.extending import _Intrinsic

from umac_framework._support.collector import collector_paused
from umac_framework._support.digest import package_digest
from umac_framework._support.errors import InputError
from umac_framework._support.kernel_fallback import private_numba, require
from umac_framework._support.kernel_files import KernelFiles
from umac_framework._support.kernel_inputs import LIBRARY_VERSIONS, KernelInputs, overloads_of

_last_inputs: WeakKeyDictionary[Any, str] = WeakKeyDictionary()


def take_over(compiled: Any, *, on_disk: bool) -> None:
    """Give a function of numba's our cache, or leave it as it is and raise."""
    require(FunctionIdentity, "_unique_ids")
    require(compiled, "_MemoMixin__uuid")
    cache = _Cache(compiled, on_disk=on_disk)
    require(cache, *(name for name in dir(type(compiled._cache)) if _is_called_by_numba(name)))
    compiled.compile = partial(_compile_with_random_ids, compiled.compile)
    compiled._cache = cache


def refresh_among(objects: list[Any]) -> None:
    with global_compiler_lock:
        _refresh(KernelInputs([each for each in objects if _is_compiled(each)]).met)


def _is_called_by_numba(name: str) -> bool:
    return not name.startswith("_") and name not in ("enable", "disable")


def _compile_with_random_ids(compile_for: Callable[[Any], Any], signature: Any) -> Any:
    """Numba tells versions of a function apart by a count that starts anew in each process.

    Code from the cache could then share its symbol with another version, and run in its place.
    """
    with global_compiler_lock, collector_paused():
        count = FunctionIdentity._unique_ids
        FunctionIdentity._unique_ids = iter(lambda: secrets.randbits(48), None)
        try:
            return compile_for(signature)
        finally:
            FunctionIdentity._unique_ids = count


class _Cache:
    """Takes the place of numba's cache in a kernel, and notes what its code was compiled from."""

    def __init__(self, compiled: Any, *, on_disk: bool) -> None:
        self._compiled = compiled
        self._package = package_digest(compiled.py_func.__module__ or "")
        self._files: KernelFiles | None = None
        self._stamp: str | None = None
        self.inputs: set[str] = {"unknown"} if compiled.overloads else set()
        if on_disk:
            # No folder can be written, or the source is gone.
            with suppress(Exception), private_numba():
                self._files = KernelFiles(compiled.py_func)
        self.cache_path = self._files and self._files.folder

    def load_overload(self, signature: Any, context: Any) -> Any:
        self._stamp = None
        with private_numba():
            return self._load(signature, context)
        self._stamp = None
        return None

    def _load(self, signature: Any, context: Any) -> Any:
        context.refresh()
        inputs = KernelInputs(self._compiled)
        self.inputs.add(inputs.digest)
        if self._files and not any(map(_is_fixed, inputs.met)):
            module = self._compiled.py_func.__module__
            self._stamp = repr((inputs.digest, module, self._package, LIBRARY_VERSIONS))
            if (found := self._files.load(signature, context, self._stamp)) is not None:
                return found
        _refresh(each for each in inputs.met if each is not self._compiled)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if self._files and self._stamp:
            self._files.save(signature, compiled, self._stamp)

    def flush(self) -> None:
        self.inputs.clear()


def _refresh(objects: Iterable[Any]) -> None:
    """Have numba drop the code that it holds for any of these, if its inputs have changed."""
    kernels: list[Any] = []
    for each in objects:
        if isinstance(each, Dispatcher):
            kernels.append(each)
        elif _is_fixed(each):
            _refuse_if_changed(each)
        for template in overloads_of(each):
            if not template._impl_cache:  # nothing to drop, so spare the walk
                _last_inputs.pop(template, None)
            elif _has_changed(template, each):
                template._impl_cache.clear()
    for compiled in kernels:
        if not isinstance(compiled._cache, _Cache):  # plain numba.njit, or a copy on a worker
            take_over(compiled, on_disk=compiled.stats.cache_path is not None)
        if _has_changed(compiled, compiled):
            compiled._MemoMixin__uuid = None  # or a worker would keep the copy that it has
        if compiled._cache.inputs - {_last_inputs[compiled]}:
            compiled.recompile()


def _refuse_if_changed(function: Any) -> None:
    digest = KernelInputs(function).digest
    if _last_inputs.setdefault(function, digest) != digest:
        raise InputError(
            f"{function.__wrapped__.__name__} was compiled with values that have since changed: "
            "define it again, or make it a umac.kernel"
        )


def _has_changed(holder: Any, function: Any) -> bool:
    before, _last_inputs[holder] = _last_inputs.get(holder), KernelInputs(function).digest
    return before != _last_inputs[holder]


def _is_compiled(value: object) -> bool:
    return hasattr(value, "__wrapped__") and type(value).__module__.startswith("numba.")


def _is_fixed(value: object) -> bool:
    """Whether numba cannot compile it again, as with `vectorize` and `cfunc`."""
    return _is_compiled(value) and not isinstance(value, Dispatcher | _Intrinsic)
