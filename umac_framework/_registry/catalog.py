"""The components that one scenario can choose from."""

import sys
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from typing import Any

import cloudpickle

from umac_framework._interfaces.hooks import Component
from umac_framework._registry.discovery import installed, warn_of_clashes
from umac_framework._registry.entries import Entry, Origin, checked
from umac_framework._registry.local import LocalFile
from umac_framework._registry.names import clash, contenders
from umac_framework._support.digest import class_digest, is_users_own
from umac_framework._support.errors import InputError
from umac_framework._support.text import brief, canonical, suggest

_registered: dict[tuple[str, str], Entry] = {}


def register(slot: str, name: str, cls: type[Any]) -> None:
    """Let scenarios fill `slot` with `cls` by saying `use = name`.

    Registering a name again replaces the class, as when a notebook's cell is run again.
    """
    component = checked(Component(slot, name, cls))
    entry = Entry(component.slot, name, cls, Origin("umac.register"), digest="")
    warn_of_clashes([entry], installed().entries)
    _registered[entry.key] = entry


def registered() -> tuple[Entry, ...]:
    return tuple(_registered.values())


@dataclass(frozen=True)
class Catalog:
    """The installed components, with those of local files and registered classes."""

    files: tuple[LocalFile, ...] = ()
    classes: tuple[Entry, ...] = ()

    @property
    def entries(self) -> list[Entry]:
        local = [entry for file in self.files for entry in file.entries]
        return [*installed().entries, *local, *self.classes]

    def matches(self, slot: str, name: str) -> list[Entry]:
        key = slot, canonical(name)
        return [entry for entry in self.entries if entry.key == key]

    def find(self, slot: str, name: str, families: Collection[str] = ()) -> Entry:
        """Return the component of this name, preferring one that works with these families."""
        matches = contenders(self.matches(slot, name), families)
        fits = bool(matches) and not matches[0].families.isdisjoint(families)
        if any(fits or clash(matches[0], other) for other in matches[1:]):
            origins = " and ".join(entry.origin.name for entry in matches)
            raise InputError(f"{matches[0]} comes from both {origins}: rename or remove one")
        if not matches:
            hint = suggest(name, (entry.name for entry in self.entries if entry.slot == slot))
            if broken := ", ".join(plugin.name for plugin in installed().broken):
                hint += f" (`umac plugins` shows why these plugins did not load: {broken})"
            raise InputError(f"there is no {slot} {brief(name)}: {hint}")
        return matches[0]

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpack, (self.files, _pack(self.classes))


def digest_of(entry: Entry) -> str:
    """A registered class is hashed when it is used, as the values it refers to may change."""
    return entry.digest or class_digest(entry.cls)


def _pack(classes: Iterable[Entry]) -> bytes:
    """Pickle the user's own modules by value, as a worker may be unable to import them."""
    entries = tuple(replace(entry, digest=digest_of(entry)) for entry in classes)
    names = {entry.cls.__module__ for entry in entries} & sys.modules.keys()
    names -= cloudpickle.list_registry_pickle_by_value()
    modules = [sys.modules[name] for name in names if is_users_own(name)]
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        return bytes(cloudpickle.dumps(entries))
    except Exception as error:
        raise InputError(
            f"{' or '.join(map(str, entries))} cannot be sent to workers ({error}): "
            "create such objects in __init__, not in the class or its module"
        ) from error
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)


def _unpack(files: tuple[LocalFile, ...], classes: bytes) -> Catalog:
    return Catalog(files, cloudpickle.loads(classes))
