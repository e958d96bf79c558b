"""How strongly LLRs support a word."""

import numpy as np

import umac_framework as umac

_LARGEST_LLR = 30.0


def information_density(llrs: umac.Array, words: umac.Array) -> umac.Array:
    """Return Σ 1 − log2(1 + exp(−llr·x)) for each row, in bits. Padding adds nothing.

    It is the log-likelihood ratio of the word against a random one, so the word is more likely
    right than wrong about where it exceeds the number of payload bits.
    """
    doubt = llrs * np.negative(words, dtype=np.float32)
    np.exp(np.minimum(doubt, _LARGEST_LLR, out=doubt), out=doubt)
    doubt += 1
    density: umac.Array = doubt.shape[1] - np.log2(doubt, out=doubt).sum(axis=1)
    return density


def robust_density(llrs: umac.Array, sinr: umac.Array, words: umac.Array) -> umac.Array:
    """Return the information density, or that under a second user on the signature if higher.

    An estimator that knows of no collision is too sure by a factor 1 + sinr, which would sink
    both users' words. Scaling is safe: at any scale, a random word has E[2^density] = 1.
    """
    shared = information_density(llrs / (1 + sinr)[:, None], words)
    density: umac.Array = np.maximum(information_density(llrs, words), shared)
    return density


def presence(llrs: umac.Array, sinr: umac.Array, words: umac.Array) -> umac.Array:
    """Return the log-likelihood ratio of each word against nobody on its signature, in bits."""
    total_sinr = sinr * np.count_nonzero(words, axis=1)
    bits: umac.Array = (np.vecdot(llrs, words) - total_sinr) / (2 * np.log(2))
    return bits


def agreement(estimates: umac.Estimates, words: umac.Array) -> umac.Array:
    """Return Σ llr·x for each row, in standard deviations from its mean for a word that was sent.

    Each term of a sent word has mean 2·sinr and variance 4·sinr.
    """
    total_sinr = np.maximum(estimates.sinr * np.count_nonzero(words, axis=1), 1e-12)
    correlation = np.vecdot(estimates.llrs, words)
    deviations: umac.Array = (correlation - 2 * total_sinr) / (2 * np.sqrt(total_sinr))
    return deviations
