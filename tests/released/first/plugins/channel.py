"""A channel."""

import numpy as np
from pydantic import Field

import umac_framework as umac


class ImpulsiveChannel:
    """Gaussian noise with rare strong bursts, scaled to a variance of 1."""

    additive = True  # only the sum of the signals matters; fading, say, would set this to False

    class Options(umac.Options):
        burst_rate: float = Field(0.01, ge=0, le=1, description="The share of samples in bursts.")
        burst_db: float = Field(10.0, ge=0, le=40, description="Their power over the others'.")

    def __init__(self, options: Options, context: umac.Context) -> None:
        self._rate, self._gain = options.burst_rate, 10 ** (options.burst_db / 10)

    def transmit(self, signals: umac.Array, rng: np.random.Generator) -> umac.Array:
        uses = signals.shape[1]
        variances = np.where(rng.random(uses) < self._rate, self._gain, 1)
        variances /= 1 + self._rate * (self._gain - 1)
        received: umac.Array = signals.sum(axis=0) + rng.normal(0, np.sqrt(variances))
        return received
