"""Kernels for the model in which the sample at each position is Gaussian, of its own variance.

`energies` are the squared samples, and `users` is Σ activity·power over the patterns at each
position. The variance there is `background + users`.
"""

import numpy as np

import umac_framework as umac

_FOLDS = 4  # one logarithm serves 2⁴ factors, whose product a float64 still holds
_BACKGROUND_STEPS = 2
_IMPOSSIBLE = -100.0  # as log odds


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
    gains, ratios = _gains_and_ratios(energies, variances, np.float32(power))
    gains -= np.log(ratios, out=ratios)  # NumPy's logarithm is vectorised, and numba's is not
    gains /= 2
    return gains


@umac.kernel(fastmath=True)
def _gains_and_ratios(
    energies: umac.Array, variances: umac.Array, power: np.float32
) -> tuple[umac.Array, umac.Array]:
    gains, ratios = np.empty_like(energies), np.empty_like(energies)
    for i in range(len(energies)):
        ratios[i] = (variances[i] + power) / variances[i]
        gains[i] = energies[i] / variances[i] * (power / (variances[i] + power))
    return gains, ratios


@umac.kernel(fastmath=True)
def _log_likelihood_ratio(
    energies: umac.Array, variances: umac.Array, power: float, ratios: umac.Array
) -> float:
    """The sum of `evidence_table`. `ratios` is scratch space."""
    total, count = 0.0, len(energies)
    for j in range(count):
        widened = variances[j] + power
        inverse = 1 / (variances[j] * widened)
        total += energies[j] * power * inverse
        ratios[j] = widened * widened * inverse
    for _ in range(_FOLDS):
        upper = ratios[count - count // 2 : count]
        for j in range(len(upper)):
            ratios[j] *= upper[j]
        count -= len(upper)
    for j in range(count):
        total -= np.log(ratios[j])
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
    longest = positions.shape[1]
    own_energies, others, scratch = np.empty(longest), np.empty(longest), np.empty(longest)
    for c, power in enumerate(powers):
        length, pattern = lengths[c], positions[c]
        offset = background - activity[c] * power
        for j in range(length):
            own_energies[j] = energies[pattern[j]]
            others[j] = max(users[pattern[j]] + offset, 1.0)
        seen, variances = own_energies[:length], others[:length]
        one = log_rates[c] + _log_likelihood_ratio(seen, variances, power, scratch)
        two = one + _IMPOSSIBLE
        if one > 0:
            two = _log_likelihood_ratio(seen, variances, 2 * power, scratch)
            two += 2 * log_rates[c] - np.log(2)
        top = max(0.0, one, two)
        none, one, two = np.exp(-top), np.exp(one - top), np.exp(two - top)
        updated = (one + 2 * two) / (none + one + two)
        change, activity[c] = (updated - activity[c]) * power, updated
        for j in range(length):
            users[pattern[j]] += change
