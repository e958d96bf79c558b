"""The settings with the lowest threshold: short trials, a run-off, then a fresh seed."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Unpack

from umac_framework._engine.arguments import (
    Decibels,
    Loads,
    checked_seed,
    loads_of,
    whole_number,
)
from umac_framework._engine.session import Resources, open_session
from umac_framework._experiments import defaults
from umac_framework._experiments.threshold.loads import starting_points
from umac_framework._experiments.threshold.searches import Limits
from umac_framework._experiments.tune.space import read_space
from umac_framework._experiments.tune.trials import Tuner, Tuning, quiet_optuna
from umac_framework._scenario import ScenarioLike, as_scenario

MAX_TRIALS = 10_000


def tune(
    scenario: ScenarioLike,
    search: Mapping[str, Any],
    *,
    ka: Loads = None,
    trials: int = defaults.DEFAULT_TRIALS,
    frames: int = defaults.DEFAULT_TRIAL_FRAMES,
    confirm_frames: int = defaults.DEFAULT_CONFIRMATION_FRAMES,
    start: Decibels = None,
    within: Sequence[float] = defaults.DEFAULT_RANGE_DB,
    tolerance: float = defaults.DEFAULT_TOLERANCE_DB,
    seed: int = defaults.DEFAULT_TUNING_SEED,
    label: str | None = None,
    **resources: Unpack[Resources],
) -> list[Tuning]:
    """Search settings for the lowest threshold at each load.

    `search` maps a dotted key to a list of values, or to a range such as `"12:16"`. Each of
    `trials` gets at most `frames` frames from `seed`. The winner and the starting settings then
    get at most `confirm_frames` frames from `seed + 1`.
    """
    scenario = as_scenario(scenario)
    loads, count = loads_of(scenario, ka), whole_number("trials", trials, 1, MAX_TRIALS)
    limits = Limits.of(within, tolerance, frames, None)
    confirmation = replace(limits, frames=whole_number("confirm_frames", confirm_frames))
    spaces = [read_space(search, scenario.settings(load)) for load in loads]
    starts, seed = starting_points(scenario, start, loads), checked_seed(seed)
    tunings = []
    with open_session(resources) as session, quiet_optuna():
        for load, space, guess in zip(loads, spaces, starts, strict=True):
            tuner = Tuner(session, scenario, label or scenario.label, load, seed, limits)
            tuner.explore(space, count, guess)
            tunings.append(tuner.confirm(confirmation))
    return tunings
