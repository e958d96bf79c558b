"""`umac report`."""

from pathlib import Path
from typing import Annotated

from umac_framework._cli.options import option
from umac_framework._cli.output import say
from umac_framework._cli.plot import Probes


def report(
    store: Annotated[Path, option("--store", "FILE", "The store to read.")],
    out: Annotated[Path, option("--out", "PAGE.html", "The page to write.")] = Path("report.html"),
    figures: Annotated[
        Path | None, option("--figures", "FOLDER", "Where the figures go: by default PAGE-figures.")
    ] = None,
    probes: Probes = False,
) -> None:
    """Write an offline HTML page, and its figures as PDF, SVG and PNG."""
    from umac_framework._report import report

    page, *files = report(store, out, figures=figures, probes=probes)
    if files:
        say(f"Figures: {files[0].parent}")
    say(f"Report: {page.absolute()}")
