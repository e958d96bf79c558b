"""`umac compare`."""

import itertools
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Any

import typer

from umac_framework._cli import options, tables
from umac_framework._cli.output import print_json
from umac_framework._support.errors import InputError

if TYPE_CHECKING:
    from umac_framework._scenario import Scenario

Names = Annotated[
    list[str], typer.Argument(metavar="SCENARIO...", help="The first is the baseline.")
]
Vary = Annotated[
    list[str] | None, options.option("--vary", "KEY=A,B", "Values of a setting. Repeatable.")
]
Labels = Annotated[
    list[str] | None, options.option("--label", "TEXT", "A variant's name. Give one for each.")
]
Thresholds = Annotated[
    bool,
    typer.Option("--threshold", help="Compare thresholds, with the options of `umac threshold`."),
]
Tolerance = Annotated[float | None, options.option("--tolerance", "DB", "With --threshold.")]


def compare(
    names: Names,
    vary: Vary = None,
    label: Labels = None,
    ka: options.Ka = None,
    ebn0: options.Ebn0 = None,
    sets: options.Set = None,
    frames: options.Frames = None,
    width: options.Width = None,
    errors: options.Errors = None,
    time: options.Time = None,
    thresholds: Thresholds = False,
    start: options.Start = None,
    tolerance: Tolerance = None,
    seed: options.Seed = 1,
    codebook_frames: options.CodebookFrames = None,
    store: options.StoreFile = None,
    workers: options.WorkerCount = None,
    scheduler: options.Scheduler = None,
    as_json: options.Json = False,
) -> None:
    """Compare variants on the same messages and noise."""
    from umac_framework._experiments.compare.pairs import compare, compare_thresholds

    if thresholds and width is not None:
        raise InputError("--width is for PUPE: with --threshold, give --tolerance")
    if thresholds and errors is not None:
        raise InputError("--errors is for points: with --threshold, give --tolerance")
    if not thresholds and (start is not None or tolerance is not None):
        raise InputError("--start and --tolerance are for thresholds: add --threshold")
    variants, loads = _variants(names, sets, vary, label), options.loads(ka)
    limits = {"frames": frames, "time_limit": time, "width": width, "tolerance": tolerance}
    limits |= {"errors": errors, "codebook_frames": codebook_frames}
    keywords: dict[str, Any] = {key: value for key, value in limits.items() if value is not None}
    keywords |= {"ka": loads, "seed": seed, **options.resources(store, workers, scheduler)}
    if not as_json:
        name, baseline = next(iter(variants.items()))
        tables.print_settings(baseline, loads, f"Baseline {name}, seed {seed}")
    if thresholds:
        found = compare_thresholds(variants, **options.search_place(ebn0, start), **keywords)
        if as_json:
            print_json({"points": found})
        else:
            tables.print_thresholds(found)
        return
    points = compare(variants, ebn0_db=options.numbers(ebn0), **keywords)
    if as_json:
        print_json({"points": points})
    else:
        tables.print_comparison(points)


def _variants(
    names: Sequence[str],
    sets: Sequence[str] | None,
    vary: Sequence[str] | None,
    labels: Sequence[str] | None,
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
    return variants.relabelled(found, labels or None)
