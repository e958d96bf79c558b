"""`umac export`."""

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
        str | None, option("--format", "NAME", "csv, tsv or json: by default the suffix of --out.")
    ] = None,
) -> None:
    """Write stored results for pandas, pgfplots or a spreadsheet."""
    from umac_framework._results.export import export

    export(store, out, what=what, format=format)
