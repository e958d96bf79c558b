"""The tables of docs/rivals.md."""

from tables import Rows, curve, number, records, threshold

import umac_framework as umac

# Each scenario, with the published curve that it follows.
PUBLISHED = {
    "ccs": "CCS, one cancellation round",
    "sparc": "SPARCs (third party's simulation)",
    "ccs-amp": "CCS-AMP",
    "sparse-idma": "sparse IDMA",
    "irsa-polar": "IRSA-polar",
}


def rivals_on_one_system() -> Rows:
    found = {(each["label"].split()[0], each["ka"]): each for each in records("rivals/one-system")}
    loads = sorted({ka for _, ka in found})
    yield ["Scenario", *(f"Ka = {ka}" for ka in loads)]
    for name in dict.fromkeys(name for name, _ in found):
        yield [f"`{name}`", *(threshold(found[name, ka]) for ka in loads)]


def rivals_beside_published() -> Rows:
    yield ["Scenario", "Ka", "Published (dB)", "Simulated (dB), frames", "Simulated less published"]
    for name, title in PUBLISHED.items():
        curves = umac.published_curves(umac.load_scenario(name).system)
        (published,) = (each.points for each in curves if each.name == title)
        for ka, theirs in published.items():
            point = curve(name).get(int(ka))
            ours = point and point["required_ebn0_db"]
            gap = "" if ours is None else number(ours - theirs)
            yield [f"`{name}`", int(ka), number(theirs), threshold(point) or "not run", gap]


TABLES = {table.__name__: table for table in (rivals_on_one_system, rivals_beside_published)}
