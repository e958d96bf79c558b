"""A stored point's frames, summed by SQLite, which is far faster than reading them."""

from collections.abc import Callable
from typing import Any

from umac_framework._results.records import Frame, Setup
from umac_framework._results.tally import SUMMED, Errors, Tally

_SUMS = ", ".join(f"sum({column})" for column in SUMMED) + ", max(peak_energy)"
_MISSED = "(1.0 * missed * :ka / max(users, 1))"
_FALSE = "(1.0 * false_alarms * :ka / max(listed, 1))"
_ERRORS = (
    _MISSED,
    _FALSE,
    f"{_MISSED} * {_MISSED}",
    f"{_FALSE} * {_FALSE}",
    f"{_MISSED} * {_FALSE}",
)
_ERROR_SUMS = ", ".join(f"sum({term})" for term in _ERRORS)


def summed(setup: Setup, select: Callable[..., list[Any]]) -> tuple[Tally, bool]:
    """Return the tally, and whether any frame has extras, which it leaves out.

    `select(columns, clause)` queries the point's frames, with the values `:ka` and `:every`.
    """
    ((count, extras, *sums),) = select(f"count(*), max(extras), {_ERROR_SUMS}, {_SUMS}")
    errors, totals = Errors(*sums[: len(_ERRORS)]), Frame(*sums[len(_ERRORS) :])
    tally = Tally(setup.ka, setup.codebook_frames, count, errors, totals)
    if tally.codebooks:
        columns = f"min(frame), count(*), sum({_MISSED}), sum({_FALSE})"
        for row in select(columns, "GROUP BY frame / :every"):
            tally.codebooks.add(*row)
    return tally, bool(extras)
