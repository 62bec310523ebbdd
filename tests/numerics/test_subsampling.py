import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from runupsim.numerics.subsampling import choice_variance, choose, importance


def events(seed, error):
    random = np.random.default_rng(seed)
    height, rate = random.lognormal(size=2000), random.uniform(0.2, 1, 2000) / 1000
    guess = height * random.lognormal(0, error, 2000)
    return height, rate, np.argsort(guess), importance(guess, rate, np.array([0.05]), 0.2)


@given(st.integers(0, 100), st.floats(0, 3), st.integers(20, 2500))
def test_the_weights_leave_no_bias_however_bad_the_guess(seed, error, count):
    height, rate, order, claim = events(seed, error)
    weights = np.array([choose(claim, order, count, u) for u in (np.arange(400) + 0.5) / 400])
    assert (np.count_nonzero(weights, axis=1) == min(count, 2000)).all()
    sums = weights @ (rate * (height > 3))
    assert sums.mean() == pytest.approx(rate @ (height > 3), abs=1e-9 + 0.2 * sums.std())


def test_the_variance_is_that_of_repeated_choices():
    misses, variances = [], []
    for seed in range(300):
        height, rate, order, claim = events(seed, 0.2)
        weight = choose(claim, order, 100, (seed * 0.618) % 1)
        drawn = order[weight[order] > 1]
        terms = weight * rate * (height > 5)
        misses.append(terms.sum() - rate @ (height > 5))
        variances.append(choice_variance(terms[drawn], weight[drawn]))
    assert 0.9 < np.sqrt(np.mean(variances)) / np.std(misses) < 1.5
