"""A power strategy."""

import numpy as np
from pydantic import Field

import umac_framework as umac


class StaircasePower:
    """Equal groups, each a fixed number of dB above the last."""

    class Options(umac.Options):
        groups: int = Field(2, ge=1, le=16, description="The number of groups.")
        step_db: float = Field(1.0, ge=0, le=10, description="The step between groups.")

    def __init__(self, options: Options, context: umac.Context) -> None:
        self._options = options

    def allocate(self, ka: int, mean_power: float) -> umac.Allocation:
        groups = self._options.groups
        levels = 10 ** (self._options.step_db * np.arange(groups) / 10)
        return umac.Allocation(shares=np.full(groups, 1 / groups), levels=levels / levels.mean())
