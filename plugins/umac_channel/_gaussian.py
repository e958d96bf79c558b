"""The channel y = Σ x + z, with z ~ N(0, I)."""

import numpy as np

import umac_framework as umac


class GaussianChannel:
    """Adds the users' signals and real white Gaussian noise of variance 1."""

    additive = True

    class Options(umac.Options):
        pass

    def __init__(self, options: Options, context: umac.Context) -> None:
        pass

    def transmit(self, signals: umac.Array, rng: np.random.Generator) -> umac.Array:
        received: umac.Array = signals.sum(axis=0) + rng.standard_normal(signals.shape[1])
        return received
