"""The tables of the pages on the LDPC code, sparse IDMA and slotted access."""

from tables import Rows, curve, number, published, rate, records, threshold


def beside_published(scenario: str, loads: list[int]) -> Rows:
    yield ["Ka", "Published", "Simulated", "Simulated PUPE at 0.5 dB above the published point"]
    for ka in loads:
        (point,) = records(f"points/{scenario}-{ka}")
        required = number(published(scenario)[ka]), threshold(curve(scenario)[ka])
        yield [ka, *required, f"{rate(point)}, {point['frames']}"]


def idma_results() -> Rows:
    return beside_published("sparse-idma", [50, 150, 200])


def irsa_results() -> Rows:
    yield from beside_published("irsa-polar", [60, 160, 200])
    (point,) = records("slotted/single-copy")
    yield [f"{point['ka']}, with `combine = false` and slots of 256", "", threshold(point), ""]


def ldpc_word_errors() -> Rows:
    points = records("ldpc/word-errors")
    cells = {(each["settings"]["code.length"], each["ebn0_db"]): each for each in points}
    levels = sorted({level for _, level in cells})
    yield ["Length", *(f"Eb/N0 = {level:g} dB" for level in levels)]
    for length in sorted({length for length, _ in cells}):
        row = (cells[length, level] for level in levels)
        yield [length, *(f"{rate(point)}, {point['frames']}" for point in row)]


TABLES = {table.__name__: table for table in (idma_results, irsa_results, ldpc_word_errors)}
