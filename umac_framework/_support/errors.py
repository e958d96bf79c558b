"""The product's own errors, which the command prints without a traceback."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """A scenario, argument, table or store that cannot be used. The command exits with 2."""


class PluginError(RuntimeError):
    """A component broke its slot's contract. The message names the plugin and the method."""


class UmacWarning(UserWarning):
    """Something is suspect, but the work goes on."""


@contextmanager
def located(place: object) -> Iterator[None]:
    """Start the message of an InputError with the file or key that caused it."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from error.__cause__
