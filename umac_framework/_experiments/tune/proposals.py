"""Which settings a tuning tries next."""

import hashlib
import itertools
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import optuna

from umac_framework._experiments.tune.space import Axis
from umac_framework._results import Store

PROPOSALS_PER_TRIAL = 5
"""The optimiser may repeat itself, which costs no frames."""

Space = Mapping[str, Axis]
Score = Callable[[dict[str, Any]], float]


def try_settings(
    space: Space, score: Score, trials: int, seed: int, store: Store, tuning: object
) -> Iterator[None]:
    """Call `score` on one proposal after another, and yield after each.

    Another version of Optuna proposes other settings from the same seed. So the store keeps the
    proposals, under `tuning`, which stands for all else that decides the scores.
    """
    if math.prod(len(axis.values) for axis in space.values()) <= trials:
        grid = itertools.product(*(range(len(axis.values)) for axis in space.values()))
        for point in sorted(grid, key=_digest):  # shuffled, so that a good trial comes early
            score(_settings(space, point))
            yield
        return
    key = _digest((tuning, dict(space), trials, seed))
    kept, study = store.proposals(key), optuna.create_study()
    for number in range(PROPOSALS_PER_TRIAL * trials):
        if number < len(kept):
            study.enqueue_trial(dict(zip(space, kept[number], strict=True)))
        # Seeded afresh, so that it goes on alike after proposals that came from the store.
        trial_seed = int(_digest((seed, number))[:8], 16)
        study.sampler = optuna.samplers.TPESampler(seed=trial_seed, n_startup_trials=trials // 3)
        trial = study.ask()
        places = [axis.suggest(trial, name) for name, axis in space.items()]
        if number == len(kept):
            kept.append(places)
            store.add_proposals(key, kept)
        study.tell(trial, score(_settings(space, places)))
        yield


def _settings(space: Space, places: Sequence[int]) -> dict[str, Any]:
    pairs = zip(space.items(), places, strict=True)
    return {name: axis.values[place] for (name, axis), place in pairs}


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()
