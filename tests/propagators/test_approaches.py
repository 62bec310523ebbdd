import numpy as np
import pytest
from scipy.optimize import brentq
from support import beach, raised, solve

from runupsim.coasts.plane import Plane
from runupsim.core.models.roles import Sea
from runupsim.propagators.kishi import KishiApproach
from runupsim.propagators.riemann import RiemannShelf
from runupsim.waves.n_wave import NWave
from runupsim.waves.riemann import RiemannWave
from runupsim.waves.sine import Sine
from runupsim.waves.solitary import Solitary

SEA = Sea(np.ones(1), 1.0)


def speed(level):
    return 3 * np.sqrt(1 + level) - 2


@pytest.mark.parametrize("wave", [Solitary(height=0.02), NWave(height=0.01, trough_ratio=2)])
def test_shelf_solves_its_implicit_equation(wave):
    before = wave.generate(SEA)
    after, _ = RiemannShelf(distance=100).carry(before, SEA)

    def level(time):
        return before.level(np.array([[time]]))[0, 0]

    times = np.linspace(-30, 30, 13)
    start = times + 100 / speed(level(0))
    exact = [brentq(lambda y, t=t: y - level(t - 100 / speed(y)), -0.03, 0.03) for t in start]
    assert after.level(times[None])[0] == pytest.approx(exact, abs=1e-8)


def test_a_low_sine_steepens_as_the_paper_says():
    amplitude, omega = 1e-7, 2 * np.pi / 400
    breaking = 2 / (3 * omega * amplitude)
    found = solve(
        Sine(height=2 * amplitude, period=400), beach(50), RiemannShelf(distance=0.95 * breaking)
    )
    assert found["shelf_breaking_distance"] == pytest.approx(breaking, rel=1e-6)
    assert found["shelf_steepness_ratio"] == pytest.approx(20, rel=1e-4)
    series = solve(RiemannWave(height=2 * amplitude, period=400, steepness_ratio=20), beach(50))
    assert found["runup"] == pytest.approx(series["runup"], rel=1e-5)


def test_two_shelves_are_one():
    wave = Solitary(height=0.01)
    halves = solve(wave, beach(10), RiemannShelf(distance=200), RiemannShelf(distance=300))
    assert halves["runup"] == pytest.approx(
        solve(wave, beach(10), RiemannShelf(distance=500))["runup"], rel=1e-5
    )


def test_past_breaking_there_is_no_theoretical_runup():
    found = solve(Sine(height=0.02, period=400), beach(50), RiemannShelf(distance=[2000, 6000]))
    assert found.status.tolist() == [0, 3]
    assert np.isnan(found["runup"][1])
    assert raised(found, 1) == {"shelf_breaking"}
    assert found["shelf_breaking_distance"][1] == pytest.approx(4244, rel=1e-2)


def test_the_fitted_bore_decays_as_a_sawtooth_and_keeps_its_volume():
    shelf = RiemannShelf(distance=10 * 2 / (3 * 2 * np.pi / 400 * 1e-3))
    sawtooth, _ = shelf.carry(Sine(height=2e-3, period=400).generate(SEA), SEA)
    assert sawtooth.crest == pytest.approx(
        1e-3 * brentq(lambda a: np.sin(10 * a) - a, 0.1, 0.31), rel=0.01
    )
    bore, _ = RiemannShelf(distance=5000).carry(Solitary(height=0.03).generate(SEA), SEA)
    time = np.linspace(bore.start[0], bore.end[0], 20_000)
    assert np.trapezoid(bore.level(time[None])[0], time) == pytest.approx(0.06 / 0.15, rel=1e-4)


@pytest.mark.parametrize(
    ("height", "depth", "settings", "crest"),
    [
        (0.05, 0.5, {"distance": 100, "start_depth": 1}, 0.0572411),
        (0.05, 0.2, {"distance": 100, "start_depth": 1}, 0.0646855),
        (0.1, 1, {"distance": 100, "width_ratio": 0.25}, 0.1888091),
        (0.2, 1, {"distance": 1000, "chezy": 10}, 0.1168410),
    ],
)
def test_kishi_closed_forms(height, depth, settings, crest):
    found = solve(Solitary(height=height), Plane(depth=depth, slope=0.2), KishiApproach(**settings))
    assert found["incident_crest"] == pytest.approx(crest, abs=6e-8)


def test_kishi_crest_peaks_at_seven_ninths_of_the_depth():
    depth = np.linspace(0.05, 0.15, 2001)
    approach = KishiApproach(distance=1, start_depth=1).vary(len(depth), {})
    wave = Solitary(height=np.full(len(depth), 0.05)).generate(Sea(np.ones(len(depth))))
    crest = approach.carry(wave, Sea(depth))[0].crest
    assert (crest / depth)[crest.argmax()] == pytest.approx(7 / 9, rel=1e-3)


def test_kishi_flags_a_front_that_would_break():
    found = solve(
        Sine(height=0.002, period=400), beach(5), KishiApproach(distance=[40_000, 45_000])
    )
    assert ["shelf_breaking" in raised(found, case) for case in range(2)] == [False, True]
