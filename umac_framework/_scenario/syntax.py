"""TOML, in files and in overrides."""

import re
import tomllib
from contextlib import suppress
from pathlib import Path
from typing import Any

from umac_framework._support.errors import InputError
from umac_framework._support.text import brief, plain, read_text


def parse_file(path: Path) -> dict[str, Any]:
    text = read_text(path)
    with suppress(ValueError, RecursionError):
        return tomllib.loads(text)
    try:
        return tomllib.loads(plain(text))
    except RecursionError:
        raise InputError(f"{path} is not valid TOML: its values nest too deeply") from None
    except ValueError as error:
        raise InputError(f"{path} is not valid TOML: {error}{_advice(text, error)}") from None


def _advice(text: str, error: ValueError) -> str:
    place = re.search(r"at line (\d+)", str(error))
    if not place:
        return ""
    line = text.split("\n")[int(place[1]) - 1].strip()
    if re.search(r"=\s*\S?\d+,\s*\d", line):
        return f". {brief(line)} is ambiguous: write 1.5 for a decimal and [1, 5] for a list"
    if re.search(r"=\s*[A-Za-z]", line):
        return f". In {brief(line)}, text needs quotes, and true and false are in lower case"
    return f". Correct {brief(line)}"


def parse_override(text: str) -> tuple[str, Any]:
    """Split `table.key=value`. The value is TOML, with quotes and list brackets optional."""
    key, equals, value = (part.strip() for part in text.partition("="))
    if not (key and equals and value):
        raise InputError(f"{brief(text)} is not KEY=VALUE, such as detector.use=energy")
    for spelling in (value, plain(value), f"[{plain(value)}]"):
        with suppress(ValueError, RecursionError):
            return key, tomllib.loads(f"value = {spelling}")["value"]
    return key, value
