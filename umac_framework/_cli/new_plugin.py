"""`umac new-plugin`."""

from typing import Annotated

import typer

from umac_framework._cli import options
from umac_framework._cli.output import say
from umac_framework._support.text import canonical

Name = Annotated[str, typer.Argument(metavar="NAME", help="Names the folder and the component.")]
Slot = Annotated[
    str,
    options.option(
        "--slot",
        "SLOT",
        "scheme, power, code, encoder, channel, detector, estimator, decoder or receiver.",
    ),
]


def new_plugin(name: Name, slot: Slot) -> None:
    """Write an installable plugin to ./NAME, with a working component, a scenario and tests."""
    from umac_framework._starter import new_plugin

    folder = new_plugin(name, slot)
    say(f"Wrote ./{folder}. To install, test and compare it:\n")
    say(f"  pip install -e ./{folder} pytest")
    say(f"  pytest {folder}")
    command = "run" if canonical(slot) == "scheme" else "compare quickstart"
    say(f"  umac {command} {name} --frames 50")
