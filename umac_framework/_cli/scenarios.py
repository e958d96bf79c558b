"""`umac scenarios`."""

from pathlib import Path
from typing import Annotated

import typer

from umac_framework._cli import options
from umac_framework._cli.output import print_json, print_table, say

Name = Annotated[str | None, typer.Argument(metavar="[NAME]", help="The scenario to print.")]


def scenarios(name: Name = None, as_json: options.Json = False) -> None:
    """List the scenarios that have a name, or print the file of one."""
    from umac_framework._inspection import scenarios
    from umac_framework._support.text import read_text

    found = scenarios(name)
    if as_json:
        print_json({"scenarios": found})
    elif name is not None:
        say(read_text(Path(found[0]["path"])).expandtabs().rstrip())
    else:
        rows = [
            [each["name"], f"broken: {each['error']}" if each["error"] else each["description"]]
            for each in found
        ]
        print_table(["name", "description"], rows)
