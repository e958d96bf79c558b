"""`umac export`."""

import os
import sys
from pathlib import Path
from typing import Annotated

from umac_framework._cli.options import option


def export(
    store: Annotated[Path, option("--store", "FILE", "The store to read.")],
    out: Annotated[Path | None, option("--out", "FILE", "By default, standard output.")] = None,
    what: Annotated[
        str, option("--what", "KIND", "points, frames, thresholds or comparisons.")
    ] = "points",
    format: Annotated[
        str | None,
        option("--format", "NAME", "csv, tsv, json, markdown or latex: by default as --out ends."),
    ] = None,
) -> None:
    """Write stored results for pandas, pgfplots, a spreadsheet or a paper."""
    from umac_framework._results.export import export

    try:
        export(store, out, what=what, format=format)
    except BrokenPipeError:  # the reader has seen enough, as `head` does
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
