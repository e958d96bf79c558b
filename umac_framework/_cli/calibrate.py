"""`umac calibrate`."""

from pathlib import Path
from typing import Annotated

import typer

from umac_framework._cli import options
from umac_framework._cli.output import print_json, print_table, say
from umac_framework._cli.tables import print_settings
from umac_framework._experiments.defaults import DEFAULT_BUDGET, DEFAULT_TOLERANCE_DB
from umac_framework._support.table import interval

Sizes = Annotated[str | None, typer.Option("--ka", "--k", metavar="LIST", help="Group sizes K.")]
Out = Annotated[Path | None, options.option("--out", "CSV", "Write the table here.")]
Pin = Annotated[int | None, options.option("--pin-ka", "N", "Use this load's settings for all K.")]


def calibrate(
    name: options.ScenarioName,
    ka: Sizes = None,
    out: Out = None,
    pin_ka: Pin = None,
    ebn0: options.Within = None,
    start: options.Start = None,
    sets: options.Set = None,
    tolerance: options.Tolerance = DEFAULT_TOLERANCE_DB,
    frames: options.Budget = DEFAULT_BUDGET,
    time: options.Time = None,
    seed: options.Seed = 1,
    codebook_frames: options.CodebookFrames = None,
    label: options.Label = None,
    store: options.StoreFile = None,
    workers: options.WorkerCount = None,
    scheduler: options.Scheduler = None,
    as_json: options.Json = False,
) -> None:
    """Measure the table alpha_min(K) for the optimal power allocation."""
    from umac_framework._engine.arguments import loads_of
    from umac_framework._experiments.calibrate import calibrate, equal_power

    scenario = options.load(name, sets)
    sizes, label = loads_of(scenario, options.loads(ka)), options.label_of(scenario, sets, label)
    if not as_json:
        print_settings(equal_power(scenario, sizes, pin_ka), sizes, f"{label}, seed {seed}")
    rows = calibrate(
        scenario,
        ka=sizes,
        pin_ka=pin_ka,
        out=out,
        tolerance=tolerance,
        frames=frames,
        time_limit=time,
        seed=seed,
        codebook_frames=codebook_frames,
        label=label,
        **options.search_place(ebn0, start),
        **options.resources(store, workers, scheduler),
    )
    if as_json:
        print_json({"points": rows})
        return
    print_table(
        ["K", "alpha_min", "95% interval", "Eb/N0", "frames", "stopped by"],
        [
            [
                row.k,
                f"{row.alpha_min:#.4g}",
                interval(row.alpha_low, row.alpha_high, "#.4g"),
                f"{row.ebn0_db:.2f}",
                row.frames,
                row.stopped_by,
            ]
            for row in rows
        ],
        "Simulated" + " (genie-aided)" * rows[0].genie_aided,
    )
    say(f"Wrote {out}" if out else "Add --out FILE.csv to write the table.")
