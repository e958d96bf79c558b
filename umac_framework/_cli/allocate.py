"""`umac allocate`."""

from pathlib import Path
from typing import Annotated

import typer

from umac_framework._cli import options
from umac_framework._cli.options import option
from umac_framework._cli.output import print_json, print_table, say
from umac_framework._support.errors import InputError

Name = Annotated[
    str | None, typer.Argument(metavar="[SCENARIO]", help="Show this scenario's power groups.")
]
Tables = Annotated[
    list[Path] | None, option("--sinr-table", "CSV", "A table with columns k and alpha_min.")
]
Groups = Annotated[int | None, option("--groups", "M", "Use this many equal groups, not a table.")]
Exact = Annotated[bool, typer.Option("--exact", help="Find the best whole, unequal group sizes.")]
Bits = Annotated[int | None, option("--bits", "B", "Bits in a message: 100, or the scenario's.")]
Uses = Annotated[
    int | None, option("--channel-uses", "N", "The frame's length: 30000, or the scenario's.")
]


def allocate(
    name: Name = None,
    ka: options.Ka = None,
    sinr_table: Tables = None,
    groups: Groups = None,
    exact: Exact = False,
    ebn0: options.Ebn0 = None,
    bits: Bits = None,
    channel_uses: Uses = None,
    sets: options.Set = None,
    as_json: options.Json = False,
) -> None:
    """Show the power groups, their levels and the predicted Eb/N0."""
    from umac_framework._experiments.allocate import allocate

    if sets and name is None:
        raise InputError("--set changes a scenario: name one")
    points = allocate(
        None if name is None else options.load(name, sets),
        ka=options.loads(ka),
        ebn0_db=options.numbers(ebn0),
        sinr_table=sinr_table or None,
        groups=groups,
        exact=exact,
        bits=bits,
        channel_uses=channel_uses,
    )
    if as_json:
        print_json({"points": points})
        return
    for index, point in enumerate(points):
        if index:
            say()
        columns = zip(point.users, point.powers, point.levels_db, strict=True)
        print_table(
            ["Group", "Users", "Power per channel use", "Over the mean (dB)"],
            [
                [group, f"{users:.5g}", f"{power:.4g}", f"{level_db:+z.2f}"]
                for group, (users, power, level_db) in enumerate(columns, 1)
            ],
            f"Ka {point.ka} at {point.ebn0_db:z.2f} dB: {point.groups} "
            + ("group" if point.groups == 1 else "groups"),
        )
        if point.predicted_ebn0_db is not None:
            say(f"Predicted Eb/N0 (not simulated): {point.predicted_ebn0_db:z.2f} dB")
