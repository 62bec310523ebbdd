"""What the solver does with land, batches, requests and failures."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from runupsim.coasts.plane import Plane
from runupsim.coasts.profile import SurveyedProfile
from runupsim.core.chain import Chain
from runupsim.core.errors import Status
from runupsim.core.flags import LAND_END_REACHED, NOT_CONVERGED, TOO_SHORT
from runupsim.core.outputs import SHORE_SCALARS, Request
from runupsim.propagators.piecewise import Piecewise
from runupsim.propagators.riemann import RiemannShelf
from runupsim.shorelines.shallow_water import ShallowWater
from runupsim.solver.flume import Flume
from runupsim.waves.initial_surface import InitialSurface
from runupsim.waves.sine import Sine
from runupsim.waves.solitary import Solitary

BEACH = Plane(depth=1, slope=0.05)
SEA = [[400, -10], [2000, -30]]
SCALARS = [output.name for output in SHORE_SCALARS if output.name != "breaking_number"]


def solve(wave, coast=BEACH, request=None, approaches=(), **settings):
    chain = Chain(
        waves=(wave,),
        coast=coast,
        approaches=approaches,
        shoaling=Piecewise(),
        shoreline=ShallowWater(**settings),
        request=request or Request(),
    )
    return chain.sized().run()


def tsunami(height):
    return Solitary(height=height, period=200)


def coast(*land, **more):
    return SurveyedProfile(points=[*land, *SEA], **more)


@given(st.floats(0.002, 0.5), st.floats(0.03, 1), st.floats(0.05, 5000))
def test_similar_cases_have_similar_answers(height, slope, depth):
    """Manning's n scales as the sixth root of length."""
    depths = np.array([1, depth])
    beach = Plane(depth=depths, slope=slope, manning=0.01 * depths ** (1 / 6))
    result = solve(Solitary(relative_height=height), beach, resolution=0.5)
    assert result["runup"][1] == pytest.approx(result["runup"][0] * depth, rel=1e-3)


def test_a_case_does_not_depend_on_its_batch():
    heights, slopes = [0.3, 0.004, 0.05], [0.05, 0.1, 0.5]
    together = solve(Solitary(height=heights), Plane(depth=1, slope=slopes))
    for case, (height, slope) in enumerate(zip(heights, slopes, strict=True)):
        alone = solve(Solitary(height=height), Plane(depth=1, slope=slope))
        assert [alone[name][0] for name in SCALARS] == [together[name][case] for name in SCALARS]


@pytest.mark.parametrize("wave", [Solitary(height=0.1), Sine(height=0.05, period=15)])
def test_histories_leave_the_extremes_alone(wave):
    """Gauges on land refine the mesh, so both runs have them."""
    request = Request(
        steps=4001,
        start=-50,
        end=150,
        gauges=np.array([-30.0, -0.5, 5.0, 100.0]),
        snapshots=np.array([140.0, -50.0, 12.0]),
        x=np.array([-30.0, -0.5, 5.0, 100.0]),
    )
    bare, full = solve(wave, request=Request(gauges=request.gauges)), solve(wave, request=request)
    assert [full[name][0] for name in SCALARS] == [bare[name][0] for name in SCALARS]
    assert full["shore_level"].max() == pytest.approx(full["runup"][0], rel=0.01)
    assert np.isfinite(full["shore_velocity"]).all()
    high, swash, sea, _ = gauges = full["gauge_level"][0]
    assert np.isnan(high).all()
    assert np.isnan(swash).any()
    assert np.isfinite(gauges[2:]).all()
    assert full["gauge_max_flow_depth"][0, :3] == pytest.approx(
        [0, np.nanmax(swash) - 0.025, sea.max() + 0.25], rel=0.03
    )
    at_snapshots = gauges[:, [3800, 0, 1240]].T
    assert full["surface"][0] == pytest.approx(at_snapshots, abs=2e-4, nan_ok=True)


def test_flow_at_the_still_shoreline():
    """A slow, low wave has a level surface, so the depth is the runup and the speed the edge's."""
    result = solve(Solitary(height=0.003), request=Request(gauges=np.zeros(1)))
    depth, speed = result["max_flow_depth"][0], result["max_flow_speed"][0]
    assert depth == pytest.approx(result["runup"][0], rel=0.03)
    assert speed == pytest.approx(result["backwash_speed"][0], rel=0.15)
    assert 0.2 * depth * speed**2 < result["max_momentum_flux"][0] < depth * speed**2
    assert result["gauge_max_momentum_flux"][0, 0] == result["max_momentum_flux"][0]


def test_ground_behind_a_dune_is_dry_until_it_is_overtopped():
    dune = coast([-600, 8], [-400, -1], [-100, -1], [-60, 3], [0, 0], manning=0.025)
    result = solve(tsunami([0.4, 2]), dune, Request(gauges=np.array([-200.0])))
    assert result["inundation_distance"][0] < 60
    assert result["inundation_distance"][1] > 400
    assert result["runup"][1] == pytest.approx(3, abs=0.02)
    assert result["gauge_max_flow_depth"][0, 0] == 0
    assert result["gauge_max_flow_depth"][1, 0] > 0.3
    assert not result.flagged(LAND_END_REACHED).any()


def test_a_wall_thinner_than_a_cell_holds_the_water():
    wall = coast([-300, 5], [-50.01, 1], [-50.005, 9], [-50, 1], [0, 0])
    result = solve(tsunami(1), wall)
    assert result["inundation_distance"][0] == pytest.approx(50, abs=5)
    assert 2 < result["runup"][0] < 9


def test_a_quay_is_a_wall_until_it_is_overtopped():
    quay = solve(tsunami([0.3, 2]), coast([-500, 6], [0, 2], [0, -5], manning=0.02))
    wall = solve(tsunami([0.3, 2]), coast([0, -5], manning=0.02))
    assert quay["runup"][0] == pytest.approx(wall["runup"][0], rel=0.01)
    assert quay["inundation_distance"][0] == wall["inundation_distance"][1] == 0
    assert quay["inundation_distance"][1] > 200
    assert not wall.flagged(LAND_END_REACHED).any()


def test_the_end_of_the_land_is_flagged_unless_it_is_extended():
    land = [[-30, 1], [0, 0]]
    short = solve(tsunami([0.1, 2]), coast(*land))
    assert short.flagged(LAND_END_REACHED).tolist() == [False, True]
    assert short["inundation_distance"][1] == pytest.approx(30)
    extended = solve(tsunami(2), coast(*land, extend_land=True))
    given = solve(tsunami(2), coast([-3000, 100], [0, 0]))
    assert not extended.flagged(LAND_END_REACHED).any()
    assert extended["runup"][0] == pytest.approx(given["runup"][0], rel=0.01)


def test_land_grows_as_far_as_the_water_goes():
    plain = coast([-1010, 0.6], [-10, 0.5], [0, 0], extend_land=True)
    result = solve(tsunami(2), plain, end_time=2500, resolution=1)
    assert result["inundation_distance"][0] > 8000
    assert result["runup"][0] == pytest.approx(0.5 + result["inundation_distance"][0] * 1e-4, 0.02)
    assert not result.flagged(LAND_END_REACHED).any()


def test_noise_on_a_long_profile_hardly_matters():
    x = np.linspace(-1500, 20_000, 100_000)
    noise = np.random.default_rng(0).normal(0, 0.01, x.size)
    wave = Solitary(height=1, period=900)
    smooth, rough = (
        solve(wave, SurveyedProfile(points=np.column_stack([x, z]), manning=0.02))["runup"][0]
        for z in (-x / 100, noise - x / 100)
    )
    assert rough == pytest.approx(smooth, rel=0.02)


def test_a_bore_from_a_shelf_is_like_one_that_formed_on_the_mesh():
    wave = Solitary(height=0.1, period=8)
    fitted = solve(wave, Plane(depth=1, slope=0.2), approaches=(RiemannShelf(distance=100),))
    formed = solve(wave, Plane(depth=1, slope=0.2), lead_in=100, resolution=8)
    assert fitted["runup"][0] == pytest.approx(formed["runup"][0], rel=0.05)


def test_only_a_true_solitary_wave_has_a_lead_in():
    rate = (0.75 * 0.0185) ** 0.5
    true, timed = (
        Solitary(height=0.0185),
        Solitary(height=0.0185, period=2 * np.pi / rate / 9.81**0.5),
    )
    at_toe = solve(true, lead_in=0)["runup"][0]
    assert solve(timed)["runup"][0] == pytest.approx(at_toe, rel=1e-4)
    offshore = solve(timed, lead_in=np.arccosh(20**0.5) / rate)["runup"][0]
    assert solve(true)["runup"][0] == pytest.approx(offshore, rel=1e-4)
    assert offshore > 1.01 * at_toe


def test_an_initial_surface_wets_the_beach_but_not_the_hollow_behind(tmp_path):
    (tmp_path / "surface.csv").write_text("x,eta\n-1000,1\n2500,1\n3500,0\n")
    request = Request(snapshots=np.zeros(1), x=np.array([-200.0, -10, 100, 3000, 9000]))
    dune = coast([-600, 8], [-400, -1], [-100, -1], [-60, 3], [0, 0])
    wave = InitialSurface(file=tmp_path / "surface.csv", scale=[1, 0])
    result = solve(wave, dune, request, resolution=1)
    assert result["surface"][0, 0] == pytest.approx([np.nan, 1, 1, 0.5, 0], abs=0.01, nan_ok=True)
    assert result["runup"] == pytest.approx([1, 0], abs=0.02)


def test_settings_are_stored_and_the_error_is_estimated():
    wave = Solitary(height=0.0185)
    result = solve(wave, resolution=[2, 0.4], wet_threshold=1e-5, estimate_error=True)
    assert result["resolution"].tolist() == [2, 0.4]
    assert result["wet_threshold"] == pytest.approx([1e-5, 1e-5])
    half = solve(wave, resolution=1, wet_threshold=1e-5)
    assert result["runup_error"][0] == pytest.approx(abs(result["runup"][0] - half["runup"][0]))
    assert (result["unsettled"] % 2).tolist() == [0, 1]  # the bit for the runup
    assert result.flagged(NOT_CONVERGED)[1]
    assert "runup_error" not in half.values


def test_short_waves_are_flagged():
    result = solve(Solitary(height=0.01, period=[5, 8]), Plane(depth=1, slope=0.5))
    assert result.flagged(TOO_SHORT).tolist() == [True, False]


def test_end_time():
    result = solve(Solitary(height=0.0185), end_time=[-100, 9, 100])
    assert result.status.tolist() == [Status.INVALID_CASE, 0, 0]
    assert "end_time is -100 s, before the wave arrives" in result.reasons[0]
    assert result["runup_time"][1] == pytest.approx(9, abs=0.2)
    assert result["runup"][2] == solve(Solitary(height=0.0185))["runup"][0]


def test_a_case_over_its_budget_fails_alone():
    result = solve(
        Solitary(height=0.3),
        Plane(depth=1, slope=[0.05, 0.05, 0.05, 1e-7]),
        step_budget=[1e9, 1e3, 1e6, 1e9],
    )
    assert result.status.tolist() == [0, *[Status.OVER_BUDGET] * 3]
    assert "would need" in result.reasons[1]
    assert "would need" in result.reasons[3]
    assert " s, x = " in result.reasons[2]
    assert all("shoreline.step_budget" in reason for reason in result.reasons[1:])
    assert np.isnan(result["runup"][1:]).all()


def test_histories_beyond_the_budget_are_missing_and_flagged():
    wave = Solitary(height=0.0185)
    result = solve(wave, request=Request(steps=50, end=1e9), step_budget=1e6)
    assert result["runup"][0] == solve(wave)["runup"][0]
    assert np.isnan(result["shore_level"][0, 1:]).all()
    assert result.flagged(NOT_CONVERGED).all()


def test_a_blow_up_names_its_time_and_place(monkeypatch):
    advance = Flume.advance

    def spoil(flume, until):
        if flume.time > 0:
            flume.depth[np.searchsorted(flume.mesh.faces, 10.0)] = np.nan
        return advance(flume, until)

    monkeypatch.setattr(Flume, "advance", spoil)
    result = solve(Solitary(height=0.0185))
    assert result.status[0] == Status.UNSTABLE
    assert "blew up at t = " in result.reasons[0]
    assert float(result.reasons[0].split("x = ")[1].split()[0]) == pytest.approx(10, abs=2)
