"""Typed options, from which come validation, `umac plugins NAME` and the reference."""

from pydantic import BaseModel, ConfigDict, Field


class Options(BaseModel):
    """Base of a component's nested `Options` class.

    A field of type `pathlib.Path` is resolved against the scenario file that sets it, and the
    contents of that file become part of the key of stored results.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class System(Options):
    """The `[system]` table: what all schemes in a comparison share."""

    bits: int = Field(100, ge=1, le=4096, description="Bits in a message.")
    channel_uses: int = Field(30000, ge=1, le=10**7, description="Real channel uses in a frame.")
    target_pupe: float = Field(0.05, gt=0, lt=1, description="The PUPE that thresholds aim for.")


def signal_energy(bits: int, ebn0_db: float) -> float:
    """The mean of ‖signal‖², for real noise of variance 1."""
    return 2 * bits * 10 ** (ebn0_db / 10)
