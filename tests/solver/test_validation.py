"""The solver against published solutions, measurements and the exact theory."""

import numpy as np
import pytest
import support

import runupsim
from runupsim.coasts.plane import Plane
from runupsim.shorelines.shallow_water import ShallowWater
from runupsim.waves.solitary import Solitary

BEACH = {"model": "plane", "depth": 1.0, "slope": "1:19.85"}
# Fitted to the laboratory runups below; it is not an independent value.
MANNING = 0.0095


def solve(wave, coast, output=None, **settings):
    shoreline = {"model": "shallow_water", **settings}
    scenario = {"wave": wave, "coast": coast, "shoreline": shoreline, "output": output or {}}
    result = runupsim.run(scenario)
    assert result["status"] == 0
    return result


def solitary(height, **more):
    return {"model": "solitary", "height": height, **more}


def test_the_reference_case_is_near_geoclaws_and_converges():
    runups = [float(solve(solitary(0.0185), BEACH, resolution=r).runup) for r in (1, 2, 4, 8, 16)]
    assert runups == pytest.approx([0.0890] * 5, rel=0.015)
    errors = np.abs(np.array(runups[:-1]) / runups[-1] - 1)
    assert errors[0] > errors[2] > errors[3]
    assert errors[3] < 1e-3


def test_a_low_solitary_wave_agrees_with_theory():
    result = solve(solitary(0.005), BEACH)
    assert result.runup == pytest.approx(0.0176485, rel=0.015)
    assert result.rundown == pytest.approx(-0.0051301, rel=0.015)
    assert result.inundation_distance == pytest.approx(0.0176485 * 19.85, rel=0.015)
    assert result.uprush_speed == pytest.approx(0.017658 * 9.81**0.5, rel=0.05)
    assert result.backwash_speed == pytest.approx(0.030402 * 9.81**0.5, rel=0.05)


LOW = solitary(2e-5, period=30)
PROFILES = {
    "kink": [[0, 0], [4, -0.2], [12, -1]],
    "bar and step": [[0, 0], [2, -0.2], [10, -0.05], [14, -0.3], [30, -0.4], [30, -1]],
    "wall": [[0, -0.2], [5, -0.3], [20, -1]],
    "shelf": [[0, 0], [1, -0.1], [25, -0.1], [27, -1]],
}


@pytest.mark.parametrize(
    ("wave", "coast"),
    [
        (solitary(1e-4), BEACH),
        (solitary(1e-4), {**BEACH, "slope": 1}),
        ({"model": "n_wave", "height": 0.001}, BEACH),
        ({"model": "sine", "height": 0.002, "period": 40}, BEACH),
        ({"model": "cnoidal", "height": 0.002, "wavelength": 200}, BEACH),
        (LOW, {"model": "parabolic", "depth": 1, "slope": 0.05}),
        *((LOW, {"model": "profile", "points": points}) for points in PROFILES.values()),
    ],
    ids=["gentle", "steep", "n_wave", "sine", "cnoidal", "parabolic", *PROFILES],
)
def test_low_waves_follow_the_theory(wave, coast):
    output = {"series": True, "gauges": [0.9, 90.0]}
    exact = runupsim.run({"wave": wave, "coast": coast, "output": output})
    span = {"start": float(exact.time[0]), "end": float(exact.time[-1]), "steps": exact.time.size}
    result, size = solve(wave, coast, output | span), float(exact.runup)
    assert result.runup == pytest.approx(size, rel=0.01)
    assert result.rundown == pytest.approx(float(exact.rundown), abs=0.01 * size)
    for name in ("shore_level", "gauge_level"):
        assert result[name].values == pytest.approx(exact[name].values, abs=0.02 * size)


def test_a_late_peak_is_not_missed():
    """Between a steep beach and a reef the second wave is higher than the first."""
    points = [[0, 0], [1, -0.3], [9, -0.3], [9, -0.01], [12, -0.01], [12, -1], [14, -1]]
    wave = {"model": "n_wave", "height": 1e-6, "period": 50}
    exact = runupsim.run({"wave": wave, "coast": {"model": "profile", "points": points}})
    result = solve(wave, {"model": "profile", "points": points})
    assert result.runup == pytest.approx(float(exact.runup), rel=0.02)
    assert result.rundown == pytest.approx(float(exact.rundown), rel=0.02)
    assert result.runup_time == pytest.approx(float(exact.runup_time), abs=0.5)


def test_laboratory_runups(data):
    """On a fixed mesh, to be quick. `validation` gives the figure with error control."""
    height, measured, depth = np.loadtxt(data("simple_beach_lab/Lab_runup.txt")).T
    coast = Plane(depth=depth / 100, slope=1 / 19.85, manning=MANNING)
    result = support.solve(
        Solitary(relative_height=height),
        coast,
        shoreline=ShallowWater(resolution=0.5),
        gravity=9.81,
    )
    error = np.abs(result["runup"] / coast.depth / measured - 1)
    assert len(error) == 77
    assert error.mean() <= 0.05
    assert error[height > 0.045].mean() <= 0.05


EARLY = pytest.param(15, 0.25, marks=pytest.mark.xfail(strict=True, reason="0.2504, converged"))


@pytest.mark.parametrize(("time", "limit"), [EARLY, (20, 0.25), (25, 0.1), (30, 0.1)])
def test_breaking_profiles(data, time, limit):
    """The root-mean-square error over H. With no dispersion the bore forms early, and the
    profiles agree well only once the real wave has broken too."""
    depth, height = 0.15, 0.3
    x, measured = np.loadtxt(data(f"simple_beach_lab/Case0_3.t={time}")).T
    delay = np.arccosh(20**0.5) / (0.75 * height) ** 0.5
    output = {
        "snapshots": [(time - delay) * (depth / 9.81) ** 0.5],
        "x": {"from": -10 * depth, "to": 20 * depth, "count": 1201},
    }
    coast = {**BEACH, "depth": depth, "manning": MANNING}
    result = solve(solitary(height * depth), coast, output)
    surface = result.surface[0].fillna(result.bed)
    error = np.interp(x * depth, result.x, surface) / depth - measured
    assert np.sqrt(np.mean(error**2)) / height < limit


def test_catalina(data):
    wave = {"model": "initial_surface", "file": data("catalina_bm1/initial_condition.txt")}
    output = {"snapshots": [160, 175, 220], "x": {"from": -200, "to": 820, "count": 511}}
    result = solve(wave, {"model": "plane", "depth": 5000, "slope": 0.1}, output)
    assert result.runup == pytest.approx(16.40, rel=0.02)
    assert result.runup_time == pytest.approx(216.1, abs=1)
    for time, surface in zip((160, 175, 220), result.surface, strict=True):
        x, level, _ = np.loadtxt(data(f"catalina_bm1/t{time}.csv"), delimiter=",", skiprows=1)[
            :-2
        ].T
        error = np.interp(x, result.x, surface.fillna(result.bed)) - level
        assert np.sqrt(np.mean(error**2)) < 0.02 * 16.40


def test_the_dart_record_on_the_fukushima_transect_converges(data):
    wave = {
        "model": "record",
        "file": data("gauges/dart/21418_notide.txt"),
        "start": 600,
        "end": 7200,
        "depth": 5662,
    }
    coast = {
        "model": "profile",
        "file": data("profiles/fukushima_gebco/dem.csv"),
        "offshore_depth": 1000,
        "extend_land": True,
    }
    usual, fine = (float(solve(wave, coast, resolution=r).runup) for r in (1, 2))
    assert usual > 14.8  # beyond the last surveyed point
    assert fine == pytest.approx(usual, rel=0.05)
