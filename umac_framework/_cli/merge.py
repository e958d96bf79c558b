"""`umac merge`."""

from pathlib import Path
from typing import Annotated

import typer

from umac_framework._cli import options
from umac_framework._cli.output import print_json, say

Sources = Annotated[list[Path], typer.Argument(metavar="STORE...", help="The stores to copy.")]
Target = Annotated[
    Path, typer.Option("--store", "--out", metavar="FILE", help="The store to make or add to.")
]


def merge(sources: Sources, store: Target, as_json: options.Json = False) -> None:
    """Combine stores, counting no frame twice."""
    from umac_framework._results import merge

    added = merge(sources, store)
    if as_json:
        print_json({"added_frames": added})
    else:
        say(f"Added {added} frames to {store}")
