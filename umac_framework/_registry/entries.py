"""A component that has been checked against its slot."""

import inspect
from collections.abc import Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from types import FunctionType
from typing import Any

from umac_framework._interfaces.hooks import Component
from umac_framework._interfaces.options import Options
from umac_framework._support.errors import InputError
from umac_framework._support.text import brief, canonical, suggest

METHODS = {
    "scheme": "encode",
    "power": "allocate",
    "code": "encode",
    "encoder": "superpose",
    "channel": "transmit",
    "detector": "detect",
    "estimator": "estimate",
    "decoder": "decode",
    "receiver": "receive",
}
SLOTS = tuple(METHODS)
"""The core's slots. A scheme may name more."""
RECEIVING_SLOTS = ("detector", "estimator", "decoder")
"""Their components must list the `families` that they work with."""
TOP_KEYS = ("system", "sweep", "description", "extends", "plugins", "tuned", "acknowledge")
"""What a scenario holds besides its slots."""
DISTRIBUTION = "umac-framework"
_NEAR = 0.85


@dataclass(frozen=True)
class Origin:
    """An installed distribution, a local file, or a call of `register`."""

    name: str
    version: str = ""


@dataclass(frozen=True)
class Entry:
    slot: str
    name: str
    cls: type[Any]
    origin: Origin
    digest: str
    """Changes whenever the component's code does."""

    def __str__(self) -> str:
        return f"{self.slot} '{self.name}'"

    @property
    def key(self) -> tuple[str, str]:
        return self.slot, canonical(self.name)

    @property
    def options(self) -> type[Options]:
        model: type[Options] = self.cls.Options
        return model

    @property
    def foreign(self) -> bool:
        """Whether it is, or runs, code that is not the project's own."""
        return self.origin.name != DISTRIBUTION or getattr(self.cls, "runs_user_code", 0) is True

    @property
    def genie(self) -> bool:
        return getattr(self.cls, "genie", False) is True

    @property
    def knows_channel(self) -> bool:
        return isinstance(genie := getattr(self.cls, "genie", None), str) and genie == "channel"

    @property
    def methods(self) -> list[str]:
        """The names of its public methods, static ones left out."""
        members = inspect.getmembers_static(self.cls)
        bound = (name for name, each in members if isinstance(each, FunctionType | classmethod))
        return [name for name in bound if not name.startswith("_")]

    def keeps_up(self, method: str, original: str) -> bool:
        """Whether it has `method`, and no later subclass changed `original` and not `method`."""
        owners = (vars(each) for each in self.cls.__mro__)
        return method in next((each for each in owners if each.keys() & {method, original}), {})

    @property
    def family(self) -> str | None:
        """The family that a scheme, an encoder or a code founds."""
        return getattr(self.cls, "family", None)

    @property
    def families(self) -> frozenset[str]:
        follows = self.slot in RECEIVING_SLOTS or self.slot not in SLOTS
        return frozenset(getattr(self.cls, "families", ()) if follows else ())

    @property
    def parts(self) -> tuple[str, ...]:
        return tuple(
            map(canonical, getattr(self.cls, "parts", ()) if self.slot == "scheme" else ())
        )

    def conditions(self, kind: str) -> Mapping[str, Any]:
        """What it `requires` or `assumes`. A class may use those words for something else."""
        declared = getattr(self.cls, kind, None)
        if not isinstance(declared, Mapping):
            return {}
        return {key: each for key, each in declared.items() if "." in str(key)}


def slot_named(name: str, own: bool = False) -> str:
    """With `own`, it may be a scheme's own, unless it looks like a core slot misspelt."""
    slot = canonical(str(name))
    free = slot.isidentifier() and slot not in TOP_KEYS
    if slot not in SLOTS and not (own and free and not get_close_matches(slot, SLOTS, 1, _NEAR)):
        raise InputError(f"there is no slot {brief(name)}: {suggest(slot, SLOTS)}")
    return slot


def checked(component: Component) -> Component:
    """Refuse a class that could not fill its slot."""
    if not isinstance(component, Component):
        raise InputError(f"{brief(component)} is not a umac.Component(slot, name, cls)")
    slot, name, cls = slot_named(component.slot, own=True), component.name, component.cls
    if not isinstance(name, str) or not name.strip():
        raise InputError(f"a {slot} needs a name, not {brief(name)}")
    if fault := _fault(slot, cls):
        raise InputError(f"{slot} '{name}' {fault}")
    return Component(slot, name, cls)


def _fault(slot: str, cls: object) -> str | None:
    if not isinstance(cls, type):
        return f"must be a class, not {brief(cls)}"
    model = getattr(cls, "Options", None)
    if not (isinstance(model, type) and issubclass(model, Options)):
        return "needs a nested class Options, derived from umac.Options"
    if "use" in model.model_fields:
        return "has an option 'use', which is the key that picks the component: rename it"
    for method in ("encode", "decode") if slot == "scheme" else (METHODS.get(slot),):
        if method and not callable(getattr(cls, method, None)):
            return f"has no method {method}"
    parts = getattr(cls, "parts", ()) if slot == "scheme" else ()
    if not _are_names(parts) or {"scheme", "channel"}.intersection(map(canonical, parts)):
        return "must set parts to a tuple of slots, other than scheme and channel"
    try:
        named = {slot_named(each, own=True) for each in parts}
    except InputError as error:
        return f"must set parts to a tuple of slots, but {error}"
    followers = named.intersection(RECEIVING_SLOTS) - ({"decoder"} if "code" in named else set())
    founds_family = slot in ("encoder", "code") or followers
    if founds_family and not isinstance(getattr(cls, "family", None), str):
        return "needs a class attribute family, a string"
    follows = slot in RECEIVING_SLOTS or (slot not in SLOTS and hasattr(cls, "families"))
    if follows and not _are_names(getattr(cls, "families", None)):
        return "needs a class attribute families, a tuple of the families that it works with"
    return None


def _are_names(value: object) -> bool:
    return isinstance(value, tuple | list) and all(isinstance(each, str) for each in value)
