import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from seas import write_fault

import runupsim
from runupsim.core.earth.fault import Subfaults, magnitude_of
from runupsim.ocean.ruptures import Fault


@pytest.fixture(scope="module")
def rupture(tmp_path_factory):
    keys = write_fault(tmp_path_factory.mktemp("fault") / "f.csv", along=40, down=12, east=500)
    return lambda **more: runupsim.model("wave", keys["model"])(
        file=keys["file"], reference=keys["reference"], **more
    )


def extents(wave):
    """Each uniform rupture's length and width, from the share of each subfault that slips."""
    slip = wave.slips().toarray().reshape(-1, 40, 12)
    share = slip / slip.max(axis=(1, 2), keepdims=True)
    return 40 * share.max(axis=2).sum(axis=1), 30 * share.max(axis=1).sum(axis=1)


@given(st.floats(6.5, 9.6), st.integers(0, 10**9), st.floats(0, 2), st.integers(0, 2**62))
def test_the_moment_gives_the_magnitude(rupture, magnitude, event, variability, seed):
    wave = rupture(magnitude=magnitude, event=event, variability=variability, seed=seed)
    assert wave.slips().min() >= 0
    assert magnitude_of(4e10 * 40e3 * 30e3 * wave.slips().sum()) == pytest.approx(magnitude)


def test_an_event_is_its_own_whatever_its_batch(rupture):
    wave = rupture(magnitude=np.linspace(7.5, 9, 3000), event=np.arange(3000), seed=4)
    for case in (0, 1234, 2999):
        alone = rupture(magnitude=wave.magnitude[case], event=case, seed=4).slips().toarray()
        np.testing.assert_allclose(wave.slips()[[case]].toarray(), alone, rtol=1e-12)
    assert (rupture(magnitude=9, event=2999, seed=5).slips().toarray() != alone).any()


@pytest.mark.parametrize(
    ("scaling", "length", "width", "spreads"),
    [
        ("strasser", -2.477 + 0.585 * 8.6, -0.882 + 0.351 * 8.6, (0.180, 0.173)),
        ("allen_hayes", -2.90 + 0.63 * 8.6, -1.91 + 0.48 * 8.6, (0.182, 0.137)),
    ],
)
def test_sizes_follow_their_law(rupture, scaling, length, width, spreads):
    wave = rupture(magnitude=8.6, event=np.arange(2000), variability=0, scaling=scaling)
    logs = np.log10(extents(wave))
    assert logs.mean(axis=1) == pytest.approx([length, width], abs=0.015)
    # A normal that is cut off at two standard deviations keeps 0.88 of its spread.
    assert logs.std(axis=1) == pytest.approx(0.88 * np.array(spreads), rel=0.06)


def test_places_cover_the_fault_and_slip_has_its_spread_and_correlation(rupture):
    keys = {"magnitude": 9, "event": np.arange(600), "scatter": 0}
    even = rupture(variability=0, **keys).slips().toarray()
    assert even.any(axis=0).all()
    inner = even > 0.999 * even.max()
    ratio = (
        np.where(inner, rupture(correlation=0.05, **keys).slips().toarray(), np.nan) / even.max()
    )
    assert np.nanstd(ratio) == pytest.approx(0.75, rel=0.1)
    logs = np.log(ratio).reshape(-1, 40, 12)
    logs -= np.nanmean(logs)
    apart = 40 / (0.05 * 10 ** (-2.477 + 0.585 * 9))
    alike = np.nanmean(logs[:, 1:] * logs[:, :-1]) / np.nanvar(logs)
    assert alike == pytest.approx(np.exp(-(apart**2) / 2), abs=0.05)


def test_a_curved_fault_across_the_antimeridian_is_laid_flat():
    angle = np.radians(np.arange(-40, 41, 4.0))[:, None]
    radius = 1000e3 + 40e3 * np.cos(np.radians(10)) * np.array([0.5, -0.5])
    lon, lat = 180 + radius * np.sin(angle) / 111195, (radius * np.cos(angle) - 1e6) / 111195
    columns = {"lon": lon, "lat": lat, "strike": 90 + np.degrees(angle), "depth": [[1e4, 1.7e4]]}
    columns = dict(zip(columns, map(np.ravel, np.broadcast_arrays(*columns.values())), strict=True))
    sizes = {"length": 70e3, "width": 40e3, "dip": 10, "rake": 90, "slip": 1}
    low, high = Fault.of(Subfaults.placed("centroid", **columns, **sizes)).ends()
    assert np.ravel(high - low) == pytest.approx([1e6 * np.radians(84), 80e3], rel=0.02)


def test_a_rupture_too_large_for_its_fault_is_flagged(tmp_path):
    keys = write_fault(tmp_path / "f.csv")
    wave = runupsim.model("wave", keys.pop("model"))(magnitude=[7, 9], scatter=0, **keys)
    (raised,) = wave.report().flags.values()
    assert raised.tolist() == [False, True]


def test_noaas_outer_rise_is_left_out_and_its_deep_rows_are_warned_of(data):
    file = data("earthquakes/formats/info_sz.dat.txt")
    wave = runupsim.model("wave", "rupture")(file=file, bounds=[140, 35, 145, 41], magnitude=9)
    assert set(wave.subfaults.rake) == {90}
    assert not wave.fault.piece.any()
    assert sum("normal faults" in note or "wave.deepest" in note for note in wave.notes) == 2
    with pytest.raises(runupsim.InputError, match=r"wave\.bounds: it keeps no subfault"):
        runupsim.model("wave", "rupture")(file=file, bounds=[10, 45, 11, 46], magnitude=9)
