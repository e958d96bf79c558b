import numpy as np
from scipy import stats

from umac_channel._gaussian import GaussianChannel


def test_it_adds_the_signals_and_standard_normal_noise():
    signals = np.random.default_rng(0).normal(3, 5, (4, 50_000))
    channel = GaussianChannel(GaussianChannel.Options(), None)
    noise = channel.transmit(signals, np.random.default_rng(1)) - signals.sum(axis=0)
    assert stats.kstest(noise, "norm").pvalue > 0.01
