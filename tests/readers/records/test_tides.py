import numpy as np
import pytest

from runupsim.readers.records.tides import fit_tide
from runupsim.waves.record import Record

HOUR = 3600.0
# Degrees an hour and metres. K2, P1 and NU2 are not among the terms that are fitted.
OPEN_SEA = {28.9841: 0.9, 30.0: 0.3, 28.4397: 0.18, 30.0821: 0.08, 28.5126: 0.03}
OPEN_SEA |= {15.0411: 0.3, 13.943: 0.22, 14.9589: 0.1}
ESTUARY = OPEN_SEA | {57.9682: 0.1, 58.9841: 0.06, 86.9523: 0.035, 44.0252: 0.025, 115.9364: 0.008}


def sea(hours, constituents, seed=0):
    """Times a minute apart, the tide about a mean of 3 m, and a gauge's noise."""
    random, time = np.random.default_rng(seed), np.arange(0, hours * HOUR, 60)
    parts = (
        size * np.cos(np.radians(speed) * time / HOUR + random.uniform(0, 7))
        for speed, size in constituents.items()
    )
    return time, sum(parts, np.full(len(time), 3.0)), random.normal(0, 0.003, len(time))


def train(time, hours):
    since = np.maximum(time - 0.4 * time[-1], 0)
    return 0.5 * np.sin(2 * np.pi * since / (hours * HOUR)) * np.exp(-since / (8 * HOUR))


def warnings_of(time, level, **keywords):
    notes = Record(data={"time": time, "level": level}, **keywords).notes
    return " ".join(note for note in notes if note.startswith("warning: "))


@pytest.mark.parametrize("period", [0.3, 1.1, 1.5, 2.0])
@pytest.mark.parametrize(
    ("hours", "constituents", "share"), [(24, OPEN_SEA, 0.03), (72, ESTUARY, 0.015)]
)
@pytest.mark.parametrize("steady", [False, True])
def test_a_train_of_waves_is_not_distorted(hours, constituents, share, period, steady):
    time, still, noise = sea(hours, constituents)
    wave = 0.5 * np.sin(2 * np.pi * time / (period * HOUR)) if steady else train(time, period)
    found = fit_tide(time, still + wave + noise)
    assert np.abs(found.mean + found.swing - still).max() < share * 0.5
    assert found.step == 0


@pytest.mark.parametrize("period", [0.3, 1.1, 2.5])
@pytest.mark.parametrize("hours", [8, 40])
def test_no_tide_is_found_where_there_is_none(hours, period):
    time, still, noise = sea(hours, {})
    level = train(time, period) + noise
    assert np.ptp(fit_tide(time, still + level).swing) < 0.002
    assert "de-tided" not in warnings_of(time, level)
    assert "a tide" not in warnings_of(time, still + level)


@pytest.mark.parametrize("step", [0.4, -0.15])
@pytest.mark.parametrize(("hours", "constituents"), [(14, OPEN_SEA), (100, ESTUARY), (24, {})])
def test_a_lasting_step_is_kept(hours, constituents, step):
    time, still, noise = sea(hours, constituents)
    level = still + noise + train(time, 0.6) + step * (time > 0.4 * time[-1])
    found = fit_tide(time, level)
    assert found.step == pytest.approx(step, abs=0.02)
    assert np.abs(found.mean + found.swing - still).max() < 0.02
    assert "the level steps by" in warnings_of(time, level)


def test_a_tide_that_cannot_be_told_from_the_waves_is_warned_of():
    time, still, noise = sea(7, ESTUARY)
    assert "hard to tell" in warnings_of(time, still + noise + 0.2 * train(time, 2))
    time, still, noise = sea(72, ESTUARY)
    assert "hard to tell" not in warnings_of(time, still + noise + 0.2 * train(time, 1))


def test_gaps_and_mixed_sampling_do_not_bend_the_tide():
    time, still, noise = sea(120, ESTUARY)
    hours = time / HOUR
    kept = ((time % 900 == 0) | ((hours > 47) & (hours < 60))) & ((hours < 70) | (hours > 76))
    found = fit_tide(time[kept], (still + noise + train(time, 0.8))[kept])
    assert np.abs(found.mean + found.swing - still[kept]).max() < 0.01


@pytest.mark.parametrize("buoy", [801, 802, 803, 804, 806, 807])
def test_published_buoys_that_are_already_detided_keep_their_crests(data, buoy):
    """The sea floor sank under them, so their mean level rises at the earthquake."""
    path = data(f"earthquakes/tohoku2011/buoys/{buoy}.dat")
    highest = np.nanmax(np.loadtxt(path)[:, 1])
    assert Record(file=path).signal.crest[0] == pytest.approx(highest, rel=0.005)


def test_a_raw_dart_record_draws_no_false_warning(data):
    notes = " ".join(Record(file=data("gauges/dart/21418.txt")).notes)
    assert not any(words in notes for words in ("gauges apart", "hard to tell", "steps by"))
