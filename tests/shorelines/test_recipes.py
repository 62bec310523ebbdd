import numpy as np
import pytest
from support import beach, profile, raised, solve

from runupsim.coasts.parabolic import Parabolic
from runupsim.coasts.plane import Plane
from runupsim.shorelines.kishi import KishiBreaking
from runupsim.shorelines.runup_law import RunupLaw
from runupsim.shorelines.van_dorn import VanDorn
from runupsim.waves.n_wave import NWave
from runupsim.waves.riemann import RiemannWave
from runupsim.waves.sine import Sine
from runupsim.waves.solitary import Solitary


def test_van_dorn_reference_values():
    found = solve(
        Sine(height=[0.05, 0.1, 0.01, 0.2], period=[8, 20, 60, 4]),
        Plane(depth=1, slope=["1:4", "1:10", "1:20", "1:10"]),
        shoreline=VanDorn(),
        gravity=9.81,
    )
    assert found["runup"] == pytest.approx([0.0950661, 0.2933426, 0.0219596, 0.2159651], abs=6e-8)
    assert found["regime"].tolist() == [0, 0, 0, 1]


@pytest.mark.parametrize(
    ("coast", "depths"),
    [
        (Plane(depth=1, slope=0.02), [0.0917202, 0.3968503, 0.5823870]),
        (Parabolic(depth=1, slope=0.02), [0.0503713, 0.4035526, 0.7055535]),
    ],
)
def test_kishi_breaking_depths(coast, depths):
    height = np.array([0.1, 0.5, 1]) * 0.02 * 100 / np.pi
    found = solve(Sine(height=height, wavelength=100), coast, shoreline=KishiBreaking())
    assert found["breaking_depth"] == pytest.approx(depths, abs=1e-7)
    assert found["breaker_height"] == pytest.approx(height * np.power(depths, -0.25), rel=1e-6)
    bed = coast.geometry().profile(0).level_at(found["breaking_position"])
    assert -bed == pytest.approx(found["breaking_depth"])


def test_kishi_on_a_flat_bed_before_a_wall():
    wave = Sine(height=[0.02, 0.002], wavelength=100)
    found = solve(wave, profile([0, 2000], [1, 1]), shoreline=KishiBreaking())
    assert found["breaking_position"][0] == pytest.approx(2000 - 100 / (1.5 * np.pi * 0.02))
    assert np.isnan(found["breaking_depth"][1])


def test_kaplan_runup_is_for_one_slope():
    wave, coast = Sine(height=0.1, wavelength=100), Plane(depth=1, slope=["1:30", "1:10"])
    found = solve(wave, coast, shoreline=KishiBreaking())
    assert found["runup"][0] == pytest.approx(0.05 * 0.381 * 0.0005**-0.316)
    assert [raised(found, case) for case in range(2)] == [set(), {"outside_range"}]


@pytest.mark.parametrize(
    ("wave", "within"),
    [
        (Solitary(height=1e-4), 2e-3),
        (Solitary(height=1e-4, period=100), 2e-3),
        (NWave(height=1e-4), 2e-3),
        (NWave(height=1e-4, leading="crest"), 2e-3),
        (Sine(height=1e-4, period=100), 2e-3),
        (RiemannWave(height=1e-4, period=100, steepness_ratio=5), 0.02),
    ],
)
def test_laws_are_the_limit_of_the_exact_theory(wave, within):
    law = solve(wave, beach(10_000), shoreline=RunupLaw())
    assert law["runup"] == pytest.approx(solve(wave, beach(10_000))["runup"], rel=within)
    assert "outside_range" not in raised(law)


def test_solitary_law_and_its_range():
    found = solve(
        Solitary(height=[0.0185, 0.3]), Plane(depth=1, slope=["1:19.85", 1]), shoreline=RunupLaw()
    )
    assert found["runup"][0] == pytest.approx(0.08606, abs=5e-6)
    assert ["outside_range" in raised(found, case) for case in range(2)] == [False, True]


def test_wall_and_shelf_laws():
    wave = Solitary(height=0.001)
    wall = solve(wave, profile([0, 3000], [0.25, 1]), shoreline=RunupLaw())
    assert wall["runup"] == pytest.approx(0.002 / 0.25**0.25)
    shelf = solve(wave, profile([0, 200, 1000], [0, 0.5, 1]), shoreline=RunupLaw())
    assert shelf["runup"] == pytest.approx(2.831 * 20 * 0.001**1.25)
    assert "outside_range" not in raised(wall) | raised(shelf)


def test_breaking_fit_against_the_laboratory(data):
    height, measured, _ = np.loadtxt(data("simple_beach_lab/Lab_runup.txt")).T
    breaking = height > 0.045
    found = solve(Solitary(height=height[breaking]), beach(19.85), shoreline=RunupLaw())
    assert np.sqrt(np.mean((found["runup"] / measured[breaking] - 1) ** 2)) < 0.035
    elsewhere = solve(Solitary(height=0.2), beach(10), shoreline=RunupLaw(law="breaking_fit"))
    assert raised(elsewhere) == {"outside_range"}
