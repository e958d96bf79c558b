"""The limit on what one allocation may take."""

import os
from contextlib import suppress
from pathlib import Path

from umac_framework._support.errors import InputError

_VARIABLE = "UMAC_MEMORY_GB"
_CONTAINER_LIMIT = Path("/sys/fs/cgroup/memory.max")
_IF_UNKNOWN = 16e9


def check_memory(size: int, purpose: str) -> None:
    limit = _limit()
    if size > limit:
        raise InputError(
            f"{purpose} would need {min(size, 10**300) / 1e9:.3g} GB, above the limit of "
            f"{limit / 1e9:.3g} GB: make it smaller, or set {_VARIABLE} to raise the limit"
        )


def _limit() -> float:
    if text := os.environ.get(_VARIABLE):
        with suppress(ValueError):
            if float(text) > 0:
                return float(text) * 1e9
        raise InputError(f"{_VARIABLE} must be a positive number of gigabytes, not {text!r}")
    memory = _IF_UNKNOWN
    with suppress(AttributeError, OSError, ValueError):
        memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    with suppress(OSError, ValueError):
        memory = min(memory, int(_CONTAINER_LIMIT.read_text()))
    return memory / 2
