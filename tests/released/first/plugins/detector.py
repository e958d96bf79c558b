"""A detector."""

from typing import Any, ClassVar

import numpy as np
from pydantic import Field

import umac_framework as umac


class WhiteningDetector:
    """Ranks each sequence a by its Capon power 1 / aᵀR⁻¹a, where R is the sample covariance."""

    families: ClassVar[tuple[str, ...]] = ("spreading",)

    class Options(umac.Options):
        extra_candidates: int = Field(
            10, ge=0, le=10000, description="Candidates beyond the users that remain."
        )
        loading: float = Field(4.0, gt=0, le=1000, description="Added to the diagonal of R.")

    def __init__(self, options: Options, context: umac.Context) -> None:
        self._options = options
        self._encoder: Any = context.encoder

    def detect(self, state: umac.FrameState) -> umac.Candidates:
        symbols = self._encoder.symbols(state.residual)  # (word_length, spreading_length)
        covariance = symbols.T @ symbols / len(symbols)
        covariance += self._options.loading * np.eye(len(covariance))
        scores = 1 / self._encoder.quadratic_forms(np.linalg.inv(covariance))
        searched = np.flatnonzero(self._encoder.groups < state.searched_groups)
        count = state.remaining + self._options.extra_candidates
        best = searched[np.argsort(-scores[searched])[:count]]
        return umac.Candidates(signatures=best, activity=np.ones(len(best), np.float32))
