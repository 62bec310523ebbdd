from itertools import pairwise

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import j0, j1
from support import beach, raised, solve

from runupsim.coasts.plane import Plane
from runupsim.propagators.riemann import RiemannShelf
from runupsim.shorelines.linear import Linear
from runupsim.waves.cnoidal import Cnoidal
from runupsim.waves.n_wave import NWave
from runupsim.waves.riemann import RiemannWave
from runupsim.waves.sine import Sine
from runupsim.waves.solitary import Solitary

SOLITARY = [
    (0.0185, 19.85, 0.0882846, -0.0307794, 0.170310, 0.303940, 0.97975),
    (0.005, 19.85, 0.0176485, -0.0051301, 0.017658, 0.030402, 0.05115),
    (0.3, 1, 0.7346455, -0.0022107, 0.283516, 0.401619, 0.27981),
]


@pytest.mark.parametrize("depth", [0.3, 4000.0])
@pytest.mark.parametrize("row", SOLITARY)
def test_solitary_reference_values(row, depth):
    height, cot, runup, rundown, uprush, backwash, breaking = row
    found = solve(Solitary(relative_height=height), Plane(depth=depth, slope=1 / cot), gravity=9.81)
    speed = np.sqrt(9.81 * depth)
    assert found["runup"] / depth == pytest.approx(runup, rel=1e-5)
    assert found["rundown"] / depth == pytest.approx(rundown, abs=1e-5 * runup)
    assert found["uprush_speed"] / speed == pytest.approx(uprush, rel=1e-4)
    assert found["backwash_speed"] / speed == pytest.approx(backwash, rel=1e-4)
    assert found["breaking_number"] == pytest.approx(breaking, rel=1e-4)
    assert found["inundation_distance"] == pytest.approx(found["runup"] * cot)


@pytest.mark.parametrize(
    ("wave", "cot", "runup", "rundown", "breaking"),
    [
        (NWave(height=0.01), 19.85, 0.0995284, -0.0554706, 3.3397),
        (NWave(height=0.01, leading="crest"), 19.85, 0.0554706, -0.0995284, 4.9022),
        (Cnoidal(height=0.1, wavelength=10), 1, 0.1401582, -0.1045774, None),
        (Cnoidal(height=0.1, wavelength=40), 1, 0.1797938, -0.0364933, None),
        (Cnoidal(height=0.027, wavelength=30), 10, 0.0868204, -0.0544507, None),
        (
            RiemannWave(height=0.01, period=400, steepness_ratio=2),
            50,
            0.0200697,
            -0.0120319,
            0.030869,
        ),
        (
            RiemannWave(height=0.01, period=400, steepness_ratio=5),
            50,
            0.0324341,
            -0.0118837,
            0.50635,
        ),
    ],
)
def test_other_reference_values(wave, cot, runup, rundown, breaking):
    found = solve(wave, beach(cot))
    assert found["runup"] == pytest.approx(runup, rel=1e-5)
    assert found["rundown"] == pytest.approx(rundown, abs=1e-5 * runup)
    assert breaking is None or found["breaking_number"] == pytest.approx(breaking, rel=1e-4)


def test_sine_after_a_shelf():
    found = solve(Sine(height=0.02, period=400), beach(50), RiemannShelf(distance=2000))
    assert found["runup"] == pytest.approx(0.0387153, rel=1e-5)
    assert found["rundown"] == pytest.approx(-0.0240531, abs=4e-7)
    assert found["breaking_number"] == pytest.approx(0.055022, rel=1e-4)


@pytest.mark.parametrize(("height", "cot"), [(1e-4, 2), (0.01, 30), (0.3, 300)])
def test_runup_equals_the_integral_by_quadrature(height, cot):
    found = solve(Solitary(height=height), beach(cot))
    gamma, time = np.sqrt(0.75 * height), found["runup_time"][0]

    def integrand(w):
        response = 2 / (j0(2 * w * cot) - 1j * j1(2 * w * cot))
        return (
            4 / 3 * w / np.sinh(np.pi * w / (2 * gamma)) * (response * np.exp(-1j * w * time)).real
        )

    edges = np.linspace(0, 20 * gamma, 200)
    level = sum(quad(integrand, *ends, limit=200)[0] for ends in pairwise(edges))
    assert found["runup"] == pytest.approx(level, rel=1e-5)


def test_sine_has_its_closed_form():
    omega = 2 * np.pi / 150
    found = solve(Sine(height=0.004, period=150), beach(30))
    runup = 0.004 / np.hypot(j0(60 * omega), j1(60 * omega))
    assert found["runup"] == pytest.approx(runup, rel=1e-7)
    assert found["uprush_speed"] == pytest.approx(runup * omega * 30, rel=1e-7)
    assert found["breaking_number"] == pytest.approx(runup * (omega * 30) ** 2, rel=1e-6)


@pytest.mark.parametrize(
    ("constant", "flags"),
    [
        (0.50, set()),
        (0.53, {"breaking_backwash"}),
        (0.80, {"breaking_backwash"}),
        (0.84, {"breaking_backwash", "breaking_uprush"}),
    ],
)
def test_breaking_thresholds(constant, flags):
    assert raised(solve(Solitary(height=constant * 200 ** (-10 / 9)), beach(200))) == flags


def test_flags_of_range():
    assert raised(solve(Sine(height=1e-3, wavelength=15), beach(2))) == {"too_short"}
    assert raised(solve(Solitary(height=0.12), beach(2))) == {"too_high"}
    rough = Plane(depth=1, slope=0.1, manning=0.02)
    assert raised(solve(Solitary(height=0.01), rough)) == {"friction_ignored"}
    assert "breaking_uprush" in raised(solve(Sine(height=0.05, period=30), beach(30)))


def test_cnoidal_runup_dips_and_stays_above_the_sine():
    lengths = np.arange(5.0, 41.0)
    cnoidal = solve(Cnoidal(height=0.1, wavelength=lengths), beach(1))["runup"]
    assert 10 <= lengths[cnoidal.argmin()] <= 15
    assert (cnoidal > solve(Sine(height=0.1, wavelength=lengths), beach(1))["runup"]).all()


def test_steepness_factors_of_the_exact_series():
    found = solve(RiemannWave(height=1e-6, period=1, steepness_ratio=[1, 2, 5, 10]), beach(1e6))
    assert found["runup"][1:] / found["runup"][0] == pytest.approx(
        [1.41294, 2.20520, 3.03059], abs=1e-5
    )
    assert found["rundown"][1:] / found["rundown"][0] == pytest.approx(
        [0.81659, 0.74558, 0.72575], abs=1e-5
    )


def test_moving_shoreline_keeps_the_linear_extremes_and_its_own_kinematics():
    found = solve(Solitary(height=0.012), beach(19.85), steps=6000)
    linear = solve(Solitary(height=0.012), beach(19.85), steps=6000, shoreline=Linear())
    time, level = found["time"][0], found["shore_level"][0]
    assert level.max() == pytest.approx(found["runup"][0], rel=1e-5)
    assert time[level.argmax()] == pytest.approx(found["runup_time"][0], abs=time[1] - time[0])
    assert np.gradient(level, time) * 19.85 == pytest.approx(found["shore_velocity"][0], abs=2e-5)
    assert found["shore_level_linear"] == pytest.approx(linear["shore_level"])
    assert np.abs(level - linear["shore_level"][0]).max() > 0.05 * level.max()


def test_canonical_profiles(data):
    table = np.loadtxt(data("simple_beach_analytic/canonical_profiles.txt"), skiprows=5)
    times = np.arange(35, 71, 5) - 18.2476
    found = solve(Solitary(height=0.019), beach(19.85), snapshots=times, x=table[:, 0])
    ours, theirs = found["surface"][0], table[:, 1:].T
    assert np.nanmax(np.abs(ours - theirs)) < 1e-4
    # The published table has one hole, in deep water: x = 14.9 at its fifth time.
    assert table[np.nonzero(np.isnan(ours) != np.isnan(theirs))[1], 0].tolist() == [14.9]
    assert raised(found) == {"breaking_backwash"}


@pytest.mark.parametrize(("column", "x"), [(0, 0.25), (2, 9.95)])
def test_canonical_gauges(data, column, x):
    lines = data("simple_beach_analytic/canonical_ts.txt").read_text().splitlines()[5:]
    rows = [line.split()[column : column + 2] for line in lines]
    time, level = np.array([row for row in rows if row], dtype=float).T
    span = {"start": time[0] - 18.2476, "end": time[-1] - 18.2476, "steps": len(time)}
    found = solve(Solitary(height=0.019), beach(19.85), gauges=np.array([x]), **span)
    ours = found["gauge_level"][0, 0]
    assert np.nanmax(np.abs(ours - level)) < 1e-4
    # Wet and dry agree, but for the moment in which a film first covers the gauge again.
    differ = np.isnan(ours) != np.isnan(level)
    assert (ours[differ] + x / 19.85 < 4e-4).all()
