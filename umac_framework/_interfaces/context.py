"""What a component is told when it is built."""

from collections.abc import Mapping
from typing import Any, Protocol

from umac_framework._interfaces.allocation import Allocation
from umac_framework._interfaces.options import System
from umac_framework._interfaces.records import Array
from umac_framework._interfaces.slots import Code, Decoder, Detector, Encoder, Estimator


class Context(Protocol):
    """The operating point, and the parts built so far.

    Parts are built in the order power, encoder (which makes its codes), channel, detector,
    estimator, decoder, receiver. Asking for one that does not exist yet is a `PluginError`.
    """

    @property
    def system(self) -> System:
        """The `[system]` table."""

    @property
    def ka(self) -> int:
        """The number of active users."""

    @property
    def energy(self) -> float:
        """The mean of ‖signal‖² over all messages, 2·bits·Eb/N0. The noise has variance 1."""

    @property
    def seed(self) -> int:
        """For codebooks. It depends on the run's seed and the slot, not on Ka or Eb/N0."""

    @property
    def settings(self) -> Mapping[str, Any]:
        """All resolved options by dotted key, such as `encoder.signature_bits`."""

    @property
    def allocation(self) -> Allocation:
        """The power groups."""

    @property
    def payload_bits(self) -> int:
        """The bits that a word carries. Known to the code and to all parts after the encoder."""

    @property
    def encoder(self) -> Encoder:
        """The encoder itself, with its family's attributes."""

    @property
    def code(self) -> Code:
        """For a decoder: the code to decode."""

    @property
    def detector(self) -> Detector:
        """For a receiver."""

    @property
    def estimator(self) -> Estimator:
        """For a receiver. It has `review` only if the plugin's class does."""

    @property
    def decoder(self) -> Decoder:
        """For a receiver. It takes (C, L) LLRs and hands each row to its group's decoder."""

    def make_code(self, payload_bits: int, **overrides: Any) -> Code:
        """For an encoder: build the scenario's code, with some of its options replaced."""

    def encode_words(self, signatures: Array, payloads: Array) -> Array:
        """For a receiver: the (K, L) int8 words that users would send these payloads in."""

    def check_memory(self, size: int, purpose: str) -> None:
        """Call before allocating `size` bytes. Raises an `InputError` if that is too much."""
