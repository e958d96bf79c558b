"""Each scheme's settings and versions, as a table."""

from collections import defaultdict
from collections.abc import Sequence

from umac_framework._results import Point
from umac_framework._results.naming import Names, Result
from umac_framework._support.table import Table, one_line


def setting_tables(results: Sequence[Result], names: Names) -> list[Table]:
    """Where a value changes with the load, it comes with the loads at which it held."""
    schemes: dict[str, dict[str, dict[str, set[int]]]] = defaultdict(dict)
    for result in results:
        facts = result.settings | {"seed": result.seed}
        if isinstance(result, Point):
            facts |= {f"version of {name}": version for name, version in result.versions.items()}
        for key, value in facts.items():
            values = schemes[result.marked(names(result))].setdefault(
                one_line(key), defaultdict(set)
            )
            values["not set" if value is None else one_line(value)].add(result.ka)
    return [
        Table(["setting", "value"], [[key, _by_load(facts[key])] for key in facts], name)
        for name, facts in sorted(schemes.items())
    ]


def _by_load(values: dict[str, set[int]]) -> str:
    if len(values) == 1:
        return next(iter(values))
    return "; ".join(
        f"{value} at Ka {', '.join(map(str, sorted(loads)))}" for value, loads in values.items()
    )
