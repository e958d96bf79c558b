"""Draws the figures of docs/figures from the measured tables and thresholds. It simulates nothing.

Run it as `python results/figures.py`. Missing data is named and left out.
"""

import argparse
import csv
import json
import sys
from contextlib import suppress
from itertools import cycle
from pathlib import Path

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import umac_framework as umac
from umac_framework._references.curves import published_curves

ROOT = Path(__file__).resolve().parents[1]
PUBLISHED = published_curves(umac.System(bits=100, channel_uses=30000, target_pupe=0.05))
LARGEST_KA = 600
KA_LABEL, EBN0_LABEL = "Active users, $K_a$", "Required $E_b/N_0$ (dB)"
BLUE, RED, GREEN = "#0072B2", "#D55E00", "#009E73"
PINK, AMBER, SKY = "#CC79A7", "#E69F00", "#56B4E9"

# Each file's stem, with its label, colour and marker.
TABLES = {
    "random-spreading-bs14": ("random spreading, $B_s$ = 14", SKY, "o"),
    "random-spreading-bs16": ("random spreading, $B_s$ = 16", BLUE, "s"),
    "random-spreading-bs18": ("random spreading, $B_s$ = 18", PINK, "D"),
    "sparse-spreading": ("sparse spreading", GREEN, "^"),
}
SCHEMES = {
    "random-spreading": ("random spreading, equal power", SKY, "o"),
    "power-diversity": ("random spreading, optimal groups", BLUE, "s"),
    "power-diversity-unweighted": ("the same, candidates not weighted", PINK, "X"),
    "sparse-spreading": ("sparse spreading, levels set by hand", AMBER, "v"),
    "sparse-power-diversity": ("sparse spreading, optimal groups", GREEN, "^"),
    "odma": ("ODMA", PINK, "P"),
    "bayesian-spreading": ("Bayesian spreading", RED, "D"),
}
VARIANT = "power-diversity-unweighted"
STYLE = {
    "font.size": 9,
    "legend.fontsize": 8,
    "axes.grid": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "figure.constrained_layout.use": True,
    "grid.color": "#e4e6ea",
    "legend.frameon": False,
    "lines.markersize": 4.5,
    "pdf.fonttype": 42,
}


def present(folder: Path, stems: list[str], suffix: str) -> dict[str, Path]:
    paths = {stem: folder / f"{stem}{suffix}" for stem in stems}
    for path in paths.values():
        if not path.is_file():
            print(f"left out, as it is missing: {path}", file=sys.stderr)
    return {stem: path for stem, path in paths.items() if path.is_file()}


def read_csv(path: Path) -> list[dict[str, str]]:
    lines = umac.read_text(path).splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def columns(rows: list[dict[str, str]], *names: str) -> umac.Array:
    """Return the named columns, sorted by the first, with NaN for what is unknown."""
    values = [
        [np.nan if row.get(name) in (None, "") else row[name] for name in names] for row in rows
    ]
    table = np.array(values, dtype=float).reshape(-1, len(names))
    return table[table[:, 0].argsort()].T


def draw_measured(axes: Axes, measured: umac.Array, label: str, colour: str, marker: str) -> None:
    """Draw (x, value, low, high). An arrow stands for an end of an interval that is not known."""
    x, value, low, high = measured
    axes.plot(x, value, color=colour, marker=marker, label=label, zorder=3)
    axes.vlines(x, np.fmin(low, value), np.fmax(high, value), colour, lw=0.9, zorder=3)
    for end, direction in ((low, -1), (high, 1)):
        axes.plot(x, np.where(np.isnan(value), np.nan, end), "_", color=colour, zorder=3)
        for place in np.column_stack([x, value])[np.isnan(end) & ~np.isnan(value)]:
            arrow = {"arrowstyle": "<-", "color": colour, "lw": 0.9}
            axes.annotate("", place, (0, 15 * direction), "data", "offset points", arrow)


def draw_thresholds(axes: Axes, path: Path, *, predicted: bool = False) -> None:
    label, colour, marker = SCHEMES[path.stem]
    points = json.loads(umac.read_text(path))["points"]
    measured = columns(points, "ka", "required_ebn0_db", "low_db", "high_db")
    unanswered = ", ".join(f"{ka:g}" for ka in measured[0, np.isnan(measured[1])])
    gaps = f"\n(no answer at $K_a$ = {unanswered})" if unanswered else ""
    draw_measured(axes, measured, label + gaps, colour, marker)
    loads, prediction = columns(points, "ka", "predicted_ebn0_db")
    if predicted and not np.isnan(prediction).all():
        axes.plot(loads, prediction, ":", color=colour, label="the same, as predicted")


def calibration_figure(tables: dict[str, Path]) -> Figure:
    figure = Figure(figsize=(7.16, 3.4))
    left, right = figure.subplots(1, 2)
    left.set(xlabel="Users in a group, $K$", ylabel=r"$\alpha_{\min}$ ($\times 10^{-3}$)")
    left.set_title("(a) Least SINR, simulated, with 95% intervals", fontsize=9)
    right.set(xlabel=KA_LABEL, ylabel="Groups, $m$", xlim=(0, 1.02 * LARGEST_KA))
    right.set_title("(b) Optimal number of groups, from (a)", fontsize=9)
    right.yaxis.get_major_locator().set_params(integer=True)
    for index, (stem, path) in enumerate(tables.items()):
        measured = columns(read_csv(path), "k", "alpha_min", "alpha_low", "alpha_high")
        measured[1:] *= 1000
        draw_measured(left, measured, *TABLES[stem])
        loads = np.arange(5, LARGEST_KA + 1, 5)
        groups = np.full(len(loads), np.nan)
        for place, ka in enumerate(loads):
            with suppress(umac.InputError):  # a load that the table does not cover stays a gap
                groups[place] = umac.allocate(ka=ka, sinr_table=path, ebn0_db=0)[0].groups
        shift = 0.05 * (index - (len(tables) - 1) / 2)  # so that equal steps all stay visible
        right.step(loads, groups + shift, where="mid", color=TABLES[stem][1], lw=1.3)
    figure.legend(loc="outside lower center", ncols=4, columnspacing=1, handlelength=1.4)
    return figure


def allocation_figure(thresholds: dict[str, Path]) -> Figure:
    figure = Figure(figsize=(7.16, 4.2))
    axes = figure.subplots()
    for stem, path in thresholds.items():
        if stem not in ("odma", "bayesian-spreading"):
            draw_thresholds(axes, path, predicted=stem != VARIANT)
    axes.set(xlabel=KA_LABEL, ylabel=EBN0_LABEL, xlim=(0, None))
    title = "Simulated, with 95% intervals\n$n$ = 30000, $B$ = 100, PUPE 0.05"
    figure.legend(loc="outside right upper", title=title, alignment="left")
    return figure


def draw_published(axes: Axes) -> None:
    look = {"color": "#80858e", "lw": 0.7, "ms": 3.8, "mfc": "white", "mew": 0.7}
    for curve, marker in zip(PUBLISHED, cycle("x+^Dos>")):
        label = f"{curve.name} ({curve.source.split()[0].rstrip(',')} et al.)"
        axes.plot(*np.transpose(sorted(curve.points.items())), marker=marker, label=label, **look)


def comparison_figure(thresholds: dict[str, Path]) -> Figure:
    thresholds = {stem: path for stem, path in thresholds.items() if stem != VARIANT}
    figure = Figure(figsize=(9, 5.6))
    plots, keys = figure.subfigures(2, 1, height_ratios=[4, 1.25])
    whole, close_up = plots.subplots(1, 2)
    bound = [vars(point) for point in umac.bound([1, 10, *range(25, LARGEST_KA + 1, 25)])]
    for axes in (whole, close_up):
        for path in thresholds.values():
            draw_thresholds(axes, path)
        draw_published(axes)
        label = "random-coding bound (computed)"
        axes.plot(*columns(bound, "ka", "required_ebn0_db"), "k--", lw=1.1, label=label)
        axes.set(xlabel=KA_LABEL, ylabel=EBN0_LABEL, xlim=(0, None))
    whole.set_title("30000 real channel uses, 100 bits, PUPE 0.05", fontsize=9)
    close_up.set_title("The same, close up", fontsize=9)
    close_up.set(xlim=(40, 310), ylim=(min(-0.3, whole.dataLim.ymin - 0.1), 4.5))
    handles, labels = whole.get_legend_handles_labels()
    for place, title, part, count in (
        ("upper left", "Simulated here, with 95% intervals", slice(len(thresholds)), 1),
        ("upper right", "Published, and the bound", slice(len(thresholds), None), 2),
    ):
        names = [label.replace("\n", " ") for label in labels[part]]
        keys.legend(
            handles[part],
            names,
            loc=place,
            title=title,
            ncols=count,
            alignment="left",
            columnspacing=1,
            fontsize=7.5,
        )
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tables", type=Path, default=ROOT / "scenarios" / "tables")
    parser.add_argument("--thresholds", type=Path, default=ROOT / "results" / "thresholds")
    parser.add_argument("--out", type=Path, default=ROOT / "docs" / "figures")
    folders = parser.parse_args()
    tables = present(folders.tables, list(TABLES), ".csv")
    thresholds = present(folders.thresholds, list(SCHEMES), ".json")
    folders.out.mkdir(parents=True, exist_ok=True)
    with mpl.rc_context(STYLE):
        for name, draw, data in (
            ("calibration", calibration_figure, tables),
            ("allocation", allocation_figure, thresholds),
            ("comparison", comparison_figure, thresholds),
        ):
            if data:
                figure = draw(data)
                figure.savefig(folders.out / f"{name}.png", dpi=170)
                figure.savefig(folders.out / f"{name}.pdf", metadata={"CreationDate": None})
                print(folders.out / f"{name}.png")


if __name__ == "__main__":
    main()
