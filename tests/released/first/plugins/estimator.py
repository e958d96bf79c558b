"""An estimator."""

from typing import Any, ClassVar

import numpy as np
from pydantic import Field

import umac_framework as umac


class LoadedEstimator:
    """Filters with R⁻¹a, where R holds the candidates and an adjustable amount of white noise."""

    families: ClassVar[tuple[str, ...]] = ("spreading",)

    class Options(umac.Options):
        loading: float = Field(1.5, gt=0, le=1000, description="The noise variance assumed in R.")

    def __init__(self, options: Options, context: umac.Context) -> None:
        self._loading = options.loading
        self._encoder: Any = context.encoder

    def estimate(self, state: umac.FrameState, candidates: umac.Candidates) -> umac.Estimates:
        outputs, gain = self._filter(state, candidates, candidates.signatures)
        # The output is gain·symbol plus noise. R counts the user itself, so take that share out.
        rest = np.maximum(1 - gain * np.minimum(candidates.activity, 1), 1e-6)
        return umac.Estimates(llrs=2 * outputs / rest[:, None], sinr=gain / rest)

    def review(self, state: umac.FrameState, candidates: umac.Candidates) -> umac.Estimates:
        outputs, gain = self._filter(state, candidates, state.signatures)
        return umac.Estimates(llrs=2 * (outputs + gain[:, None] * state.words), sinr=gain)

    def _filter(
        self, state: umac.FrameState, candidates: umac.Candidates, signatures: umac.Array
    ) -> tuple[umac.Array, umac.Array]:
        users = self._encoder.sequences(candidates.signatures)
        covariance = (users.T * candidates.activity) @ users
        covariance = covariance + self._loading * np.eye(len(covariance))
        sequences = self._encoder.sequences(signatures)
        filters = np.linalg.solve(covariance, sequences.T).T
        return filters @ self._encoder.symbols(state.residual).T, np.vecdot(filters, sequences)
