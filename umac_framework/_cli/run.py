"""`umac run`."""

from umac_framework._cli import options
from umac_framework._cli.output import print_json
from umac_framework._cli.tables import print_points, print_settings


def run(
    name: options.ScenarioName,
    ka: options.Ka = None,
    ebn0: options.Ebn0 = None,
    sets: options.Set = None,
    frames: options.Frames = None,
    width: options.Width = None,
    errors: options.Errors = None,
    time: options.Time = None,
    seed: options.Seed = 1,
    codebook_frames: options.CodebookFrames = None,
    label: options.Label = None,
    store: options.StoreFile = None,
    workers: options.WorkerCount = None,
    scheduler: options.Scheduler = None,
    as_json: options.Json = False,
) -> None:
    """Simulate the error rate at each load and Eb/N0."""
    from umac_framework._experiments.run import run

    scenario, loads, decibels = options.load(name, sets), options.loads(ka), options.numbers(ebn0)
    label = options.label_of(scenario, sets, label)
    if not as_json:
        print_settings(scenario, loads, f"{label}, seed {seed}")
    points = run(
        scenario,
        ka=loads,
        ebn0_db=decibels,
        frames=frames,
        width=width,
        errors=errors,
        time_limit=time,
        seed=seed,
        codebook_frames=codebook_frames,
        label=label,
        **options.resources(store, workers, scheduler),
    )
    if as_json:
        print_json({"points": points})
    else:
        print_points(points)
