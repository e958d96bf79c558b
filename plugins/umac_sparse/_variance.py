"""Kernels for the model in which the sample at each position is Gaussian, of its own variance.

`energies` are the squared samples, and `users` is Σ activity·power over the patterns at each
position. The variance there is `background + users`.
"""

import numpy as np

import umac_framework as umac

_FACTORS_PER_LOG = 16
_BACKGROUND_STEPS = 2


@umac.kernel(fastmath=True)
def fit_background(energies: umac.Array, users: umac.Array, background: float) -> float:
    """Move the background toward its likeliest value by Fisher scoring. It is at least 1."""
    for _ in range(_BACKGROUND_STEPS):
        excess = total = 0.0
        for i in range(len(users)):
            weight = 1 / (background + users[i]) ** 2
            excess += weight * (energies[i] - users[i])
            total += weight
        background = max(excess / total, 1.0)
    return background


def evidence_table(energies: umac.Array, variances: umac.Array, power: float) -> umac.Array:
    """Return each position's log-likelihood ratio for one more user of this power."""
    ratio = np.float32(power) / variances
    table: umac.Array = (energies * ratio / (variances + np.float32(power)) - np.log(1 + ratio)) / 2
    return table


@umac.kernel(fastmath=True)
def _log_likelihood_ratio(energies: umac.Array, variances: umac.Array, power: float) -> float:
    """The sum of `evidence_table`, with one logarithm for many positions."""
    total = 0.0
    for j in range(len(energies)):
        total += energies[j] * power / (variances[j] * (variances[j] + power))
    for start in range(0, len(energies), _FACTORS_PER_LOG):
        with_user = without = 1.0
        for variance in variances[start : start + _FACTORS_PER_LOG]:
            with_user *= variance + power
            without *= variance
        total -= np.log(with_user / without)
    return total / 2


@umac.kernel(fastmath=True)
def update_in_turn(
    energies: umac.Array,
    users: umac.Array,
    background: float,
    positions: umac.Array,
    lengths: umac.Array,
    powers: umac.Array,
    log_rates: umac.Array,
    activity: umac.Array,
) -> None:
    """Set each candidate's activity to its mean over 0, 1 and 2 users, and keep `users` in step."""
    own_energies, others = np.empty(positions.shape[1]), np.empty(positions.shape[1])
    for c, power in enumerate(powers):
        length, pattern = lengths[c], positions[c]
        offset = background - activity[c] * power
        for j in range(length):
            own_energies[j] = energies[pattern[j]]
            others[j] = max(users[pattern[j]] + offset, 1.0)
        seen, variances = own_energies[:length], others[:length]
        one = log_rates[c] + _log_likelihood_ratio(seen, variances, power)
        two = one - 100
        if one > 0:
            two = 2 * log_rates[c] - np.log(2) + _log_likelihood_ratio(seen, variances, 2 * power)
        top = max(0.0, one, two)
        none, one, two = np.exp(-top), np.exp(one - top), np.exp(two - top)
        updated = (one + 2 * two) / (none + one + two)
        change, activity[c] = (updated - activity[c]) * power, updated
        for j in range(length):
            users[pattern[j]] += change
