import runpy
from pathlib import Path

import numpy as np
import pytest
from pydantic import Field

import umac_framework as umac
from umac_framework._registry import catalog

SYNTHETIC = runpy.run_path(Path(__file__).with_name("synthetic.py"))


@pytest.fixture
def receiver():
    """Builds a synthetic receiver."""
    return SYNTHETIC["Receiver"]


class Lossy:
    """Is shown the messages, and loses and invents some as its options say."""

    genie = True

    class Options(umac.Options):
        leak: float = Field(0.05, description="The share of users lost at 0 dB.")
        slope: float = Field(2.0, description="The fall of its logarithm in each dB.")
        stalls: float = Field(0.0, description="The share of frames that lose everybody.")
        invented: float = Field(0.0, description="The chance that a user adds a false alarm.")
        codebook_spread: float = Field(0.0, description="That of the leak's logarithm.")

    def __init__(self, options, context):
        self.options, self.context = options, context
        ebn0_db = 10 * np.log10(context.energy / (2 * context.system.bits))
        luck = options.codebook_spread * np.random.default_rng(context.seed).standard_normal()
        self.leak = options.leak * np.exp(luck - options.slope * ebn0_db)

    def encode(self, messages):
        return np.full((len(messages), 1), np.sqrt(self.context.energy))

    def decode(self, received):
        sent = self.context.truth.messages
        rng = np.random.default_rng(received.view(np.uint32))
        if rng.random() < self.options.stalls:
            return sent[:0]
        kept, flipped = rng.random((2, len(sent)))
        return np.vstack([sent[kept >= self.leak], 1 - sent[flipped < self.options.invented]])


@pytest.fixture
def lossy(tmp_path, monkeypatch):
    """Builds a scenario of that scheme, from its options and the metric and target."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(catalog, "_registered", {})
    umac.register("scheme", "lossy", Lossy)
    Path("lossy.toml").write_text(
        "system = {bits = 48, channel_uses = 1}\nsweep = {ka = [50], ebn0_db = [0]}\n"
        'scheme.use = "lossy"\n'
    )

    def build(metric="pupe", target=0.05, arrivals="fixed", **options):
        system = {"system.metric": metric, "system.target": target, "system.arrivals": arrivals}
        changes = {f"scheme.{key}": value for key, value in options.items()}
        return umac.load_scenario("lossy.toml", system | changes)

    return build
