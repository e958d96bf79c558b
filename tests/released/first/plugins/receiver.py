"""A receiver."""

from typing import Any

import numpy as np
from pydantic import Field

import umac_framework as umac


class PlainReceiver:
    """Cancels every word that passes its code's check, until a round finds nothing new."""

    class Options(umac.Options):
        max_rounds: int = Field(20, ge=1, le=1000, description="The most rounds in a frame.")

    def __init__(self, options: Options, context: umac.Context) -> None:
        self._rounds, self._context = options.max_rounds, context
        self._detector, self._estimator = context.detector, context.estimator
        self._decoder = context.decoder

    def receive(self, received: umac.Array) -> tuple[umac.Array, umac.Array]:
        context = self._context
        memory: dict[Any, Any] = {}
        found = np.zeros((0, 1 + context.payload_bits), np.int64)  # rows of signature and payload
        for _ in range(self._rounds):
            words = context.encode_words(found[:, 0], found[:, 1:].astype(np.uint8))
            residual = received - context.encoder.superpose(found[:, 0], words)
            state = umac.FrameState(
                residual=residual.astype(np.float32),
                remaining=context.ka - len(found),
                signatures=found[:, 0],
                words=words,
                searched_groups=len(context.allocation.shares),
                memory=memory,
            )
            new = [row for row in self._decode(state) if not (row == found).all(axis=1).any()]
            found = np.vstack([found, *new])[: context.ka]
            if not new or len(found) == context.ka:
                break
        return found[:, 0], found[:, 1:]

    def _decode(self, state: umac.FrameState) -> umac.Array:
        candidates = self._detector.detect(state)
        llrs = self._estimator.estimate(state, candidates).llrs
        decisions = self._decoder.decode(llrs, candidates.signatures, 0)
        return np.column_stack([candidates.signatures, decisions.payloads])[decisions.passed]
