from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from runupsim.core.errors import InputError
from runupsim.core.models.roles import Sea
from runupsim.waves.record import Record

ZERO = datetime(2011, 3, 11, 23, 0)
TIME = np.arange(121) * 60.0
HOUR = 3600.0


def pulse(time, centre=3600.0, width=400.0):
    return 1.5 * np.exp(-(((time - centre) / width) ** 2))


def tide(time, phase=0.0):
    parts = ((0.9, 12.42), (0.3, 12.0), (0.35, 23.93), (0.25, 25.82), (0.02, 6.21))
    return sum(a * np.cos(2 * np.pi * time / (p * HOUR) + phase * p) for a, p in parts)


def table(time, level):
    return "time,level\n" + "".join(f"{t},{v}\n" for t, v in zip(time, level, strict=True))


def dated(header, form, factor=1.0, time=TIME):
    lines = (form.format(ZERO + timedelta(seconds=t), pulse(t) * factor) for t in time)
    return "\n".join([header, *lines]) + "\n"


def level_of(record, time):
    return record.generate(Sea(np.array([100.0]))).level(np.array([time]))[0]


DART = "#YY  MM DD hh mm ss T   HEIGHT\n#yr  mo dy hr mn  s -        m"
FORMS = {
    "plain": table(TIME, pulse(TIME)),
    "units": "t (min);eta (cm)\n" + table(TIME / 60, 100 * pulse(TIME))[11:].replace(",", ";"),
    "iso": dated("timestamp,eta", "{:%Y-%m-%dT%H:%M:%SZ},{}"),
    "zone": dated("time,eta", "{:%Y-%m-%d %H:%M:%S}+09:00,{}"),
    "spaces": dated("time level", "{:%Y-%m-%d %H:%M} {}"),
    "day first": dated("Datum;Pegel", "{:%d.%m.%Y %H:%M};{}"),
    "over midnight": dated("date,wl", "{:%d/%m/%Y %H:%M},{}"),
    "twelve hours": dated("date,wl", "{:%b %d %Y %I:%M:%S %p},{}"),
    "compact": dated("when,wl", "{:%Y%m%d%H%M},{}"),
    "parts": dated("year,month,day,hour,minute,level", "{:%Y,%m,%d,%H,%M},{}"),
    "dart": dated(DART, "{:%Y %m %d %H %M %S} 2 {}", time=TIME[::-1])
    + "2011 03 11 23 15 00 1 9999.000\n",
    "dart without header": dated("", "{:%Y %m %d %H %M %S} 2 {}"),
    "co-ops old": dated("DATE,TIME,1MIN,6MIN,PREDICTED", "{:%m/%d/%Y,%H:%M},{},-,0.1"),
    "co-ops api": dated("Date Time, Water Level, Sigma, O, Quality", "{:%Y-%m-%d %H:%M},{},0,0,v"),
    "co-ops web": dated(
        '"Date","Time (GMT)","Predicted (ft)","Preliminary (ft)","Verified (ft)"',
        '"{0:%Y/%m/%d}","{0:%H:%M}","1.0","{1}","-"',
        1 / 0.3048,
    ),
    "erddap": dated("time,sea_level\nUTC,mm", "{:%Y-%m-%dT%H:%M:%SZ},{}", 1000),
    "repeats and codes": table([*TIME, 600, 90, 30], [*pulse(TIME), pulse(600), -99.99, "NaN"]),
    "titled units": "# Time unit: min\n# Level (cm) at X\n" + table(TIME / 60, 100 * pulse(TIME)),
    "footnote": table(TIME, pulse(TIME) / 0.3048) + "# Levels are in feet\n",
    "unit column": dated("Datum;Waarde;Eenheid", "{:%Y-%m-%d %H:%M};{};cm", 100),
    "below": dated("time,level below datum (m)", "{:%Y-%m-%d %H:%M},{}", -1),
    "foreign parts": dated("Jahr,Monat,Tag,Stunde,Minute,Pegel", "{:%Y,%m,%d,%H,%M},{}"),
    "offset": table(TIME, pulse(TIME) + 4000),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_one_record(write, form):
    between = np.linspace(0, 7200, 333)
    found = level_of(Record(file=write(FORMS[form])), between)
    np.testing.assert_allclose(found, pulse(between), atol=1e-5)


def test_netcdf_records(write_netcdf):
    packed = np.round(pulse(TIME) * 1e4).astype(np.int16)
    packed[5] = -1
    attributes = {"units": "cm", "scale_factor": 0.01, "_FillValue": -1}
    path = write_netcdf(
        time=("time", TIME / HOUR, {"units": "hours since 2011-3-11 23:00:00"}),
        ssh=("station time", packed[None], attributes),
        quality=("time", np.ones(121), {}),
    )
    record = Record(file=path, start=datetime(2011, 3, 11, 23, 2))
    np.testing.assert_allclose(level_of(record, TIME), pulse(TIME), atol=1e-4)


@given(st.integers(0, 1000))
def test_uneven_and_shuffled_samples_give_the_same_wave(tmp_path_factory, seed):
    random = np.random.default_rng(seed)
    time = random.permutation(np.cumsum(random.uniform(5, 60, 230)))
    path = tmp_path_factory.mktemp("record") / "r.csv"
    path.write_text(table(time, pulse(time)))
    np.testing.assert_allclose(level_of(Record(file=path), TIME), pulse(TIME), atol=1e-4)


def test_a_gap_is_bridged_without_overshoot_and_reported(write):
    time = np.concatenate([np.arange(40.0), 500 + np.arange(40.0)])
    record = Record(file=write(table(time, np.sin(time))))
    assert record.signal.crest[0] < 1.1
    assert any(note.startswith("warning: 1 gap") for note in record.notes)


@pytest.mark.parametrize(
    ("content", "key"),
    [
        (dated("date,level", "{:%d/%m/%Y %H:%M},{}", time=TIME[:50]), "wave.date_order"),
        (dated("time,a,b", "{:%Y-%m-%d %H:%M},{},0"), "wave.columns.level"),
        (dated("time,predicted", "{:%Y-%m-%d %H:%M},{}"), "wave.columns.level"),
        (table(40613 + TIME / 86400, pulse(TIME)), "wave.columns.time"),
        (table([*TIME, *TIME], [*pulse(TIME), *TIME]), "wave.columns.id"),
        (table([*TIME, 1e9 + 7], [*pulse(TIME), 0]), "wave.start"),
        (FORMS["iso"] + "2011-02-30T00:00:00Z,0\n", "line 123"),
    ],
    ids=range(7),
)
def test_an_ambiguous_record_names_the_key(write, content, key):
    with pytest.raises(InputError, match=f"^wave.file: .*{key}"):
        Record(file=write(content))


def test_hours_with_no_unit_are_warned_of(write):
    notes = Record(file=write(table(TIME / HOUR, pulse(TIME)))).notes
    assert any(note.startswith("warning: ") and "wave.columns.time" in note for note in notes)


def test_gauges_by_id(write):
    lines = (f"{name},{t},{k * pulse(t)}\n" for t in TIME for name, k in (("a", 1), ("b", 2)))
    keywords = {"file": write("site,t,eta\n" + "".join(lines)), "columns": {"id": "site"}}
    assert Record.members(keywords) == {"id": ["a", "b"]}
    assert Record(id="b", **keywords).signal.crest[0] == pytest.approx(3)


@pytest.mark.parametrize(
    "start",
    [1800, "30 min", "2011-03-11 23:30", "23:30", datetime(2011, 3, 11, 14, 30, tzinfo=UTC)],
)
def test_ways_to_give_the_window(write, start):
    record = Record(file=write(FORMS["zone"]), start=start, end=5400)
    assert "61 samples from 1,800 s (2011-03-11 23:30:00)" in record.notes[-1]


def test_a_window_that_misses_the_record_says_where_it_is(write):
    with pytest.raises(InputError, match=r"wave\.start: .* from 0 s to 7,200 s"):
        Record(file=write(FORMS["plain"]), start=9000)
    with pytest.raises(InputError, match=r"wave\.end: the record has no dates"):
        Record(file=write(FORMS["plain"]), end="2011-03-11")


def test_a_crest_at_the_edge_of_the_window_is_kept(write):
    record = Record(file=write(FORMS["plain"]), end=3660)
    np.testing.assert_allclose(level_of(record, TIME[:62]), pulse(TIME[:62]), atol=1e-12)
    assert record.signal.crest[0] == pytest.approx(1.5, rel=1e-3)
    assert abs(record.signal.series[0].values[-1]) < 1e-12


def test_greens_law_and_scale(write):
    record = Record(file=write(FORMS["plain"]), depth=1600, scale=[1, 3])
    np.testing.assert_allclose(record.generate(Sea(np.array([100.0, 1600]))).crest, [3, 4.5])


@pytest.mark.parametrize("hours", [4, 9, 30, 100])
@pytest.mark.parametrize("width", [300.0, 1200.0])
@pytest.mark.parametrize("phase", [0.0, 1.0, 2.0])
def test_the_tide_goes_and_the_tsunami_stays(write, hours, width, phase):
    time = np.arange(0, hours * HOUR, 60)
    wave = pulse(time, 0.45 * time[-1], width)
    noise = np.random.default_rng(1).normal(0, 0.003, len(time))
    record = Record(file=write(table(time, 3 + tide(time, phase) + wave + noise)))
    assert np.abs(level_of(record, time) - wave - noise).max() < 0.03
    assert any("de-tided: a mean" in note for note in record.notes)


def test_a_long_wave_train_survives_detiding(write):
    time = np.arange(0, 48 * HOUR, 60)
    after = np.maximum(time - 12 * HOUR, 0)
    wave = np.sin(2 * np.pi * after / (1.5 * HOUR)) * np.exp(-after / (8 * HOUR))
    record = Record(file=write(table(time, tide(time) + wave)))
    assert np.abs(level_of(record, time) - wave).max() < 0.05


@pytest.mark.parametrize(
    "level",
    [
        pulse(TIME, 3600, 1200),
        np.sin(TIME / 300),
        np.sin(np.pi * np.minimum(TIME / 3600, 1)) ** 2,
        pulse(TIME) + 0.02,
    ],
    ids=["long pulse", "train", "hump", "small offset"],
)
@pytest.mark.parametrize("stretch", [0.001, 1, 5])
def test_a_clean_record_is_left_alone(write, level, stretch):
    record = Record(file=write(table(TIME * stretch, level)))
    np.testing.assert_allclose(level_of(record, TIME * stretch), level, atol=1e-7)


def test_detiding_can_be_forced_or_forbidden(write):
    path = write(table(TIME / 100, pulse(TIME) + 0.02))
    assert Record(file=path, detide=True).signal.crest[0] == pytest.approx(1.5)
    assert Record(file=path, offset="2 cm").signal.crest[0] == pytest.approx(1.5)
    assert Record(file=write(FORMS["offset"]), detide=False).signal.crest[0] > 4001


def test_spikes_are_reported_and_dropped_only_on_request(write):
    path = write(table(TIME, pulse(TIME) - 1.0 * (TIME == 6000)))
    assert any(note.startswith("warning: 1 lone spike") for note in Record(file=path).notes)
    found = level_of(Record(file=path, despike=True), TIME)
    np.testing.assert_allclose(found, pulse(TIME), atol=1e-6)


def test_the_raw_dart_record_matches_its_published_detiding(data):
    raw = Record(file=data("gauges/dart/21418.txt"))
    assert raw.signal.crest[0] == pytest.approx(1.873, rel=0.03)
    time, level = np.loadtxt(data("gauges/dart/21418_notide.txt"))[40:].T
    clean = Record(file=data("gauges/dart/21418_notide.txt"))
    np.testing.assert_allclose(level_of(clean, time), level, atol=1e-9)
    earthquake = 5 * HOUR + 46 * 60 + 24
    # The published copy lacks two of the raw record's spikes.
    assert np.sort(np.abs(level_of(raw, time + earthquake) - level))[-3] < 0.03


def test_the_tide_gauges_agree_with_their_published_tides(data):
    path = data("gauges/ioc_derived/nukualofa_tohoku_tsunami_detided.csv")
    day, residual = np.loadtxt(path, delimiter=",", skiprows=1, usecols=(1, 3)).T
    time = np.round((day - day[0]) * 86400)
    assert np.std(level_of(Record(file=path), time) - residual) < 0.03
    path = data("gauges/coops/1615680__2011-03-11_to_2011-03-13.csv")
    measured, predicted = np.genfromtxt(path, delimiter=",", skip_header=1, usecols=(2, 5)).T
    known = np.isfinite(measured + predicted)
    time = 60.0 * np.flatnonzero(known)
    np.testing.assert_allclose(
        level_of(Record(file=path, detide=False), time), measured[known], atol=1e-9
    )
    removed = measured[known] - level_of(Record(file=path), time)
    assert np.corrcoef(removed, predicted[known])[0, 1] > 0.9
