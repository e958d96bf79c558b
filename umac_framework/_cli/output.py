"""Printing. Users' text is never read as markup or as control codes."""

import json
import shutil
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from contextvars import ContextVar
from dataclasses import asdict
from typing import Any, TextIO

from umac_framework._support.terminal import printable

_json_stream: ContextVar[TextIO] = ContextVar("json_stream")


def say(text: str = "") -> None:
    _write(printable(text), sys.stdout)


def complain(text: str) -> None:
    _write(printable(text), sys.stderr)


@contextmanager
def reserved_for_json() -> Iterator[None]:
    """Keep standard output for `print_json`. What plugins print goes to standard error."""
    token = _json_stream.set(sys.stdout)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        _json_stream.reset(token)


def print_json(content: Any) -> None:
    """Print one object, which may hold dataclasses."""
    text = json.dumps(content, indent=2, default=asdict, allow_nan=False)
    print(text, file=_json_stream.get(), flush=True)


def print_table(
    headers: Sequence[str], rows: Iterable[Sequence[object]], title: str | None = None
) -> None:
    """Print a table with its numbers aligned right. Only prose is wrapped, and nothing is cut."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    cells = [["-" if cell is None else printable(str(cell)) for cell in row] for row in rows]
    headers = [printable(header) for header in headers]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    least = 0
    for header, *column in zip(headers, *cells, strict=True):
        numeric = all(cell.lstrip("+-")[:1] in "0123456789?" for cell in column)
        longest = max(len(text) for text in [*header.split("\n"), *column])
        prose = not numeric and longest > 40
        justify: Any = "right" if numeric else "left"
        table.add_column(Text(header), justify=justify, no_wrap=not prose, overflow="fold")
        least += (40 if prose else longest) + 2
    for row in cells:
        table.add_row(*map(Text, row))
    width = max(shutil.get_terminal_size((120, 24)).columns, least)
    console = Console(width=width, highlight=False, emoji=False)
    with console.capture() as captured:
        console.print(table)
    if title:
        say(title)
    _write("\n".join(line.rstrip() for line in captured.get().splitlines()), sys.stdout)


def _write(text: str, stream: TextIO) -> None:
    encoding = stream.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)
