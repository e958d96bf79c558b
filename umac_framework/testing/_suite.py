"""Runs every check on the components of one scenario."""

import numpy as np

from umac_framework._scenario import ScenarioLike, as_scenario, plan_of
from umac_framework.testing import _receiving, _sending
from umac_framework.testing._bench import Bench
from umac_framework.testing._recording import check_repeatable

# Senders come first, so that a receiver is not blamed for what it was sent.
_CHECKS = {
    "code": _sending.check_code,
    "encoder": _sending.check_encoder,
    "channel": _sending.check_channel,
    "detector": _receiving.check_detector,
    "estimator": _receiving.check_estimator,
    "decoder": _receiving.check_decoder,
    "receiver": _receiving.check_receiver,
}


def check_conformance(
    scenario: ScenarioLike, *, ka: int = 4, ebn0_db: float = 15
) -> dict[str, str]:
    """Hold each component of a scenario to its slot's contract, and return their names by slot.

    The first fault raises a `PluginError` that names the component and the method. The scheme
    must be able to decode `ka` users at `ebn0_db` when no noise is added.
    """
    scenario = as_scenario(scenario)
    plan = plan_of(scenario, ka, ebn0_db)
    check_repeatable(plan)
    bench = Bench(plan, np.random.default_rng(0))
    for slot, check in _CHECKS.items():
        if slot in plan.parts:
            check(bench)
    return {slot: part.entry.name for slot, part in plan.parts.items()}
