"""How busy one `threshold` command keeps many workers, with frames that only sleep.

    python benchmarks/searches.py [--workers N] [--seconds S]

The baseline is a command with one load. The workers are threads, which
share one core to build their links, so short frames understate a real cluster.
"""

import argparse
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from pydantic import Field

import umac_framework as umac

LOADS = range(50, 451, 50)
SCENARIO = """
[system]
bits = 32
channel_uses = 1
[scheme]
use = "sleeper"
"""


class Sleeper:
    """Is shown the messages, and loses some on a waterfall that moves from 0 to 4 dB with Ka."""

    genie = True

    class Options(umac.Options):
        seconds: float = Field(1.0, ge=0, description="The time that a frame sleeps.")

    def __init__(self, options: Options, context: umac.Context) -> None:
        self.seconds, self.context = options.seconds, context
        ebn0_db = 10 * np.log10(context.energy / (2 * context.system.bits))
        self.loss = 0.05 * np.exp(-2 * (ebn0_db - (context.ka - 50) / 100))

    def encode(self, messages: umac.Array) -> umac.Array:
        return np.full((len(messages), 1), np.sqrt(self.context.energy))

    def decode(self, received: umac.Array) -> umac.Array:
        time.sleep(self.seconds)
        sent = np.unique(self.context.truth.messages, axis=0)
        rng = np.random.default_rng(sent[:, -1].tolist())
        return sent[rng.random(len(sent)) >= self.loss]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--workers", type=int, default=64)
    parser.add_argument("--seconds", type=float, default=1.0, help="for a frame")
    options = parser.parse_args()
    umac.register("scheme", "sleeper", Sleeper)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "sleeper.toml")
        path.write_text(SCENARIO, "utf-8")
        scenario = umac.load_scenario(path, {"scheme.seconds": options.seconds})

    for name, loads in (("one load", LOADS[:1]), ("nine loads", LOADS)):
        with ThreadPoolExecutor(options.workers) as executor:
            started = time.perf_counter()
            found = umac.threshold(scenario, ka=loads, executor=executor)
            seconds = time.perf_counter() - started
        frames = sum(each.frames for each in found)
        busy = frames * options.seconds / (seconds * options.workers)
        print(
            f"{name}: {frames} frames in {seconds:.1f} s, {options.workers} workers {busy:.0%} busy"
        )


if __name__ == "__main__":
    main()
