import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq
from scipy.special import ellipj, ellipk, j0, j1, jv
from support import beach, raised, solve

from runupsim.core.models.roles import Sea
from runupsim.core.signals.signal import Signal
from runupsim.waves.cnoidal import Cnoidal
from runupsim.waves.n_wave import NWave
from runupsim.waves.riemann import RiemannWave
from runupsim.waves.sine import Sine
from runupsim.waves.solitary import Solitary
from runupsim.waves.stokes import Stokes

SEA = Sea(np.ones(1), 1.0)


@given(st.floats(0.01, 100), st.sampled_from(["trough", "crest"]))
def test_n_wave_has_its_crest_trough_and_order(ratio, leading):
    signal = NWave(height=0.01, trough_ratio=ratio, leading=leading).generate(SEA)
    found = signal.extremes()
    assert found.high == pytest.approx(0.01, rel=1e-5)
    assert found.low == pytest.approx(-0.01 * ratio, rel=1e-5)
    level = signal.level(np.linspace(-60, 60, 500)[None])[0]
    assert (level.argmin() < level.argmax()) == (leading == "trough")


@pytest.mark.parametrize(
    "wave", [Solitary(height=0.1), NWave(height=0.1), NWave(height=0.1, trough_ratio=0.3)]
)
def test_closed_form_spectra_match_the_levels(wave):
    signal, window = wave.generate(SEA), np.array([150.0])
    assert signal.spectrum(window, 80) == pytest.approx(
        Signal.spectrum(signal, window, 80), abs=1e-10
    )


@pytest.mark.parametrize("ursell", [1e-3, 5, 300])
def test_cnoidal_is_cn_squared(ursell):
    m = brentq(lambda m: 16 / 3 * m * ellipk(m) ** 2 - ursell, 0, 1 - 1e-12, xtol=1e-16)
    length = np.sqrt(ursell / 0.1)
    time = np.arange(256) / 256 * length
    exact = 0.1 * ellipj(2 * ellipk(m) * time / length, m)[1] ** 2
    signal = Cnoidal(height=0.1, wavelength=length).generate(SEA)
    assert signal.level(time[None])[0] == pytest.approx(exact - exact.mean(), abs=1e-8)
    assert signal.crest == pytest.approx(0.1 - exact.mean(), rel=1e-7)


@pytest.mark.parametrize("ursell", [1e4, 1e7])
def test_a_long_cnoidal_wave_is_a_solitary_wave_less_its_mean(ursell):
    height = 0.01
    length = np.sqrt(ursell / height)
    mean = 2 * height / (np.sqrt(0.75 * height) * length)
    train, single = (
        solve(wave, beach(10))["runup"]
        for wave in (Cnoidal(height=height, wavelength=length), Solitary(height=height))
    )
    assert train == pytest.approx(single - 2 * mean, rel=1e-5)


def test_a_very_steep_wave_matches_a_long_direct_sum():
    n, omega = np.arange(1, 6001), 2 * np.pi / 400
    terms = (
        0.01 * jv(n, 0.95 * n) / (0.95 * n) * 2j / (j0(100 * omega * n) - 1j * j1(100 * omega * n))
    )
    level = np.fft.irfft(np.append(0, terms.conj()) / 2, 1 << 21, norm="forward")
    found = solve(RiemannWave(height=0.01, period=400, steepness_ratio=20), beach(50))
    assert found["runup"] == pytest.approx(level.max(), rel=1e-5)
    assert "not_converged" not in raised(found)


@pytest.mark.parametrize("order", [1, 2, 3, 4, 5])
def test_stokes_satisfies_the_free_surface_to_its_order(order):
    """Fit a potential flow under the profile: the error in Bernoulli's law falls as H^(order+1)."""

    def residual(height):
        signal = Stokes(height=height, wavelength=2 * np.pi, order=order).generate(SEA)
        phase, n = np.linspace(0, np.pi, 40)[:, None], np.arange(1, 13)
        z = 1 + signal.level(phase.T / (2 * np.pi) * signal.period)[0][:, None]
        speed = 2 * np.pi / signal.period[0]
        up, along = np.sinh(n * z) / np.cosh(n), np.cosh(n * z) / np.cosh(n)
        basis = np.column_stack([up * np.cos(n * phase), np.ones(40)])
        weight = np.linalg.lstsq(basis, speed * z[:, 0])[0][:-1] * n
        u, w = (along * np.cos(n * phase)) @ weight - speed, (up * np.sin(n * phase)) @ weight
        return np.ptp((u**2 + w**2) / 2 + z[:, 0])

    assert np.log2(residual(0.04) / residual(0.02)) == pytest.approx(order + 1, abs=0.25)


def test_stokes_by_period_is_the_same_wave():
    by_length = Stokes(height=0.2, wavelength=8).generate(SEA)
    by_period = Stokes(height=0.2, period=by_length.period).generate(SEA)
    assert by_period.crest == pytest.approx(by_length.crest, rel=1e-9)
    assert by_length.crest - by_length.trough == pytest.approx(0.2)


def test_stokes_flags_a_high_ursell_number():
    found = solve(Stokes(height=0.1, period=[10, 30, 60]), beach(2))
    assert ["false_crests" in raised(found, case) for case in range(3)] == [False, True, True]
    assert np.isfinite(found["runup"]).all()


def test_waves_add_with_their_delays():
    span = {"steps": 300, "start": -200.0, "end": 500.0}
    first, second = Solitary(height=0.004), NWave(height=0.002, delay=90)
    parts = [solve(wave, beach(10), **span)["shore_level_linear"] for wave in (first, second)]
    total = solve((first, second), beach(10), **span)
    assert total["shore_level_linear"] == pytest.approx(sum(parts), abs=1e-7)
    undelayed = solve(NWave(height=0.002), beach(10))
    assert solve(second, beach(10))["runup_time"] == pytest.approx(undelayed["runup_time"] + 90)


def test_periodic_waves_add_if_they_repeat():
    waves = Sine(height=0.002, period=60), Sine(height=0.001, period=[90, 60 * np.pi], delay=7)
    found = solve(waves, beach(10))
    time = np.linspace(0, 180, 100_000)
    level = 0.001 * np.sin(2 * np.pi * time / 60) + 0.0005 * np.sin(2 * np.pi * (time - 7) / 90)
    assert found["incident_crest"][0] == pytest.approx(level.max(), rel=1e-6)
    assert found.status.tolist() == [0, 1]
    assert "do not repeat" in found.reasons[1]
