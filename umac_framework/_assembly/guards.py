"""The detector, estimator and decoder as a receiver gets them: checked, timed and traced."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from umac_framework._assembly.contract import Contract
from umac_framework._assembly.trace import Round, current_trace
from umac_framework._assembly.transmitter import Transmitter
from umac_framework._interfaces.records import Array, Candidates, Decisions, Estimates, FrameState
from umac_framework._interfaces.slots import Decoder
from umac_framework._registry import Entry

_HIGHEST_EFFORT = 1000


class _Guard:
    def __init__(self, entry: Entry, component: Any, transmitter: Transmitter) -> None:
        self._entry, self._component, self._transmitter = entry, component, transmitter

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(self._component, name)


class GuardedDetector(_Guard):
    def detect(self, state: FrameState) -> Candidates:
        contract, transmitter = Contract(self._entry, "detect"), self._transmitter
        found = contract.record(contract.timed(self._component.detect, state), Candidates)
        count = transmitter.signature_count
        signatures = contract.indices("signatures", found.signatures, (None,), count)
        if len(np.unique(signatures)) < len(signatures):
            raise contract.breach("gave the same signature twice")
        if (transmitter.groups[signatures] >= state.searched_groups).any():
            raise contract.breach("gave signatures from groups beyond state.searched_groups")
        contract.finite("activity", found.activity, signatures.shape, signed=False)
        if found.background is not None:
            contract.finite("background", found.background, np.shape(found.background))
        if not len(signatures):  # an empty array may be of any type
            found = replace(found, signatures=signatures)
        if trace := current_trace.get():
            power = float(state.residual @ state.residual) / len(state.residual)
            cancelled = state.signatures.copy(), state.words.copy()
            trace.rounds.append(
                Round(signatures, *cancelled, power, state.effort, state.searched_groups)
            )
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

    def __init__(self, entry: Entry, decoders: Sequence[Decoder], transmitter: Transmitter) -> None:
        super().__init__(entry, decoders[0], transmitter)
        self._decoders = decoders
        built = Contract(entry, "__init__")
        self._efforts = [built.whole(each, "max_effort", 0, _HIGHEST_EFFORT) for each in decoders]
        self.max_effort = max(self._efforts)

    def decode(self, llrs: Array, signatures: Array, effort: int) -> Decisions:
        contract, transmitter = Contract(self._entry, "decode"), self._transmitter
        payloads = np.zeros((len(signatures), transmitter.payload_bits), np.uint8)
        passed = np.zeros(len(signatures), bool)
        for index, rows in transmitter.rows_by_code(signatures):
            own = np.ascontiguousarray(llrs[rows, : transmitter.codes[index].length])
            decode, capped = self._decoders[index].decode, min(effort, self._efforts[index])
            result = contract.timed(decode, own, signatures[rows], capped)
            decisions = contract.record(result, Decisions)
            shape = len(own), transmitter.payload_bits
            payloads[rows] = contract.bits("payloads", decisions.payloads, shape)
            passed[rows] = contract.array("passed", decisions.passed, (len(own),), "b")
        return Decisions(payloads=payloads, passed=passed)
