"""Messages to signals, through a checked encoder and its codes."""

from collections.abc import Iterator, Sequence

import numpy as np

from umac_framework._assembly.builder import Builder
from umac_framework._assembly.coding import GuardedCode
from umac_framework._assembly.contract import Contract
from umac_framework._assembly.guard import Check
from umac_framework._interfaces.records import Array
from umac_framework._interfaces.system import sample_kinds
from umac_framework.blocks import join_messages, split_messages

_MOST_SIGNATURE_BITS = 32


class Transmitter:
    def __init__(self, builder: Builder, group_count: int) -> None:
        plan, system = builder.plan, builder.plan.system
        built = builder.contract("encoder", "__init__")
        checks: dict[str, Check] = {"superpose": self._signal, "signal_energies": _energies}
        self._encoder = encoder = builder.make_part("encoder", None, checks)
        # A subclass that changes the signals must state their energies anew.
        self._states_energies = built.entry.keeps_up("signal_energies", "superpose")
        self.channel_uses = built.whole(encoder, "channel_uses", 1, system.channel_uses)
        most = min(system.bits - 1, _MOST_SIGNATURE_BITS)
        self.signature_bits = built.whole(encoder, "signature_bits", 0, most)
        self.payload_bits = system.bits - self.signature_bits
        self.delays = 1
        """Past `split`, a signature's number is the message's times this, plus its delay."""
        if hasattr(encoder, "searched_delays"):
            self.delays = built.whole(encoder, "searched_delays", 1, system.channel_uses)
        self.signature_count = self.delays << self.signature_bits
        groups = getattr(encoder, "groups", None)
        self.groups = built.indices("groups", groups, (self.signature_count,), group_count)

        codes = getattr(encoder, "codes", None)
        if not isinstance(codes, Sequence) or len(codes) != group_count:
            raise built.breach(f"must set codes to a list of {group_count}, one for each group")
        coder = plan.parts.get("code", plan.parts["encoder"]).entry
        distinct = {id(code): code for code in codes}
        self.codes = [GuardedCode(coder, code, self.payload_bits) for code in distinct.values()]
        """The distinct codes."""
        self._code_of_group = np.array([list(distinct).index(id(code)) for code in codes])
        self.word_length = max(code.length for code in self.codes)
        self._kinds = sample_kinds(system)
        for payload_bits, _ in builder.codes:
            if payload_bits != self.payload_bits:
                raise built.breach(
                    f"made a code for {payload_bits} bits, but its signature leaves a payload of "
                    f"{self.payload_bits}"
                )

    def split(self, messages: Array) -> tuple[Array, Array]:
        """Return the signatures and the payloads of (K, bits) messages."""
        signatures, payloads = split_messages(messages, self.signature_bits)
        return signatures * self.delays, payloads

    def join(self, signatures: Array, payloads: Array) -> Array:
        return join_messages(signatures // self.delays, payloads, self.signature_bits)

    def on_time(self, signatures: Array) -> Array:
        """The signatures as they were sent, without their delays."""
        return signatures if self.delays == 1 else signatures - signatures % self.delays

    def signatures_and_words(self, messages: Array) -> tuple[Array, Array]:
        signatures, payloads = self.split(messages)
        return signatures, self.words(signatures, payloads)

    def rows_by_code(self, signatures: Array) -> Iterator[tuple[int, Array | slice]]:
        """Yield the index of each code in use, and the rows that use it."""
        if len(self.codes) > 1:
            indices = self._code_of_group[self.groups[signatures]]
            yield from ((int(i), np.flatnonzero(indices == i)) for i in np.unique(indices))
        elif len(signatures):
            yield 0, slice(None)

    def words(self, signatures: Array, payloads: Array) -> Array:
        words = np.zeros((len(signatures), self.word_length), np.int8)
        for index, rows in self.rows_by_code(signatures):
            code = self.codes[index]
            words[rows, : code.length] = code.words(payloads[rows], signatures[rows] // self.delays)
        return words

    def superpose(self, signatures: Array, words: Array) -> Array:
        signal: Array = self._encoder.superpose(signatures, words)
        return signal

    def stated_energies(self, signatures: Array, words: Array) -> Array | None:
        if not (self._states_energies and len(signatures)):
            return None
        return np.asarray(self._encoder.signal_energies(signatures, words))

    def _signal(self, contract: Contract, result: object, *_: Array) -> Array:
        return contract.finite("a signal", result, (self.channel_uses,), kinds=self._kinds)


def _energies(contract: Contract, result: object, signatures: Array, words: Array) -> Array:
    return contract.finite("energies", result, signatures.shape, signed=False)


def identities(signatures: Array, words: Array) -> Array:
    """A row of bytes for each cancelled codeword, since a round's state holds no payloads."""
    heads = np.ascontiguousarray(signatures, np.int64).view(np.uint8).reshape(-1, 8)
    if not len(heads):
        return heads
    return np.concatenate([heads, words], axis=1, dtype=np.uint8, casting="unsafe")
