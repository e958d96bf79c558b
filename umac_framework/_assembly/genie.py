"""The only way from the senders to a receiver that does not lead through the channel."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

from umac_framework._interfaces.records import Array, Truth

Value = TypeVar("Value")

current_truth: ContextVar[Truth | None] = ContextVar("current_truth", default=None)
"""Set while a genie-aided link decodes."""
channel_draws: ContextVar[dict[str, Array] | None] = ContextVar("channel_draws", default=None)
"""Collects what the channel reveals while it transmits."""


@contextmanager
def holding(variable: ContextVar[Value], value: Value) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)
