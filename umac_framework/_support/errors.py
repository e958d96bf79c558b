"""The product's own errors, which the command and a notebook show without a long traceback."""

import os
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from umac_framework._support.places import Place, calling_places


class _Explained(Exception):
    places: Sequence[Place] = ()
    """The lines of a plugin that are to blame, the innermost last."""

    def _render_traceback_(self) -> list[str]:
        """What IPython shows: the user's own lines, and the message."""
        if os.environ.get("UMAC_TRACEBACK"):
            return "".join(traceback.format_exception(self)).splitlines()
        places = [*calling_places(self.__traceback__), *self.places[:-1]][-8:]
        lines = [f"{place}: {place.source}" for place in places]
        return [*lines, f"{type(self).__name__}: {self}"]


class InputError(_Explained, ValueError):
    """A scenario, argument, table or store that cannot be used. The command exits with 2."""


class PluginError(_Explained, RuntimeError):
    """A component broke its slot's contract. The message names the plugin, method and line."""

    def __str__(self) -> str:
        if not self.places:
            return super().__str__()
        place = self.places[-1]
        return f"{super().__str__()} ({place})" + (f"\n    {place.source}" if place.source else "")


class UmacWarning(UserWarning):
    """Something is suspect, but the work goes on."""


@contextmanager
def located(place: object) -> Iterator[None]:
    """Start the message of an InputError with the file or key that caused it."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from error.__cause__
