"""Prototype."""
from typing import ClassVar
import numpy as np
import umac_framework as umac
from umac_spreading._covariance import add_white, invert, leave_out, sample_covariance
from umac_spreading._encoder import FAMILY, spreading_encoder
from umac_spreading._ranking import largest


class BayesianDetector:
    """Keeps a posterior activity for every signature."""
    families: ClassVar[tuple[str, ...]] = (FAMILY,)

    class Options(umac.Options):
        first: int = 16
        updates: int = 3
        stalled: int = 6
        damping: float = 0.5
        tap: float = 1.0
        temper: float = 0.0
        min_activity: float = 0.05
        min_white: float = 0.0
        extra: int = 5
        two: bool = True

    def __init__(self, options: Options, context: umac.Context) -> None:
        self.o = options
        self._encoder = spreading_encoder(context)

    def detect(self, state):
        enc, o = self._encoder, self.o
        N, P, nc, ns = len(enc.powers), enc.powers, enc.word_length, enc.spreading_length
        users = max(state.remaining, 1)
        if self in state.memory:
            g, old = state.memory[self]
            np.add.at(g, old, np.float32(1)); np.subtract.at(g, state.signatures, np.float32(1)); np.maximum(g, 0, out=g)
            n = o.stalled if state.effort else o.updates
        else:
            g, n = np.full(N, users / N, np.float32), o.first
        state.memory[self] = g, state.signatures
        R = sample_covariance(enc.symbols(state.residual))
        def model():
            S = enc.codebook.mixture(g * P)
            return add_white(S, 1 + max((np.trace(R) - np.trace(S)) / ns - 1, o.min_white))
        for _ in range(n):
            W = invert(model())
            e0 = enc.quadratic_forms(W) * P
            q = enc.quadratic_forms(W @ R @ W) * P
            k = leave_out(e0, g)
            e = e0 * k; q *= k * k
            llr = nc / 2 * (q / (1 + e) - np.log(1 + e))
            e2 = e0 * e0
            V = nc / ns**2 * float(np.maximum(g * (1 - g), 0) @ e2)
            kap = o.tap * V / (1 + o.tap * V) * nc / 2
            llr += kap * e2 * (0.5 - g)
            llr /= 1 + o.temper * V
            shift = np.partition(llr, N - users)[N - users]
            L = np.exp(np.clip(llr - shift, -40, 30))
            mu = 1.0
            for _ in range(12):
                p = L / (L + np.float32(1 / mu)); s = float(p.sum()); d = s - float(p @ p)
                if abs(s - users) < 0.01 * users: break
                mu *= float(np.exp(np.clip(np.log(users / s) * s / max(d, 1e-3), -4, 4)))
            if o.two:
                i = np.flatnonzero(p > 0.5)
                ei, qi = e[i], q[i]
                l2 = nc / 2 * (2 * qi / (1 + 2 * ei) - np.log(1 + 2 * ei) - qi / (1 + ei) + np.log(1 + ei)) + kap * e2[i] * (1.5 - g[i]) + np.log(users / N / 2)
                p[i] += p[i] / (1 + np.exp(np.clip(-l2, -30, 30)))
            g += o.damping * (p - g)
        searched = np.searchsorted(enc.groups, state.searched_groups)
        count = int((g[:searched] > o.min_activity).sum())
        if users < 40: count = max(count, users + o.extra * (1 + state.effort))
        s = largest(g[:searched], count)
        a = enc.sequences(s) * np.sqrt(g[s])[:, None]
        return umac.Candidates(signatures=s, activity=g[s], background=model() - a.T @ a)
