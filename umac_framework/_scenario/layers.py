"""Files and overrides, laid over one another. Each setting remembers where it was made."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from umac_framework._registry import SLOTS, LocalFile, installed
from umac_framework._scenario.schedule import KINDS, Schedule, scheduled
from umac_framework._scenario.syntax import parse_file
from umac_framework._support.errors import InputError, located
from umac_framework._support.text import brief, canonical, read_text, suggest

TABLES = ("system", "sweep", *SLOTS)
_TOP_KEYS = ("description", "extends", "plugins")
_DEEPEST_CHAIN = 32


@dataclass(frozen=True)
class Setting:
    value: Any
    place: str
    """The file and the key, for messages."""
    folder: Path
    """What a relative path starts from."""
    meant_for: tuple[str, ...] = ()
    """The components that its table used when it was set."""

    def at(self, ka: int, whole: bool = False) -> Any:
        return self.value.at(ka, whole) if isinstance(self.value, Schedule) else self.value

    @property
    def choices(self) -> tuple[Any, ...]:
        return self.value.values if isinstance(self.value, Schedule) else (self.value,)


def _defaults() -> dict[str, dict[str, Setting]]:
    return {"channel": {"use": Setting("gaussian", "the default channel", Path())}}


@dataclass(frozen=True)
class Layers:
    tables: Mapping[str, Mapping[str, Setting]] = field(default_factory=_defaults)
    files: tuple[LocalFile, ...] = ()
    description: str = ""

    def under(self, document: Mapping[str, Any], source: str, folder: Path) -> "Layers":
        """Return these layers with one more on top."""
        tables, files, description = dict(self.tables), self.files, self.description
        for name, content in _by_canonical_key(document, source).items():
            if name in TABLES:
                tables[name] = _merge(tables.get(name, {}), content, f"{source}: {name}", folder)
                continue
            with located(source):
                if name == "description":
                    description = _text(name, content)
                elif name == "plugins":
                    files = tuple(dict.fromkeys([*files, *_local_files(content, folder)]))
                elif name == "extends":
                    raise InputError("extends cannot be overridden: name the other scenario")
                else:
                    hint = suggest(name, (*TABLES, *_TOP_KEYS))
                    raise InputError(f"there is no table or top-level key {brief(name)}: {hint}")
        return Layers(tables, files, description)

    def overridden(self, overrides: Mapping[str, Any]) -> "Layers":
        document: dict[str, Any] = {}
        for dotted, value in overrides.items():
            table, dot, key = str(dotted).partition(".")
            table = canonical(table)
            if not dot:
                document[table] = dict(value) if isinstance(value, Mapping) else value
            elif isinstance(document.setdefault(table, {}), dict):
                document[table][canonical(key)] = value
        return self.under(document, "override", Path.cwd())


def locate(name: str | os.PathLike[str], folder: Path) -> Path:
    """Find a scenario by its path, or else by the name under which it is bundled."""
    path = folder / os.path.expanduser(name)
    if os.path.isfile(path):
        return path
    known = installed().scenarios
    wanted = canonical(str(name)).removesuffix(".toml")
    matches = [each for each in known if canonical(each.stem) == wanted]
    if len(matches) > 1:
        paths = " and ".join(map(str, matches))
        raise InputError(f"scenario '{name}' is both {paths}: give the path of one")
    if matches:
        return matches[0]
    if os.path.isfile(f"{path}.toml"):
        return Path(f"{path}.toml")
    nearby = [each.name for each in folder.glob("*.toml") if each.name != "pyproject.toml"]
    hint = suggest(str(name), [*nearby, *(each.stem for each in known)])
    raise InputError(f"there is no scenario or file {brief(str(name))}: {hint}")


def read_layers(path: Path, children: tuple[Path, ...] = ()) -> Layers:
    """Read a file on top of those that it extends."""
    chain = (*children, path.resolve())
    if chain[-1] in children:
        circle = " → ".join(each.name for each in chain)
        raise InputError(f"{path} extends itself ({circle}): remove an extends, or rename the file")
    if len(chain) > _DEEPEST_CHAIN:
        raise InputError(f"{path}: extends is nested beyond the limit of {_DEEPEST_CHAIN} files")
    document = _by_canonical_key(parse_file(path), str(path))
    base = Layers()
    if "extends" in document:
        with located(f"{path}: extends"):
            parent = locate(_text("it", document.pop("extends")), path.parent)
        base = replace(read_layers(parent, chain), description="")
    return base.under(document, str(path), path.absolute().parent)


def _merge(
    below: Mapping[str, Setting], content: Any, place: str, folder: Path
) -> dict[str, Setting]:
    if not isinstance(content, Mapping):
        raise InputError(f"{place} is a table: set one of its keys, such as use, not the table")
    new = {}
    for key, value in _by_canonical_key(content, place).items():
        with located(f"{place}.{key}"):
            if key.partition(".")[2].startswith(KINDS):
                raise InputError("set the whole option, as in { from_ka = { 1 = 14, 200 = 15 } }")
            new[key] = Setting(scheduled(value), f"{place}.{key}", folder)
    use = new.get("use", below.get("use"))
    meant_for = tuple(map(str, use.choices)) if use else ()
    return {**below, **{key: replace(each, meant_for=meant_for) for key, each in new.items()}}


def _by_canonical_key(table: Mapping[str, Any], place: str) -> dict[str, Any]:
    result: dict[str, Any] = {}
    for written, value in table.items():
        key = canonical(str(written))
        if key in result:
            raise InputError(f"{place}: {brief(key)} is set twice, in two spellings: remove one")
        result[key] = value
    return result


def _text(subject: str, value: Any) -> str:
    if not isinstance(value, str):
        raise InputError(f"{subject} must be text in quotes, not {brief(value)}")
    return value


def _local_files(names: Any, folder: Path) -> Iterator[LocalFile]:
    for name in names if isinstance(names, list | tuple) else [names]:
        text = _text("each of plugins", str(name) if isinstance(name, Path) else name)
        path = Path(os.path.normpath(folder / os.path.expanduser(text)))
        with located("plugins"):
            yield LocalFile(path, read_text(path))
