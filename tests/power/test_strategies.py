import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import umac_framework as umac

ALPHAS = st.lists(st.floats(0.01, 0.4), min_size=6, max_size=6)


def as_table(alphas):
    return "k,alpha_min\n" + "".join(f"{k},{alpha!r}\n" for k, alpha in enumerate(alphas, 1))


def total_power(sizes, alphas):
    """Give each group in turn just the power that it needs over the weaker ones."""
    total = 0
    for size in sizes:
        alpha = np.interp(size, range(1, len(alphas) + 1), alphas)
        if size > len(alphas) or (size - 1) * alpha >= 1:
            return math.inf
        total += size * alpha * (1 + total) / (1 - (size - 1) * alpha)
    return total


def ordered_splits(users):
    if users == 0:
        yield ()
    for first in range(1, users + 1):
        yield from ((first, *rest) for rest in ordered_splits(users - first))


def predicted_power(allocation):
    return 200 * 10 ** (allocation.predicted_ebn0_db / 10) / 30000


@given(alphas=ALPHAS, ka=st.integers(1, 9))
def test_exact_groups_match_exhaustive_search(optimal, alphas, ka):
    allocation = optimal(as_table(alphas), exact=True).allocate(ka, 0.1)
    least = min(total_power(sizes, alphas) for sizes in ordered_splits(ka))
    assert ka * predicted_power(allocation) == pytest.approx(least)
    assert total_power(np.rint(allocation.shares * ka), alphas) == pytest.approx(least)


@given(alphas=ALPHAS, ka=st.integers(1, 30))
def test_equal_groups_match_exhaustive_search(optimal, alphas, ka):
    allocation = optimal(as_table(alphas)).allocate(ka, 0.1)
    totals = {m: total_power([ka / m] * m, alphas) for m in range(1, ka + 1)}
    assert ka * predicted_power(allocation) == pytest.approx(min(totals.values()))
    assert totals[len(allocation.shares)] == pytest.approx(min(totals.values()))


def test_at_the_predicted_power_each_unequal_group_just_meets_its_sinr(optimal):
    alphas = [0.3, 0.2, 0.1, 0.09, 0.15]
    strategy = optimal(as_table(alphas), exact=True)
    mean = predicted_power(strategy.allocate(11, 1.0))
    allocation = strategy.allocate(11, mean)
    sizes, powers = np.rint(allocation.shares * 11).astype(int), allocation.levels * mean
    assert sorted(sizes) == [3, 4, 4]
    sinrs = powers / (1 + np.cumsum(sizes * powers) - powers)
    assert sinrs == pytest.approx([alphas[size - 1] for size in sizes])


@pytest.mark.parametrize("mean_power", [1e-17, 0.02, 1e9])
@pytest.mark.parametrize("groups", [1, 3, 1024])
def test_a_number_of_groups_wins_and_gives_a_geometric_series(optimal, groups, mean_power):
    allocation = optimal("not even a table", groups=groups).allocate(300, mean_power)
    series = (1 + 300 * mean_power) ** (np.arange(groups) / groups)
    assert allocation.levels == pytest.approx(series / series.mean())
    assert allocation.predicted_ebn0_db is None


@pytest.mark.parametrize("exact", [False, True])
def test_groups_stay_inside_the_table(optimal, exact):
    # With a constant α, smaller groups are always better.
    strategy = optimal("k,alpha_min\n50,0.004\n70,0.004\n", exact=exact)
    assert strategy.allocate(300, 0.02).shares * 300 == pytest.approx([50] * 6)
    for ka in (49, 80):
        with pytest.raises(umac.InputError, match=r"outside the table.*k = 50 to 70"):
            strategy.allocate(ka, 0.02)
    with pytest.raises(umac.InputError, match="no group size is feasible"):
        optimal("k,alpha_min\n50,0.5\n70,0.5\n", exact=exact).allocate(120, 0.02)


def groups_of(**power):
    scenario = umac.load_scenario("quickstart", {"power": power})
    return umac.allocate(scenario, ka=10, ebn0_db=0)[0]


def test_uniform_is_one_group():
    assert groups_of(use="uniform").levels_db == [0]


def test_manual_levels_are_sorted_with_their_shares_and_keep_the_mean():
    found = groups_of(use="manual", levels_db=[20, 10], shares=[0.1, 0.9])
    assert found.users == [9, 1]
    assert found.levels_db == pytest.approx(10 * np.log10([1 / 1.9, 10 / 1.9]))


@pytest.mark.parametrize(
    ("power", "cause"),
    [
        ({"use": "manual", "levels_db": [0, 3], "shares": [0.5, 0.4]}, "add up to 0.9"),
        ({"use": "manual", "levels_db": [0, 3], "shares": [1]}, "one share for each"),
        ({"use": "manual", "levels_db": [0, 3], "shares": [1, 0]}, "shares"),
        ({"use": "manual", "levels_db": []}, "levels_db"),
        ({"use": "manual", "levels_db": [math.nan]}, "levels_db"),
        ({"use": "optimal"}, "set table"),
        ({"use": "optimal", "groups": 10**9}, "1024"),
    ],
)
def test_bad_options(power, cause):
    with pytest.raises(umac.InputError, match=cause):
        groups_of(**power)


@given(alphas=ALPHAS, ka=st.integers(1, 9), most=st.integers(2, 7))
def test_a_largest_group_leaves_the_best_of_the_other_splits(optimal, alphas, ka, most):
    found = optimal(as_table(alphas), exact=True, max_group=most).allocate(ka, 1.0)
    least = min(total_power(sizes, alphas) for sizes in ordered_splits(ka) if max(sizes) <= most)
    assert ka * predicted_power(found) == pytest.approx(least)
    assert round(max(found.shares) * ka) <= most
