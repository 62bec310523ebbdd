"""Files, unchanged, through to runup."""

import numpy as np
import pytest

import runupsim
from runupsim.coasts.profile import SurveyedProfile
from runupsim.propagators.piecewise import Piecewise

PLANE = {"model": "plane", "depth": 50, "slope": "1:20"}
PULSE = {"model": "solitary", "height": 0.2, "period": 600}


def flags_of(result):
    flags = result["flags"]
    pairs = zip(flags.flag_meanings.split(), flags.flag_masks, strict=True)
    return {name for name, mask in pairs if int(flags) & int(mask)}


def revere_errors(data, case, gauge, offset):
    """The rms error at gauges 4 to 10 and the wall, over the wall's peak."""
    x = np.cumsum([0, 0.90, 2.93, 4.36])
    z = -0.218 + np.cumsum([0, 4.36 / 53, 2.93 / 150, 0.90 / 13])[::-1]
    expected = np.loadtxt(data(f"composite_beach/ts3{case}_analytical.txt"), skiprows=5)
    result = runupsim.run(
        {
            "wave": {
                "model": "record",
                "file": data(f"composite_beach/ts3{case}.txt"),
                "columns": {"time": "Time", "level": "G4_M"},
                "end": 275,
                "offset": offset,
            },
            "coast": {"model": "profile", "points": [*zip(x, z, strict=True), [gauge, -0.218]]},
            "shoreline": {"model": "linear"},
            "output": {
                "gauges": [gauge, 8.19, 6.01, 3.83, 2.37, 0.90, 0.43],
                "start": 265,
                "end": 297,
                "steps": 6401,
            },
        }
    )
    histories = [*result["gauge_level"].values, result["shore_level"].values]
    found = [np.interp(expected[:, 0], result["time"], history) for history in histories]
    return np.sqrt(np.mean((found - expected[:, 1:].T) ** 2, axis=1)) / expected[:, -1].max()


@pytest.mark.parametrize(("case", "gauge", "offset"), [("a", 10.59, 0), ("c", 8.83, 0.001524)])
def test_revere_beach_driven_by_gauge_4(data, case, gauge, offset):
    assert revere_errors(data, case, gauge, offset).max() < 0.01


def test_fukushima_amplification(data):
    coast = SurveyedProfile(file=data("profiles/fukushima_gebco/dem.csv"), offshore_depth=1000)
    omega = 2 * np.pi / np.array([300, 600, 1200, 3600])
    found = np.abs(Piecewise().transfer(coast, coast.geometry()).shore(0, omega))
    np.testing.assert_allclose(found, [6.8625, 7.4634, 6.9853, 4.4104], rtol=0, atol=1e-4)


def test_the_dart_record_runs_onto_fukushima(data):
    def run(name, **window):
        wave = {"model": "record", "file": data(f"gauges/dart/{name}"), "depth": 5662, **window}
        dem = data("profiles/fukushima_gebco/dem.csv")
        coast = {"model": "profile", "file": dem, "offshore_depth": 1000}
        return runupsim.run({"wave": wave, "coast": coast})

    raw = run("21418.txt", start="2011-03-11 06:05:00", end="2011-03-11 07:30:00")
    clean = run("21418_notide.txt", start=1116, end=6216)
    assert float(raw["incident_crest"]) == pytest.approx(1.873 * (5662 / 1000.8) ** 0.25, rel=0.03)
    assert float(raw["runup"]) == pytest.approx(float(clean["runup"]), rel=0.01)
    assert float(raw["runup_time"] - clean["runup_time"]) == pytest.approx(20784, abs=2)
    assert "swash_leaves_slope" in flags_of(raw)


def test_a_record_of_a_solitary_wave_runs_up_as_the_wave_does(write):
    time = np.arange(-1200.0, 1200, 10)
    lines = (f"{t + 5000} {0.2 / np.cosh(2 * np.pi * t / 600) ** 2}\n" for t in time)
    wave = {"model": "record", "file": write("".join(lines))}
    recorded, exact = (runupsim.run({"wave": w, "coast": PLANE}) for w in (wave, PULSE))
    assert float(recorded["runup"]) == pytest.approx(float(exact["runup"]), rel=1e-5)


def test_many_profiles_by_id_and_by_glob(write, tmp_path):
    lines = [f"{n},{x * n},{z}\n" for n in (1, 2, 3) for x, z in ((-100, 5), (1000, -50))]
    for n in range(3):
        write("n,x,z\n" + "".join(lines[2 * n : 2 * n + 2]), f"line{n}.txt")
    by_id = {"file": write("n,x,z\n" + "".join(lines)), "columns": {"id": "n"}}
    planes = runupsim.run(
        {"wave": PULSE, "coast": PLANE, "grid": {"coast.slope": ["1:20", "1:40", "1:60"]}}
    )
    for coast in (by_id, {"file": str(tmp_path / "line*.txt")}):
        found = runupsim.run({"wave": PULSE, "coast": {"model": "profile", **coast}})
        np.testing.assert_allclose(found["runup"], planes["runup"], rtol=2e-5)


def test_many_transects_from_a_table_of_ends(data, write):
    ends = write(
        "coast.start.lon,coast.start.lat,coast.end.lon,coast.end.lat\n"
        "140.9,37.3,142.5,37.3\n142.5,37.3,140.9,37.3\n141,38.35,143,38.35\n"
    )
    coast = {"model": "transect", "file": data("grids/etopo1min139E147E34N41N.asc")}
    result = runupsim.run({"wave": PULSE, "coast": coast, "cases": {"file": ends}})
    assert float(result["runup"][0]) == pytest.approx(float(result["runup"][1]), rel=1e-6)
    flagged = ["land_interrupts" in flags_of(result.isel(case=i)) for i in range(3)]
    assert flagged == [False, False, True]
