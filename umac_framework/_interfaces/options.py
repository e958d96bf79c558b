"""Typed options, from which come validation, `umac plugins NAME` and the reference."""

from pydantic import BaseModel, ConfigDict


class Options(BaseModel):
    """Base of a component's nested `Options` class.

    A field of type `pathlib.Path` is resolved against the scenario file that sets it, and the
    contents of that file become part of the key of stored results.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)
