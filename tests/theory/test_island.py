import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.special import h1vp, hankel1
from support import beach, raised, solve

from runupsim.coasts.island import Island
from runupsim.propagators.island import IslandModes
from runupsim.waves.sine import Sine
from runupsim.waves.solitary import Solitary

CONE = Island(depth=0.32, shoreline_radius=2.32, toe_radius=3.6)
ANGLES = np.array([0, 45, 90, 135, 157.5, 180])


def test_reference_cone():
    found = solve(Solitary(relative_height=0.045), CONE, gravity=9.81, angles=ANGLES)
    expected = [3.7241, 3.4584, 2.7501, 1.8788, 1.5774, 2.3118]
    assert found["runup_around"][0] * 100 == pytest.approx(expected, rel=1e-3)
    assert found["runup"] == found["runup_around"].max()
    assert "not_converged" not in raised(found)


def test_cylinder_has_its_closed_form():
    n, ka = np.arange(40)[:, None], 2 * np.pi / 5 * 8
    terms = np.where(n, 2, 1) * (-1j) ** n * 2j / (np.pi * ka * h1vp(n, ka))
    exact = np.abs((terms * np.cos(n * np.radians(ANGLES))).sum(axis=0))
    found = solve(Sine(height=2e-3, period=5), Island(points=[[8, -1], [11, -1]]), angles=ANGLES)
    assert found["runup_around"][0] / 1e-3 == pytest.approx(exact, rel=1e-4)


def test_a_hundred_wavelengths_round_match_direct_integration():
    shore, toe, start = 100.0, 110.0, 1e-7
    omega, n = 1.0, np.arange(150)

    def rates(r, y):
        h = (r - shore) / (toe - shore)
        return np.append(y[150:] / (r * h), (n**2 * h / r - omega**2 * r) * y[:150])

    initial = np.repeat([1, -(omega**2) * shore * start], 150)
    pair = solve_ivp(rates, (shore + start, toe), initial, "DOP853", rtol=1e-9, atol=1e-14).y[:, -1]
    size = omega * toe
    matched = pair[:150] * size * h1vp(n, size) - pair[150:] * hankel1(n, size)
    terms = np.where(n, 2, 1) * (-1j) ** n * 2j / (np.pi * matched)
    exact = np.abs(np.cos(np.outer(np.radians(ANGLES), n)) @ terms)
    island = Island(depth=1, shoreline_radius=shore, toe_radius=toe)
    found = solve(Sine(height=2e-5, period=2 * np.pi), island, angles=ANGLES)
    assert found["runup_around"][0] / 1e-5 == pytest.approx(exact, abs=1e-3 * exact.max())
    assert "not_converged" not in raised(found)


def test_the_front_of_a_large_island_is_nearly_a_plane_beach():
    wave = Solitary(height=0.01)
    found = solve(wave, Island(depth=1, shoreline_radius=400, toe_radius=410))
    assert found["runup_around"][0, 0] == pytest.approx(
        solve(wave, beach(10))["runup"][0], rel=0.02
    )
    assert "not_converged" not in raised(found)


@given(st.floats(0.2, 20), st.floats(0.5, 10), st.floats(0.01, 1.0), st.floats(0, 180))
def test_symmetry_and_continuity_at_the_toe(radius, width, omega, angle):
    island = Island(depth=1, shoreline_radius=radius, toe_radius=radius + width)
    transfer = IslandModes().transfer(island, island.geometry(1.0))
    left, right = transfer.shore_around(0, np.array([omega]), np.array([angle, 360 - angle]))
    assert left == pytest.approx(right, abs=1e-10)
    sides = width * np.array([1 - 1e-8, 1 + 1e-8])
    for inner, outer in transfer.field(0, np.array([omega]), sides, angle):
        assert inner == pytest.approx(outer, abs=1e-3)


def test_histories_agree_with_the_runup():
    gauges = {
        "gauges": np.array([2.32, 30.0]),
        "gauge_angles": np.array([135.0, 0]),
        "radial": True,
    }
    wave = Solitary(relative_height=0.045)
    found = solve(wave, CONE, gravity=9.81, steps=6000, angles=ANGLES, **gauges)
    around, (shore, far) = found["shore_level_around"][0], found["gauge_level"][0]
    assert around.max(axis=1) == pytest.approx(found["runup_around"][0], rel=1e-3)
    assert shore == pytest.approx(around[3], abs=1e-6)
    assert far.max() == pytest.approx(0.045 * 0.32, rel=2e-3)
    arrival = -(30 - 3.6) / np.sqrt(9.81 * 0.32)
    assert found["time"][0, far.argmax()] == pytest.approx(arrival, abs=0.03)


def test_an_island_too_large_to_resolve_is_flagged():
    island = Island(depth=1, shoreline_radius=1e4, toe_radius=1e4 + 5)
    found = solve(Sine(height=1e-4, period=20), island)
    assert "not_converged" in raised(found) or found.status[0]
