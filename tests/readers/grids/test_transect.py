import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyproj import CRS, Geod, Transformer
from readers import writers

from runupsim.coasts.transect import Transect
from runupsim.core.errors import InputError
from runupsim.core.flags import LAND_INTERRUPTS
from runupsim.readers import text
from runupsim.readers.grids import grid, text_grid
from runupsim.readers.grids.terrain import Terrain

LON, LAT = -70 + np.arange(12) / 10, 40 + np.arange(9) / 10
START, END = (-69.93, 40.12), (-69.02, 40.71)
EARTH = Geod(ellps="WGS84")
CORNER = "ncols 12\nnrows 9\nxllcorner -70.05\nyllcorner 39.95\ncellsize 0.1\nNODATA_value -9999\n"
GEOCLAW = "12 mx\n9 my\n290.0 xlower\n40.0 ylower\n0.1 0.1 cellsize\n-9999 nodata_value\n"


def bed(lon, lat):
    """Bilinear, so that interpolation is exact."""
    east, north = (lon + 70 + 180) % 360 - 180, lat - 40
    return 60 - 500 * east + 40 * north - 100 * east * north


Z = bed(LON, LAT[:, None])


def body(values=Z, separator=" "):
    return "".join(separator.join(f"{v:.6f}" for v in row) + "\n" for row in values[::-1])


def assert_cuts_the_bed(path, start=START, end=END, **keywords):
    x, z = Transect(file=path, start=start, end=end, **keywords).survey
    assert x[-1] == pytest.approx(EARTH.inv(*START, *END)[2])
    line = [START, *EARTH.npts(*START, *END, len(x) - 2), END]
    np.testing.assert_allclose(z, bed(*np.transpose(line)), atol=1e-4)


@pytest.mark.parametrize(
    "content",
    [
        CORNER + body(),
        (CORNER.upper() + body()).replace(".", ",").replace("\n", "\r\n"),
        "ncols 12\nnrows 9\nxllcenter -70\nyllcenter 40\ndx 0.1\ndy 0.1\n" + body(),
        GEOCLAW + body(),
        GEOCLAW + body(separator="\n"),
        "12\n9\n-70\n40\n0.1\n-9999\n" + body(),
        "".join(f"{x:.1f} {y:.1f} {bed(x, y)}\n" for y in LAT[::-1] for x in LON),
        "lat,lon,z (ft)\n" + "".join(f"{y},{x},{bed(x, y) / 0.3048}\n" for x in LON for y in LAT),
    ],
    ids=["esri", "windows", "centre", "type 3", "type 2", "bare", "type 1", "csv"],
)
def test_text_grids(write, content):
    assert_cuts_the_bed(write(content, "grid.asc"))


def test_a_text_grid_is_parsed_only_where_the_line_passes(write, monkeypatch):
    monkeypatch.setattr(text, "_BLOCK", 150)
    monkeypatch.setattr(text_grid, "_BLOCKS_KEPT", 2)
    path = write(GEOCLAW + body(separator="\n"), "grid.tt2")
    assert_cuts_the_bed(path)
    damaged = write(path.read_text().removesuffix(f"{Z[0, -1]:.6f}\n") + "oops\n", "other.tt2")
    assert Transect(file=damaged, start=(-70, 40.7), end=(-69, 40.7)).survey[1][0] > 0
    with pytest.raises(InputError, match="oops"):
        Transect(file=damaged, start=(-70, 40), end=(-68.9, 40))


def test_netcdf_grids(write_netcdf, monkeypatch):
    monkeypatch.setattr(grid, "_TILE", 4)
    lon, lat = ("lon", LON, {}), ("lat", LAT, {})
    forms = [
        {"lon": lon, "lat": lat, "elevation": ("lat lon", Z, {"units": "m"})},
        {"x": ("x", LON + 360, {}), "y": ("y", LAT[::-1], {}), "z": ("y x", Z[::-1], {})},
        {"lon": lon, "lat": lat, "h": ("t lon lat", -Z.T[None], {"positive": "down"})},
        {
            "x_range": ("side", LON[[0, -1]], {}),
            "y_range": ("side", LAT[[0, -1]], {}),
            "dimension": ("side", np.array([12, 9], dtype=np.int32), {}),
            "z": ("xysize", Z[::-1].ravel(), {"node_offset": 0}),
        },
    ]
    for number, variables in enumerate(forms):
        assert_cuts_the_bed(write_netcdf(f"{number}.nc", **variables))
    path = write_netcdf(lon=lon, lat=lat, depth=("lat lon", -Z, {}))
    with pytest.raises(InputError, match=r"coast\.positive"):
        Transect(file=path, start=START, end=END)
    assert_cuts_the_bed(path, positive="down")


@pytest.mark.parametrize("form", ["tif", "nc", "asc"])
def test_a_window_is_read_in_any_order_and_in_metres(tmp_path, monkeypatch, form):
    monkeypatch.setattr(grid, "_TILE", 4)
    path, feet = tmp_path / f"grid.{form}", np.where(Z[2, 3] == Z, -9999, Z / 0.3048)[::-1]
    if form == "asc":
        path.write_bytes(writers.esri(LON, LAT[::-1], feet))
    else:
        (writers.raster if form == "tif" else writers.netcdf_grid)(path, LON, LAT[::-1], feet)
    rows, columns = np.array([8, 6, 0, 1]), np.array([11, 0, 3, 3, 7])
    expected = np.where(feet == -9999, np.nan, 0.3048 * feet)[np.ix_(rows, columns)]
    found = Terrain.open(path, None, None, "ft").window(rows, columns)
    np.testing.assert_allclose(found, expected, atol=1e-4)


def test_a_transect_reads_only_its_window_of_a_huge_raster(tmp_path):
    import rasterio

    side, place = 200_000, rasterio.Affine(1e-4, 0, -70, 0, -1e-4, 40)
    options = {"tiled": True, "blockxsize": 1024, "blockysize": 1024, "sparse_ok": True}
    path = tmp_path / "160GB.tif"
    with rasterio.open(
        path, "w", "GTiff", side, side, 1, None, place, "float32", **options
    ) as file:
        file.write(np.tile(20.0 - np.arange(100), (100, 1)), 1, window=((0, 100), (0, 100)))
    z = Transect(file=path, start=(-69.99995, 39.995), end=(-69.99495, 39.995)).survey[1]
    np.testing.assert_allclose(z[[0, -1]], [20, -30], atol=1e-4)


def test_a_depth_datum_turns_only_values_that_look_like_depths(tmp_path):
    """Many surveys name such a datum, and hold elevations."""
    for sign, warned in ((-1, False), (1, True)):
        path = tmp_path / f"{sign}.tif"
        writers.raster(path, LON, LAT[::-1], sign * Z[::-1], "EPSG:4326+5715")
        assert_cuts_the_bed(path)
        notes = Transect(file=path, start=START, end=END).notes
        assert any("coast.positive" in note for note in notes) == warned


def test_a_classic_netcdf_file_cut_short_is_refused(write_netcdf):
    variables = {"lon": ("lon", LON, {}), "lat": ("lat", LAT, {}), "z": ("lat lon", Z, {})}
    path = write_netcdf(form="NETCDF3_CLASSIC", **variables)
    path.write_bytes(path.read_bytes()[:-400])
    with pytest.raises(InputError, match="cut short"):
        Transect(file=path, start=START, end=END)


@given(turns=st.tuples(st.booleans(), st.booleans()), swap=st.booleans())
def test_order_and_longitude_convention_do_not_matter(tmp_path_factory, turns, swap):
    path = tmp_path_factory.mktemp("grid") / "grid.asc"
    path.write_text(CORNER + body())
    ends = [(lon + 360 * turn, lat) for (lon, lat), turn in zip((START, END), turns, strict=True)]
    assert_cuts_the_bed(path, *(ends[::-1] if swap else ends))


@pytest.mark.parametrize("first", [-179.5, 0.5])
@pytest.mark.parametrize("middle", [0, 180])
def test_a_line_crosses_the_seam_of_a_global_grid(write_netcdf, first, middle):
    lon = first + np.arange(360)
    z = np.tile(-100 * np.sin(np.radians(lon - middle)), (3, 1))
    path = write_netcdf(lon=("x", lon, {}), lat=("y", [-1.0, 0, 1], {}), z=("y x", z, {}))
    _, found = Transect(file=path, start=(middle - 3, 0), end=(middle + 3, 0)).survey
    expected = -100 * np.sin(np.radians(np.linspace(-3, 3, len(found))))
    np.testing.assert_allclose(found, expected, atol=1e-3)


def test_a_projected_grid_needs_its_projection(write):
    x, y = 410_000 + 1000.0 * np.arange(99), 4_430_000 + 1000.0 * np.arange(90)
    lon, lat = Transformer.from_crs(32619, 4326, always_xy=True).transform(*np.meshgrid(x, y))
    header = f"ncols 99\nnrows 90\nxllcenter {x[0]}\nyllcenter {y[0]}\ncellsize 1000\n"
    path = write(header + body(bed(lon, lat)), "utm.asc")
    with pytest.raises(InputError, match=r"coast\.crs"):
        Transect(file=path, start=START, end=END)
    z = Transect(file=path, start=START, end=END, crs="EPSG:32619").survey[1]
    np.testing.assert_allclose(z[[0, -1]], [bed(*START), bed(*END)], atol=0.01)
    write(CRS(32619).to_wkt("WKT1_ESRI"), "utm.prj")
    np.testing.assert_allclose(Transect(file=path, start=START, end=END).survey[1], z)


@pytest.mark.parametrize(
    ("content", "end", "complaint"),
    [
        (CORNER + body(np.where(LON[5] == LON, -9999, Z)), END, "missing values on the line"),
        (CORNER + body(), END[::-1], r"coast\.end: .* is outside .* longitude -70 to -68\.9"),
        (CORNER + body(), START, "same place"),
        (CORNER + body()[:-40], END, "header says 12 by 9"),
        (CORNER.replace("cellsize 0.1\n", "") + body(), END, "no cellsize"),
        ("x,z\n0,1\n2,-3\n", END, "no grid"),
    ],
    ids=range(6),
)
def test_bad_grids_and_lines(write, content, end, complaint):
    with pytest.raises(InputError, match=complaint):
        Transect(file=write(content), start=START, end=end)


def test_published_grids(data):
    import netCDF4

    path = data("grids/etopo1min139E147E34N41N.asc")
    values = np.loadtxt(path, skiprows=6)
    z = Transect(file=path, start=(140.9, 37.3), end=(143, 37.5)).survey[1]
    np.testing.assert_allclose(z[[0, -1]], values[[222, 210], [114, 240]], atol=0.05)
    across_oshika = Transect(file=path, start=(141, 38.35), end=(143, 38.35))
    assert across_oshika.assess(across_oshika.geometry()).flagged(LAND_INTERRUPTS).all()

    path = data("grids/gebco_2020_n56.3_s55.2_w12.2_e13.1.nc")
    with netCDF4.Dataset(path) as file:
        lon, lat, values = (file[name][:] for name in ("lon", "lat", "elevation"))
    z = Transect(file=path, start=(lon[25], lat[35]), end=(lon[95], lat[60])).survey[1]
    np.testing.assert_allclose(z[[0, -1]], values[[35, 60], [25, 95]], atol=1e-6)
