"""A warning for systems that a sparse scheme cannot serve at any power."""

import warnings

import numpy as np
from scipy.special import gammaln, xlogy

import umac_framework as umac
from umac_framework_plugins.sparse._encoders import OdmaEncoder, places_of

# The luckiest users decode first, and set off the rest while the mean user has this share of its
# payload. A coupled user meets about this share of the load. Both are fitted to simulations.
_LEAST_INFORMATION, _COUPLED_LOAD = 0.85, 0.64
_FEWEST_GAPS = 3  # by which a lone user's pattern is known
_MOST_OVERLAPS = 60


def warn_of_overload(encoder: OdmaEncoder, ka: int, payload_bits: int) -> None:
    size, thinning = encoder.patterns.size, _COUPLED_LOAD if places_of(encoder) > 1 else 1
    for run, code in zip(encoder.runs, encoder.codes, strict=True):
        others = (ka - 1) * (run.stop - run.start) / len(encoder.groups)
        bits = code.length * noiseless_information(thinning * others * code.length / size)
        if code.length > (size / 2 if ka > 1 else size - _FEWEST_GAPS):
            cause = f"patterns that fill {code.length} of {size} positions are hard to tell apart"
        elif bits < _LEAST_INFORMATION * payload_bits:
            cause = (
                f"among the users of its own power, a word carries about {bits:.0f} of its "
                f"{payload_bits} bits"
            )
        else:
            continue
        warnings.warn(
            f"at Ka = {ka} this scheme may fail at any Eb/N0, as {cause}: lengthen the frame, or "
            "lower Ka or system.bits",
            umac.UmacWarning,
            stacklevel=1,
        )
        return


def noiseless_information(load: float) -> float:
    """The bits in a ±1 symbol to which a known Poisson number of others is added.

    It is E[H(k + 1) − H(k)], where H(k) is the entropy of a sum of k such symbols.
    """
    if load > _MOST_OVERLAPS / 2:
        return float(np.log2(1 + 1 / load) / 2)
    counts = np.arange(_MOST_OVERLAPS + 1)
    k, ups = counts[:, None], np.minimum.outer(counts, counts)
    logs = gammaln(k + 1) - gammaln(ups + 1) - gammaln(k - ups + 1) - k * np.log(2)
    entropies = -np.sum(np.exp(logs) * logs, axis=1, where=counts <= k) / np.log(2)
    chances = np.exp(xlogy(counts, load) - load - gammaln(counts + 1))
    return float(chances[:-1] @ np.diff(entropies))
