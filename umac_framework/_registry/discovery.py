"""Plugins found through the entry-point group `umac`."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from importlib import metadata
from pathlib import Path

import pluggy

from umac_framework._interfaces import hooks
from umac_framework._registry.entries import Entry, Origin, checked
from umac_framework._registry.names import clash
from umac_framework._support.collector import collector_paused
from umac_framework._support.digest import package_digest
from umac_framework._support.errors import InputError, UmacWarning
from umac_framework._support.text import suggest

_PACKAGE = Path(__file__).parents[1]
_IN_WHEEL = _PACKAGE / "_bundled"
BUNDLED = _IN_WHEEL if _IN_WHEEL.is_dir() else _PACKAGE.parent / "scenarios"
_HOOKS = ("umac_components", "umac_scenarios")


@dataclass(frozen=True)
class BrokenPlugin:
    name: str
    origin: Origin
    error: str


@dataclass
class Offers:
    """What some plugins provide."""

    entries: list[Entry] = field(default_factory=list)
    scenarios: list[Path] = field(default_factory=list)
    broken: list[BrokenPlugin] = field(default_factory=list)


@cache
@collector_paused()
def installed() -> Offers:
    """Load every installed plugin, once. One that fails is left out, with a warning."""
    found = Offers(scenarios=sorted(BUNDLED.glob("*.toml")))
    for point in sorted(metadata.entry_points(group="umac"), key=lambda point: point.name):
        origin = Origin(point.dist.name, point.dist.version) if point.dist else Origin(point.module)
        try:
            offers = ask(point.load(), origin, package_digest(point.module))
        except (Exception, SystemExit) as error:
            found.broken.append(BrokenPlugin(point.name, origin, explain(error)))
            message = f"plugin '{point.name}' of {origin.name} is left out: {explain(error)}"
            warnings.warn(message, UmacWarning, stacklevel=2)
            continue
        warn_of_clashes(offers.entries, found.entries)
        found.entries += offers.entries
        found.scenarios += offers.scenarios
    return found


def ask(plugin: object, origin: Origin, digest: str) -> Offers:
    """Call one plugin's hooks. It has a manager to itself, so that its faults stay its own."""
    manager = pluggy.PluginManager("umac")
    manager.add_hookspecs(hooks)
    manager.register(plugin)
    implemented = [caller.name for caller in manager.get_hookcallers(plugin) or ()]
    for name in implemented:
        if name not in _HOOKS:
            raise InputError(f"there is no hook '{name}': {suggest(name, _HOOKS)}")
    if not implemented:
        raise InputError("it has no function umac_components that is marked @umac.hookimpl")
    components = [checked(each) for result in manager.hook.umac_components() for each in result]
    return Offers(
        entries=[Entry(each.slot, each.name, each.cls, origin, digest) for each in components],
        scenarios=[Path(each) for result in manager.hook.umac_scenarios() for each in result],
    )


def explain(error: BaseException) -> str:
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"


def warn_of_clashes(new: Iterable[Entry], known: Iterable[Entry]) -> None:
    earlier = list(known)
    for entry in new:
        owner = next((each for each in earlier if clash(each, entry)), None)
        earlier.append(entry)
        if owner is not None:
            warnings.warn(
                f"{entry} of {entry.origin.name} takes a name that {owner.origin.name} uses: "
                "neither can be used until one is renamed or removed",
                UmacWarning,
                stacklevel=3,
            )
