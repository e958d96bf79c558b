"""A component that has been checked against its slot."""

from dataclasses import dataclass
from typing import Any

from umac_framework._interfaces.hooks import Component
from umac_framework._interfaces.options import Options
from umac_framework._support.errors import InputError
from umac_framework._support.text import brief, canonical, suggest

METHODS = {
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
FAMILY_SOURCE = {"detector": "encoder", "estimator": "encoder", "decoder": "code"}
"""For each slot that lists `families`, the slot whose `family` must be among them."""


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
    if not callable(getattr(cls, METHODS[slot], None)):
        return f"has no method {METHODS[slot]}"
    if slot in FAMILY_SOURCE.values() and not isinstance(getattr(cls, "family", None), str):
        return "needs a class attribute family, a string"
    families = getattr(cls, "families", None)
    if slot in FAMILY_SOURCE and not (
        isinstance(families, tuple | list) and all(isinstance(each, str) for each in families)
    ):
        return f"needs a class attribute families, a tuple of {FAMILY_SOURCE[slot]} families"
    return None
