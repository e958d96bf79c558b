"""Settings that vary with Ka."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from umac_framework._scenario.numbers import MAX_POINTS, check_ka, number
from umac_framework._support.errors import InputError
from umac_framework._support.text import canonical

KINDS = ("from_ka", "at_ka")


@dataclass(frozen=True)
class Schedule:
    """Steps (`from_ka`) or straight lines (`at_ka`), held beyond the first and last load."""

    loads: tuple[int, ...]
    values: tuple[Any, ...]
    linear: bool

    def at(self, ka: int, whole: bool = False) -> Any:
        below = max(bisect_right(self.loads, ka) - 1, 0)
        if not self.linear:
            return self.values[below]
        loads, ends = self.loads[below : below + 2], self.values[below : below + 2]
        if not isinstance(ends[0], list):
            return _between(ka, loads, ends, whole)
        if len(ends[0]) != len(ends[-1]):
            return ends[0]
        return [_between(ka, loads, pair, whole) for pair in zip(*ends, strict=True)]


def _between(ka: int, loads: Sequence[int], ends: Sequence[float], whole: bool) -> float:
    value = float(np.interp(ka, loads, ends))
    return round(value) if whole else round(value, 10)


def scheduled(value: Any) -> Any:
    """Turn `{from_ka = {...}}` or `{at_ka = {...}}` into a Schedule, and leave all else alone."""
    if not isinstance(value, Mapping) or not any(canonical(str(key)) in KINDS for key in value):
        return value
    (kind, table), *others = value.items()
    if others or not isinstance(table, Mapping) or not 1 <= len(table) <= MAX_POINTS:
        raise InputError(
            f"give either from_ka or at_ka, with 1 to {MAX_POINTS} loads and their values, "
            "as in { from_ka = { 1 = 14, 200 = 15 } }"
        )
    points = {check_ka(ka): each for ka, each in table.items()}
    if len(points) < len(table):
        raise InputError(f"{kind} lists a load twice: remove one")
    linear = canonical(kind) == "at_ka"
    loads = tuple(sorted(points))
    values = tuple(points[ka] for ka in loads)
    return Schedule(loads, _numbers(values) if linear else values, linear)


def _numbers(values: tuple[Any, ...]) -> tuple[Any, ...]:
    try:
        if all(isinstance(each, list | tuple) for each in values):
            return tuple([number(entry) for entry in each] for each in values)
        return tuple(map(number, values))
    except InputError as error:
        kinds = "at_ka takes numbers or lists of them, and from_ka any value"
        raise InputError(f"{error} ({kinds})") from None
