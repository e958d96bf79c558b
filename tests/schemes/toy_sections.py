"""A family with sections: a pulse in each for two halves of the message, and one for their hash."""

import itertools
import time
from dataclasses import dataclass

import numpy as np

import umac_framework as umac


@dataclass
class Pulses:
    signatures: np.ndarray


class Layout:
    size = 256

    def pulses(self, numbers):
        hashes = (numbers * 2654435761 >> 13) % self.size
        return np.stack([numbers >> 6, numbers & 63, hashes], axis=1) + self.size * np.arange(3)


class Sections:
    family = "toy-sections"
    parts = ("detector", "decoder")
    Options = umac.Options

    def __init__(self, options, context):
        self.context, self.layout, self.places = context, Layout(), 1 << np.arange(12)
        self.detector = context.make_part("detector", self.layout, self.check_pulses)
        self.decoder = context.make_part("decoder", self.layout)

    def check_pulses(self, found):
        if found.signatures.max(initial=0) >= 3 * self.layout.size:
            raise ValueError("a pulse lies beyond the frame")

    def signatures(self, messages):
        return self.layout.pulses(messages @ self.places)

    def encode(self, messages):
        signals = np.zeros((len(messages), 3 * self.layout.size))
        np.put_along_axis(signals, self.signatures(messages), np.sqrt(self.context.energy / 3), 1)
        return signals

    def decode(self, received):
        numbers = self.decoder.decode(self.detector.detect(received, hint=self.decoder.hint))
        return (numbers[: self.context.ka, None] & self.places) > 0


class Loudest:
    families = ("toy-sections",)
    Options = umac.Options

    def __init__(self, options, context):
        self.context = context

    def detect(self, received, hint):
        hint()
        return Pulses(np.flatnonzero(received > np.sqrt(self.context.energy / 3) / 2))


class Told(Loudest):
    genie = True

    def detect(self, received, hint):
        return Pulses(np.unique(self.context.truth.signatures))


class Parity:
    families = ("toy-sections",)

    class Options(umac.Options):
        pause: float = 0

    def __init__(self, options, context):
        self.layout, self.pause = context.shared, options.pause

    def hint(self):
        time.sleep(self.pause)

    def decode(self, found):
        halves = [found.signatures[found.signatures // 256 == part] % 256 for part in range(2)]
        pairs = [high << 6 | low for high, low in itertools.product(*halves) if max(high, low) < 64]
        numbers = np.array(pairs, int)
        return numbers[np.isin(self.layout.pulses(numbers)[:, 2], found.signatures)]


@umac.hookimpl
def umac_components():
    return [
        umac.Component("scheme", "toy-sections", Sections),
        umac.Component("detector", "energy", Loudest),
        umac.Component("detector", "genie", Told),
        umac.Component("decoder", "parity", Parity),
    ]
