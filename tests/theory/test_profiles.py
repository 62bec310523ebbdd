import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from support import beach, profile, raised, solve

from runupsim.coasts.parabolic import Parabolic
from runupsim.coasts.profile import SurveyedProfile
from runupsim.propagators.piecewise import Piecewise
from runupsim.propagators.riemann import RiemannShelf
from runupsim.shorelines.linear import Linear
from runupsim.waves.cnoidal import Cnoidal
from runupsim.waves.n_wave import NWave
from runupsim.waves.sine import Sine
from runupsim.waves.solitary import Solitary

OMEGA = np.array([1e-3, 0.02, 0.3, 2.0, 11.0])


def transfer(coast):
    return Piecewise().transfer(coast, coast.geometry(1.0))


@st.composite
def beds(draw):
    count = draw(st.integers(1, 6))
    runs = [draw(st.floats(0.5, 30))]
    runs += [draw(st.sampled_from([0, 1e-3, 1, 7, 40])) for _ in range(count - 1)]
    depths = [draw(st.floats(0.02, 1.5)) for _ in range(count - 1)]
    return np.append(0, np.cumsum(runs)), np.array([draw(st.sampled_from([0.0, 0.1])), *depths, 1])


@pytest.mark.parametrize(
    ("x", "depth", "runup", "rundown"),
    [
        ([0, 4, 12], [0, 0.2, 1], 0.00551212, -0.00086733),
        ([0, 1, 200, 205], [0, 0.05, 0.05, 1], 0.00683287, -0.00423773),
        ([0, 2, 10, 14, 30, 30], [0, 0.2, 0.05, 0.3, 0.4, 1], 0.00603443, -0.00197258),
    ],
)
def test_reference_profiles(x, depth, runup, rundown):
    found = solve(Solitary(height=0.002), profile(x, depth))
    assert found["runup"] == pytest.approx(runup, rel=1e-5)
    assert found["rundown"] == pytest.approx(rundown, abs=1e-5 * runup)
    assert "not_converged" not in raised(found)


def test_revere_wall():
    depth = 0.218 - np.cumsum([0, 4.36 / 53, 2.93 / 150, 0.90 / 13])[::-1]
    found = solve(Solitary(relative_height=0.0378), profile([0, 0.9, 3.83, 8.19], depth))
    assert found["runup"] / 0.218 == pytest.approx(0.0986110, rel=1e-5)
    assert found["inundation_distance"] == found["uprush_speed"] == found["breaking_number"] == 0


def test_matrices_match_direct_integration():
    x, depth = [0, 3, 10, 14, 30], [0.3, 0.9, 0.1, 0.1, 1]
    for omega, ours in zip(OMEGA, transfer(profile(x, depth)).shore(0, OMEGA), strict=True):
        level, flux = solve_ivp(
            lambda at, y, w=omega: [y[1] / np.interp(at, x, depth), -(w**2) * y[0]],
            (0, 30),
            [1, 0],
            method="DOP853",
            rtol=1e-11,
            atol=1e-13,
        ).y[:, -1]
        assert ours == pytest.approx(2 / (level + 1j * flux / omega), rel=1e-6)


def test_parabola_matches_direct_integration():
    # Landward of x = 1e-6 the bounded solution is taken from its series.
    omega, start = 0.4, 1e-6
    level, flux = solve_ivp(
        lambda x, y: [y[1] / (x / 20 * (2 - x / 20)), -(omega**2) * y[0]],
        (start, 20),
        [1 - 10 * omega**2 * start, -(omega**2) * start],
        method="DOP853",
        rtol=1e-11,
        atol=1e-16,
    ).y[:, -1]
    ours = transfer(Parabolic(depth=1, slope=0.05)).shore(0, np.array([omega]))[0]
    assert ours == pytest.approx(2 / (level + 1j * flux / omega), rel=1e-5)


@pytest.mark.parametrize("slope", [1e-9, -1e-9, 1e-14])
def test_nearly_flat_segment_tends_to_the_flat_one(slope):
    def runup(tilt):
        coast = profile([0, 4, 54, 60], [0, 0.3, 0.3 + 50 * tilt, 1])
        return solve(Solitary(height=0.01), coast)["runup"]

    assert runup(slope) == pytest.approx(runup(0), rel=1e-6)


@given(beds())
def test_reflection_has_modulus_one(bed):
    level, velocity = transfer(profile(*bed)).field(0, OMEGA, bed[0][-1:])
    assert np.abs(level[0] - 1) == pytest.approx(1, abs=1e-9)
    assert (level[0] + velocity[0]) / 2 == pytest.approx(1, abs=1e-9)


@given(beds(), st.floats(0.01, 0.99), st.integers(0, 5))
def test_splitting_a_segment_changes_nothing(bed, share, which):
    i = which % (len(bed[0]) - 1)
    split = [np.insert(v, i + 1, v[i] + share * (v[i + 1] - v[i])) for v in bed]
    whole = transfer(profile(*bed)).shore(0, OMEGA)
    assert transfer(profile(*split)).shore(0, OMEGA) == pytest.approx(whole, rel=1e-8)


@given(st.floats(1, 200), st.floats(1e-4, 0.05))
def test_piecewise_equals_keller_on_a_plane(cot, height):
    asked = {"steps": 60, "gauges": np.array([0.3, 0.7, 1.5]) * cot, "shoreline": Linear()}
    ours = solve(NWave(height=height), profile([0, cot / 50, cot], [0, 0.02, 1]), **asked)
    keller = solve(NWave(height=height), beach(cot), **asked)
    for name in ("runup", "rundown", "breaking_number", "gauge_level"):
        assert ours[name] == pytest.approx(keller[name], rel=1e-7, abs=1e-7 * height)


@given(st.floats(0.01, 5000), st.floats(1, 30), st.sampled_from([Solitary, NWave, Cnoidal, Sine]))
def test_froude_similarity(scale, gravity, wave):
    x, depth = np.array([0, 2, 10, 30]), np.array([0, 0.2, 0.15, 1])
    clock = np.sqrt(scale / gravity)
    unit = solve(wave(height=0.003, period=90), profile(x, depth))
    scaled = solve(
        wave(height=0.003 * scale, period=90 * clock),
        profile(x * scale, depth * scale),
        gravity=gravity,
    )
    assert scaled["runup"] == pytest.approx(unit["runup"] * scale, rel=1e-6)
    assert scaled["runup_time"] == pytest.approx(unit["runup_time"] * clock, rel=1e-4)
    assert scaled["uprush_speed"] == pytest.approx(unit["uprush_speed"] * scale / clock, rel=1e-5)
    assert scaled["breaking_number"] == pytest.approx(unit["breaking_number"], rel=1e-5)


@given(st.lists(st.floats(1e-4, 0.1), min_size=2, max_size=6))
def test_a_case_does_not_depend_on_its_batch(heights):
    coast = profile([0, 2, 10, 30], [0, 0.2, 0.15, 1])
    together, alone = (
        solve(Solitary(height=heights), coast),
        solve(Solitary(height=heights[-1]), coast),
    )
    for name, values in alone.values.items():
        assert together[name][-1] == pytest.approx(values[0], rel=1e-9)


def test_the_reflected_pulse_carries_all_the_energy():
    found = solve(Solitary(height=0.002), profile([0, 4, 12], [0, 0.2, 1]), steps=4000)
    energy = [np.sum(found[name] ** 2) for name in ("incident_level", "reflected_level")]
    assert energy[1] == pytest.approx(energy[0], rel=1e-5)


def test_a_basin_that_rings_for_ever_is_flagged():
    basin = profile([0, 10, 10, 10.5, 10.5], [1, 1, 1e-7, 1e-7, 1])
    assert "not_converged" in raised(solve(Solitary(height=0.002), basin))


def test_steepening_on_a_long_shelf_is_flagged_where_it_matters():
    shelf, wave = profile([0, 50, 2050], [0, 1, 1]), Sine(height=[0.002, 0.01], period=400)
    linear, exact = solve(wave, shelf), solve(wave, beach(50), RiemannShelf(distance=2000))
    assert [raised(linear, case) for case in range(2)] == [set(), {"steepens"}]
    assert (exact["runup"] / linear["runup"] > 1.05).tolist() == [False, True]


def test_swash_that_leaves_its_slope_is_flagged():
    berm = SurveyedProfile(points=[[-50, 0.03], [-0.1, 0.01], [10, -1]])
    found = solve(Solitary(height=[0.001, 0.006, 0.02]), berm)
    assert [raised(found, case) for case in range(3)] == [
        set(),
        {"swash_leaves_slope"},
        {"swash_leaves_slope", "land_end_reached"},
    ]
    assert found["inundation_distance"][1] == pytest.approx(
        np.interp(found["runup"][1], [0.01, 0.03], [0.1, 50])
    )
