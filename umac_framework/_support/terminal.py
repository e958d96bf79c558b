"""Text and settings, made fit to print."""

import json
import re
from collections.abc import Mapping


def printable(text: str) -> str:
    """Spell out control characters other than the line break, so that they stay text."""
    return "".join(
        character if character.isprintable() or character == "\n" else ascii(character)[1:-1]
        for character in text
    )


def shown(value: object) -> str:
    """Write a setting as `--set` reads it."""
    if value is None or isinstance(value, str):
        return "none" if value is None else value
    return _inline(value)


def _inline(value: object) -> str:
    if isinstance(value, Mapping):
        entries = (f"{_key(str(key))}={_inline(each)}" for key, each in value.items())
        return "{" + ",".join(entries) + "}"
    return json.dumps(value, separators=(",", ":"), default=str)


def _key(text: str) -> str:
    return text if re.fullmatch(r"[A-Za-z0-9_-]+", text) else json.dumps(text)
