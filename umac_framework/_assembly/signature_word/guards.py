"""The detector, estimator and decoder as a receiver gets them: checked, timed and traced."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from umac_framework._assembly.coding import CheckedDecoder
from umac_framework._assembly.contract import Contract
from umac_framework._assembly.parts import Guard
from umac_framework._assembly.signature_word.transmitter import Transmitter
from umac_framework._assembly.trace import current_trace
from umac_framework._interfaces.records import Array, Candidates, Decisions, Estimates, FrameState
from umac_framework._registry import Entry


def identities(signatures: Array, words: Array) -> Array:
    """A row of bytes for each cancelled word, since a round's state holds no payloads."""
    heads = np.ascontiguousarray(signatures, np.int64).view(np.uint8).reshape(-1, 8)
    if not len(heads):
        return heads
    return np.concatenate([heads, words], axis=1, dtype=np.uint8, casting="unsafe")


class _Guard(Guard):
    def __init__(self, entry: Entry, component: Any, transmitter: Transmitter) -> None:
        super().__init__(entry, component)
        self._transmitter = transmitter


class GuardedDetector(_Guard):
    def detect(self, state: FrameState) -> Candidates:
        contract, transmitter = Contract(self._entry, "detect"), self._transmitter
        found = contract.record(contract.timed(self._component.detect, state), Candidates)
        count = transmitter.signature_count
        signatures = contract.indices("signatures", found.signatures, (None,), count)
        if len(set(signatures.tolist())) < len(signatures):
            raise contract.breach("gave the same signature twice")
        if (transmitter.groups[signatures] >= state.searched_groups).any():
            raise contract.breach("gave signatures from groups beyond state.searched_groups")
        contract.finite("activity", found.activity, signatures.shape, signed=False)
        if found.background is not None:
            contract.finite("background", found.background, np.shape(found.background))
        if signatures is not found.signatures:  # they came empty, or as narrower integers
            found = replace(found, signatures=signatures)
        if trace := current_trace.get():
            cancelled = identities(state.signatures, state.words)
            trace.start_round(state.residual, cancelled, state.effort, state.searched_groups)
            trace.detected(signatures)
        return found


class GuardedEstimator(_Guard):
    def __init__(self, entry: Entry, component: Any, transmitter: Transmitter) -> None:
        super().__init__(entry, component, transmitter)
        self.estimate = partial(self._ask, "estimate")
        if hasattr(component, "review"):
            self.review = partial(self._ask, "review")

    def _ask(self, method: str, state: FrameState, candidates: Candidates) -> Estimates:
        contract = Contract(self._entry, method)
        result = contract.timed(getattr(self._component, method), state, candidates)
        estimates = contract.record(result, Estimates)
        rows = len(state.signatures if method == "review" else candidates.signatures)
        llrs = contract.array("llrs", estimates.llrs, (rows, self._transmitter.word_length))
        if rows and np.isnan(llrs.min()):  # an infinite LLR is a sure symbol
            raise contract.breach("gave llrs with NaN")
        contract.finite("sinr", estimates.sinr, (rows,), signed=False)
        return estimates


class DecoderRouter(_Guard):
    """Hands each row to the decoder of its group's code."""

    def __init__(
        self, entry: Entry, decoders: Sequence[CheckedDecoder], transmitter: Transmitter
    ) -> None:
        super().__init__(entry, decoders[0], transmitter)
        self._decoders = decoders
        self.max_effort = max(each.max_effort for each in decoders)

    def decode(self, llrs: Array, signatures: Array, effort: int) -> Decisions:
        transmitter = self._transmitter
        payloads = np.zeros((len(signatures), transmitter.payload_bits), np.uint8)
        passed, soft = np.zeros(len(signatures), bool), None
        for index, rows in transmitter.rows_by_code(signatures):
            own = np.s_[rows, : transmitter.codes[index].length]
            decisions = self._decoders[index].decisions(llrs[own], signatures[rows], effort)
            payloads[rows], passed[rows] = decisions.payloads, decisions.passed
            if decisions.llrs is not None:
                soft = np.zeros(llrs.shape, np.float32) if soft is None else soft
                soft[own] = decisions.llrs
        return Decisions(payloads=payloads, passed=passed, llrs=soft)
