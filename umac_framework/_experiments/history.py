"""Notes in the store the command or the call that is filling it."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from umac_framework._engine.job import Job
from umac_framework._engine.session import Session
from umac_framework._results.history import Command, add_command
from umac_framework._scenario import Scenario, parse_override
from umac_framework._scenario.sources import sources_of
from umac_framework._support.errors import InputError
from umac_framework._support.invocation import invocation, invoked_as

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")

_OF_THE_MACHINE = ("workers", "scheduler", "executor", "progress")


def remembered(experiment: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """Let `remember` know how this public function was called."""

    @wraps(experiment)
    def call(*values: Arguments.args, **keywords: Arguments.kwargs) -> Returned:
        def describe() -> str:
            named = [f"{k}={_code(v)}" for k, v in keywords.items() if k not in _OF_THE_MACHINE]
            return f"umac.{experiment.__name__}({', '.join([*map(_code, values), *named])})"

        with invoked_as(describe):
            return experiment(*values, **keywords)

    return call


def remember(session: Session, scenarios: Iterable[Scenario], jobs: Iterable[Job]) -> None:
    """Call it before the first frame, so that a run which is killed is known too."""
    if session.store.path is not None:
        jobs = list(jobs)
        command = Command(
            text=invocation(),
            labels=sorted({job.label for job in jobs}),
            fingerprints=sorted({session.current(job).fingerprint for job in jobs}),
            sources={key: named for each in scenarios for key, named in sources_of(each).items()},
        )
        with suppress(InputError):  # a read-only store still serves its frames
            add_command(session.store, command)


def _code(value: Any) -> str:
    """Return an argument as Python would read it."""
    if isinstance(value, Scenario):
        return _scenario_code(value)
    if isinstance(value, os.PathLike):
        return repr(os.fspath(value))
    if hasattr(value, "tolist"):
        return _code(value.tolist())
    if isinstance(value, Iterator):  # the experiment has used it up
        return "..."
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_code(key)}: {_code(each)}" for key, each in value.items()) + "}"
    if isinstance(value, Iterable) and not isinstance(value, str | range):
        return f"[{', '.join(map(_code, value))}]"
    return repr(value)


def _scenario_code(scenario: Scenario) -> str:
    resolver = scenario._resolver
    overrides = dict(parse_override(f"{key}={text}") for key, text in scenario._changes.items())
    for axis, setting in resolver.layers.tables.get("sweep", {}).items():
        if setting.depth >= len(resolver.layers.sources):  # a label leaves the sweep out
            overrides[f"sweep.{axis}"] = getattr(scenario, axis)
    source = repr(resolver.source)
    return f"umac.load_scenario({source}, {_code(overrides)})" if overrides else source
