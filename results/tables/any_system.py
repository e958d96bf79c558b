"""The tables of what any_system.py simulates."""

import umac_framework as umac
from results.cells import LOADS, Record, Rows, curve, number, rate, records, threshold

CHECKED = {
    "lowest-energy": "`lowest-energy`",
    "lowest-energy-peak": "`lowest-energy`, peak limit",
    **{name: f"`{name}`" for name in ("bayesian-spreading", "odma", "power-diversity")},
}
RULES = {
    "code.length": "Code length",
    "encoder.signature_bits": "Signature bits",
    "power.steps": "Power groups, at most",
    "power.headroom_db": "Headroom (dB)",
}


def _system(point: Record) -> tuple[list[object], float]:
    """The cells that name a point's system, and the bound there."""
    bits, uses = (point["settings"][f"system.{key}"] for key in ("bits", "channel_uses"))
    (bound,) = umac.bound(point["ka"], bits=bits, channel_uses=uses)
    cells = [bits, uses, point["ka"], number(point["ka"] * bits / uses)]
    return [*cells, number(bound.required_ebn0_db)], bound.required_ebn0_db


def rules_at_work() -> Rows:
    scenario = umac.load_scenario("lowest-energy")
    yield ["Ka", *LOADS]
    for key, title in RULES.items():
        yield [title, *(round(scenario.settings(ka)[key], 1) for ka in LOADS)]


def untuned_systems() -> Rows:
    yield ["Bits", "Uses", "Ka", "η", "Bound (dB)", "Eb/N0 (dB)", "PUPE", "Frames"]
    for point in records("lowest-energy/untuned"):
        yield [*_system(point)[0], number(point["ebn0_db"]), rate(point), point["frames"]]


def harder_systems() -> Rows:
    yield ["Bits", "Uses", "Ka", "η", "Bound (dB)", "Threshold (dB), frames", "Gap (dB)"]
    for point in records("lowest-energy/beyond"):
        cells, bound_db = _system(point)
        found = point["required_ebn0_db"]
        yield [*cells, threshold(point), "" if found is None else number(found - bound_db)]


def energy_budget() -> Rows:
    loads, steps = [300, 600], {"`lowest-energy`": curve("lowest-energy")}
    for point in records("lowest-energy/budget"):
        steps.setdefault(f"+ {point['label']} (genie-aided)", {})[point["ka"]] = point
    yield ["", *(cell for ka in loads for cell in (f"Ka = {ka} (dB), frames", "Gain (dB)"))]
    before: dict[int, float] = {}
    for title, points in steps.items():
        now = {ka: points[ka]["required_ebn0_db"] for ka in loads}
        gains = {ka: number(before[ka] - now[ka]) if before else "" for ka in loads}
        yield [title, *(cell for ka in loads for cell in (threshold(points[ka]), gains[ka]))]
        before = now
    bounds = [number(each.required_ebn0_db) for each in umac.bound(loads)]
    yield ["Random-coding bound (computed)", *(cell for each in bounds for cell in (each, ""))]


def between_loads() -> Rows:
    yield [
        "Scenario",
        "Loads",
        "Frames a load",
        "Mean PUPE",
        "Loads over 0.05",
        "Highest PUPE",
        "At",
    ]
    for name, title in CHECKED.items():
        points = records(f"between/{name}")
        frames, worst = [p["frames"] for p in points], max(points, key=lambda p: p["pupe"])
        yield [
            title,
            len(points),
            f"{min(frames)} to {max(frames)}",
            number(sum(p["pupe"] for p in points) / len(points), 3),
            sum(p["pupe"] > 0.05 for p in points),
            rate(worst),
            f"Ka {worst['ka']}, {number(worst['ebn0_db'])} dB, {worst['frames']} frames",
        ]


def both_limits() -> Rows:
    peak, mean = curve("lowest-energy-peak"), curve("lowest-energy")
    yield ["Ka", "Threshold (dB), frames", "Cost of the peak limit (dB)", "Bound (dB)"]
    for bound in umac.bound(sorted(peak)):
        cost = peak[bound.ka]["required_ebn0_db"] - mean[bound.ka]["required_ebn0_db"]
        yield [bound.ka, threshold(peak[bound.ka]), number(cost), number(bound.required_ebn0_db)]


def peak_limit_sizes() -> Rows:
    yield ["Bits", "Uses", "Ka", "η", "Bound (dB)", "Threshold (dB), frames"]
    for bits in 32, 50, 128:
        (point,) = records(f"lowest-energy/peak-{bits}-bits")
        yield [*_system(point)[0], threshold(point)]


def coupled_groups() -> Rows:
    points = records("lowest-energy/coupled-groups")
    labels = list(dict.fromkeys(point["label"] for point in points))
    yield ["Bits", "Uses", "Ka", "Eb/N0 (dB)", *(label.capitalize() for label in labels)]
    for start in range(0, len(points), len(labels)):
        row = points[start : start + len(labels)]
        yield [*_system(row[0])[0][:3], number(row[0]["ebn0_db"], 1), *map(rate, row)]
