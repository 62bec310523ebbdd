import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from runupsim.numerics.interpolation import interpolate


@given(st.integers(0, 1000), st.integers(1, 150), st.booleans())
def test_any_samples_give_the_sum_of_their_kernels(seed, size, periodic):
    random = np.random.default_rng(seed)
    samples = random.uniform(-1, 1, (2, size))
    positions = np.append(random.uniform(-60, size + 60, 50), np.linspace(0, 2, 9))
    places = np.arange(-100, size + 100)
    known = samples[:, places % size] * (periodic | ((places >= 0) & (places < size)))
    apart = positions - places[:, None]
    expected = known @ (np.sinc(apart) * np.exp(-(apart**2) / 32))
    assert interpolate(samples, positions, periodic) == pytest.approx(expected, abs=1e-9)


def test_the_curve_passes_through_its_samples():
    samples = np.random.default_rng(0).normal(size=40)
    assert np.array_equal(interpolate(samples, np.arange(40.0), False), samples)
