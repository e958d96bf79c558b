"""The cells, column names and numbers of a table, as people type it and spreadsheets save it."""

import csv
import math
import re
import unicodedata
from functools import lru_cache
from pathlib import Path
from typing import Any

from umac_framework._support.errors import InputError
from umac_framework._support.text import brief, plain, read_text

# A comma comes after the marks that a table with decimal commas uses. Two spaces are a gap.
DELIMITERS = (";", "\t", "|", ",", "  ", " ")

_MAX_LINES = 100_000
_MAX_LINE_LENGTH = 10_000
_MISSING = ("", "-", "?", "nan", "na", "n/a", "#n/a", "none", "null")
_NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?")
_UNIT = re.compile(r"[(\[]?(db|%|-|users|ms|ratio|count|)[)\]]?|:?-+:?")


def read_lines(path: Path) -> list[tuple[int, str]]:
    """Return the lines that are neither empty nor comments, with their numbers."""
    lines = plain(unicodedata.normalize("NFKC", read_text(path))).split("\n")
    if len(lines) > _MAX_LINES or any(len(line) > _MAX_LINE_LENGTH for line in lines):
        raise InputError(
            f"{path}: a table has at most {_MAX_LINES} lines of {_MAX_LINE_LENGTH} characters: "
            "check that this is the right file"
        )
    return [
        (number, line)
        for number, line in enumerate(lines, 1)
        if line.strip(' \t,;|"') and not line.lstrip(' "').startswith(("#", "%", "```", "sep="))
    ]


def split(line: str, delimiter: str) -> list[str]:
    if delimiter == "  ":
        line, delimiter = re.sub(" {2,}", "\t", line.strip()), "\t"
    quoting: Any = csv.QUOTE_NONE if line.count('"') % 2 else csv.QUOTE_MINIMAL
    (row,) = csv.reader(
        [line.strip(" ")], delimiter=delimiter, skipinitialspace=True, quoting=quoting
    )
    cells = [cell.strip() for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return cells


@lru_cache(1024)
def column_name(cell: str) -> str:
    """The form in which headers are compared: `$E_b/N_0$ (dB)` is `ebn0`."""
    return re.sub(r"(in)?(db|ms)$", "", re.sub(r"[\W_]", "", cell.casefold()))


def is_missing(cell: str) -> bool:
    return cell.casefold() in _MISSING


def is_unit(cell: str) -> bool:
    """Whether a cell could be part of a row of units, or of Markdown's rule."""
    return bool(_UNIT.fullmatch(cell.casefold()))


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(_bare(cell)))


def parse_number(cell: str) -> float:
    """Read a number with either decimal mark, and perhaps with `dB` or `%` after it."""
    if not is_number(cell) or not math.isfinite(value := float(_bare(cell))):
        raise InputError(f"{brief(cell)} is not a number: correct or delete the row")
    return value / 100 if cell.endswith("%") else value


def parse_count(cell: str, decimal_mark: str | None) -> float:
    """Read a number of users, where `1,000` may be a thousand."""
    if grouped := re.fullmatch(r"([1-9]|10)([.,' ])\d{3}", cell):
        if decimal_mark is None and grouped[2] in ".,":
            raise InputError(f"{brief(cell)} is ambiguous: write it without a separator")
        if grouped[2] != decimal_mark:
            return float(cell.replace(grouped[2], ""))
    return parse_number(cell)


def _bare(cell: str) -> str:
    return re.sub(r" ?(db|%)$", "", cell.casefold()).replace(",", ".")
