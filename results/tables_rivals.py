"""The tables of docs/rivals.md."""

from tables import RIVALS, Rows, curve, number, published, records, threshold


def rivals_on_one_system() -> Rows:
    found = {(each["label"].split()[0], each["ka"]): each for each in records("rivals/one-system")}
    loads = sorted({ka for _, ka in found})
    yield ["Scenario", *(f"Ka = {ka}" for ka in loads)]
    for name in dict.fromkeys(name for name, _ in found):
        yield [f"`{name}`", *(threshold(found[name, ka]) for ka in loads)]


def rivals_beside_published() -> Rows:
    yield ["Scenario", "Ka", "Published (dB)", "Simulated (dB), frames", "Simulated less published"]
    for name in RIVALS:
        for ka, theirs in published(name).items():
            point = curve(name)[int(ka)]
            ours = point["required_ebn0_db"]
            gap = "" if ours is None else number(ours - theirs)
            yield [f"`{name}`", int(ka), number(theirs), threshold(point), gap]


TABLES = {table.__name__: table for table in (rivals_on_one_system, rivals_beside_published)}
