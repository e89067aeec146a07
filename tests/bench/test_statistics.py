import math

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.stats import linregress

from hadqubo.bench.statistics import Interval, growth, tts99


def chance_of_at_most(k, n, p):
    return sum(math.comb(n, i) * p**i * (1 - p) ** (n - i) for i in range(k + 1))


def by_definition(k, n, seconds):
    low = brentq(lambda p: chance_of_at_most(k - 1, n, p) - 0.975, 0, 1) if k else 0
    high = brentq(lambda p: chance_of_at_most(k, n, p) - 0.025, 0, 1) if k < n else 1
    repeats = [
        math.inf if p == 0 else 1 if p == 1 else max(1, math.log(0.01, 1 - p)) for p in (k / n, high, low)
    ]
    return [seconds / n * each for each in repeats]


@pytest.mark.parametrize(
    ("k", "n"), [(0, 1), (0, 20), (1, 20), (7, 20), (19, 20), (20, 20), (1, 1), (199, 200), (500, 500)]
)
def test_tts99_matches_its_definition(k, n):
    assert list(tts99(k, n, 3.0)) == pytest.approx(by_definition(k, n, 3.0))


def test_the_ends():
    assert tts99(10, 10, 5.0)[:2] == (0.5, 0.5)
    assert tts99(0, 10, 10.0) == (math.inf, pytest.approx(math.log(0.01) / math.log(0.025) * 10), math.inf)


@pytest.mark.parametrize("rate", [0.03, 0.3, 0.8])
def test_the_interval_covers_the_truth_about_as_often_as_it_claims(rate):
    truth = math.log(0.01, 1 - rate)
    intervals = [tts99(k, 200, 200.0) for k in np.random.default_rng(1).binomial(200, rate, 3000)]
    assert 0.945 <= np.mean([each.low <= truth <= each.high for each in intervals]) <= 0.985


def test_growth_needs_three_solved_orders_and_has_an_interval():
    def times(*values):
        return [Interval(value, value / 2, value * 2) for value in values]

    assert growth([4, 8, 12], times(1, 3, math.inf)) is None
    straight = growth([4, 8, 12, 16], times(1, 3, 9, math.inf))
    assert straight == pytest.approx((3, 3 / 2**0.5**0.5, 3 * 2**0.5**0.5))
    fit = linregress([1, 2, 3], [0, math.log(8), math.log(9)])
    assert growth([4, 8, 12], times(1, 8, 9)).high == pytest.approx(
        3 * math.exp(12.7062 * fit.stderr), rel=1e-4
    )
