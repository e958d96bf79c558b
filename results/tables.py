"""Writes the results into the tables of the README and the docs. It simulates nothing.

Run it as `python results/tables.py`. A table follows a line such as `<!-- table: points -->`,
which names its function: one of `TABLES`, here or in a module `tables_AREA.py` beside this file.
A function returns the table's Markdown, or yields its rows, the header first.
"""

import json
import re
import runpy
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

import umac_framework as umac

ROOT = Path(__file__).resolve().parents[1]
MARKED_TABLE = re.compile(r"^(<!-- table: (\w+) -->\n)(?:\|.*\n)*", re.MULTILINE)
PAGES = [
    page
    for page in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
    if MARKED_TABLE.search(page.read_text("utf-8"))
]
PUBLISHED = umac.published_curves(umac.System(), same_rate=True)
LOADS = [*range(50, 301, 50), 400, 500, 600]
BEST = ["lowest-energy", "bayesian-spreading", "odma"]
PAPERS = ["random-spreading", "power-diversity", "sparse-spreading", "sparse-power-diversity"]
# Each scenario, with the published curve that it follows.
RIVALS = {
    "ccs": "CCS, one cancellation round",
    "sparc": "SPARCs (third party's simulation)",
    "ccs-amp": "CCS-AMP",
    "sparse-idma": "sparse IDMA",
    "irsa-polar": "IRSA-polar",
}
# Each file's stem, with what was taken out and what took its place.
INGREDIENTS = {
    "bayesian-detector": ("The Bayesian detector and soft MMSE", "`covariance` and `mmse`"),
    "soft-mmse": ("Soft MMSE", "`mmse`"),
    "decoder-feedback": ("Only its use of the decoder's guesses", "The alphabet's soft symbols"),
    "sinr-recursion": ("`sinr-recursion`", "The paper's three equal groups"),
    "tuned-code": ("The tuned code", "Textbook polar code, 12 CRC bits"),
    "guessing": ("Guesses in the output list", "Accepted words only"),
    "chirps": ("Chirps", "The Gaussian codebook"),
}

Record = dict[str, Any]
Rows = Iterator[list[object]]
Table = Callable[[], str | Rows]


@cache
def records(name: str) -> list[Record]:
    return json.loads((ROOT / "results" / f"{name}.json").read_text("utf-8"))["points"]


def curve(name: str) -> dict[int, Record]:
    return {point["ka"]: point for point in records(f"thresholds/{name}")}


def number(value: float | None, digits: int = 2) -> str:
    return "unknown" if value is None else f"{value:z.{digits}f}".replace("-", "−")


def interval(point: Record, keys: Iterable[str], digits: int) -> str:
    return "{} ({} to {})".format(*(number(point[key], digits) for key in keys))


def threshold(point: Record | None) -> str:
    if point is None:
        return ""
    if point["required_ebn0_db"] is None:
        reason = "error floor" if point["stopped_by"] == "floor" else "not found"
        return f"{reason}, {point['frames']}"
    return f"{interval(point, ['required_ebn0_db', 'low_db', 'high_db'], 2)}, {point['frames']}"


def rate(point: Record, key: str = "pupe") -> str:
    keys = [key, f"{key}_low", f"{key}_high"]
    return "" if point.get(key) is None else interval(point, keys, 3)


def published(scenario: str) -> dict[float, float]:
    """The points of the curve that a rival follows."""
    curves = umac.published_curves(umac.load_scenario(scenario).system)
    (points,) = (each.points for each in curves if each.name == RIVALS[scenario])
    return points


def best_published(ka: int) -> str:
    values = [each.points[ka] for each in PUBLISHED if ka in each.points]
    return number(min(values)) if values else ""


def headline() -> Rows:
    yield ["Ka", *LOADS]
    for name in BEST:
        yield [f"`{name}` (dB)", *(number(curve(name)[ka]["required_ebn0_db"]) for ka in LOADS)]
    yield ["Best published (dB)", *map(best_published, LOADS)]


def best_thresholds() -> Rows:
    yield ["Ka", *(f"`{name}`" for name in BEST), "Best published"]
    for ka in LOADS:
        yield [ka, *(threshold(curve(name)[ka]) for name in BEST), best_published(ka)]


def paper_thresholds() -> Rows:
    yield ["Ka", *(f"`{name}`" for name in PAPERS)]
    for ka in LOADS:
        yield [ka, *(threshold(curve(name).get(ka)) for name in PAPERS)]


def points() -> Rows:
    yield ["Ka", "Eb/N0 (dB)", "Frames", "PUPE", "False alarms a frame"]
    for ka in 100, 125, 150:
        (point,) = records(f"points/random-spreading-{ka}")
        alarms = number(point["false_alarms"] / point["frames"], 1)
        yield [ka, point["ebn0_db"], point["frames"], rate(point), alarms]


def ingredients() -> Rows:
    whole = curve("bayesian-spreading")[300]
    yield ["Taken out", "In its place", "Threshold (dB), frames", "Gain (dB)"]
    yield ["Nothing", "", threshold(whole), ""]
    for name, change in INGREDIENTS.items():
        (point,) = records(f"ingredients/{name}")
        gain = point["required_ebn0_db"] - whole["required_ebn0_db"]
        yield [*change, threshold(point), number(gain)]


def prediction(point: Record) -> list[object]:
    return [len(point["shares"]), number(point["predicted_ebn0_db"]), threshold(point)]


def random_predictions() -> Rows:
    yield ["Ka", "Groups", "Predicted", "Simulated", "Simulated, not weighted"]
    for ka in LOADS[LOADS.index(200) :]:
        unweighted = curve("power-diversity-unweighted").get(ka)
        yield [ka, *prediction(curve("power-diversity")[ka]), threshold(unweighted)]


def floor() -> Rows:
    yield ["Ka", "Frames", "PUPE", "PUPE, not weighted"]
    found = records("floor/power-diversity")
    for ka in sorted({point["ka"] for point in found}):
        weighted, unweighted = (point for point in found if point["ka"] == ka)
        yield [ka, weighted["frames"], rate(weighted), rate(unweighted)]


def sparse_predictions() -> Rows:
    yield ["Ka", "Groups", "Predicted", "Simulated", "Simulated, levels set by hand"]
    optimal, by_hand = curve("sparse-power-diversity"), curve("sparse-spreading")
    for ka in LOADS[LOADS.index(200) :]:
        yield [ka, *prediction(optimal[ka]), threshold(by_hand[ka])]


def unequal_groups() -> Rows:
    yield ["Scenario", "Two groups from Ka", "Largest gain of unequal groups (dB)", "At Ka"]
    for name in ("power-diversity", "sparse-power-diversity"):
        first = next(each for each in umac.allocate(name, ka="100:250:1") if each.groups > 1)
        equal, exact = (umac.allocate(name, ka="150:600:25", exact=on) for on in (False, True))
        gain, ka = max(
            (one.predicted_ebn0_db - other.predicted_ebn0_db, one.ka)
            for one, other in zip(equal, exact, strict=True)
        )
        yield [f"`{name}`", first.ka, number(gain), ka]


def detectors() -> Rows:
    yield ["Detector", "Frames", "First-round detection", "PUPE", "PUPE less the first row's"]
    ranking, energy = records("detectors/covariance"), records("detectors/energy")
    # The energy detector's baseline, g = 1, ranks as the first row does.
    for point in [ranking[0], *energy, *ranking[1:]]:
        block = point["settings"].get("detector.block_length")
        name = f"`{point['settings']['detector.use']}`" + (f", g = {block}" if block else "")
        found = number(point["detection_rate"], 3)
        yield [name, point["frames"], found, rate(point), rate(point, "difference")]


def guards() -> Rows:
    yield ["Information test", "Audit", "Frames", "PUPE", "False alarms a frame"]
    for point in records("guards/random-spreading"):
        used = (point["settings"][f"receiver.{guard}"] for guard in ("information_test", "audit"))
        alarms = number(point["false_alarms"] / point["frames"], 1)
        yield [*("on" if on else "off" for on in used), point["frames"], rate(point), alarms]


TABLES = {
    table.__name__: table
    for table in (
        headline,
        best_thresholds,
        paper_thresholds,
        points,
        ingredients,
        random_predictions,
        floor,
        sparse_predictions,
        unequal_groups,
        detectors,
        guards,
    )
}


@cache
def all_tables() -> dict[str, Table]:
    if str(ROOT / "results") not in sys.path:  # so that a module can import this one's helpers
        sys.path.append(str(ROOT / "results"))
    found: dict[str, Table] = dict(TABLES)
    for module in sorted((ROOT / "results").glob("tables_*.py")):
        tables = runpy.run_path(str(module))["TABLES"]
        if taken := sorted(found.keys() & tables.keys()):
            raise SystemExit(f"{module.name}: another module has a table {taken[0]}: rename one")
        found |= tables
    return found


def markdown(table: Table) -> str:
    content = table()
    if isinstance(content, str):
        return content.strip() + "\n"
    head, *rows = content
    lines = ["| " + " | ".join(map(str, row)) + " |\n" for row in (head, *rows)]
    return "".join([lines[0], "|---" * len(head) + "|\n", *lines[1:]])


def filled(page: Path) -> str:
    def fill(found: re.Match[str]) -> str:
        if found[2] not in all_tables():
            raise SystemExit(f"{page.name}: no module in results/ has a table {found[2]}")
        return found[1] + markdown(all_tables()[found[2]])

    return MARKED_TABLE.sub(fill, page.read_text("utf-8"))


if __name__ == "__main__":
    for page, text in {page: filled(page) for page in PAGES}.items():
        page.write_text(text, "utf-8")
