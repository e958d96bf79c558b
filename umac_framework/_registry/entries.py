"""A component that has been checked against its slot."""

from collections.abc import Mapping
from dataclasses import dataclass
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
RECEIVING_SLOTS = ("detector", "estimator", "decoder")
"""Their components list the `families` that they work with."""
PART_SLOTS = ("power", "code", *RECEIVING_SLOTS)
"""Those that a scheme may list in `parts`."""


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
    def genie(self) -> bool:
        return getattr(self.cls, "genie", False) is True

    @property
    def family(self) -> str | None:
        """The family that a scheme, an encoder or a code founds."""
        return getattr(self.cls, "family", None)

    @property
    def families(self) -> frozenset[str]:
        return frozenset(self.cls.families if self.slot in RECEIVING_SLOTS else ())

    @property
    def parts(self) -> tuple[str, ...]:
        return tuple(getattr(self.cls, "parts", ()))

    def conditions(self, kind: str) -> Mapping[str, Any]:
        """What it `requires` or `assumes`. A class may use those words for something else."""
        declared = getattr(self.cls, kind, None)
        if not isinstance(declared, Mapping):
            return {}
        return {key: each for key, each in declared.items() if "." in str(key)}


def slot_named(name: str) -> str:
    slot = canonical(str(name))
    if slot not in SLOTS:
        raise InputError(f"there is no slot {brief(name)}: {suggest(slot, SLOTS)}")
    return slot


def checked(component: Component) -> Component:
    """Refuse a class that could not fill its slot."""
    if not isinstance(component, Component):
        raise InputError(f"{brief(component)} is not a umac.Component(slot, name, cls)")
    slot, name, cls = slot_named(component.slot), component.name, component.cls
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
    for method in (METHODS[slot], "decode") if slot == "scheme" else (METHODS[slot],):
        if not callable(getattr(cls, method, None)):
            return f"has no method {method}"
    parts = getattr(cls, "parts", ()) if slot == "scheme" else ()
    if not (_are_names(parts) and set(parts) <= set(PART_SLOTS)):
        return f"must set parts to a tuple of slots, from {', '.join(PART_SLOTS)}"
    own_parts = set(parts) - {"power", *(("code", "decoder") if "code" in parts else ())}
    founds_family = slot in ("encoder", "code") or own_parts
    if founds_family and not isinstance(getattr(cls, "family", None), str):
        return "needs a class attribute family, a string"
    if slot in RECEIVING_SLOTS and not _are_names(getattr(cls, "families", None)):
        return "needs a class attribute families, a tuple of the families that it works with"
    return None


def _are_names(value: object) -> bool:
    return isinstance(value, tuple | list) and all(isinstance(each, str) for each in value)
