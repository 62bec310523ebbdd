import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import j0
from seas import KM

from runupsim.core.earth.displacement import Displacement
from runupsim.core.earth.seabed import Seabed, earth
from runupsim.ocean.basin import Basin

GRAVITY, DEPTH = 9.81, 4000.0
SPEED = np.sqrt(GRAVITY * DEPTH)


def hump(seabed, lon, lat, radius):
    x, y = seabed.centres()
    distance = earth().inv(x, y, np.full(x.shape, lon), np.full(x.shape, lat))[2]
    return Displacement(np.exp(-((distance / radius) ** 2)))


def spreading(distance, time, radius):
    """A Gaussian hump's level on an unbounded plane, by its Hankel transform."""
    k = np.linspace(0, 12 / radius, 4001)[:, None]
    spectrum = radius**2 / 2 * np.exp(-((k * radius) ** 2) / 4)
    return np.trapezoid(spectrum * j0(k * distance) * np.cos(SPEED * k * time) * k, k, axis=0)


def error_at(seabed, centre, bearing, distance, radius, until):
    """The greatest departure from the closed form, over its crest."""
    place = earth().fwd(*centre, bearing, distance)[:2]
    basin = Basin(
        seabed, [hump(seabed, *centre, radius)], seabed.place(*np.c_[list(place)]), GRAVITY
    )
    basin.advance(until)
    level = basin.histories()[0, 0]
    exact = spreading(distance, basin.step * np.arange(len(level)), radius)
    return np.abs(level - exact).max() / exact.max()


def flat(x, y, crs=None):
    return Seabed(x, y, np.full((len(y), len(x)), -DEPTH), crs)


@pytest.mark.parametrize("projected", [False, True])
def test_second_order_on_a_closed_form(projected):
    errors = []
    for count in (61, 121, 241):
        span = np.linspace(-1, 1, count)
        if projected:
            seabed = flat(5e5 + 1.5e5 * span, 6.1e6 + 1.5e5 * span, "EPSG:32660")
        else:  # at 55 degrees north, across the antimeridian
            seabed = flat(179.5 + 2.4 * span, 55 + 1.35 * span)
        centre = [float(v) for v in seabed.lon_lat((count - 1) / 2, (count - 1) / 2)]
        errors.append(error_at(seabed, centre, 90, 8e4, 2e4, 700))
    assert np.log2(np.divide(errors[:-1], errors[1:])) == pytest.approx(2, abs=0.2)
    assert errors[-1] < 0.005


@pytest.mark.parametrize(("bearing", "distance"), [(90, 9e4), (45, 1.3e5), (20, 1e5)])
def test_an_open_edge_reflects_under_two_percent(bearing, distance):
    """Against a grid so wide that nothing comes back from its edges in the time."""
    place, levels = np.c_[list(earth().fwd(0, 0, bearing, distance)[:2])], []
    for half in (100, 400):
        axis = KM * np.arange(-half, half + 1, 2.5)
        seabed = flat(axis, axis)
        basin = Basin(seabed, [hump(seabed, 0, 0, 2.5e4)], seabed.place(*place), GRAVITY)
        basin.advance(2500)
        level = basin.histories()[0, 0]
        levels.append(np.interp(np.arange(2500), basin.step * np.arange(len(level)), level))
    assert np.abs(levels[0] - levels[1]).max() < 0.02 * levels[1].max()


def rough_basin(seed):
    z = -np.random.default_rng(seed).uniform(-300, 4000, (30, 40))
    z[[0, -1]] = z[:, [0, -1]] = 10
    return Seabed(10 + 0.05 * np.arange(40), 60 + 0.04 * np.arange(30), z)


@given(st.integers(0, 1000))
def test_a_closed_basin_keeps_its_water_and_its_energy(seed):
    seabed = rough_basin(seed)
    basin = Basin(seabed, [hump(seabed, 11, 60.6, 2e4)], (np.empty(0), np.empty(0)), GRAVITY)
    water, known, totals = basin.water, basin.known, []
    for until in (100, 30_000):
        basin.advance(until)
        flows = [flow.astype(float) for flow in (water.east, water.north)]
        basin.advance(basin.time + basin.step / 2)
        volume = water.level.astype(float) / known.per_area[:, None]
        # A staggered scheme's kinetic energy is the product of the flows before and after.
        pairs = zip(flows, (water.east, water.north), (known.east, known.north), strict=True)
        kinetic = sum(np.sum((a * b)[push > 0] / push[push > 0]) for a, b, push in pairs)
        totals.append((volume.sum(), np.sum(volume * water.level) + kinetic))
    assert totals[1] == pytest.approx(totals[0], rel=1e-4)


@given(st.floats(-5, 5), st.floats(0, 300))
def test_waves_add_and_scale(factor, delay):
    seabed = rough_basin(1)
    one, other = hump(seabed, 11, 60.6, 2e4), hump(seabed, 10.5, 60.3, 1e4).surface

    def levels(*sources):
        basin = Basin(seabed, sources, (np.array([20.3]), np.array([14.6])), GRAVITY)
        basin.advance(1000)
        return basin.histories()[0]

    both = levels(one, Displacement(factor * other, [delay]))
    assert both == pytest.approx(
        levels(one) + factor * levels(Displacement(other, [delay])), abs=1e-4
    )


def test_steps_taken_together_equal_steps_taken_apart():
    axis = np.linspace(0, 1, 30)
    z = np.random.default_rng(0).uniform(-DEPTH, 500, (30, 30)).astype(np.float32)
    seabed, places = Seabed(axis, axis, z), (np.array([0.0, 14.3, 29]), np.array([29, 7.8, 0.0]))
    together, apart = (Basin(seabed, [hump(seabed, 0.5, 0.5, 2e4)], places, GRAVITY) for _ in "ab")
    together.advance(60.5 * together.step)
    for step in range(61):
        apart.advance((step + 0.5) * apart.step)
    assert np.abs(together.histories()).max(axis=(0, 2)).min() > 1e-3
    assert np.array_equal(together.histories(), apart.histories())
    assert np.array_equal(together.level, apart.level)
