"""A known profile, record and grid, written in every layout, unit, sign and zone."""

from datetime import UTC, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from pyproj import CRS, Geod, Transformer
from readers import writers
from readers.writers import TABLES

from runupsim.coasts.profile import SurveyedProfile
from runupsim.coasts.transect import Transect
from runupsim.waves.record import Record

LENGTHS = {"m": 1, "cm": 0.01, "mm": 0.001, "km": 1000, "ft": 0.3048, "feet": 0.3048}
lengths = st.sampled_from(list(LENGTHS))
spellings = st.sampled_from(["{} ({})", "{} [{}]", "{}_{}", "{} in {}", "{}/{}", "{} ({}) MSL"])


def examples(form):
    """A spreadsheet is read by a process of its own, which takes a moment."""
    return settings(max_examples=3 if form in ("xlsx", "xls", "ods") else 12)


@pytest.fixture(scope="module")
def save(tmp_path_factory):
    def save(content, name="file.dat"):
        path = tmp_path_factory.mktemp("trip") / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@st.composite
def profiles(draw):
    """Distance seaward and elevation, from 3 m above the water to at least 5 m below it."""
    steps = draw(
        st.lists(st.tuples(st.integers(5, 300), st.integers(2, 9)), min_size=4, max_size=9)
    )
    x, fall = np.cumsum([(0, 0), *steps], axis=0).T
    return x + 0.0, 3.125 - fall


def assert_profile(coast, x, z):
    np.testing.assert_allclose(coast.survey[0] - coast.survey[0][0], x, atol=1e-3)
    np.testing.assert_allclose(coast.survey[1], z, atol=1e-6)


@pytest.mark.parametrize("form", TABLES)
def test_a_profile_as_a_table(save, form):
    @examples(form)
    @given(profiles(), lengths, lengths, spellings, st.booleans(), st.booleans(), st.booleans())
    def check(profile, along, up, spelling, down, landward, capitals):
        x, z = profile
        names = spelling.format("distance", along), spelling.format("depth" if down else "z", up)
        columns = (9000 - x if landward else x) / LENGTHS[along], (-z if down else z) / LENGTHS[up]
        rows = [[name.upper() if capitals else name for name in names]]
        rows += np.transpose(columns).tolist()
        assert_profile(SurveyedProfile(file=save(TABLES[form](rows))), x, z)

    check()


@pytest.mark.parametrize(
    "form",
    [
        "lon lat",
        "easting",
        "line",
        "points",
        "projected",
        "stations",
        "counted",
        "netcdf",
        "titled",
    ],
)
@settings(max_examples=8)
@given(profiles(), lengths, st.booleans(), st.integers(0, 359))
def test_a_profile_in_other_layouts(save, form, profile, unit, down, heading):
    (x, z), keywords = profile, {}
    bed, name = (-z if down else z) / LENGTHS[unit], f"{'depth' if down else 'elevation'} ({unit})"
    start = np.outer([179.999, -30, heading], np.ones(len(x)))
    lon, lat, _ = Geod(ellps="WGS84").fwd(*start, x)
    east, north = 5e5 + x * np.sin(np.radians(heading)), 6e6 + x * np.cos(np.radians(heading))
    told = {"unit": unit, "positive": "down" if down else "up"}
    if form in ("lon lat", "easting"):
        places = {"Lon": lon, "Lat": lat} if form == "lon lat" else {"UTM_E": east, "UTM_N": north}
        content = writers.text([[*places, name], *zip(*places.values(), bed, strict=True)])
    elif form in ("line", "projected"):
        places, crs = ((lon, lat), None) if form == "line" else ((east, north), "EPSG:32756")
        line = ("LineString", np.transpose([*places, bed]).tolist(), {})
        content, keywords = writers.geojson([line], crs), told
    elif form == "points":
        rows = zip(lon, lat, bed, strict=True)
        content = writers.geojson([("Point", [a, b], {name: c}) for a, b, c in rows])
    elif form == "stations":
        stations = [f"{feet // 100:.0f}+{feet % 100:07.4f}" for feet in x / 0.3048]
        content = writers.text([["Station (ft)", name], *zip(stations, bed, strict=True)])
    elif form == "counted":
        content, keywords = writers.text([[len(x)], *zip(x, bed, strict=True)], " "), told
    elif form == "titled":
        titles = [["# Horizontal units: m"], [f"# Vertical units: {unit}"]]
        titles += [[f"# z is positive {told['positive']}"], ["x", "z"]]
        content = writers.text([*titles, *zip(x, bed, strict=True)])
    else:
        marks = {"units": unit, "positive": told["positive"]}
        held = xr.Dataset({"bed": ("x", bed, marks)}, {"x": ("x", x / 1000, {"units": "km"})})
        held.to_netcdf(path := save(b""))
        content = path.read_bytes()
    assert_profile(SurveyedProfile(file=save(content), **keywords), x, z)


@given(st.integers(20, 60), st.sampled_from([1, 7, 10, 99]), lengths, st.booleans(), st.booleans())
def test_a_bare_bed(save, count, to_a_line, unit, down, xbeach):
    x = 2.5 * np.arange(count)
    z = 1.01 - x / 10
    bed = (-z if down else z)[::-1] / LENGTHS[unit]
    path = save(writers.text(np.split(bed, range(to_a_line, count, to_a_line)), " "), "bed.dep")
    keywords = {"dx": 2.5, "positive": "down" if down else "up"}
    if xbeach:
        params = f"nx = {count - 1}\nny = 0\nvardx = 0\ndx = 2.5\nposdwn = {1 if down else -1}\n"
        path.with_name("params.txt").write_text(params)
        path.with_name("x.grd").write_bytes(writers.text([7 * x], " "))
        keywords = {}
    assert_profile(SurveyedProfile(file=path, unit=unit, **keywords), x, z)


# New York's clocks went forward in the middle of the first record, and back in the second.
starts = st.sampled_from(
    [datetime(2011, 3, 13, 6), datetime(2011, 11, 6, 5), datetime(2019, 12, 31, 23)]
)
TIME = 120.0 * np.arange(61)
LEVEL = np.round(0.3 * np.exp(-(((TIME - 3000) / 700) ** 2)), 3)
ZONES = {
    "UTC": UTC,
    "JST": timezone(timedelta(hours=9)),
    "UTC-03:30": timezone(timedelta(hours=-3.5)),
    "America/New_York": ZoneInfo("America/New_York"),
}
DATES = {
    "iso": ({"time": "%Y-%m-%dT%H:%M:%S"}, None),
    "two columns": ({"date": "%Y/%m/%d", "time": "%H:%M"}, None),
    "day first": ({"date": "%d.%m.%Y", "time": "%H:%M:%S"}, None),
    "american": ({"time": "%m/%d/%Y %I:%M %p"}, "mdy"),
    "month name": ({"time": "%d-%b-%Y %H:%M"}, None),
    "parts": ({"year": "%Y", "month": "%m", "day": "%d", "minute": "%M", "hour": "%H"}, None),
    "day of year": ({"year": "%Y", "doy": "%j", "hhmm": "%H%M"}, None),
}


def moments(start, zone=UTC):
    return [(start + timedelta(seconds=t)).replace(tzinfo=UTC).astimezone(zone) for t in TIME]


def assert_record(path, start, **keywords):
    """The window is given in UTC, so the right samples are found only in the right zone."""
    first, last = moments(start)[10], moments(start)[50]
    series = Record(file=path, start=first, end=last, detide=False, **keywords).signal.series[0]
    crest = int(np.argmax(series.values))
    assert series.step == pytest.approx(120)
    np.testing.assert_allclose(series.values[crest - 15 : crest + 26], LEVEL[10:51], atol=1e-9)


@pytest.mark.parametrize("form", TABLES)
def test_a_record_as_a_table(save, form):
    @examples(form)
    @given(starts, st.sampled_from(list(ZONES)), lengths, spellings, st.booleans())
    def check(start, zone, unit, spelling, down):
        name = spelling.format("level", unit) + " (positive down)" * down
        times = [moment.replace(tzinfo=None) for moment in moments(start, ZONES[zone])]
        levels = ((-LEVEL if down else LEVEL) / LENGTHS[unit]).tolist()
        rows = [[f"Time ({zone})", name], *zip(times, levels, strict=True)]
        assert_record(save(TABLES[form](rows)), start)

    check()


@pytest.mark.parametrize("dates", DATES)
@pytest.mark.parametrize("told_by", ["key", "title", "footnote", "column"])
@settings(max_examples=6)
@given(starts, st.sampled_from(list(ZONES)), st.booleans())
def test_a_record_with_any_dates_and_zone(save, dates, told_by, start, zone, newest_first):
    forms, order = DATES[dates]
    rows = [
        [*(moment.strftime(form) for form in forms.values()), level]
        + [moment.strftime("%z")] * (told_by == "column")
        for moment, level in zip(moments(start, ZONES[zone]), LEVEL, strict=True)
    ]
    rows = [[*forms, "level"] + ["tz"] * (told_by == "column"), *rows[:: 1 - 2 * newest_first]]
    note = [[f"# Time zone: {zone}"]]
    rows = note * (told_by == "title") + rows + note * (told_by == "footnote")
    key = zone if told_by == "key" else None
    assert_record(save(writers.text(rows)), start, date_order=order, time_zone=key)


@given(
    starts,
    st.sampled_from([("seconds", 1), ("minutes", 60), ("hours", 3600), ("days", 86400)]),
    st.sampled_from(["standard", "proleptic_gregorian", "noleap"]),
    st.sampled_from([0, 9, -6]),
    lengths,
)
def test_a_record_in_netcdf(save, start, step, calendar, offset, unit):
    zero = start + timedelta(hours=offset - 1)
    marks = {"units": f"{step[0]} since {zero} {offset:+03}:00", "calendar": calendar}
    level = ("time", LEVEL / LENGTHS[unit], {"units": unit})
    held = xr.Dataset({"zeta": level}, {"time": ("time", (TIME + 3600) / step[1], marks)})
    held.to_netcdf(path := save(b""))
    assert_record(path, start)


def bed(lon, lat):
    return 20 - 1000 * (lon - 141) + 100 * (lat - 37.05)


ENDS = {"start": (141.01, 37.05), "end": (141.19, 37.06)}
# Each system's cell, in its own unit.
SYSTEMS = {4326: 0.005, 4301: 0.005, 32654: 400.0, 3857: 500.0, 6677: 400.0}
DRIVERS = {"GTiff": "tif", "COG": "tif", "HFA": "img", "GPKG": "gpkg", "ENVI": "dat"}
DRIVERS |= {"EHdr": "bil", "GSBG": "grd", "GS7BG": "grd", "netCDF": "nc", "AAIGrid": "asc"}


@pytest.mark.parametrize("form", [*DRIVERS, "cf", "cf in km", "esri", "surfer", "xyz", "xlsx"])
def test_a_grid(save, form):
    @settings(max_examples=2 if form == "xlsx" else 6)
    @given(st.sampled_from(list(SYSTEMS)), st.sampled_from(["m", "cm", "ft"]), st.booleans())
    def check(code, unit, down):
        crs, to_map = CRS(code), Transformer.from_crs(4326, code, always_xy=True)
        west, north = to_map.transform(140.98, 37.09)
        x, y = west + SYSTEMS[code] * np.arange(56), north - SYSTEMS[code] * np.arange(18)
        z = bed(*to_map.transform(*np.meshgrid(x, y), direction="INVERSE"))
        z, sign = (-z if down else z) / LENGTHS[unit], "down" if down else "up"
        path, keywords = save(b"", f"grid.{DRIVERS.get(form, 'txt')}"), {}
        if form in ("GTiff", "COG"):
            said = {"units": [unit], "descriptions": [f"bed, positive {sign}"]}
            writers.raster(path, x, y, z, crs.to_wkt(), form, **said)
        elif form.startswith("cf"):
            size = 1000 if crs.is_projected and form.endswith("km") else 1
            axes = {"units": "km"} if size > 1 else None
            said = {"mapping": crs.to_cf(), "units": unit, "positive": sign}
            writers.netcdf_grid(path, x / size, y / size, z, axes=axes, **said)
        else:
            keywords = {"unit": unit, "positive": sign}
            if form in DRIVERS:
                path.unlink()
                writers.raster(path, x, y, z, crs.to_wkt(), form)
            elif form in ("esri", "surfer"):
                path.write_bytes(getattr(writers, form)(x, y, z))
            else:
                write = writers.text if form == "xyz" else writers.xlsx
                path.write_bytes(write(writers.points(x, y, z)))
            if form not in DRIVERS or form.startswith("GS"):
                path.with_suffix(".prj").write_text(crs.to_wkt("WKT1_ESRI"))
        along, found = Transect(file=path, **ENDS, **keywords).survey
        assert along[-1] == pytest.approx(Geod(ellps="WGS84").inv(*ENDS["start"], *ENDS["end"])[2])
        np.testing.assert_allclose(found[[0, -1]], [bed(*end) for end in ENDS.values()], atol=0.01)

    check()


@pytest.mark.parametrize("orient", ["columns", "records", "split"])
def test_json_as_pandas_writes_it(save, orient):
    x, z = [0, 10, 25], [1, -1, -3.5]
    content = pd.DataFrame({"distance": x, "elevation": z}).to_json(orient=orient)
    assert_profile(SurveyedProfile(file=save(content)), x, z)
