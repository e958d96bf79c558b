"""The tables of our own schemes and of the paper's on the Gaussian channel."""

import umac_framework as umac
from results.cells import LOADS, Record, Rows, curve, number, rate, records, threshold

PUBLISHED = umac.published_curves(umac.System(), same_rate=True)
BEST = ["lowest-energy", "bayesian-spreading", "odma"]
PAPERS = ["random-spreading", "power-diversity", "sparse-spreading", "sparse-power-diversity"]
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


def best_published(ka: int) -> str:
    values = [each.points[ka] for each in PUBLISHED if ka in each.points]
    return number(min(values)) if values else ""


def headline() -> Rows:
    yield ["Ka", *LOADS]
    for limit, name in ("Peak", "lowest-energy-peak"), ("Average", "lowest-energy"):
        found = {ka: number(point["required_ebn0_db"]) for ka, point in curve(name).items()}
        yield [f"{limit} limit", *(found.get(ka, "") for ka in LOADS)]
    yield ["Best published", *map(best_published, LOADS)]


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
    for name, change in INGREDIENTS.items():
        (point,) = records(f"ingredients/{name}")
        gain = point["required_ebn0_db"] - whole["required_ebn0_db"]
        yield [*change, threshold(point), number(gain)]


def prediction(point: Record) -> list[object]:
    predicted = point["predicted_ebn0_db"]
    return [len(point["shares"]), number(predicted), number(point["required_ebn0_db"] - predicted)]


def random_predictions() -> Rows:
    yield ["Ka", "Groups", "Predicted", "Simulated less predicted", "Threshold, not weighted"]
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
    yield ["Ka", "Groups", "Predicted", "Simulated less predicted", "Gain of levels set by hand"]
    optimal, by_hand = curve("sparse-power-diversity"), curve("sparse-spreading")
    for ka in LOADS[LOADS.index(200) :]:
        gain = optimal[ka]["required_ebn0_db"] - by_hand[ka]["required_ebn0_db"]
        yield [ka, *prediction(optimal[ka]), number(gain)]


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
