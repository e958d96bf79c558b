"""`umac plugins`."""

from typing import Annotated, Any

import typer

from umac_framework._cli import options
from umac_framework._cli.output import print_json, print_table, say

Name = Annotated[
    str | None, typer.Argument(metavar="[NAME]", help="A component, slot, family or distribution.")
]


def plugins(name: Name = None, as_json: options.Json = False) -> None:
    """List the installed components, or show the options of one."""
    from umac_framework._inspection import plugins

    found = plugins(name)
    if as_json:
        print_json(found)
        return
    if name is None:
        columns = ["slot", "name", "distribution", "version"]
        rows = [
            [*(each[column] for column in columns), ", ".join(each["families"])]
            for each in found["components"]
        ]
        print_table([*columns, "family"], rows)
    else:
        for component in found["components"]:
            _print_component(component)
        for other in plugins()["components"]:
            if other["name"] == name and other["families"] and other not in found["components"]:
                say(f"Another {other['slot']} has this name: `umac plugins {other['families'][0]}`")
    for each in found["broken"]:
        say(f"broken: {each['name']} ({each['distribution']} {each['version']}): {each['error']}")


def _print_component(component: dict[str, Any]) -> None:
    from umac_framework._inspection.options import default_of

    say("{slot} {name} ({distribution} {version})".format_map(component))
    if component["families"]:
        say(f"family: {', '.join(component['families'])}")
    say(f"\n{component['description']}\n")
    rows = [
        [each["name"], each["values"], default_of(each), each["description"]]
        for each in component["options"]
    ]
    if rows:
        print_table(["option", "values", "default", "meaning"], rows)
    else:
        say("It has no options.")
    say()
