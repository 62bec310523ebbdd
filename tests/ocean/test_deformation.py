import csv
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from seas import KM

import runupsim
from runupsim.core.earth.displacement import Displacement
from runupsim.core.earth.fault import REFERENCES, Subfaults
from runupsim.core.earth.seabed import Seabed
from runupsim.ocean.deformation import deform
from runupsim.ocean.okada import okada
from runupsim.ocean.water_column import through_water
from runupsim.readers.faults.dtopo import read_dtopo

Earthquake = runupsim.model("wave", "earthquake")
AXIS = KM * np.arange(-150, 151, 2.5)
FLAT = Seabed(AXIS, AXIS, np.full((len(AXIS),) * 2, -4000.0))


def rectangle(reference="centroid", **keys):
    usual = {"lon": 0, "lat": 0, "depth": 3e4, "length": 6e4, "width": 4e4, "slip": 2}
    return Subfaults.placed(reference, **usual | {"strike": 30, "dip": 20, "rake": 90} | keys)


def on_grid(moved, seabed=FLAT):
    whole = np.zeros(seabed.z.shape)
    whole[moved.window] = moved.surface[-1]
    return whole


def test_okadas_table(data):
    with data("earthquakes/okada1985_table2.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 9
    for row in rows:
        slip = tuple(float(row["slip"] == kind) for kind in ("strike", "dip", "tensile"))
        x, y, *fault = (float(row[key]) for key in ("x", "y", "d", "dip", "L", "W"))
        found = okada(np.array([x]), np.array([y]), *fault, slip)[:, 0]
        printed = [float(row[key]) for key in ("ux", "uy", "uz")]
        assert [float(f"{v:.3e}") for v in found] == pytest.approx(printed, abs=1e-12)


@pytest.mark.parametrize(
    ("answer", "file", "keys"),
    [
        ("alaska1964", "formats/alaska1964.csv", {"reference": "noaa"}),
        ("tohoku", "tohoku2011/ucsb_shao2011_model3.txt", {}),
        ("sift", "formats/info_sz.dat.txt", {"weights": {"acsza1": 2, "acszb1": 3}}),
    ],
)
def test_geoclaws_displacements(data, answer, file, keys):
    x, y, _, uplift = read_dtopo(data(f"earthquakes/formats/{answer}_test_data.tt3"))
    seabed = Seabed(x, y, np.full(uplift[-1].shape, -1000.0))
    wave = Earthquake(file=data(f"earthquakes/{file}"), smoothing=False, **keys)
    error = np.abs(on_grid(wave.displace(seabed), seabed) - uplift[-1]).max()
    assert error < 0.03 * np.abs(uplift[-1]).max()


@given(st.floats(0, 360), st.floats(5, 90), st.floats(-180, 180), st.floats(0.1, 30))
def test_a_rectangle_moves_the_ground_as_its_halves_do_together(strike, dip, rake, slip):
    whole = rectangle(strike=strike, dip=dip, rake=rake, slip=slip)
    halves = replace(whole.take(np.array([0, 0])), slip=np.ones(2))
    halves = replace(halves.shifted(np.array([-0.25, 0.25]), 0, 0), length=halves.length / 2)
    one, two = (on_grid(deform(fault, FLAT, False)) for fault in (whole, halves))
    middle = slice(35, -35), slice(35, -35)
    assert np.abs(one - slip * two)[middle].max() < 0.005 * np.abs(one).max()


def test_each_reference_point_places_the_same_rectangle():
    # Striking north and dipping 30 degrees to the east, with its centroid at the origin.
    across, half = 20 * np.cos(np.radians(30)) / 111.195, 30 / 111.195
    places = {
        "centroid": (0, 0, 3e4),
        "top_centre": (-across, 0, 2e4),
        "top_corner": (-across, -half, 2e4),
        "noaa": (across, 0, 2e4),
    }
    assert places.keys() == REFERENCES.keys()
    for reference, (lon, lat, depth) in places.items():
        fault = rectangle(reference, lon=lon, lat=lat, depth=depth, strike=0, dip=30)
        assert (fault.lon[0], fault.lat[0]) == pytest.approx((0, 0), abs=1e-4)
        assert fault.depth[0] == pytest.approx(3e4)


def test_a_slope_that_a_thrust_pushes_seaward_lifts_the_water():
    # The bed falls to the east at 1:50, and the plate above a fault dipping west moves east.
    sloping = replace(FLAT, z=FLAT.z - 20 * AXIS / KM)
    fault = rectangle(strike=180, dip=10, depth=4500)
    gain = on_grid(deform(fault, sloping, True)) - on_grid(deform(fault, sloping, False))
    east = -okada(
        np.array([3e4]), np.array([2e4 * np.cos(np.radians(10))]), 7973, 10, 6e4, 4e4, (0, 2, 0)
    )
    assert gain[60, 60] == pytest.approx(abs(east[1, 0]) / 50, rel=0.01)


@pytest.mark.parametrize("depth", [700, 4000, 6500])
def test_the_water_column_divides_a_wave_by_cosh(depth):
    wavenumber = 2 * np.pi / 40e3
    floor = np.cos(wavenumber * 1000 * AXIS / KM) * np.ones((len(AXIS), 1))
    lifted = through_water(Displacement(floor), replace(FLAT, z=np.full(floor.shape, -depth)))
    assert lifted.surface[0, 60, 60] == pytest.approx(1 / np.cosh(wavenumber * depth), rel=0.005)


def test_slip_comes_between_the_rupture_time_and_the_end_of_the_rise():
    moved = deform(rectangle(rupture_time=40, rise_time=60), FLAT, False)
    final = deform(rectangle(), FLAT, False).surface[0]
    for time, share in ((39, 0), (55, 0.25), (100, 1), (500, 1)):
        assert moved.at(time) == pytest.approx(share * final, abs=1e-5)
