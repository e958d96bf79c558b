"""The parts of a scheme's own family, as it gets them: checked, timed and traced."""

from collections.abc import Callable, Iterator
from dataclasses import fields, is_dataclass
from functools import partial
from inspect import ismethod
from typing import Any

import numpy as np

from umac_framework._assembly.contract import Contract
from umac_framework._assembly.trace import current_trace
from umac_framework._interfaces.records import Array
from umac_framework._registry import METHODS, Entry


class Guard:
    """Stands in for a component, and hands on the attributes that it does not check."""

    def __init__(self, entry: Entry, component: Any) -> None:
        self._entry, self._component = entry, component

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(self._component, name)


class GuardedPart(Guard):
    """Knows nothing of the arguments and results, which the family defines."""

    def __init__(self, entry: Entry, component: Any, check: Callable[[Any], object] | None) -> None:
        super().__init__(entry, component)
        self._check = check
        setattr(self, METHODS[entry.slot], self._main)

    def __getattr__(self, name: str) -> Any:
        value = super().__getattr__(name)
        return partial(Contract(self._entry, name).timed, value) if ismethod(value) else value

    def _main(self, *arguments: Any, **keywords: Any) -> Any:
        contract = Contract(self._entry, METHODS[self._entry.slot])
        result = contract.timed(getattr(self._component, contract.method), *arguments, **keywords)
        for array in arrays_in(result):
            if array.dtype.kind in "fc" and np.isnan(array).any():
                raise contract.breach("gave an array with NaN")
        if self._check is not None:
            try:
                self._check(result)
            except (AssertionError, AttributeError, TypeError, ValueError) as error:
                raise contract.breach(f"gave what its family refuses: {error}") from error
        if self._entry.slot == "detector" and (trace := current_trace.get()):
            found = getattr(result, "signatures", None)
            trace.detected(found.flatten() if isinstance(found, np.ndarray) else None)
        return result


def arrays_in(value: Any) -> Iterator[Array]:
    """The arrays in a record, a tuple or a list. Mappings are state, which is meant to change."""
    if isinstance(value, np.ndarray):
        yield value
    elif is_dataclass(value):
        for field in fields(value):
            yield from arrays_in(getattr(value, field.name))
    elif isinstance(value, tuple | list):
        for each in value:
            yield from arrays_in(each)
