"""The threshold search on curves whose crossing is known and whose shape is not the fit's."""

from dataclasses import dataclass

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import ndtr

from umac_framework._statistics.search import Search


@dataclass
class Model:
    ka: int
    leak_at_zero: float
    floor: float
    half_stall_db: float
    stall_floor: float = 0

    def leak(self, ebn0_db):
        return self.floor + min(self.leak_at_zero * np.exp(-2 * ebn0_db), 1 - self.floor)

    def stall(self, ebn0_db):
        return max(ndtr((self.half_stall_db - ebn0_db) / 0.15), self.stall_floor)

    def crossing(self):
        return brentq(lambda x: self.stall(x) * (0.775 - self.leak(x)) + self.leak(x) - 0.05, -3, 3)

    def search(self, seed, start=0.0, **limits):
        rng = np.random.default_rng(seed)

        def sample(ebn0_db, numbers):
            count = len(numbers)
            leaks = np.minimum(self.leak(ebn0_db) * rng.gamma(8, 1 / 8, count), 1)
            stalled = rng.random(count) < self.stall(ebn0_db)
            rates = np.where(stalled, rng.uniform(0.6, 0.95, count), leaks)
            return list(rng.binomial(self.ka, rates) / self.ka)

        limits = {"lowest": -5, "highest": 20, "tolerance": 0.15, "budget": 400} | limits
        search = Search(ka=self.ka, target=0.05, **limits)
        return search, search.run(sample, start)


SCATTERED = Model(ka=50, leak_at_zero=0.05, floor=0.003, half_stall_db=-2)
STALLING = Model(ka=300, leak_at_zero=0.01, floor=0.008, half_stall_db=-0.3)


@pytest.mark.parametrize("model", [SCATTERED, STALLING], ids=["scattered", "stalling"])
def test_the_interval_covers_the_crossing_with_few_frames(model):
    searches = [model.search(seed, start=seed % 3 - 1)[0] for seed in range(20)]
    fits = [search.crossing for search in searches]
    assert sum(fit.low <= model.crossing() <= fit.high for fit in fits) >= 17
    assert all(fit.high - fit.low <= 0.3 for fit in fits)
    assert all(search.stalling_db is None for search in searches)
    assert np.mean([len(search.lost) for search in searches]) < 120


def test_a_plateau_of_stalls_is_seldom_taken_for_a_crossing():
    plateau = Model(ka=300, leak_at_zero=0.01, floor=0.003, half_stall_db=-0.3, stall_floor=0.12)
    searches = [plateau.search(seed, budget=60)[0] for seed in range(20)]
    bounded = [search for search in searches if search.crossing.high < 18]
    assert len(bounded) >= 10  # the fit alone is misled
    assert sum(search.stalling_db is None for search in bounded) <= 7


def test_hopeless_points_get_two_frames():
    search, _ = STALLING.search(1, start=-4)
    far = [x for x in search.ebn0_db if x < STALLING.crossing() - 1]
    assert far
    assert all(far.count(x) == 2 for x in far)


def test_a_larger_budget_continues_the_same_search():
    short, reason = STALLING.search(1, budget=28, tolerance=0.01)
    longer, _ = STALLING.search(1, budget=60, tolerance=0.01)
    assert (reason, len(short.lost)) == ("frames", 28)
    assert longer.ebn0_db[:28] == short.ebn0_db
    assert longer.rough == short.rough


def test_an_error_floor_is_told_from_a_short_range():
    floored = Model(ka=100, leak_at_zero=0.05, floor=0.09, half_stall_db=-1)
    assert floored.search(1)[1] == "floor"
    assert STALLING.search(1, highest=-1)[1] == "range"
    assert STALLING.search(1, lowest=2)[1] == "range"
