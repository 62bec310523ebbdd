import re
from pathlib import Path

import numpy as np
import pytest
from seas import KM

import runupsim
from runupsim.core.earth.fault import magnitude_of
from runupsim.core.earth.seabed import Seabed, earth

Earthquake = runupsim.model("wave", "earthquake")
SeaSurface = runupsim.model("wave", "sea_surface")
HEADER = "lon,lat,depth (km),length (km),width (km),strike,dip,rake,slip (m)\n"
ROW = "1,2,20,100,50,10,15,90,4\n"


def read(text, **keys):
    Path("slip.csv").write_text(text)
    return Earthquake(file="slip.csv", **{"reference": "centroid"} | keys).slip_model.subfaults


def apart(one, other):
    """The greatest distance from a centroid of one fault to the nearest of another, in km."""
    pairs = np.broadcast_arrays(one.lon[:, None], one.lat[:, None], other.lon, other.lat)
    return earth().inv(*pairs)[2].min(axis=1).max() / 1000


def test_the_three_forms_of_one_model_agree(data):
    names = ("p000714t.fsp", "p000714t.param", "FFM.geojson")
    first, *others = (Earthquake(file=data(f"earthquakes/formats/{n}")).slip_model for n in names)
    for other in others:
        assert magnitude_of(other.moment) == pytest.approx(magnitude_of(first.moment), abs=0.002)
        assert other.subfaults.potency == pytest.approx(first.subfaults.potency, rel=0.005)
        assert apart(first.subfaults, other.subfaults) < 4
        for name in ("strike", "dip", "depth", "rake", "rupture_time"):
            mean, own = (getattr(model.subfaults, name).mean() for model in (first, other))
            assert own == pytest.approx(mean, rel=0.1 if name == "strike" else 0.03)


def test_published_models_lie_where_an_independent_table_puts_them(data):
    fsp = Earthquake(file=data("earthquakes/maule2010/s2010MAULEC02LORI.fsp")).slip_model
    table = Earthquake(
        file=data("earthquakes/maule2010/lorito2011_centroids.csv"), reference="centroid"
    )
    assert fsp.reference == "top_centre"
    assert apart(fsp.subfaults, table.slip_model.subfaults) < 1
    ucsb = Earthquake(file=data("earthquakes/tohoku2011/ucsb_shao2011_model3.txt")).slip_model
    assert magnitude_of(ucsb.moment) == pytest.approx(9.11, abs=0.005)
    several = Earthquake(file=data("earthquakes/formats/wasp_multi_segment_inversion.fsp"))
    assert np.ptp(several.slip_model.subfaults.strike) > 5


@pytest.mark.parametrize("name", ["p000714t.fsp", "p000714t.param", "FFM.geojson"])
def test_a_file_cut_short_is_refused(cli, data, name):
    lines = data(f"earthquakes/formats/{name}").read_text().splitlines(keepends=True)
    Path(name).write_text("".join(lines[:-20]) or lines[0][:-500])
    with pytest.raises(runupsim.InputError, match=f"{name} (holds|is not)"):
        Earthquake(file=name)


def test_a_table_is_read_in_its_own_units_and_names(cli):
    plain = read(HEADER + ROW)
    text = "X;Y;z;Length [m];Width [m];Strike;Dip;Rake;D\n1;2;20,0;100000;50000;10;15;90;400\n"
    columns = {"lon": "X", "lat": "Y", "depth": {"column": "z", "unit": "km"}}
    other = read(text, columns=columns | {"slip": {"column": "D", "unit": "cm"}})
    assert (plain.depth, plain.length, plain.slip) == ([20e3], [100e3], [4])
    assert np.ravel([*vars(other).values()]) == pytest.approx(np.ravel([*vars(plain).values()]))


@pytest.mark.parametrize(
    ("text", "keys", "complaint"),
    [
        (HEADER + ROW, {"reference": None}, "does not say which point"),
        (HEADER + ROW + ROW.replace(",15,", ",115,"), {}, "line 3: the dip is 115"),
        (HEADER + ROW + ROW.replace(",4", ","), {}, "line 3: the slip is missing"),
        (HEADER + ROW.replace(",20,", ",0.02,"), {}, "out of the ground"),
        (HEADER.replace(" (m)", "") + ROW.replace(",4", ",400"), {}, "m or cm"),
        (HEADER.replace("rake", "r") + ROW, {}, "wave.columns.rake"),
        (HEADER + ROW.replace(",4", ",0"), {}, "nothing slips"),
        (HEADER + ROW, {"dip": 10}, "wave.dip: it is for one rectangle"),
    ],
)
def test_a_doubtful_table_is_refused(cli, text, keys, complaint):
    with pytest.raises(runupsim.InputError, match=re.escape(complaint)):
        read(text, **keys)


def test_weights_pick_rows_and_a_spoilt_one_is_not_lost(cli):
    named = f"name,{HEADER}a1,{ROW}b2,{ROW}c3,{ROW}"
    Path("w.csv").write_text("source,slip\nc3,2\nA1,0.5\n")
    assert read(named, weights="w.csv").slip.tolist() == [8, 2]
    Path("w.csv").write_text("source,slip\nc3,#DIV/0!\na1,0.5\nb2,1\n")
    with pytest.raises(runupsim.InputError, match=r"w\.csv"):
        read(named, weights="w.csv")


def test_a_magnitude_sizes_a_rectangle_and_scales_a_file(cli):
    axis = KM * np.arange(-400, 500, 10.0)
    seabed = Seabed(axis, axis, np.full((90, 90), -3000.0))
    sized = Earthquake(location=[0, 0], depth="2 km", strike=0, dip=15, magnitude=[8, 6])
    note = sized.take(np.array([0])).displace(seabed).notes[0]
    assert "Mw 8.00" in note and "159.6 by 84.33 km" in note and "depth 0.0 to 21.8 km" in note
    assert [where.tolist() for where in sized.report().flags.values()] == [[True, True]]
    Path("slip.csv").write_text(HEADER + ROW)
    given, scaled = (
        Earthquake(file="slip.csv", reference="centroid", magnitude=size).displace(seabed).surface
        for size in (None, 8)
    )
    assert scaled == pytest.approx(given * 10**21.1 / (4e10 * 100e3 * 50e3 * 4), abs=1e-5)


def test_geoclaws_listed_and_headed_files_give_one_surface(cli):
    x, y, lift = [10, 10.5, 11], [1.5, 1], np.array([[1.0, 2, 3], [4, 5, 6]])
    rows = [(t, x[i], y[j], t * lift[j, i] / 8) for t in (0, 8) for j, i in np.ndindex(2, 3)]
    np.savetxt("d.tt1", rows)
    np.savetxt("d.tt3", [*0 * lift, *lift], header="3\n2\n2\n10\n1\n0\n.5\n.5\n8", comments="")
    seabed = Seabed(np.array(x) - 360, np.array(y[::-1]), np.full((2, 3), -9.0))
    for name in ("d.tt1", "d.tt3"):
        moved = SeaSurface(file=name).displace(seabed)
        assert moved.at(4) == pytest.approx(lift[::-1] / 2)
        assert moved.ground == pytest.approx(lift[::-1])
