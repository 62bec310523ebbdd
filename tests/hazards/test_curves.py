import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.integrate import quad
from scipy.special import j0, j1
from support import BEACH, scenario, write

import runupsim
from runupsim.numerics.draws import uniform

METHODS = ["sobol", "latin_hypercube", "random"]
LEVELS, PERIODS = np.array([0.003, 0.01, 0.03, 0.08]), np.array([20, 100, 1000])
PHASE = 2 * (2 * np.pi / 60) * 20 / np.sqrt(9.81)
GAIN = 1 / np.hypot(j0(PHASE), j1(PHASE))
HEIGHTS = stats.truncpareto(1.2, 100, scale=0.001)


def pareto_sines(count, method="sobol", seed=1, **hazard):
    heights = {"distribution": "pareto", "low": 0.001, "high": 0.1, "alpha": 1.2}
    return scenario() | {
        "wave": {"model": "sine", "period": 60},
        "sample": {"count": count, "seed": seed, "method": method, "wave.height": heights},
        "hazard": {"rate": 0.2, "levels": LEVELS, "return_periods": PERIODS} | hazard,
    }


@given(st.sampled_from(METHODS), st.integers(1, 3000), st.integers(0, 2**63 - 1), st.data())
def test_draws_do_not_depend_on_batching(method, count, seed, data):
    whole = uniform(method, seed, 2, np.arange(count), count)
    start = data.draw(st.integers(0, count - 1))
    assert (uniform(method, seed, 2, np.arange(start, count), count) == whole[start:]).all()
    assert whole.min() > 0 and whole.max() < 1


@given(st.integers(1, 3000), st.integers(0, 99))
def test_a_latin_hypercube_fills_every_stratum(count, seed):
    draws = uniform("latin_hypercube", seed, 0, np.arange(count), count)
    assert sorted((draws * count).astype(int)) == list(range(count))


def test_sobol_is_scipys_sequence_with_a_digital_shift():
    theirs = (stats.qmc.Sobol(15, scramble=False).random(1024) * 2**30).astype(int).T
    for dimension, expected in enumerate(theirs):
        ours = (uniform("sobol", 5, dimension, np.arange(1024), 1024) * 2**30).astype(int)
        assert (ours ^ ours[0] == expected).all()


@pytest.mark.parametrize("method", METHODS)
def test_dimensions_and_seeds_are_independent(method):
    draws = [
        uniform(method, seed, dim, np.arange(4000), 4000) for seed, dim in ((0, 0), (0, 1), (0, 2))
    ]
    assert np.abs(np.corrcoef(draws) - np.eye(3)).max() < 0.06
    assert (draws[0] != uniform(method, 1, 0, np.arange(4000), 4000)).all()


@pytest.mark.parametrize(
    ("spec", "expected"),
    [
        ({"distribution": "uniform", "low": "1 cm", "high": 0.03}, stats.uniform(0.01, 0.02)),
        ({"distribution": "log-uniform", "low": 0.01, "high": 0.1}, stats.loguniform(0.01, 0.1)),
        ({"distribution": "normal", "mean": 0.1, "std": "1 cm"}, stats.norm(0.1, 0.01)),
        (
            {"distribution": "normal", "mean": 0.01, "std": 0.01, "low": 0.005},
            stats.truncnorm(-0.5, np.inf, 0.01, 0.01),
        ),
        (
            {"distribution": "log_normal", "median": 0.01, "sigma": 0.5},
            stats.lognorm(0.5, scale=0.01),
        ),
        ({"distribution": "pareto", "low": 0.001, "high": 0.1, "alpha": 1.2}, HEIGHTS),
    ],
)
def test_distributions(spec, expected):
    result = runupsim.run(scenario() | {"sample": {"count": 1024, "wave.height": spec}})
    assert stats.kstest(result.wave_height, expected.cdf).statistic <= 1 / 1024
    assert (result.incident_crest == result.wave_height).all()


def test_weighted_choice_of_numbers_and_of_words():
    sample = {
        "count": 1024,
        "coast.slope": {"distribution": "choice", "values": ["1:10", "1:20"], "weights": [3, 1]},
        "wave.model": {"distribution": "choice", "values": ["solitary", "n_wave"]},
    }
    result = runupsim.run(scenario() | {"sample": sample})
    assert ((result.coast_slope == 0.1).sum(), (result.wave_model == "n_wave").sum()) == (768, 512)
    assert len(np.unique(result.runup.round(9))) == 4


@pytest.mark.parametrize("method", METHODS)
def test_the_closed_form_is_within_the_stated_error(method):
    result = runupsim.run(pareto_sines(100_000, method))
    exact = 0.2 * HEIGHTS.sf(LEVELS / GAIN)
    assert (abs(result.exceedance_rate - exact) < 3 * result.exceedance_rate_error).all()
    binomial = np.sqrt(exact * (0.2 - exact) / 100_000)
    assert result.exceedance_rate_error.values == pytest.approx(binomial, rel=0.1)
    levels = GAIN * HEIGHTS.isf(1 / (0.2 * PERIODS))
    width = result.return_level_high - result.return_level_low
    assert (abs(result.return_level - levels) < 0.75 * width).all()
    assert (width < 0.15 * levels).all()


def test_the_stated_error_is_the_scatter_between_seeds():
    runs = xr.concat(
        [runupsim.run(pareto_sines(4000, "random", seed)).exceedance_rate for seed in range(25)],
        "seed",
    )
    stated = runupsim.run(pareto_sines(4000)).exceedance_rate_error
    assert runs.std("seed").values == pytest.approx(stated.values, rel=0.4)


def test_scatter_matches_the_convolution():
    def rate(level):
        return (
            0.2
            * quad(
                lambda h: HEIGHTS.pdf(h) * stats.norm.cdf(np.log(GAIN * h / level) / 0.4),
                0.001,
                0.1,
            )[0]
        )

    result = runupsim.run(pareto_sines(1 << 17, sigma=0.4))
    assert result.exceedance_rate.values == pytest.approx([rate(v) for v in LEVELS], rel=2e-3)
    assert [1 / rate(v) for v in result.return_level.values] == pytest.approx(PERIODS, rel=2e-3)


def test_unsupported_return_periods_give_nan_and_a_reason():
    result = runupsim.run(pareto_sines(100, return_periods=[2, 50, 10_000]))
    reasons = np.array(result.return_level_status.flag_meanings.split())[result.return_level_status]
    assert reasons.tolist() == ["too_frequent_for_rate", "supported", "too_rare_for_sample"]
    assert result.return_level.isnull().values.tolist() == [True, False, True]


def test_a_catalogue_reports_its_flagged_and_failed_rate(cli):
    rows = "0.005,0,0.1\n0.01,0,0.01\n0.05,0,0.002\n0.01,-2,0.001\n"
    write("wave.height,coast.water_level,Rate (1/yr)\n" + rows, "events.csv")
    hazard = '[hazard]\nrate = "rate"\nlevels = [0.03]\nreturn_periods = [100, 500, 2000]'
    code, said = cli("run", write(BEACH + '[cases]\nfile = "events.csv"\n' + hazard))
    result = xr.load_dataset("beach.nc")
    assert result.exceedance_rate == pytest.approx(0.012)
    assert result.exceedance_flagged_share == pytest.approx(2 / 12)
    assert result.flagged_rate_share == pytest.approx(2 / 113)
    assert result.failed_rate_share == pytest.approx(1 / 113)
    np.testing.assert_array_equal(result.return_level, [*result.runup[1:3], np.nan])
    assert (code, "failed cases dominate" in said, "0.885%" in said) == (3, True, True)


def test_sites_branches_and_a_stored_result(tmp_path):
    settings = {"rate": 0.2, "levels": LEVELS, "return_periods": PERIODS, "quantiles": [0.1, 0.5]}
    settings["branches"] = {"wave.period": [0.25, 0.75]}
    grid = {"wave.period": [30, 60], "coast.slope": [0.05, 0.1, 0.2]}
    result = runupsim.run(pareto_sines(20_000, **settings) | {"grid": grid}, tmp_path / "r.nc")
    short, long = result.exceedance_rate
    np.testing.assert_allclose(result.mean_exceedance_rate, 0.25 * short + 0.75 * long)
    np.testing.assert_allclose(result.quantile_exceedance_rate.sel(quantile=0.5), long)
    again = runupsim.hazard(tmp_path / "r.nc", **settings)
    xr.testing.assert_equal(again, result[list(again.data_vars)])
    levels = result.mean_return_level[0].values
    check = runupsim.hazard(result, **settings | {"levels": levels})
    assert check.mean_exceedance_rate[0].values == pytest.approx(1 / PERIODS, rel=0.02)


def test_curves_are_in_the_unit_of_their_variable():
    study = scenario("""
        [sample]
        count = 256
        "wave.height" = { distribution = "uniform", low = 0.002, high = 0.01 }
        [hazard]
        rate = 1
        variable = "uprush_speed"
        levels = ["10 cm/s"]
        return_periods = [10]
    """)
    stored = runupsim.run(study)
    later = runupsim.hazard(stored, rate=1, variable="uprush_speed", levels=0.1, return_periods=10)
    for curves in (stored, later):
        assert (curves.level.units, curves.return_level_high.units) == ("m s-1", "m s-1")
        assert curves.exceedance_rate.item() == pytest.approx(
            np.mean(stored.uprush_speed.values > 0.1)
        )
    assert runupsim.plot(stored).axes[0].get_xlabel() == "uprush speed (m/s)"


def test_a_hazard_with_tides_says_that_runup_leaves_them_out(cli):
    tides = {"distribution": "uniform", "low": -1, "high": 3}
    scenario = {
        "wave": {"model": "solitary", "height": 0.1, "period": 900},
        "coast": {"model": "plane", "depth": 500, "slope": 0.1},
        "sample": {"count": 1024, "coast.water_level": tides},
        "hazard": {"rate": 1, "return_periods": [4]},
    }
    result = runupsim.run(scenario, "tides.nc")
    assert "leaves the tide out" in " ".join(cli("show", "tides.nc")[1].split())
    with pytest.warns(UserWarning, match="runup_level"):
        runupsim.hazard(result, rate=1, return_periods=[4])
    scenario["hazard"]["variable"] = "runup_level"
    above = runupsim.run(scenario)
    assert "warning" not in above.notes
    assert above.return_level[0] == pytest.approx(2 + float(result.return_level[0]), abs=0.01)
