"""Printing. Users' text is never read as markup or as control codes."""

import json
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from contextvars import ContextVar
from dataclasses import asdict
from typing import Any, TextIO

from umac_framework._support.table import Table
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
    say(Table.of(headers, rows, title or "").text())


def _write(text: str, stream: TextIO) -> None:
    encoding = stream.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)
