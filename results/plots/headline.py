"""The README's figure: our best scheme under both limits, beside the best published curve."""

from matplotlib.figure import Figure

import umac_framework as umac
from results.cells import curve
from results.plots.style import AMBER, BLUE, RED, SKY, save

LARGEST_KA = 500
OURS = {
    "power-diversity": ("random spreading with power diversity, average limit", SKY, "v"),
    "lowest-energy-peak": ("lowest-energy, peak limit", RED, "s"),
    "lowest-energy": ("lowest-energy, average limit", BLUE, "o"),
}


def main() -> None:
    figure = Figure(figsize=(7.16, 3.9))
    axes = figure.subplots()
    curves = umac.published_curves(umac.System(), same_rate=True)
    best = min((each for each in curves if 300 in each.points), key=lambda each: each.points[300])
    axes.plot(
        *zip(*best.points.items(), strict=True), ".--", c=AMBER, label=f"{best.name} (published)"
    )
    for name, (label, colour, marker) in OURS.items():
        points = curve(name)
        found = {ka: each["required_ebn0_db"] for ka, each in points.items() if ka <= LARGEST_KA}
        axes.plot(
            found.keys(), found.values(), c=colour, marker=marker, label=f"{label} (simulated)"
        )
    loads = range(25, LARGEST_KA + 1, 25)
    bound = [each.required_ebn0_db for each in umac.bound(loads)]
    axes.plot(loads, bound, "k:", label="random-coding bound (computed)")
    axes.set(xlabel="Active users, $K_a$", ylabel="Required $E_b/N_0$ (dB)")
    axes.set_title("100 bits in 30000 channel uses, with 5% of the messages missed")
    axes.legend(loc="upper left")
    save(figure, "headline")
