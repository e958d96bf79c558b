"""`umac threshold`."""

from umac_framework._cli import options
from umac_framework._cli.output import print_json
from umac_framework._cli.tables import print_settings, print_thresholds
from umac_framework._experiments.defaults import DEFAULT_BUDGET, DEFAULT_TOLERANCE_DB


def threshold(
    name: options.ScenarioName,
    ka: options.Ka = None,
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
    """Find the Eb/N0 that meets the target error rate."""
    from umac_framework._experiments.threshold.loads import threshold

    scenario, loads = options.load(name, sets), options.loads(ka)
    label = options.label_of(scenario, sets, label)
    if not as_json:
        print_settings(scenario, loads, f"{label}, seed {seed}")
    found = threshold(
        scenario,
        ka=loads,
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
        print_json({"points": found})
    else:
        print_thresholds(found)
