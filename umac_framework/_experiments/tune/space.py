"""The values that a tuning may give to each setting."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import optuna

from umac_framework._engine.arguments import as_list
from umac_framework._scenario import parse_numbers
from umac_framework._scenario.numbers import stepped
from umac_framework._support.errors import InputError, located
from umac_framework._support.text import brief, canonical, suggest

STEPS_IN_A_RANGE = 40


@dataclass(frozen=True)
class Axis:
    """The values of one setting. The optimiser takes neighbours to be alike if they are ordered."""

    values: list[Any]
    ordered: bool

    def suggest(self, trial: optuna.Trial, key: str) -> int:
        """Return the place in `values` that the trial picks."""
        if self.ordered:
            return trial.suggest_int(key, 0, len(self.values) - 1)
        return trial.suggest_categorical(key, range(len(self.values)))


def read_space(search: Mapping[str, Any], settings: Mapping[str, Any]) -> dict[str, Axis]:
    """Read lists of values, and ranges written `LOW:HIGH` or `LOW:HIGH:STEP`."""
    if not search:
        raise InputError("nothing to search: give --search KEY=LOW:HIGH or --search KEY=A,B,C")
    known = {canonical(key): key for key in settings}
    searched = set(map(canonical, search))
    space = {}
    for written, values in search.items():
        key = known.get(canonical(written), written)
        # An option of a component that is itself being chosen cannot be checked yet.
        if key not in settings and f"{canonical(key).partition('.')[0]}.use" not in searched:
            raise InputError(
                f"there is no setting {brief(key)} to search: {suggest(key, settings)}"
            )
        with located(f"the search of {key}"):
            space[key] = _axis(values, settings.get(key))
    return space


def _axis(given: Any, current: Any) -> Axis:
    values = as_list(given)
    if len(values) == 1 and isinstance(values[0], str) and ":" in values[0]:
        values = _range(values[0], current)
    if len(values) < 2:
        raise InputError(f"{brief(given)} leaves no choice: write LOW:HIGH or A,B,C")
    if all(type(value) in (int, float) for value in values):
        return Axis(sorted(set(values)), ordered=True)
    return Axis(values, ordered=False)


def _range(text: str, current: Any) -> list[Any]:
    whole = type(current) is not float and "." not in text
    if text.count(":") == 1:
        ends = parse_numbers(text.replace(":", ","))
        if len(ends) != 2 or not 0 < ends[1] - ends[0] < math.inf:
            raise InputError(f"{brief(text)} is not a range: write LOW:HIGH with LOW below HIGH")
        step = _round_step((ends[1] - ends[0]) / STEPS_IN_A_RANGE)
        values = stepped(ends[0], ends[1], max(step, 1) if whole else step)
    else:
        values = list(parse_numbers(text))
    return [int(x) if whole and x.is_integer() else x for x in values]


def _round_step(step: float) -> float:
    """Round up to 1, 2 or 5 times a power of ten, so that the winner reads well."""
    unit = 10.0 ** math.floor(math.log10(step))
    return next(factor * unit for factor in (1, 2, 5, 10) if factor * unit >= step * (1 - 1e-9))
