"""Parts of a kernel that LLVM optimises and turns into machine code only once, with the kernel.

Numba does both for every function together with all that it calls, so a part that lies five calls
deep is compiled six times. This module leaves a part unfinished, through numba's private names.
"""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, wraps
from operator import attrgetter
from typing import Any

import numba
from numba import types
from numba.extending import lower_builtin, overload, type_callable

import umac_framework as umac

_signatures: dict[Any, Any] = {}


def link_into_callers(function: Callable[..., Any], **options: Any) -> None:
    """Let kernels call a function that allocates nothing. The options are those of `numba.njit`."""

    @cache
    def compiled_for(*arguments: Any) -> Any:
        try:
            return _unfinished(function, arguments, options)
        except (AttributeError, ImportError, KeyError, TypeError):
            _warn_once()
            return None

    @wraps(function)
    def infer(*arguments: Any) -> Any:
        compiled = compiled_for(*map(types.unliteral, arguments))
        return compiled.signature if compiled else None

    def fall_back(*arguments: Any) -> Any:
        return None if infer(*arguments) else function

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        compiled = compiled_for(*signature.args)
        context.add_linking_libs([compiled.library, *compiled.library._linking_libraries])
        return context.call_internal(builder, compiled.fndesc, signature, values)

    type_callable(function)(lambda context: infer)
    lower_builtin(function, types.VarArg(types.Any))(lower)
    overload(function, jit_options=options, strict=False)(fall_back)


def _unfinished(function: Callable[..., Any], arguments: Any, options: dict[str, Any]) -> Any:
    from numba.core.compiler import Flags, compile_extra
    from numba.core.registry import cpu_target

    flags = Flags()
    # No references are counted, as the kernel's caller holds every array.
    cpu_target.options.parse_as_flags(flags, {"nopython": True, "_nrt": False, **options})
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    flags.no_rewrites = True  # they serve array expressions, of which a part has none
    typing, target = cpu_target.typing_context, cpu_target.target_context
    library = target.codegen().create_library(function.__name__)
    library.finalize = lambda: setattr(library, "_finalized", True)
    with _signatures_remembered(typing):
        compiled = compile_extra(
            typing, target, function, arguments, None, flags, {}, library=library
        )
    attrgetter("call_internal", "add_linking_libs")(target)  # raises while there is a way back
    attrgetter("signature", "fndesc", "library._linking_libraries")(compiled)
    return compiled


@contextmanager
def _signatures_remembered(typing: Any) -> Iterator[None]:
    """Numba tries all of an operator's templates each time, even for the same types."""
    if "resolve_function_type" in vars(typing):  # within another part
        yield
        return
    resolve = typing.resolve_function_type

    def remembered(function: Any, arguments: Any, keywords: Any) -> Any:
        key = function, tuple(arguments), tuple(dict(keywords).items())
        if _signatures.get(key) is None:
            _signatures[key] = resolve(function, arguments, keywords)
        return _signatures[key]

    typing.resolve_function_type = remembered
    try:
        yield
    finally:
        del typing.resolve_function_type


@cache
def _warn_once() -> None:
    warnings.warn(
        f"the polar code compiles slowly with numba {numba.__version__}: "
        "upgrade umac-framework, or install an earlier numba",
        umac.UmacWarning,
        stacklevel=2,
    )
