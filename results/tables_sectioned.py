"""The tables of docs/sectioned.md."""

from tables import Rows, number, published, rate, records

# The loads at which each scenario is checked.
POINTS = {"ccs": [25, 100, 200], "sparc": [50, 200, 300], "ccs-amp": [25, 50, 100, 150]}
# Each scenario's comparisons, and the setting that each varies.
PARTS = {
    "ccs": {"lists": "scheme.shorter_lists", "detectors": "detector.use"},
    "ccs-amp": {"detectors": "detector.use", "decoders": "decoder.use"},
}


def sectioned_points() -> Rows:
    yield ["Scenario", "Ka", "Published (dB)", "Simulated at (dB)", "PUPE", "Frames"]
    for name, loads in POINTS.items():
        for ka in loads:
            (point,) = records(f"points/{name}-{ka}")
            levels = number(published(name)[ka]), number(point["ebn0_db"])
            yield [f"`{name}`", ka, *levels, rate(point), point["frames"]]


def sectioned_parts() -> Rows:
    yield ["Scenario", "Eb/N0 (dB)", "Change", "PUPE", "Frames"]
    for name, comparisons in PARTS.items():
        changes = {}
        for stem, key in comparisons.items():
            bundled, *others = records(f"sectioned/{name}-{stem}")
            changes["None"] = bundled
            changes |= {f"`{key}={each['settings'][key]}`".lower(): each for each in others}
        for change, point in changes.items():
            yield [f"`{name}`", number(point["ebn0_db"]), change, rate(point), point["frames"]]


TABLES = {table.__name__: table for table in (sectioned_points, sectioned_parts)}
