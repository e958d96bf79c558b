"""What a component is told when it is built."""

from collections.abc import Callable, Mapping
from typing import Any, Protocol

from umac_framework._interfaces.allocation import Allocation
from umac_framework._interfaces.records import Array, Truth
from umac_framework._interfaces.slots import Code, Decoder, Detector, Encoder, Estimator
from umac_framework._interfaces.system import System


class Context(Protocol):
    """The operating point, and the parts built so far.

    Parts are built in the order power, encoder (which makes its codes), channel, detector,
    estimator, decoder, receiver; or power, scheme (which makes its parts), channel.
    Asking for one that does not exist yet is a `PluginError`.
    """

    @property
    def system(self) -> System:
        """The `[system]` table. Its target must not change a frame, as stored keys omit it."""

    @property
    def ka(self) -> int:
        """The number of active users, or their mean under Poisson arrivals."""

    @property
    def energy(self) -> float:
        """The mean of ‖signal‖² for unit noise: bits·Eb/N0 if complex, and twice that if real."""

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

    @property
    def shared(self) -> Any:
        """For a part of a scheme's own family: what the scheme handed to `make_part`."""

    @property
    def truth(self) -> Truth:
        """For a component that sets `genie = True`: what was sent in the frame being decoded."""

    def make_code(self, payload_bits: int, **overrides: Any) -> Any:
        """For an encoder or a scheme: build the scenario's code, with some options replaced.

        An encoder gets the `Code` itself, and a scheme gets it as `umac.make_code` returns it.
        """

    def make_decoder(self, code: Any) -> Any:
        """For a scheme: build the scenario's decoder of a code, as `umac.make_decoder` would."""

    def make_part(
        self, slot: str, shared: Any = None, check: Callable[[Any], object] | None = None
    ) -> Any:
        """For a scheme: build the scenario's detector, estimator or decoder of its own family.

        The part's calls are timed. `check` gets each result, and raises ValueError to blame it.
        """

    def start_round(
        self, residual: Array | None = None, listed: Array | None = None, effort: int = 0
    ) -> None:
        """For a scheme: tell `replay` the residual, and the (D, bits) messages accepted so far."""

    def reveal(self, **draws: Array) -> None:
        """For a channel: show genie-aided components what it drew for this frame."""

    def encode_words(self, signatures: Array, payloads: Array) -> Array:
        """For a receiver: the (K, L) int8 words that users would send these payloads in."""

    def check_memory(self, size: int, purpose: str) -> None:
        """Call before allocating `size` bytes. Raises an `InputError` if that is too much."""
