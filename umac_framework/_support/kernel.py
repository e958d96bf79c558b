"""Numba compilation that survives a read-only install, and never runs stale code."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba

from umac_framework._support.digest import package_digest

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(**options: Any) -> Callable[[Function], Function]:
    """Like `numba.njit(**options)`, cached on disk wherever a cache can be written.

    An edit to any file of the kernel's package has it compiled afresh.
    """
    options = {"nogil": True, "error_model": "numpy", **options}

    def compile_lazily(function: Function) -> Function:
        try:
            compiled = numba.njit(cache=True, **options)(function)
        except RuntimeError:  # numba found no writable folder
            return cast(Function, numba.njit(**options)(function))
        # Numba watches the kernel's own file alone, and has no public way to watch those it calls.
        with suppress(AttributeError):
            index = compiled._cache._cache_file
            index._source_stamp = index._source_stamp, package_digest(function.__module__)
        return cast(Function, compiled)

    return compile_lazily
