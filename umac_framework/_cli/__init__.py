"""The `umac` command. Its modules import what is heavy only when they run."""

import atexit
import gc
import os
import shlex
import sys
import warnings
from importlib import import_module
from typing import NoReturn

import typer

from umac_framework._cli.output import complain
from umac_framework._cli.simulating import ungrouped
from umac_framework._support.errors import InputError, PluginError
from umac_framework._support.invocation import invoked_as

COMMANDS = (
    "run",
    "compare",
    "threshold",
    "max_users",
    "calibrate",
    "tune",
    "replay",
    "frames",
    "merge",
    "allocate",
    "bound",
    "plot",
    "table",
    "report",
    "export",
    "cite",
    "plugins",
    "scenarios",
    "check",
    "new_plugin",
)
INTERRUPTED = 130


_YOUNG_OBJECTS = 20_000  # between two collections, in place of some hundreds


def build_app() -> typer.Typer:
    app = typer.Typer(
        help="Simulate, compare and extend schemes for unsourced multiple access.",
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback()(_options)
    for name in COMMANDS:
        command = getattr(import_module(f"{__name__}.{name}"), name)
        app.command(name.replace("_", "-"))(ungrouped(command))
    return app


def main(arguments: list[str] | None = None) -> None:
    """Run the command. It exits with 2 for bad input, 1 for other faults and 130 for Ctrl-C."""
    words = sys.argv[1:] if arguments is None else arguments
    if arguments is None:
        _spare_the_collector()
    with warnings.catch_warnings(), invoked_as(lambda: shlex.join(["umac", *map(str, words)])):
        warnings.showwarning = _OneLineWarnings()
        try:
            build_app()(arguments, prog_name="umac")
        except (InputError, PluginError) as error:
            _fail(error, 2)
        except (OSError, MemoryError) as error:
            _fail(error, 1)
        except SystemExit as stop:
            if stop.code == INTERRUPTED:
                complain("interrupted. With --store FILE, the same command resumes")
            raise


def _spare_the_collector() -> None:
    """For a process of our own, whose start and end handle millions of numba's objects."""
    gc.set_threshold(_YOUNG_OBJECTS)
    atexit.register(gc.freeze)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print("umac-framework", version("umac-framework"))
        raise typer.Exit


def _options(
    version: bool = typer.Option(
        False, "--version", callback=_print_version, is_eager=True, help="Show the version."
    ),
) -> None:
    """Hold the options that come before a command."""


def _fail(error: Exception, status: int) -> NoReturn:
    if os.environ.get("UMAC_TRACEBACK"):
        raise error
    complain(f"error: {str(error) or 'out of memory: try fewer --workers'}")
    sys.exit(status)


class _OneLineWarnings:
    """Prints each warning once, without the place in the source."""

    def __init__(self) -> None:
        self._shown: set[str] = set()

    def __call__(self, message: Warning | str, *place: object, **more: object) -> None:
        if (text := " ".join(str(message).split())) not in self._shown:
            self._shown.add(text)
            complain(f"warning: {text}")
