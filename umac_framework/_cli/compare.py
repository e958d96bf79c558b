"""`umac compare`."""

import itertools
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Any

import typer

from umac_framework._cli import options, tables
from umac_framework._cli.output import print_json, print_table, say
from umac_framework._support.errors import InputError

if TYPE_CHECKING:
    from umac_framework._results import ComparedPoint
    from umac_framework._scenario import Scenario

Names = Annotated[
    list[str], typer.Argument(metavar="SCENARIO...", help="The first is the baseline.")
]
Vary = Annotated[
    list[str] | None, options.option("--vary", "KEY=A,B", "Values of a setting. Repeatable.")
]
Thresholds = Annotated[
    bool,
    typer.Option("--threshold", help="Compare thresholds, with the options of `umac threshold`."),
]
Tolerance = Annotated[float | None, options.option("--tolerance", "DB", "With --threshold.")]


def compare(
    names: Names,
    vary: Vary = None,
    ka: options.Ka = None,
    ebn0: options.Ebn0 = None,
    sets: options.Set = None,
    frames: options.Frames = None,
    width: options.Width = None,
    time: options.Time = None,
    thresholds: Thresholds = False,
    start: options.Start = None,
    tolerance: Tolerance = None,
    seed: options.Seed = 1,
    store: options.StoreFile = None,
    workers: options.WorkerCount = None,
    scheduler: options.Scheduler = None,
    as_json: options.Json = False,
) -> None:
    """Compare variants on the same messages and noise."""
    from umac_framework._experiments.compare.pairs import compare, compare_thresholds

    if thresholds and width is not None:
        raise InputError("--width is for PUPE: with --threshold, give --tolerance")
    if not thresholds and (start is not None or tolerance is not None):
        raise InputError("--start and --tolerance are for thresholds: add --threshold")
    variants, loads = _variants(names, sets, vary), options.loads(ka)
    limits = {"frames": frames, "time_limit": time, "width": width, "tolerance": tolerance}
    keywords: dict[str, Any] = {key: value for key, value in limits.items() if value is not None}
    keywords |= {"ka": loads, "seed": seed, **options.resources(store, workers, scheduler)}
    if not as_json:
        label, baseline = next(iter(variants.items()))
        tables.print_settings(baseline, loads, f"Baseline {label}, seed {seed}")
    if thresholds:
        found = compare_thresholds(variants, **options.search_place(ebn0, start), **keywords)
        if as_json:
            print_json({"points": found})
        else:
            tables.print_thresholds(found, labelled=True)
        return
    points = compare(variants, ebn0_db=options.numbers(ebn0), **keywords)
    if as_json:
        print_json({"points": points})
    else:
        _print_comparison(points)


def _variants(
    names: Sequence[str], sets: Sequence[str] | None, vary: Sequence[str] | None
) -> dict[str, "Scenario"]:
    """Apply `--set` and `--vary` in one step, as a set option may belong to a varied component."""
    from umac_framework._experiments.compare import variants
    from umac_framework._scenario import load_scenario

    axes = options.by_key((options.alternatives(text, "--vary") for text in vary or ()), "--vary")
    variants.check_count(len(names), axes)
    found: dict[str, Scenario] = {}
    for name, changes in itertools.product(names, variants.combinations(axes)):
        scenario = load_scenario(name, options.overrides(sets) | changes)
        label = variants.variant_label(options.label_of(scenario, sets), changes)
        variants.add_variant(found, label, scenario)
    return found


def _print_comparison(points: Sequence["ComparedPoint"]) -> None:
    style = tables.rate_style(points)
    for (ka, ebn0_db), same_point in itertools.groupby(points, lambda p: (p.ka, p.ebn0_db)):
        base, *others = variants = list(same_point)
        columns = [_column(point, style) for point in variants]
        rows = [[name, *(column[name] for column in columns)] for name in columns[0]]
        title = f"Ka {ka}, {ebn0_db:g} dB, {base.frames} frames, stopped by {base.stopped_by}"
        print_table(["", *_short_labels(variants)], rows, title)
        for point in others:
            say(f"{point.label}: {_verdict(point)}")
        say()


def _column(point: "ComparedPoint", style: str) -> dict[str, object]:
    signed, paired = f"+{style}", point.difference is not None
    paired_interval = tables.interval(point.difference_low, point.difference_high, signed)
    return {
        "PUPE": format(point.pupe, style),
        "  95% interval": tables.interval(point.pupe_low, point.pupe_high, style),
        "difference": format(point.difference, signed) if paired else None,
        "  paired 95% interval": paired_interval if paired else None,
        "false alarms": point.false_alarms,
        "first-round detection": f"{point.detection_rate:.3f}",
        "  candidates": f"{point.mean_candidates:.0f}",
        "multiplications": point.multiplications and f"{point.multiplications:.3g}",
        **{f"{name} ms": text for name, text in tables.milliseconds(point).items()},
    }


def _short_labels(variants: Sequence["ComparedPoint"]) -> list[str]:
    """Leave out the words that all labels share, and put each of the others on a line."""
    words = [point.label.split() for point in variants]
    shared = set(words[0]).intersection(*words)
    return ["\n".join([word for word in label if word not in shared] or label) for label in words]


def _verdict(point: "ComparedPoint") -> str:
    if (point.difference_high or 0) < 0:
        return "better than the baseline"
    if (point.difference_low or 0) > 0:
        return "worse than the baseline"
    return "these frames do not tell it from the baseline"
