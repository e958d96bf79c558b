"""`umac replay`."""

from pathlib import Path
from typing import Annotated

import typer

from umac_framework._cli import options
from umac_framework._cli.output import print_json, say
from umac_framework._support.errors import InputError

Name = Annotated[
    str | None, typer.Argument(metavar="[SCENARIO]", help="Not needed for a stored point.")
]
Source = Annotated[Path | None, options.option("--store", "FILE", "Take the point from here.")]
Which = Annotated[str | None, options.option("--point", "TEXT", "A label, or the start of a key.")]
Load = Annotated[str | None, options.option("--ka", "N", "Active users.")]
Decibels = Annotated[str | None, options.option("--ebn0", "DB", "Eb/N0.")]
Seed = Annotated[int | None, options.option("--seed", "N", "The run's seed.")]
Number = Annotated[
    int | None, options.option("--frame", "N", "Counted from 0. By default the worst one stored.")
]


def replay(
    name: Name = None,
    store: Source = None,
    point: Which = None,
    ka: Load = None,
    ebn0: Decibels = None,
    seed: Seed = None,
    frame: Number = None,
    sets: options.Set = None,
    as_json: options.Json = False,
) -> None:
    """Run one frame again and show each round."""
    from umac_framework._experiments.replay.frame import replay

    loads, decibels = options.loads(ka), options.numbers(ebn0)
    if len(loads or ()) > 1 or len(decibels or ()) > 1:
        raise InputError("a frame has one load and one Eb/N0: give one value of --ka and --ebn0")
    if sets and name is None:
        raise InputError("--set changes a scenario: name one")
    result = replay(
        None if name is None else options.load(name, sets),
        store=store,
        point=point,
        ka=loads[0] if loads else None,
        ebn0_db=decibels[0] if decibels else None,
        seed=seed,
        frame=frame,
    )
    if as_json:
        print_json(result)
    else:
        say(repr(result))
