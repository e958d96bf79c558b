"""The checks of `lowest-energy` at other sizes, and of the loads between the published ones."""

import argparse
import json
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

import umac_framework as umac

RESULTS = Path(__file__).resolve().parent
MARGIN_DB = 0.2
MOST_FRAMES = 240
# Bits, channel uses and Ka. The rules were fitted on none of these.
UNTUNED = [
    (32, 5000, 117),
    (32, 36000, 281),
    (40, 16000, 200),
    (48, 4000, 62),
    (60, 24000, 40),
    (72, 9000, 75),
    (84, 40000, 357),
    (96, 6000, 22),
    (112, 20000, 125),
    (128, 10000, 58),
]
# The same, with a guess at the threshold's distance from the bound in dB, and the most frames.
BEYOND = [
    (128, 4000, 23, 1, 400),
    (64, 10000, 195, 1.2, 200),
    (32, 8000, 500, 3.5, 200),
    (128, 12000, 188, 2.3, 200),
    (180, 30000, 83, 0.6, 200),
    (256, 30000, 29, 0.6, 200),
    (256, 20000, 59, 1.5, 200),
    (256, 12000, 94, 3.8, 200),
]
# Each step adds one more genie, and moves power to the last users as stalls get rarer.
# The guesses at the thresholds are for Ka = 300 and 600.
GENIES = {
    "even groups": ({"headroom_db": 1.7}, [2.1, 6.4]),
    "ideal decoder": ({"headroom_db": 2, "ideal_decoder": True}, [2, 5.8]),
    "known signatures": (
        {"headroom_db": 2.4, "ideal_decoder": True, "detector": "genie"},
        [1.8, 5.3],
    ),
}
# Windows, then the power groups. Coupling could at best take the place of some groups.
COUPLINGS = {
    "none": {},
    "slight": {"encoder": {"window": 1, "first_window": 0.7, "last_window": 0.7}},
    "wide windows": {"encoder": {"window": 0.9, "first_window": 0.6, "last_window": 0.2}},
    "three groups": {
        "encoder": {"window": 0.85, "first_window": 0.5, "last_window": 0.1},
        "power.steps": 3,
    },
}
# Bits, channel uses, Ka, and an Eb/N0 near the threshold.
CROWDED = [(100, 30000, 600, 6.6), (128, 12000, 188, 7.8), (32, 8000, 500, 7.8)]
PEAK = "-peak"

Resources = dict[str, Any]


def sized(bits: int, channel_uses: int, ka: int) -> tuple[umac.Scenario, float]:
    """`lowest-energy` for a system, and the random-coding bound there."""
    system = {"system.bits": bits, "system.channel_uses": channel_uses}
    (bound,) = umac.bound(ka, bits=bits, channel_uses=channel_uses)
    return umac.load_scenario("lowest-energy", system), bound.required_ebn0_db


def untuned(resources: Resources) -> Iterator[umac.Point]:
    for bits, channel_uses, ka in UNTUNED:
        scenario, bound_db = sized(bits, channel_uses, ka)
        ebn0_db = np.floor(100 * (bound_db + 1)) / 100
        yield from umac.run(scenario, ka=ka, ebn0_db=ebn0_db, frames=100, **resources)


def beyond(resources: Resources) -> Iterator[umac.Threshold]:
    for bits, channel_uses, ka, gap_db, frames in BEYOND:
        scenario, bound_db = sized(bits, channel_uses, ka)
        start = round(bound_db + gap_db, 1)
        yield from umac.threshold(scenario, ka=ka, start=start, frames=frames, **resources)


def budget(resources: Resources) -> Iterator[umac.Threshold]:
    (probe,) = umac.run("lowest-energy", ka=300, ebn0_db=10, frames=1, workers=1)
    for label, (changes, start) in GENIES.items():
        scenario = umac.load_scenario(
            RESULTS / "budget" / "genies.toml", {"scheme": changes | {"inner": probe.fingerprint}}
        )
        yield from umac.threshold(
            scenario, ka=[300, 600], start=start, frames=160, label=label, **resources
        )


def coupled_groups(resources: Resources) -> Iterator[umac.Point]:
    for bits, channel_uses, ka, ebn0_db in CROWDED:
        scenario, _ = sized(bits, channel_uses, ka)
        for label, changes in COUPLINGS.items():
            variant = scenario.override(changes)
            # Two codebooks of ten frames would give no useful interval.
            keywords = resources | {"frames": 20, "codebook_frames": 1, "label": label}
            yield from umac.run(variant, ka=ka, ebn0_db=ebn0_db, **keywords)


def loads_to_check(scenario: umac.Scenario, published: list[int]) -> list[int]:
    """Every 25 users, and both sides of each change that is no drift of a real number."""
    loads = range(published[0], published[-1] + 1)
    groups = [each.groups for each in umac.allocate(scenario, ka=loads, ebn0_db=5)]
    steps = [
        {key: value for key, value in scenario.settings(ka).items() if not _drifts(value)}
        for ka in loads
    ]
    pairs = zip(loads, pairwise(zip(groups, steps, strict=True)), strict=False)
    sides = {side for ka, (one, other) in pairs if one != other for side in (ka, ka + 1)}
    return sorted({*loads[::25], *sides} - {*published})


def _drifts(value: Any) -> bool:
    return any(map(_drifts, value)) if isinstance(value, list) else isinstance(value, float)


def between(name: str, resources: Resources) -> Iterator[umac.Point]:
    """A point that seems to miss the target after its first frames gets many more."""
    curve = umac.load_results(RESULTS / "thresholds" / f"{name}.json")
    published, thresholds = [each.ka for each in curve], [each.required_ebn0_db for each in curve]
    limit = {"system.power_limit": "peak"} if name.endswith(PEAK) else {}
    scenario = umac.load_scenario(name.removesuffix(PEAK), limit)
    # Up to 150 users there is one power group, so the peak limit changes nothing.
    for ka in loads_to_check(scenario, [ka for ka in published if ka >= 150 or not limit]):
        ebn0_db = np.floor(100 * (np.interp(ka, published, thresholds) + MARGIN_DB)) / 100
        for frames in (20 if ka < 200 else 40), 100, MOST_FRAMES:
            (point,) = umac.run(scenario, ka=ka, ebn0_db=ebn0_db, frames=frames, **resources)
            if point.pupe <= 0.05:
                break
        yield point


def show(records: Iterable[umac.Point | umac.Threshold]) -> None:
    """Print a record on each line, in the form of `--json`."""
    lines = [json.dumps(asdict(record)) for record in records]
    print('{"points": [\n' + ",\n".join(lines) + "\n]}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument(
        "part", choices=["untuned", "beyond", "budget", "coupled-groups", "between"]
    )
    parser.add_argument("scenario", nargs="?", default="lowest-energy")
    parser.add_argument("--workers", type=int)
    parser.add_argument("--store")
    parser.add_argument("--scheduler")
    given = vars(parser.parse_args())
    part, scenario = given.pop("part"), given.pop("scenario")
    resources = given | {"codebook_frames": 10}
    parts = {
        "untuned": untuned,
        "beyond": beyond,
        "budget": budget,
        "coupled-groups": coupled_groups,
    }
    show(between(scenario, resources) if part == "between" else parts[part](resources))


if __name__ == "__main__":
    main()
