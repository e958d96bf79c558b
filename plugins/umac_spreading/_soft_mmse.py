"""MMSE estimation refined by expectation propagation on the alphabet and the decoder's guesses."""

import numpy as np
from pydantic import Field

import umac_framework as umac
from umac_spreading._linear import MmseEstimator, separate

_COLLIDED = 1.5  # an activity nearer to two users than to one


class SoftMmseEstimator(MmseEstimator):
    """MMSE that subtracts the soft symbols of the other candidates, over a few passes."""

    class Options(umac.Options):
        passes: int = Field(1, ge=0, le=50, description="Passes after the linear estimate.")
        decoder_feedback: bool = Field(
            True, description="Let doubtful decoded words count as much as they are likely."
        )

    def __init__(self, options: Options, context: umac.Context) -> None:
        super().__init__(options, context)
        self._options = options

    def estimate(self, state: umac.FrameState, candidates: umac.Candidates) -> umac.Estimates:
        symbols = self._encoder.symbols(state.residual)
        sequences = self._encoder.sequences(candidates.signatures)
        background = self._background(candidates)
        activity = candidates.activity.astype(np.float32)
        collided = activity > _COLLIDED
        half_llrs, sinr = separate(symbols, sequences, background, activity)
        for _ in range(self._options.passes):
            soft_symbols = np.minimum(activity, 1)[:, None] * np.tanh(half_llrs)
            if state.guesses is not None and self._options.decoder_feedback:
                _mix_in(state.guesses, candidates.signatures, soft_symbols)
            means, variances = _extrinsic(soft_symbols, half_llrs, sinr, activity)
            half_llrs, sinr = separate(symbols, sequences, background, variances, means=means)
        llrs = 2 * half_llrs
        if collided.any():
            llrs[collided] = _llrs_of_one_in_two(half_llrs[collided], sinr[collided])
            sinr[collided] /= 1 + sinr[collided]
        return umac.Estimates(llrs=llrs, sinr=sinr)


def _mix_in(guesses: umac.Guesses, signatures: umac.Array, soft_symbols: umac.Array) -> None:
    """Move each candidate's soft symbols toward its guessed word, in place."""
    _, rows, guessed = np.intersect1d(signatures, guesses.signatures, True, return_indices=True)
    weights = guesses.probabilities[guessed, None]
    soft_symbols[rows] += weights * (guesses.words[guessed] - soft_symbols[rows])


def _extrinsic(
    posterior_means: umac.Array, half_llrs: umac.Array, sinr: umac.Array, activity: umac.Array
) -> tuple[umac.Array, umac.Array]:
    """Return what the soft symbols add to the estimates, as Gaussian means and variances."""
    explained = np.vecdot(posterior_means, posterior_means) / half_llrs.shape[1]
    posterior_variances = np.maximum(activity - explained, 1e-2)
    precisions = 1 / posterior_variances - sinr
    # Where they add less than a plain Gaussian prior would, that prior stays.
    useful = (precisions * activity > 1) & (activity <= _COLLIDED)
    variances = np.where(useful, 1 / np.maximum(precisions, 1e-6), activity)
    means = posterior_means / posterior_variances[:, None] - half_llrs
    means *= (variances * useful)[:, None]
    return means, variances


def _llrs_of_one_in_two(half_llrs: umac.Array, sinr: umac.Array) -> umac.Array:
    """LLRs of one user on a signature that two share, so that their sum is −2, 0 or 2."""
    both_plus = 2 * (half_llrs - sinr[:, None])
    both_minus = 2 * (-half_llrs - sinr[:, None])
    llrs: umac.Array = np.logaddexp(0, both_plus) - np.logaddexp(0, both_minus)
    return llrs
