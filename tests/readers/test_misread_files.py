"""Ordinary files that were once misread or refused, each through to its right value."""

import json
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from pyproj import CRS, Geod, Transformer
from readers import writers
from readers.writers import text
from scipy.special import j0, j1

import runupsim
from runupsim.coasts.profile import SurveyedProfile
from runupsim.coasts.transect import Transect
from runupsim.core.errors import InputError
from runupsim.waves.record import Record

PULSE = {"model": "solitary", "height": 0.2, "period": 900}
PLANE = {"model": "plane", "depth": 100, "slope": "1:50"}
ZERO = datetime(2020, 2, 3)
TIME = 60.0 * np.arange(121)
X = 10.0 * np.arange(41)
Z = 4.2 - X / 30
LON, LAT = 150 + np.arange(30) / 100, np.array([-29.99, -30, -30.01])
BED = np.tile(24.8 - 8.0 * np.arange(30), (3, 1))
ENDS = {"start": (150.01, -30), "end": (150.28, -30)}


def run(wave=PULSE, coast=PLANE, **tables):
    return runupsim.run({"wave": wave, "coast": coast, "shoreline": {"model": "linear"}, **tables})


def recorded(path, **keys):
    return run({"model": "record", "file": path, **keys})


def warned(notes):
    notes = notes.splitlines() if isinstance(notes, str) else notes
    return " ".join(note for note in notes if note.startswith("warning: "))


def pulse(time, centre=3600.0, width=400.0, height=0.3):
    return height * np.exp(-(((time - centre) / width) ** 2))


def dates(time, form="%Y-%m-%d %H:%M"):
    return [(ZERO + timedelta(seconds=t)).strftime(form) for t in time]


def assert_shore(coast, shore, out, depth):
    profile, x = coast.geometry().profile(0), coast.survey[0]
    found = [np.ptp(x) - profile.x[-1], profile.x[-1], -profile.z[-1]]
    np.testing.assert_allclose(found, [shore, out, depth], rtol=1e-4)


def assert_beach(path, **keywords):
    assert_shore(SurveyedProfile(file=path, **keywords), 126, 274, 9.1333)


def assert_grid(path, **keywords):
    assert_shore(Transect(file=path, **ENDS, **keywords), 2026.2, 24025, 199.2)


def assert_pulse(path):
    record = Record(file=path)
    assert "121 samples" in record.notes[-1]
    assert "every 60 s; the highest is 0.3 m at 3,600 s" in record.notes[-1]
    assert "an offset of 1.5 m" in warned(record.notes)


def test_bed_with_dx(write):
    path = write(text([Z[::-1]] * 3, " "), "bathy.dep")
    assert_beach(path, dx=10)
    with pytest.raises(InputError, match=r"coast\.dx"):
        SurveyedProfile(file=path)


def test_funwave_depth(write):
    depth = np.minimum((0.02 * np.arange(2100)[::-1] - 3.98) / 20, 0.4)
    path = write("".join(f"{value:10.4f}" for value in depth), "depth.txt")
    assert_shore(SurveyedProfile(file=path, dx=0.02, positive="down"), 3.98, 38, 0.4)


def test_xbeach_wrapped_lines(write):
    write(text(X[::-1].max() - X[::-1][:40].reshape(4, 10), " "), "x.grd")
    path = write(text(Z[::-1][:40].reshape(4, 10), " "), "bed.dep")
    write("nx = 39\nny = 0\nvardx = 1\ndx = 5\nposdwn = -1\ndepfile = bed.dep\n", "params.txt")
    assert SurveyedProfile.members({"file": path}) == {}
    assert_shore(SurveyedProfile(file=path), 116, 274, 9.1333)
    write("nx = 39\nny = 0\ndx = 5\nposdwn = -1\n", "params.txt")
    assert_shore(SurveyedProfile(file=path), 58, 137, 9.1333)


def test_cshore_count_line(write):
    path = write(text([[1, 41, 0.0], *zip(X, Z[::-1], strict=True)], "   "), "OBPROF")
    assert_beach(path, columns={"distance": 1, "elevation": 2})


def test_xlsx_profile(write):
    assert_beach(write(writers.xlsx([["Distance", "Elevation"], *zip(X, Z, strict=True)])))


def test_geojson_profile(write):
    lines = [np.transpose([2e5 + X, 68e5 + 50 * n + 0 * X, Z]).tolist() for n in range(18)]
    path = write(writers.geojson([("LineString", line, {}) for line in lines]))
    ids = SurveyedProfile.members({"file": path})["id"]
    assert len(ids) == 18
    for name in ids:
        assert_beach(path, id=name)


@pytest.mark.parametrize("columns", [{"columns": {"id": ["tr_id", "survey_date"]}}, {}])
def test_multi_key_surveys(write, columns):
    keys = [(day, line) for day in ("2020-01-05", "2020-03-09") for line in (1, 2)]
    rows = [["location", "survey_date", "tr_id", "distance", "z"]]
    for key, rise in zip(keys, (0.1, 0.2, 0.4, 0.5), strict=True):
        rows += [["aaa", *key, x, z + rise] for x, z in zip(X, Z, strict=True)]
    given = {"file": write(text(rows)), **columns}
    ids = SurveyedProfile.members(given)["id"]
    for name, shore in zip(ids, (129, 132, 138, 141), strict=True):
        assert_shore(SurveyedProfile(id=name, **given), shore, 400 - shore, (400 - shore) / 30)


@pytest.mark.parametrize(
    ("header", "along", "up"),
    [
        ("Distance (ft),Elevation (ft) MLLW", 0.3048, 0.3048),
        ("Distance_ft,Elev_ft_NAVD88", 0.3048, 0.3048),
        ("km,z", 1000, 1),
        ("dist_km_offshore,elev_m", 1000, 1),
        ("DistanceKm,ElevationFeet", 1000, 0.3048),
        ("Chainage (m),Elevation (mAHD)", 1, 1),
        ("x,z_cmNAP", 1, 0.01),
        ("Distance ('),Elevation (')", 0.3048, 0.3048),
        ("Distance,Elevation\n(ft),(ft NAVD88)", 0.3048, 0.3048),
        ("Units: US survey feet\nx,z", 1200 / 3937, 1200 / 3937),
        ("x,depth (negative down)", 1, 1),
    ],
)
def test_header_units(write, header, along, up):
    assert_beach(write(text([[header], *zip(X / along, Z / up, strict=True)])))


def test_a_record_headed_by_its_unit(write):
    path = write(text([["time,cm"], *zip(TIME, 100 * pulse(TIME), strict=True)]))
    assert Record(file=path).signal.crest[0] == pytest.approx(0.3)


def test_cases_column_ignored(write):
    result = run(cases={"file": write("wave_height,wave.period\n1,900\n")})
    assert '"wave_height" looks like wave.height' in warned(result.notes)
    result = run(cases={"file": write("wave_height,wave_period,runup\n1,900,2\n", "export.csv")})
    np.testing.assert_allclose(result["runup"], run(PULSE | {"height": 1})["runup"])


def test_cases_rows_dropped(write):
    rows = "name,wave.height\nNorth,0.2\n{},0.5\nSouth,0.3\n"
    result = run(cases={"file": write(rows.format("#4 berth"))})
    assert "line 3: a full row was skipped" in warned(result.notes)
    assert run(cases={"file": write(rows.format('"#4 berth"'), "quoted.csv")}).sizes["case"] == 3


def test_geotiff(tmp_path):
    assert_grid(writers.raster(tmp_path / "dem.tif", LON, LAT, BED, "EPSG:4326"))


def test_surfer_dsaa(write):
    tilted = BED + np.array([[50], [0], [-50]])
    path = write(writers.surfer(LON, LAT, tilted), "bathy.grd")
    assert Transect(file=path, start=(150, -30.01), end=(150.2, -30.01)).survey[1][0] == -25.2
    assert_grid(write(writers.surfer(LON, LAT, BED).decode(), "again.grd", "utf-16"))


def test_depth_positive_xyz(write):
    path = write(text(writers.points(LON, LAT, -BED), " "), "bathy.xyz")
    result = run(coast={"model": "transect", "file": path, **ENDS})
    assert "Set coast.positive" in warned(result.notes)
    assert_grid(path, positive="down")


@pytest.mark.parametrize(
    "said",
    [
        {"name": "bathymetry", "long_name": "bathymetry, positive down"},
        {"name": "h", "long_name": "bathymetry at RHO-points"},
        {"whole": {"geospatial_vertical_positive": "down"}},
    ],
)
def test_grid_positive_down(tmp_path, said):
    assert_grid(writers.netcdf_grid(tmp_path / "bathy.nc", LON, LAT, -BED, **said))


def test_crs_ignored_in_degrees(tmp_path):
    lon, lat = 141 + np.arange(31) / 100, np.array([37, 37.05, 37.1])
    path = writers.netcdf_grid(
        tmp_path / "grid.nc", lon, lat, np.tile(20 - 400 * (lon - 141), (3, 1))
    )
    given = {"file": path, "start": (141.005, 37.05), "end": (141.25, 37.05)}
    with pytest.raises(InputError, match=r'coast\.crs: "nonsense"'):
        Transect(**given, crs="nonsense")
    lengths = [Transect(**given, crs=crs).geometry().length[0] for crs in (None, "EPSG:4301")]
    # Here the Tokyo datum lies 12 seconds of arc east of WGS84.
    assert lengths[1] - lengths[0] == pytest.approx(12 / 3600 * 88_900, abs=10)


def projected(code, west, north, cell):
    """A grid that falls 1 in 40 eastward from 7 m, the ends of a line on it, and its length."""
    x, y = west + cell * np.arange(100), north - cell * np.arange(12)
    size = CRS(code).axis_info[0].unit_conversion_factor
    z = np.tile(7 - size * (x - west) / 40, (12, 1))
    lon, lat = Transformer.from_crs(code, 4326, always_xy=True).transform(x[[0, 90]], y[[5, 5]])
    ends = {"start": (lon[0], lat[0]), "end": (lon[1], lat[1])}
    length = Geod(ellps="WGS84").line_length(lon, lat)
    shore = length * 7 / (7 - z[0, 90])
    return (x, y, z), ends, (shore, length - shore, -z[0, 90])


def test_netcdf_own_crs(tmp_path):
    grid, ends, expected = projected(32756, 5e5, 67e5, 20.0)
    paths = [
        writers.raster(tmp_path / "gdal.nc", *grid, "EPSG:32756", "netCDF"),
        writers.netcdf_grid(tmp_path / "named.nc", *grid, whole={"crs": "EPSG:32756"}),
    ]
    for path in paths:
        assert_shore(Transect(file=path, **ends), *expected)


def test_grid_in_feet(write):
    (x, y, z), ends, expected = projected(2227, 597e4, 21e5, 100.0)
    path = write(writers.esri(x, y, z * 3937 / 1200), "dem_ft.asc")
    assert_shore(Transect(file=path, **ends, crs="EPSG:2227+6360"), *expected)
    assert_shore(Transect(file=path, **ends, crs="EPSG:2227", unit="ftUS"), *expected)
    assert "coast.unit" in warned(Transect(file=path, **ends, crs="EPSG:2227").notes)
    write(CRS("EPSG:2227+6360").to_wkt("WKT1_ESRI"), "dem_ft.prj")
    assert_shore(Transect(file=path, **ends), *expected)


def test_local_metres_as_degrees(write):
    x, y = np.arange(61) / 2, np.arange(5.0)
    rows = writers.points(x, y, np.tile(np.maximum((x - 25) / 20, -0.5), (5, 1)))
    ends = {"start": (29, 2), "end": (1, 2)}
    assert_shore(Transect(file=write(text([["x(m) y(m) z(m)"], *rows], " ")), **ends), 4, 24, 0.5)
    bare = write(text(rows, " "), "bare.txt")
    assert 'coast.crs = "local"' in warned(Transect(file=bare, **ends).notes)
    assert_shore(Transect(file=bare, **ends, crs="local"), 4, 24, 0.5)


def test_coops_json(write):
    rows = zip(dates(TIME), 1.5 + pulse(TIME), strict=True)
    data = [{"t": t, "v": f"{v:.3f}", "s": "0.002", "f": "0,0,0,0", "q": "v"} for t, v in rows]
    assert_pulse(write(json.dumps({"metadata": {"id": "0", "name": "Nowhere"}, "data": data})))


def test_ioc_html(write):
    rows = zip(dates(TIME), 1.5 + pulse(TIME), strict=True)
    page = '<div align=center><table border="1"><th colspan="3">Tide gauge at Nowhere</th>'
    page += "<tr><td>Time (UTC)</td><td>bat(V)</td><td class=field>rad(m)</td></tr>"
    page += "".join(f"<tr><td>{t}:00</td><td>12.4</td><td>{v:.3f}</td></tr>" for t, v in rows)
    assert_pulse(write(page + "</table></div>"))


@pytest.mark.parametrize("keys", [{}, {"columns": {"level": "eta,"}}])
def test_geoclaw_gauge_eta(write, keys):
    eta = pulse(TIME, 3000, 700, 0.25)
    header = "# gauge_id=     7 location=(  0.15E+03 -0.2E+02 ) num_var=  4\n# Stationary gauge\n"
    header += "# level, time, q[  1  2  3], eta, aux[]\n"
    lines = (
        f"   02 {t:.7E} {100 + e:.7E} -{30 * e:.7E} {8 * e:.7E} {e:.7E}\n"
        for t, e in zip(TIME, eta, strict=True)
    )
    result = recorded(write(header + "".join(lines), "gauge00007.txt"), **keys)
    phase = 4 * np.pi * np.fft.rfftfreq(4096, 60) * 5000 / np.sqrt(9.81 * 100)
    shore = 16 * np.fft.irfft(np.fft.rfft(eta, 4096) * 2 / (j0(phase) + 1j * j1(phase)), 16 * 4096)
    assert float(result["incident_crest"]) == pytest.approx(0.25, rel=1e-5)
    assert float(result["runup"]) == pytest.approx(shore.max(), rel=1e-3)


@pytest.mark.parametrize("keywords", [{}, {"columns": {"level": 10}}])
def test_ncei_day_number(write, keywords):
    time = 120.0 * np.arange(360)
    tide, wave = 4001 + 0.6 * np.sin(time / 7116), pulse(time, 21600, 600)
    rows = zip(
        34 + time / 86400, dates(time, "%Y %m %d %H %M %S"), tide + wave, tide, wave, strict=True
    )
    note = Record(file=write(text(rows, " ")), **keywords).notes[-1]
    assert "360 samples from 0 s (2020-02-03 00:00:00) to 43,080 s" in note
    assert "the highest is 0.3 m at 21,600 s (2020-02-03 06:00:00)" in note


def test_uhslc_headerless(write):
    time = 3600.0 * np.arange(72)
    level = np.round(1000 + 600 * np.sin(time / 7116) + 300 * (time == 30 * 3600)).astype(int)
    level[50] = -32767
    path = write(text(zip(dates(time, "%Y,%m,%d,%H"), level, strict=True)))
    with pytest.raises(InputError, match=r'wave\.unit = "mm"'):
        Record(file=path)
    record = Record(file=path, unit="mm")
    assert record.signal.crest[0] == pytest.approx(0.3, abs=0.005)
    assert "71 samples" in record.notes[-1]
    assert "m at 108,000 s (2020-02-04 06:00:00)" in record.notes[-1]


def test_uhslc_half_a_day_to_a_line(write):
    level = (1000 + 300 * (np.arange(48) == 30)).reshape(4, 12)
    lines = ["057A Honolulu 2020  LAT=21 18.4N  LONG=157 52.0W  TIMEZONE=GMT"]
    for half, values in enumerate(level):
        cells = "".join(f"{value:5}" for value in values)
        lines.append(f"057A Honol 2020 2{3 + half // 2:2}{1 + half % 2}{cells}")
    note = Record(file=write("\n".join(lines), "h057a20.dat")).notes[-1]
    assert "48 samples" in note
    assert "the highest is 0.3 m at 108,000 s (2020-02-04 06:00:00)" in note


@pytest.mark.parametrize(
    "start", [datetime(2011, 3, 12, tzinfo=UTC), datetime(2011, 11, 5, tzinfo=UTC)]
)
@pytest.mark.parametrize("keywords", [{}, {"time_zone": "America/Los_Angeles"}])
def test_daylight_saving(write, start, keywords):
    time = 360.0 * np.arange(720)
    level = (1.1 + np.cos(time / 7116) + pulse(time, 94320, 900, 0.1)).round(3)

    def levels(zone, label, **keywords):
        moments = ((start + timedelta(seconds=t)).astimezone(zone) for t in time)
        rows = (
            f'"{m:%Y/%m/%d}","{m:%H:%M}","-","{v}"\n' for m, v in zip(moments, level, strict=True)
        )
        header = f'"Date","Time ({label})","Preliminary (m)","Verified (m)"\n'
        return Record(file=write(header + "".join(rows)), **keywords).signal.series[0].values

    local = levels(ZoneInfo("America/Los_Angeles"), "LST/LDT", **keywords)
    np.testing.assert_allclose(local, levels(UTC, "GMT"), atol=1e-9)


@pytest.mark.parametrize(
    ("header", "after", "hours"),
    [
        ("Time (JST),level (m)", "", 9),
        ("time,level", " JST", 9),
        ("DateTimeJST,level", "", 9),
        ("Zeit (MEZ),level", "", 1),
        ("Station_Name,NOWHERE\nDatum,CD\nTime_zone,AST\nObs_date,SLEV(metres)", "", -4),
        ("# Times are in Japan Standard Time\ntime,level", "", 9),
        ("# TIME ZONE HOURS 5.5\ntime,level", "", 5.5),
        ("Townsville (UTC+10)\ntime,level", "", 10),
        ("Downloaded 2020-03-01 10:00 JST\ntime,level", "", 0),
    ],
)
def test_a_named_time_zone_in_a_cell_a_header_or_the_preamble(write, header, after, hours):
    times = [date + after for date in dates(TIME + 3600 * hours)]
    path = write(text([[header], *zip(times, pulse(TIME), strict=True)]))
    note = Record(file=path, start="2020-02-03T00:30:00Z", end="2020-02-03T01:30:00Z").notes[-1]
    assert "61 samples from 1,800 s" in note
    assert "the highest is 0.3 m at 3,600 s" in note


def test_an_ambiguous_zone_is_refused(write):
    path = write(text([["Time (IST),level"], *zip(dates(TIME + 19800), pulse(TIME), strict=True)]))
    with pytest.raises(InputError, match=r"IST.*wave\.time_zone"):
        Record(file=path, start="2020-02-03T00:30:00Z")
    record = Record(file=path, start="2020-02-03T00:30:00Z", time_zone="Asia/Kolkata")
    assert "91 samples" in record.notes[-1]


def test_two_stations_merged(write):
    rows = []
    for name, delay, base, height in (("AAA", 0, 0.3, 0.2), ("BBB", 17, 0.9, 0.05)):
        times = dates(TIME + delay, "%Y-%m-%dT%H:%M:%SZ")
        rows += zip([name] * 121, times, base + pulse(TIME, height=height), strict=True)
    result = recorded(write(text([["stationName,time (UTC),level (m)"], *rows])))
    np.testing.assert_allclose(result["incident_crest"], [0.2, 0.05], rtol=1e-4)
    unnamed = write(text(sorted(rows, key=lambda row: row[1])), "unnamed.csv")
    assert "set wave.columns.id = 1" in warned(Record(file=unnamed).notes)


def test_record_undersampled(write):
    def warnings(step):
        time = np.arange(0, 7200.0, step)
        level = 0.5 / np.cosh(2 * np.pi * (time - 3420) / 900) ** 2
        return warned(recorded(write(text(zip(time, level, strict=True)))).notes)

    assert "too coarse for its wave" in warnings(360)
    assert not warnings(15)


@pytest.mark.parametrize("phase", [0, 2, 4])
def test_shallow_water_tide(write, phase):
    time = 60.0 * np.arange(5760)
    turn, since = 2 * np.pi * time / 44714.2, np.maximum(time - 172_800, 0)
    tide = 2 + 1.4 * np.cos(turn) + 0.15 * np.cos(2 * turn + 1) + 0.034 * np.cos(3 * turn + phase)
    wave = 0.1 * np.sin(2 * np.pi * since / 1200) * np.exp(-since / 4500)
    record = Record(file=write(text(zip(time, (tide + wave).round(4), strict=True))))
    assert record.signal.crest[0] == pytest.approx(wave.max(), abs=0.003)


def test_detided_step_detided_again(write):
    time = np.arange(-43200, 43201, 60.0)
    level = (0.8 * (time > 0) + pulse(time, 960, 300, 2.54)).round(4)
    record = Record(file=write(text(zip(time, level, strict=True), " ")), start=0, end="3 h")
    assert "the highest is 3.34 m at 960 s" in record.notes[-1]
    assert "de-tided" not in warned(record.notes)


def test_a_published_geotiff(data):
    coast = Transect(file=data("grids/japan_dem.tif"), start=(140.8, 38.2), end=(143, 38.2))
    profile = coast.geometry().profile(0)
    assert coast.survey[0][-1] - profile.x[-1] == pytest.approx(12_234, abs=0.5)
    assert -profile.z[-1] == pytest.approx(1661, abs=0.5)
