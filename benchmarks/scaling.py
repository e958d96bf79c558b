"""How time and memory grow with the workers, the frames and the codebook, and start-up times.

    python benchmarks/scaling.py [--scenario NAME] [--ka N] [--ebn0 DB] [--frames N]

Each figure comes from a process of its own and stands beside its baseline from the same run.
"""

import argparse
import json
import os
import subprocess
import sys
import time
from typing import NamedTuple

import umac_framework as umac

UMAC = [sys.executable, "-c", "from umac_framework._cli import main; main()"]
RSS_UNIT = 1 if sys.platform == "darwin" else 1024


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    output: bytes

    @property
    def frame_seconds(self) -> float:
        (point,) = json.loads(self.output)["points"]
        return point["seconds"] / point["frames"]


def cost(*arguments: object) -> Cost:
    started = time.perf_counter()
    line = [*UMAC, *map(str, arguments)]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        output, complaints = process.stdout.read(), process.stderr.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(complaints.decode())
    return Cost(time.perf_counter() - started, usage.ru_maxrss * RSS_UNIT / 2**20, output)


def report(name: str, unit: str, before: float, after: float) -> None:
    print(f"{name:<44}{before:>9.4g} ->{after:>9.4g} {unit:<3} x{after / before:.2f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--scenario", default="random-spreading")
    parser.add_argument("--ka", type=int, default=100)
    parser.add_argument("--ebn0", type=float, default=1.0)
    parser.add_argument("--frames", type=int, default=60, help="long runs have 10 times as many")
    options = parser.parse_args()
    few, many = options.frames, 10 * options.frames
    bits = umac.load_scenario(options.scenario).settings(options.ka)["encoder.signature_bits"]

    def run(frames: int, workers: int, *more: str) -> Cost:
        point = (options.scenario, "--ka", options.ka, "--ebn0", options.ebn0)
        return cost("run", *point, "--frames", frames, "--workers", workers, "--json", *more)

    run(1, 1)  # fills the cache of compiled code
    print(f"{options.scenario}, Ka {options.ka}, {options.ebn0} dB")
    print(f"umac --help: {min(cost('--help').seconds for _ in range(3)):.2f} s")
    print(f"a run of one frame: {run(1, 1).seconds:.2f} s", flush=True)

    short, long = run(few, 1), run(many, 1)
    report(f"{few} -> {many} frames: time", "s", short.seconds, long.seconds)
    report(f"{few} -> {many} frames: peak memory", "MB", short.megabytes, long.megabytes)

    large = run(few, 1, "--set", f"encoder.signature_bits={bits + 3}")
    codebooks = f"2^{bits} -> 2^{bits + 3} signatures"
    report(f"{codebooks}: time of a frame", "s", short.frame_seconds, large.frame_seconds)
    report(f"{codebooks}: peak memory", "MB", short.megabytes, large.megabytes)

    short_pair, long_pair = run(few, 2), run(many, 2)
    report(
        "1 -> 2 workers: frames with start-up", "/s", many / long.seconds, many / long_pair.seconds
    )
    # The difference of two runs leaves out the start-up.
    alone, paired = long.seconds - short.seconds, long_pair.seconds - short_pair.seconds
    if min(alone, paired) < short.seconds / 2:
        print("These runs are too short to tell the frames from the start-up: raise --frames.")
        return
    report("1 -> 2 workers: frames", "/s", (many - few) / alone, (many - few) / paired)


if __name__ == "__main__":
    main()
