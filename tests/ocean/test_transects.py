import numpy as np
import pytest
from seas import KM, margin, small_grid

import runupsim
from runupsim.core.earth.seabed import earth

Coastline = runupsim.model("coast", "coastline")


def flagged(coast, name):
    return next(where for flag, where in coast.layout.doubts.items() if flag.name == name)


def ragged(east, north):
    """A lake, an island, a lagoon behind a spit, and an inlet one cell wide."""
    z = margin(east / 3) + 0 * north
    z = np.where(np.hypot(east + 25, north) < 8, -80, z)
    z = np.where(np.hypot(east - 20, north + 50) < 9, 30, z)
    z = np.where((abs(east - 15) < 3) & (north > 30) & (north < 70), 5, z)
    z = np.where((east > -2) & (east < 18) & (abs(north - 70) < 3), 5, z)
    return np.where((east > -16) & (east < 0) & (abs(north + 20) < 1), -10, z)


@pytest.mark.parametrize("turn", [0, 25, 45, 160])
def test_a_transect_is_square_to_a_straight_coast(tmp_path, turn):
    cos, sin = np.cos(np.radians(turn)), np.sin(np.radians(turn))
    grid = small_grid(tmp_path / "g.nc", lambda x, y: margin((x - 80) * cos + y * 0.9933 * sin))
    coast = Coastline(file=grid, spacing="7 km", bounds=[0.3, -0.4, 1.1, 0.4])
    lon, lat, _ = coast.layout.places
    assert earth().inv(lon[1:], lat[1:], lon[:-1], lat[:-1])[2] == pytest.approx(7000, rel=1e-3)
    for transect in coast.layout.transects:
        assert transect.z == pytest.approx(-transect.x / 100, abs=0.1)
        assert transect.z[-1] == pytest.approx(-100, abs=0.1)
        assert transect.heading % 360 == pytest.approx(270 - turn, abs=1)
    assert not any(where.any() for where in coast.layout.doubts.values())


def test_transects_keep_to_the_sea_and_doubtful_ones_are_flagged(tmp_path):
    coast = Coastline(file=small_grid(tmp_path / "g.nc", ragged), spacing="4 km")
    seabed, (lon, lat, _) = coast.seabed(), coast.layout.places
    east, north = lon / KM, lat / KM
    assert np.hypot(east + 25, north).min() > 15
    assert (np.hypot(east - 20, north + 50) < 12).sum() > 10
    for transect in coast.layout.transects:
        x = np.arange(1100, transect.x[-1], 100)
        way = (np.interp(x, transect.x, each) for each in (transect.lon, transect.lat))
        assert (seabed.sample(seabed.z, *seabed.place(*way)) < 0).all()
    lagoon, inlet = (east < 14) & (north > 45) & (north < 69), (east < -4)
    plain = abs(north) < 10
    assert lagoon.any() and flagged(coast, "sheltered")[lagoon].all()
    assert inlet.any() and flagged(coast, "site_unresolved")[inlet].all()
    assert (flagged(coast, "at_grid_edge") == (abs(north) > 90)).all()
    assert plain.any() and not any(where[plain].any() for where in coast.layout.doubts.values())


def test_a_sea_that_is_all_shallow_still_has_transects(tmp_path):
    grid = small_grid(tmp_path / "g.nc", lambda east, north: np.maximum(-2 * east, -30))
    depths = [-t.z[-1] for t in Coastline(file=grid, spacing="50 km").layout.transects]
    assert depths == pytest.approx([24] * 3, abs=0.1)


def test_a_real_tile_of_islands_and_straits(data):
    coast = Coastline(file=data("grids/gebco_2020_n56.3_s55.2_w12.2_e13.1.nc"))
    assert len(coast) > 60
    assert coast.geometry().depth.min() > 0
    assert 0 < flagged(coast, "sheltered").mean() < 1
