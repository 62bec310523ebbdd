"""Files that are damaged, too large, of the wrong kind, or that refer to a server."""

import gzip
import json
import os
import socketserver
import subprocess
import sys
import threading
from datetime import datetime, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from readers import writers
from readers.writers import TABLES

from runupsim.coasts.profile import SurveyedProfile
from runupsim.coasts.transect import Transect
from runupsim.core.errors import InputError
from runupsim.readers.formats import spreadsheet
from runupsim.waves.record import Record

PROFILE = [["distance", "elevation"], *([10.5 * n, 4.25 - n] for n in range(30))]
RECORD = [["Time (JST)", "level (cm)"]]
RECORD += [[datetime(2020, 2, 13) + timedelta(minutes=n), n % 7 / 2] for n in range(30)]
LON, LAT = -70 + np.arange(20) / 100, 40.1 - np.arange(11) / 100
BED = np.tile(20 - 10.0 * np.arange(20), (11, 1))
GRIDS = {"GTiff": "tif", "COG": "tif", "GSBG": "grd", "GS7BG": "grd", "HFA": "img"}
GRIDS |= {"netCDF": "nc", "AAIGrid": "asc", "GSAG": "grd", "GPKG": "gpkg", "XYZ": "xyz"}
HOURS = "".join(f"{1000 + n % 5:5}" for n in range(12))
RECORDS = {
    "geoclaw": "# level, time, q[ 1], eta, aux[]\n"
    + "".join(f" 01 {n}.0E+01 0.1E+03 0.{n % 7}E+00\n" for n in range(30)),
    "uhslc": "".join(f"057A Honol 2020 2{3 + n // 2:2}{1 + n % 2}{HOURS}\n" for n in range(4)),
    "co-ops": json.dumps({"data": [{"t": str(t), "v": str(v)} for t, v in RECORD[1:]]}),
}
LINE = ("LineString", [[5e5 + x, 6e6, z] for x, z in PROFILE[1:]], {"name": "A"})


def profile(path, **keywords):
    return np.ravel(SurveyedProfile(file=path, **keywords).survey)


def record(path, **keywords):
    return Record(file=path, **keywords).signal.series[0].values


def transect(path, **keywords):
    return np.ravel(Transect(file=path, start=(-70, 40), end=(-69.81, 40.1), **keywords).survey)


SAMPLES = {f"profile {form}": (profile, write, PROFILE) for form, write in TABLES.items()}
SAMPLES |= {f"record {form}": (record, TABLES[form], RECORD) for form in ("csv", "html", "xlsx")}
SAMPLES |= {form: (record, str.encode, content) for form, content in RECORDS.items()}
SAMPLES["geojson"] = (profile, str.encode, writers.geojson([LINE], "EPSG:32756"))
PLAIN_TEXT = ("csv", "tabs", "european", "geoclaw", "uhslc", "AAIGrid", "GSAG", "XYZ")


@pytest.mark.filterwarnings("ignore:.*rasterio._env.log_error")
@pytest.mark.parametrize("form", [*SAMPLES, *GRIDS])
def test_a_file_that_is_cut_short_or_garbled(tmp_path_factory, form):
    """Only plain text can lose its end, and any file a digit, without showing it."""
    name = f"sample.{GRIDS.get(form, 'dat')}"
    path = tmp_path_factory.mktemp("whole") / name
    if form in GRIDS:
        read, content = (
            transect,
            writers.raster(path, LON, LAT, BED, "EPSG:4326", form).read_bytes(),
        )
    else:
        read, write, rows = SAMPLES[form]
        path.write_bytes(content := write(rows))
    whole = read(path)
    places = st.integers(0, len(content) - 1)

    @settings(max_examples=4 if form.endswith(("xlsx", "xls", "ods")) else 20)
    @given(places, st.dictionaries(places, st.integers(0, 255), min_size=1, max_size=8))
    def check(length, changes):
        garbled = bytes(changes.get(place, byte) for place, byte in enumerate(content))
        for damaged in (content[:length], garbled):
            (path := tmp_path_factory.mktemp("damaged") / name).write_bytes(damaged)
            try:
                found = read(path)
            except InputError as error:
                assert str(error).startswith(("coast.", "wave."))
                continue
            assert np.isfinite(found).all()
            if damaged is not garbled and not form.endswith(PLAIN_TEXT):
                np.testing.assert_array_equal(found, whole)

    check()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"error": {"message": "No data was found"}}', "JSON.*No data was found"),
        ('{"data": [{"t": "2020-02-13 00:00", "v"', "JSON that is cut short"),
        ("<html><body>404 Not Found</body></html>", "HTML page or XML with no table"),
        ("version https://git-lfs.invalid/spec/v1\noid sha256:0\n", "Git LFS pointer"),
        (b"%PDF-1.7\n", "a PDF"),
        (b"II*\0\x08\0\0\0", "a TIFF"),
        (writers.zipped({"a.csv": "1", "b.csv": "2"}), "zip archive of 2 files"),
    ],
    ids=range(7),
)
def test_a_refusal_names_the_cause(write, content, cause):
    with pytest.raises(InputError, match=cause):
        record(write(content))


def test_a_key_that_would_be_ignored_is_an_error(write, tmp_path):
    table, counted = write(writers.text(PROFILE)), write("0,0\n1,1\n2,0\n", "counted.csv")
    for read, path, key, value in (
        (profile, table, "sheet", "data"),
        (profile, table, "dx", 5),
        (profile, write("-3 -2 -1 0 1\n", "bed.dep"), "missing", -999),
        (profile, write(writers.json_rows(PROFILE), "rows.json"), "decimal", ","),
        (record, counted, "time_zone", "+09:00"),
        (record, counted, "date_order", "dmy"),
        (transect, write(writers.esri(LON, LAT, BED), "grid.asc"), "variable", "z"),
    ):
        with pytest.raises(InputError, match=rf"(?i)remove (\w+\.)?{key}|{key} has no bearing"):
            read(path, **{key: value})


def test_a_sheet_is_chosen_and_never_guessed(write):
    deeper = [PROFILE[0], *([x, 2 * z] for x, z in PROFILE[1:])]
    path = write(writers.xlsx(PROFILE, about=[["Surveyed in May"]], Later=deeper))
    with pytest.raises(InputError, match='set sheet to one of: "data", "Later"'):
        profile(path)
    assert profile(path, sheet="later")[-1] == profile(path, sheet=3)[-1] == -49.5
    with pytest.raises(InputError, match='Did you mean "Later"'):
        profile(path, sheet="Latter")


def test_what_unpacks_past_a_limit_is_refused(write, monkeypatch):
    with pytest.raises(InputError, match="unpacks to, more than the limit of 1,024 MB"):
        profile(write(gzip.compress(b"1,2\n" * (1 << 18)) * 1025))
    with pytest.raises(InputError, match="limit of 10,000,000 cells"):
        profile(write(writers.ods([[1.5] * 1000], repeats=1_000_000)))
    monkeypatch.setattr(spreadsheet, "MOST_BYTES", 1 << 20)
    with pytest.raises(InputError, match="unpacks to, more than the limit of 1 MB"):
        profile(write(writers.zipped({"xl/sharedStrings.xml": " " * (2 << 20)})))


@pytest.fixture
def server(monkeypatch):
    """The address of a server of our own, and a list of its callers."""
    callers = []

    class Counter(socketserver.TCPServer):
        def verify_request(self, request, address):
            callers.append(address)
            return False

    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    with Counter(("127.0.0.1", 0), socketserver.BaseRequestHandler) as listening:
        threading.Thread(target=listening.serve_forever, args=(0.01,)).start()
        yield f"http://127.0.0.1:{listening.server_address[1]}", callers
        listening.shutdown()


def mosaic(source):
    return (
        '<VRTDataset rasterXSize="20" rasterYSize="11">'
        "<GeoTransform>-70.005, 0.01, 0, 40.105, 0, -0.01</GeoTransform>"
        '<VRTRasterBand dataType="Float32" band="1"><SimpleSource>'
        f'<SourceFilename relativeToVRT="1">{source}</SourceFilename>'
        "</SimpleSource></VRTRasterBand></VRTDataset>"
    )


def test_a_file_that_refers_to_a_server_opens_no_connection(write, tmp_path, server):
    import rasterio

    url, callers = server
    plain = transect(writers.raster(tmp_path / "plain.tif", LON, LAT, BED))
    np.testing.assert_allclose(transect(write(mosaic("plain.tif"), "local.vrt")), plain, atol=1e-6)
    service = (
        f'<GDAL_WMS><Service name="TiledWMS"><ServerUrl>{url}/?</ServerUrl></Service></GDAL_WMS>'
    )
    write(mosaic(f"{url}/a.tif"), "inner.vrt")
    sources = [f"/vsicurl/{url}/a.tif", f"{url}/a.tif", f'NETCDF:"{url}/a.nc":z', "inner.vrt"]
    sources.append(write(service, "service.xml").name)
    for content in (service, *map(mosaic, sources)):
        with pytest.raises(InputError):
            transect(write(content, "remote.vrt"))
    with rasterio.open(writers.raster(tmp_path / "tagged.tif", LON, LAT, BED), "r+") as grid:
        grid.update_tags(ns="OVERVIEWS", OVERVIEW_FILE=f"{url}/a.tif")
    write(f"{url}/system.prj", "tagged.prj")
    np.testing.assert_array_equal(transect(tmp_path / "tagged.tif"), plain)
    mapping = {"crs_wkt": f"{url}/system"}
    np.testing.assert_allclose(
        transect(writers.netcdf_grid(tmp_path / "a.nc", LON, LAT, BED, mapping=mapping)),
        plain,
        atol=1e-6,
    )
    write(service, "plain.tif.msk")
    with pytest.raises(InputError):
        transect(writers.raster(tmp_path / "plain.tif", LON, LAT, BED + 1))
    with pytest.raises(InputError, match="not a known projection"):
        profile(write(writers.geojson([LINE], f"{url}/system")))
    page = f'<!DOCTYPE html SYSTEM "{url}/a.dtd"><img src="{url}/a.png">'.encode()
    assert len(profile(write(page + writers.html(PROFILE)))) == 60
    assert not callers


def test_a_datum_shift_fetches_no_grid(tmp_path, server):
    url, callers = server
    path = writers.raster(tmp_path / "nad27.tif", LON - 4, LAT, BED, "EPSG:4267")
    program = (
        "import runupsim, sys; runupsim.model('coast', 'transect')"
        "(file=sys.argv[1], start=(-73.99, 40.05), end=(-73.85, 40.05))"
    )
    online = {"PROJ_NETWORK": "ON", "PROJ_NETWORK_ENDPOINT": url}
    subprocess.run([sys.executable, "-c", program, path], env=os.environ | online, check=True)
    assert not callers
