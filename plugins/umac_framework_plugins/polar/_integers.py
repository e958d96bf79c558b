"""`min` and `max` of two integers for kernels. Numba compiles its own anew for each use."""

from typing import Any

from numba import types

from umac_framework_plugins.polar._lanes import INT64, call, intrinsic, primitive


def _choice(name: str) -> Any:
    def emit(builder: Any, a: Any, b: Any) -> Any:
        return call(builder, f"llvm.{name}.i64", INT64, a, b)

    return intrinsic(lambda typing, a, b: primitive(types.int64(types.int64, types.int64), emit))


lesser, greater = _choice("smin"), _choice("smax")
