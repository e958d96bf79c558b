"""Text and settings, made fit to print."""

import json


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
    return json.dumps(value, separators=(",", ":"), default=str)
