import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from runupsim.coasts.profile import SurveyedProfile
from runupsim.core.errors import CaseError, InputError
from runupsim.core.flags import LAND_INTERRUPTS
from runupsim.core.models.roles import Sea
from runupsim.waves.initial_surface import InitialSurface

X = np.array([0.0, 40, 100, 300, 500, 2000])
Z = np.array([6.0, 2, -4, -3, -12, -80])


def rows(*columns, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in zip(*columns, strict=True))


def assert_is_the_profile(coast):
    profile = coast.geometry().profile(0)
    np.testing.assert_allclose(profile.x, np.insert(X, 2, 60) - 60, atol=1e-6)
    np.testing.assert_allclose(profile.z, np.insert(Z, 2, 0), atol=1e-9)


@pytest.mark.parametrize(
    ("content", "keywords"),
    [
        ("x,z\n" + rows(X, Z), {}),
        (rows(X, Z), {}),
        ("Elevation (m NAVD88),Distance from dune\n" + rows(Z, X), {}),
        ("chainage,z\n" + rows(5000 - X, Z), {}),
        ("x,z\n" + rows(X[::-1], Z[::-1]), {}),
        ("x_km,Depth [ft]\n" + rows(X / 1000, -Z / 0.3048), {}),
        ("x,level (m below MSL)\n" + rows(X, -Z), {}),
        ("x,y,z\n" + rows(X, 0 * X, Z), {}),
        ("Easting,Northing,RL\n" + rows(5e5 + 0.6 * X, 4e6 - 0.8 * X, Z), {}),
        ("x,z\n" + rows(X, Z + 100), {"water_level": 100}),
        ("x,z\n" + rows([*X, 2500, 2600], [*Z, -9999, ""]), {}),
        ("x,z\n" + rows(X[[3, 0, 5, 1, 4, 2]], Z[[3, 0, 5, 1, 4, 2]]), {}),
        (
            rows(X, X, -100 * Z, separator=" "),
            {"columns": {"distance": 2, "depth": {"column": 3, "unit": "cm"}}},
        ),
    ],
)
def test_forms_of_one_profile(write, content, keywords):
    assert_is_the_profile(SurveyedProfile(file=write(content), **keywords))


@given(
    steps=st.lists(st.tuples(st.integers(1, 500), st.integers(1, 30)), min_size=2, max_size=9),
    landward=st.booleans(),
    reverse=st.booleans(),
    depth=st.booleans(),
)
def test_direction_order_and_sign_do_not_matter(tmp_path_factory, steps, landward, reverse, depth):
    x, fall = np.cumsum([(0, 0), *steps], axis=0).T
    z = 0.5 - fall
    order = slice(None, None, -1 if reverse else 1)
    path = tmp_path_factory.mktemp("profile") / "p.csv"
    body = rows((7 - x if landward else x)[order], (-z if depth else z)[order])
    path.write_text(f"distance,{'depth' if depth else 'elevation'}\n{body}")
    read = SurveyedProfile(file=path).geometry().profile(0)
    typed = SurveyedProfile(points=np.column_stack([x, z])).geometry().profile(0)
    np.testing.assert_allclose([read.x, read.z], [typed.x, typed.z], atol=1e-9)


@pytest.mark.parametrize(
    ("content", "key"),
    [
        (rows(X, -Z), "coast.columns.depth"),
        ("x,depth\n" + rows(X, Z), "coast.columns.elevation"),
        ("x,bed\n0,5\n10,-5\n", "coast.columns.depth"),
        (rows(X, X, Z), "coast.columns.distance"),
        ("x,z,elevation\n" + rows(X, Z, Z), "coast.columns.elevation"),
        ("x,y,z\n" + rows(X / 100, X / 100, Z), "coast.columns.distance"),
        ("x,z [furlong]\n" + rows(X, Z), "coast.columns.elevation"),
        ("All levels in feet\nx,z\n" + rows(X, Z), 'unit = "feet"'),
        ("x,z\n" + rows(X, Z) + rows(X, Z - 1), "coast.columns.id"),
        ("x,z\n" + rows(X, [6, 2, -4, -999, -12, -80]), "coast.missing"),
        ("x,z\n0,3\n50,-9\n100,2\n", "coast.seaward"),
    ],
)
def test_an_ambiguous_file_names_the_key(write, content, key):
    with pytest.raises(InputError, match=f"^coast.file: .*{key}"):
        SurveyedProfile(file=write(content))


def test_stations_are_in_the_feet_of_their_bed(write):
    stations = [f"{feet // 100:.0f}+{feet % 100:012.9f}" for feet in X / 0.3048]
    assert_is_the_profile(SurveyedProfile(file=write("Sta,z (ft)\n" + rows(stations, Z / 0.3048))))


@pytest.mark.parametrize(
    ("content", "key"),
    [
        ("x,z\n" + rows(X, -Z), "coast.positive"),
        ("x,z (ft)\n" + rows(X, Z), "coast.columns.distance"),
        ("x,z,units\n" + rows(X, Z, ["ft"] * 6), "coast.columns.distance"),
        ("Station,z\n0+00,2\n7+50,-9\n", "coast.columns.distance"),
    ],
)
def test_a_doubtful_file_is_read_with_a_warning_that_names_the_key(write, content, key):
    notes = SurveyedProfile(file=write(content)).notes
    assert any(note.startswith("warning: ") and key in note for note in notes)


def test_profiles_by_id(write):
    path = write("line,x,z\n" + rows(["B"] * 6, X, 2 * Z) + rows(["A"] * 6, X, Z))
    keywords = {"file": path, "columns": {"id": "line"}}
    assert SurveyedProfile.members(keywords) == {"id": ["B", "A"]}
    assert_is_the_profile(SurveyedProfile(id="A", **keywords))
    assert_is_the_profile(SurveyedProfile(id="A", file=path))
    with pytest.raises(InputError, match='no id "C"'):
        SurveyedProfile(id="C", **keywords)


def test_a_changed_file_is_read_again(write):
    SurveyedProfile(file=write("x,z\n0,1\n5,-1\n"))
    assert_is_the_profile(SurveyedProfile(file=write("x,z\n" + rows(X, Z))))


def test_netcdf_profiles(write_netcdf):
    one = write_netcdf(
        x=("x", X / 1000, {"units": "km"}), h=("x", -Z, {"units": "m", "positive": "down"})
    )
    assert_is_the_profile(SurveyedProfile(file=one))
    many = write_netcdf(
        "many.nc",
        cross_shore=("x", X, {}),
        name=("n", ["north", "south"], {}),
        altitude=("x n", np.column_stack([2 * Z, Z]), {"units": "m"}),
    )
    assert SurveyedProfile.members({"file": many, "columns": {"id": "name"}}) == {
        "id": ["north", "south"]
    }
    assert_is_the_profile(SurveyedProfile(file=many, id="south", columns={"id": "name"}))


def test_xbeach_beds(write):
    def line(values):
        return " ".join(f"{value:.7e}" for value in values[::-1]) + "\n"

    grid = write(line(2000 - X) * 2, "x.grd")
    bed = write(line(Z) * 2, "bed.dep")
    for path in (grid, bed):
        coast = SurveyedProfile(file=path)
        assert_is_the_profile(coast)
        assert set(coast.files) == {grid, bed}
    write(line(-2 * Z) + line(-Z), "bed.dep")
    write("posdwn = 1\ndepfile = bed.dep\n", "params.txt")
    assert SurveyedProfile.members({"file": bed}) == {"id": ["1", "2"]}
    assert_is_the_profile(SurveyedProfile(file=bed, id=2))
    grid.unlink()
    with pytest.raises(InputError, match=r"coast\.x_file"):
        SurveyedProfile(file=bed)


def test_each_case_has_its_own_level_and_cut():
    points = np.column_stack([X, Z])
    coast = SurveyedProfile(points=points, water_level=[0, 2, 0], offshore_depth=[10, 10, 50])
    geometry = coast.geometry()
    np.testing.assert_allclose(geometry.depth, [12, 14, 80])
    np.testing.assert_allclose(geometry.length, [440, 460, 1940])
    with pytest.raises(CaseError, match="only 80 m deep") as caught:
        SurveyedProfile(points=points, offshore_depth=[10, 500]).geometry()
    assert caught.value.where.tolist() == [False, True]


def test_points_may_hold_walls_and_steps_but_not_turn_back():
    profile = SurveyedProfile(points=[[0, -1], [5, -1], [5, -3], [9, -3]]).geometry().profile(0)
    assert (profile.wall_depth, profile.x.tolist()) == (1, [0, 5, 5, 9])
    with pytest.raises(InputError, match="point 3"):
        SurveyedProfile(points=[[0, 1], [5, -1], [4, -3]])


@pytest.mark.parametrize(
    ("points", "cut", "interrupted"),
    [
        ([[0, 5], [100, -8], [900, -8], [1000, 30], [1200, -50]], None, True),
        ([[0, 5], [100, -1], [3000, -1], [3050, 4], [3200, -20]], None, True),
        ([[0, 5], [100, -12], [500, 3], [900, -50]], 10, True),
        ([[0, 2], [40, -0.5], [80, 6], [400, -20]], None, False),
        ([[0, -2], [900, -2], [950, 9], [1500, -20]], None, False),
    ],
)
def test_land_that_interrupts_is_flagged_and_a_hollow_is_only_noted(points, cut, interrupted):
    coast = SurveyedProfile(points=points, offshore_depth=cut)
    assert coast.assess(coast.geometry()).flagged(LAND_INTERRUPTS).tolist() == [interrupted]
    assert coast.notes[-1].startswith("warning: land interrupts" if interrupted else "a hollow")


def test_published_profiles(data):
    path = data("profiles/fukushima_gebco/dem.csv")
    expected = np.loadtxt(path, delimiter=",")[:, 2:].T
    np.testing.assert_array_equal(SurveyedProfile(file=path).survey, expected)
    x, z = (np.loadtxt(data(f"profiles/xbeach_delfland/{n}"))[0] for n in ("x.grd", "bed.dep"))
    for name in ("bed.dep", "x.grd", "y.grd"):
        survey = SurveyedProfile(file=data(f"profiles/xbeach_delfland/{name}")).survey
        np.testing.assert_array_equal(survey, [-x[::-1], z[::-1]])


def test_an_initial_surface_has_the_period_of_its_wavelength(write):
    x = np.linspace(4000, 0, 801)
    path = write("x [km],eta [cm]\n" + rows(x / 1000, 50 * np.sin(2 * np.pi * x / 1000)))
    release = InitialSurface(file=path, scale=[1, -2]).generate(Sea(np.full(2, 10.0), 10.0))
    np.testing.assert_allclose(release.surface[0], x[::-1])
    np.testing.assert_allclose([release.crest, release.trough], [[0.5, 1], [-0.5, -1]])
    np.testing.assert_allclose(release.period, 100, rtol=1e-3)


def test_the_catalina_surface(data):
    path = data("catalina_bm1/initial_condition.txt")
    np.testing.assert_array_equal(
        InitialSurface(file=path).surface, np.loadtxt(path, skiprows=13).T
    )
