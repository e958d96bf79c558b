"""Numba compilation that survives a read-only install."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(**options: Any) -> Callable[[Function], Function]:
    """Like `numba.njit(**options)`, cached on disk wherever a cache can be written.

    Numba's cache notices edits to the kernel's own file only. After editing a kernel that one in
    another file calls, delete the package's `__pycache__`.
    """
    options = {"nogil": True, "error_model": "numpy", **options}

    def compile_lazily(function: Function) -> Function:
        try:
            return cast(Function, numba.njit(cache=True, **options)(function))
        except RuntimeError:  # numba found no writable folder
            return cast(Function, numba.njit(**options)(function))

    return compile_lazily
