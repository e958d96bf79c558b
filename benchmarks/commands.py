"""Whole commands, start-up included, in turn with another installation.

    python benchmarks/commands.py PYTHON

PYTHON is the interpreter of an environment that holds the other release.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

TURNS = 3  # of which the least time counts
SHORT = "run quickstart --frames 20"
WORDS = "run single-user --set decoder.list_sizes=[8] --ebn0 0.5 --workers 1 --store runs.sqlite"


def seconds(python: str, command: str, cold: bool = False) -> float:
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | ({"NUMBA_CACHE_DIR": folder} if cold else {})
        program, started = Path(python).absolute().with_name("umac"), time.perf_counter()
        arguments = [program, *command.split()]
        subprocess.run(arguments, cwd=folder, env=environment, check=True, capture_output=True)
        return time.perf_counter() - started


def words_a_second(python: str, words: int) -> float:
    return words / seconds(python, f"{WORDS} --frames {words}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("python")
    parser.add_argument("--seconds", type=float, default=15, help="to run single-user for")
    given = parser.parse_args()
    both = given.python, sys.executable
    for python in both:
        seconds(python, SHORT)  # fills the cache
    colds = [[seconds(python, SHORT, cold=True) for python in both] for _ in range(TURNS)]
    then, now = map(min, zip(*colds, strict=True))
    print(f"cold short run: {then:.1f} s, now {now:.1f} s, x{then / now:.2f}", flush=True)
    pairs = [
        [seconds(both[1], SHORT + more) for more in ("", " --workers 1")] for _ in range(TURNS)
    ]
    default, one = map(min, zip(*pairs, strict=True))
    print(f"warm short run: {default:.2f} s by default, {one:.2f} s with one worker", flush=True)
    counts = (int(given.seconds * rate) for rate in (4000, 40000))
    then, now = map(words_a_second, both, counts)
    print(f"single-user at list 8: {then:.0f} words a second, now {now:.0f}, x{now / then:.1f}")


if __name__ == "__main__":
    main()
