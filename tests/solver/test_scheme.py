"""The finite-volume scheme by itself, for unit gravity."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from runupsim.coasts.profile import SurveyedProfile
from runupsim.solver.bed import Bed
from runupsim.solver.finite_volume import inverse_cube_root
from runupsim.solver.flume import Flume, Forcing, depth_at_rest
from runupsim.solver.mesh import lay_bed
from runupsim.solver.spacing import Spacing
from runupsim.solver.watching import OVERTOPPED

NO_GAUGES = np.empty(0)


def advance(flume, until):
    """Step to a time, checking the depth on the way."""
    for time in np.linspace(flume.time, until, 21)[1:]:
        while not flume.advance(time)[1]:
            assert flume.step > 0
        assert flume.depth.min() >= 0


def flat(cells, length=1.0, level=-1.0):
    faces = np.linspace(-length, length, cells + 1)
    return lay_bed(faces, faces[[0, -1]], np.full(2, level)), 0.5 * (faces[1:] + faces[:-1])


@pytest.mark.parametrize("name", ["xbeach_delfland/bed.dep", "fukushima_gebco/dem.csv"])
def test_a_lake_at_rest_stays_at_rest(data, name):
    geometry = SurveyedProfile(file=data(f"profiles/{name}")).geometry()
    bed = Bed.of(geometry.profile(0))
    head = 2 / geometry.depth[0]
    spacing = Spacing(bed.travel / 400, bed.travel / 1000, bed.travel / 2000, head)
    mesh, _ = bed.mesh(spacing, 1, 0.0, 100 * head, NO_GAUGES)
    depth = depth_at_rest(mesh, 0.0) * (mesh.faces[:-1] >= 0)
    flume = Flume(mesh, depth, Forcing(), wet=1e-3 * head, deep=head, slack=0.01)
    advance(flume, 10 * bed.travel)
    assert np.abs(flume.depth - depth).max() < 1e-13
    assert np.abs(flume.velocity).max() < 1e-12


def dam_break_error(cells):
    """Against Ritter's solution, for water of unit depth released on to a dry bed."""
    mesh, x = flat(cells)
    flume = Flume(mesh, 1.0 * (x > 0), Forcing(), wet=1e-6, deep=0.1)
    advance(flume, 0.4)
    exact = np.clip((2 + x / flume.time) / 3, 0, 1) ** 2
    assert flume.volume == pytest.approx(1.0, abs=1e-13)
    return np.abs(flume.depth - exact).sum() / exact.sum()


def test_a_dry_bed_dam_break_matches_its_closed_form():
    coarse, fine = dam_break_error(200), dam_break_error(800)
    assert fine < 1e-3
    assert fine < coarse / 3


def test_a_bore_has_the_height_and_speed_of_the_jump_conditions():
    mesh, x = flat(800)
    flume = Flume(mesh, np.where(x > 0, 1.0, 0.1), Forcing(), wet=1e-6, deep=0.05)
    flume.advance(0.0)
    advance(flume, 0.3)
    middle = np.linspace(0.11, 1, 100001)
    mismatch = 2 * (1 - middle**0.5) - (middle - 0.1) * (0.5 / middle + 0.5 / 0.1) ** 0.5
    height = np.interp(0, -mismatch, middle)
    speed = 2 * (1 - height**0.5) * height / (height - 0.1)
    assert flume.depth[np.argmin(np.abs(x + 0.2))] == pytest.approx(height, rel=2e-3)
    assert x[np.argmax(flume.depth > 0.25)] == pytest.approx(-speed * flume.time, abs=0.005)


def test_smooth_flow_converges_at_second_order():
    """A low hump parts into two halves, which the open end lets out."""

    def error(cells):
        mesh, x = flat(cells, 10.0)
        flume = Flume(mesh, 1 + 1e-7 * np.exp(-(x**2)), Forcing(), wet=1e-9, deep=0.1)
        mesh.sill[0] = np.inf
        advance(flume, 3.0)
        exact = 0.5e-7 * (np.exp(-((x - flume.time) ** 2)) + np.exp(-((x + flume.time) ** 2)))
        return np.abs(flume.depth - 1 - exact)[x > 0].mean()

    assert np.log2(error(200) / error(400)) > 1.9


def test_friction_slows_a_sheet_to_mannings_speed():
    faces = np.linspace(0, 400, 801)
    mesh = lay_bed(faces, faces[[0, -1]], np.array([3.0, -1.0]))
    flume = Flume(mesh, np.full(800, 0.01), Forcing(), wet=1e-6, deep=1.0, friction=0.004)
    advance(flume, 100.0)
    assert flume.velocity[300] == pytest.approx(0.01 ** (2 / 3) * (0.01 / 0.004) ** 0.5, rel=1e-6)


@given(st.floats(1e-20, 1e3))
def test_the_cube_root(value):
    assert inverse_cube_root(value) == pytest.approx(value ** (-1 / 3), rel=1e-9)


runs = st.sampled_from([0.0, 0.01]) | st.floats(0.3, 8)


@st.composite
def beds(draw):
    """Bars, steps, scarps, dunes and hollows, in any order."""
    sea = draw(st.lists(st.tuples(runs, st.floats(0.02, 1.5)), max_size=5))
    land = draw(st.lists(st.tuples(runs, st.floats(-0.2, 0.5)), min_size=1, max_size=5))
    sea = [(draw(st.floats(0.3, 8)), draw(st.floats(0.02, 1))), *sea, (draw(runs), 1.0)]
    wall = draw(st.sampled_from([0.0, 0.3]))
    x = [*-np.cumsum([run for run, _ in land])[::-1], 0, 0, *np.cumsum([run for run, _ in sea])]
    z = [*(top for _, top in land[::-1]), 0, -wall, *(-depth for _, depth in sea)]
    beyond = draw(st.sampled_from([np.nan, 0.2, np.inf]))
    return Bed(np.array(x), np.array(z), len(land) + 1, 10.0, wall, beyond)


@given(beds(), st.floats(-0.4, 0.6), st.sampled_from([0.0, 1e-3]))
def test_mass_balances_and_depth_is_never_negative(bed, height, friction):
    mesh, _ = bed.mesh(Spacing(0.15, 0.1, 0.03, 0.3), 1, 0.0, 20, NO_GAUGES)
    depth = depth_at_rest(mesh, 0.0) * (mesh.faces[:-1] >= 0)
    wave = Forcing(height * np.sin(np.linspace(0, np.pi, 50)) ** 2, 0.0, 0.3)
    flume = Flume(mesh, depth, wave, wet=1e-4, deep=0.15, friction=friction, slack=0.01)
    before = flume.volume
    advance(flume, 80.0)
    assert flume.volume == pytest.approx(before + flume.gained - flume.spilled, rel=1e-11)


@given(beds())
def test_any_lake_stays_at_rest(bed):
    mesh, _ = bed.mesh(Spacing(0.15, 0.1, 0.03, 0.01), 1, 0.0, 20, NO_GAUGES)
    depth = depth_at_rest(mesh, 0.0) * (mesh.faces[:-1] >= 0)
    flume = Flume(mesh, depth, Forcing(), wet=1e-5, deep=0.005, slack=0.01)
    advance(flume, 80.0)
    assert np.abs(flume.depth - depth).max() < 1e-12


def test_cells_follow_the_wave_speed_and_meet_a_step():
    x, z = np.array([0, 10, 20.3, 20.3, 40]), np.array([0, -0.25, -0.25, -1, -1])
    bed = Bed(x, z, 0, 80.0, 0.0, np.nan)
    faces = bed.mesh(Spacing(0.1, 0.1, 0.04, 1e-9), 1, 0.0, 1.0, NO_GAUGES)[0].faces
    assert 20.3 in faces
    widths = np.interp([15, 30], faces[1:], np.diff(faces))
    assert widths == pytest.approx([0.05, 0.1], rel=0.01)


@pytest.mark.parametrize("face", [0.0, 0.3, 3.0])
def test_steady_flow_over_a_broad_crest_is_critical(face):
    """The sea stands above a weir whose faces are sheer, steep or gentle."""
    x = np.array([-4 - face - 3, -4 - face, -4, -face, 0, 0, 10])
    z = np.array([-0.6, -0.5, 0.3, 0.3, 0, -0.2, -1])
    bed = Bed(x, z, 5, 15.0, 0.2, np.nan, crest=3)
    mesh, _ = bed.mesh(Spacing(0.3, 0.1, 0.02, 0.5), 1, 0.0, 99, NO_GAUGES)
    depth = depth_at_rest(mesh, 0.0) * (mesh.faces[:-1] >= 0)
    flume = Flume(mesh, depth, Forcing(np.array([0, 0.25]), 0, 50), wet=1e-4, deep=0.5)
    advance(flume, 600.0)
    passed, since = flume.peaks[OVERTOPPED], flume.time
    advance(flume, 700.0)
    head = flume.depth[-1] + 0.5 * (mesh.left + mesh.right)[-1] + 0.5 * flume.velocity[-1] ** 2
    discharge = (flume.peaks[OVERTOPPED] - passed) / (flume.time - since)
    print(discharge / (2 / 3 * (head - 0.3)) ** 1.5)
    assert discharge == pytest.approx((2 / 3 * (head - 0.3)) ** 1.5, rel=0.02)
