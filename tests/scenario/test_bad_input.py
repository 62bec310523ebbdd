import itertools
import tracemalloc
from pathlib import Path

import pytest
from support import BEACH, scenario, write

import runupsim
from runupsim.scenario.registry import registry

SAMPLE = '[sample]\ncount = 9\n"wave.height" = '
UNIFORM = SAMPLE + '{ distribution = "uniform", low = 0.01, high = 0.02 }\n'


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (
            "height",
            "hieght",
            'wave.hieght is not a parameter of "solitary". Did you mean "height"?',
        ),
        ("solitary", "solitery", 'Did you mean "solitary"?'),
        ("[coast]", "[caost]", 'Did you mean "coast"?'),
        ("1 cm", "1 s", 'wave.height: "s" is not a unit'),
        ("1.0", "-1", "coast.depth: -1 is out of range"),
        ("1.0", "nan", "coast.depth: nan is not a finite number"),
        ("1.0", "[1, 2]", 'under [grid] as "coast.depth"'),
        ("1.0", "1,0", "line 8"),
        ('"1:20"', '"__import__(1)"', "Write a slope as"),
        ("depth = 1.0", "", "coast.depth is missing"),
        ("depth = 1.0", "depth = 1.0\nwater_level = -2", "leaves no water"),
        ("[wave]", "[[coast]]\n[wave]", "not valid TOML"),
    ],
)
def test_slips_in_a_table(cli, old, new, words):
    code, said = cli("run", write(BEACH.replace(old, new)))
    assert (code, said[:12]) == (2, "beach.toml: ")
    assert words in said
    assert [path.name for path in Path().iterdir()] == ["beach.toml"]


@pytest.mark.parametrize(
    ("extra", "words"),
    [
        ('[grid]\n"wave.height" = []', "the axis is empty"),
        ('[grid]\n"wave.height" = 3', "not an axis"),
        ('[grid]\n"wave.height" = [0.01, "1 cm"]', "stands twice"),
        ('[grid]\n"wave.heigth" = [1]', 'Did you mean "height"'),
        ('[grid]\n"height" = [1]', "dotted path"),
        ('[grid]\n"wave.0.height" = [1]', "Count from 1"),
        ('[grid]\n"propagator.distance" = [1]', "name the model first"),
        ('[grid]\n"wave.height" = { from = 1, to = 2 }', "needs from, to and count"),
        ('[grid]\n"wave.delay" = { from = 0, to = 2, count = 3, spacing = "log" }', "zero"),
        ('[grid]\n"wave.height" = [1]\n"wave.relative_height" = [1]', "not both"),
        ('[grid]\nwave = [{ model = "sine", perod = 3 }]', 'Did you mean "period"'),
        ('[grid]\n"shoreline.model" = ["linear", "van_dorn"]', "These would work here: carrier"),
        ('[[propagator]]\nmodel = "island"', "These would work here: keller, piecewise"),
        (
            '[[propagator]]\nmodel = "keller"\n[[propagator]]\nmodel = "riemann"\ndistance = 1',
            "last",
        ),
        ('[shoreline]\nmodel = "runup_law"\n[output]\nseries = true', "gives no series"),
        ("[output]\ngauge = [1]", 'Did you mean "gauges"'),
        ("[output]\nangles = [0]", "for islands"),
        ('[cases]\nfile = "none.csv"', "there is no file"),
        (SAMPLE + '{ distribution = "normal", mean = 0.01, std = 0.01 }', "Set low or high"),
        (SAMPLE + '{ distribution = "uniform", low = 2 }', "takes low, high"),
        (UNIFORM + '[grid]\n"wave.height" = [1]', "also set by"),
        (UNIFORM + "[hazard]\nrate = 1", "needs levels"),
        (UNIFORM + '[hazard]\nrate = "r"\nlevels = [1]', "a column needs [cases]"),
        ("[hazard]\nrate = 1\nlevels = [1]", "Add [cases] or [sample]"),
    ],
)
def test_slips_in_a_study(cli, extra, words):
    code, said = cli("check", write(BEACH + extra))
    assert code == 2
    assert words in said


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("wave.height\n0.01\n-1\n", "c.csv, line 3: -1 is out of range"),
        ("wave.height,n\n0.01,1\n,2\n", "c.csv, line 3"),
        ("wave.height [s]\n0.01\n", "not a unit"),
        ("wave.height,caost.depth\n0.01,2\n", 'Did you mean "coast"'),
        ("height\n0.01\n", "no column of c.csv sets a parameter"),
    ],
)
def test_slips_in_a_case_table(cli, table, words):
    write(table, "c.csv")
    code, said = cli("check", write(BEACH + '[cases]\nfile = "c.csv"'))
    assert code == 2
    assert words in said


def test_every_problem_is_listed_at_once(cli):
    text = BEACH.replace("solitary", "soliton").replace("1.0", "-1").replace("1:20", "2 kg")
    extra = '[grid]\n"coast.manning" = []\n[cases]\nfile = "no.csv"\n[output]\nseries = 3'
    code, said = cli("run", write(text + extra), "-o", "no/out.nc")
    assert (code, len(said.splitlines())) == (2, 7)


def test_studies_past_the_limits_are_refused(cli):
    def axes(count):
        return "[grid]\n" + "".join(
            f'"{path}" = {{ from = 0.1, to = 0.2, count = {count} }}\n'
            for path in ("wave.height", "coast.slope")
        )

    assert "the limit is 100,000,000" in cli("run", write(BEACH + axes(10**6)))[1]
    code, said = cli("run", write(BEACH + axes(10**4) + "[output]\nsteps = 1000000"))
    assert code == 2
    assert "of disk" in said


def test_a_slope_that_looks_upside_down_is_queried(cli):
    assert '"1:19.85"' in cli("run", write(BEACH), "--set", "coast.slope=19.85")[1]
    assert "warning" not in cli("run", "beach.toml")[1]


def test_an_initial_surface_takes_no_delay(cli):
    wave = {"model": "initial_surface", "file": write("x,eta\n0,0\n5,0.01\n9,0\n", "s.csv")}
    with pytest.raises(runupsim.InputError, match=r"wave\.delay: 5 is out of range"):
        runupsim.run(scenario() | {"wave": wave | {"delay": 5}})


def test_an_address_with_no_scheduler(cli):
    code, said = cli("run", write(BEACH), "--scheduler", "nonsense://127.0.0.1:1")
    assert (code, "no Dask scheduler answers" in said) == (2, True)


def test_no_file_is_damaged(cli):
    cli("run", write(BEACH))
    result = Path("beach.nc").read_bytes()
    assert cli("run", "beach.toml", "--set", "coast.depth=-1")[0] == 2
    assert cli("run", "beach.toml", "-o", "beach.toml")[0] == 2
    assert cli("run", "beach.toml", "--workers", "0")[0] == 2
    assert cli("init", "beach.toml")[0] == 2
    assert cli("export", "beach.nc", "-o", "beach.nc")[0] == 2
    assert cli("plot", "beach.nc", "-o", "beach.nc")[0] == 2
    assert cli("show", "beach.toml")[0] == 2
    assert (Path("beach.nc").read_bytes(), Path("beach.toml").read_text()) == (result, BEACH)


def test_every_pairing_works_or_names_what_would():
    waves, coasts = (
        [m for m in registry().models(role) if m.example] for role in ("wave", "coast")
    )
    solvers = ("shallow_water", "boussinesq")
    theories = [m for m in registry().models("shoreline") if m.name not in solvers]
    approaches = [[], [runupsim.model("propagator", "riemann")(distance=1)]]
    for wave, coast, shoreline, approach in itertools.product(waves, coasts, theories, approaches):
        coarse = {"resolution": 0.5} if shoreline.name == "auto" else {}
        models = {"propagators": approach, "shoreline": shoreline(**coarse)}
        try:
            found = runupsim.compute(wave(**wave.example), coast(**coast.example), **models)
        except runupsim.InputError as error:
            assert "would work here" in str(error) or "model fits here" in str(error)
        else:
            assert found.status[0] == 0, (wave, coast, shoreline, found.reasons)


def test_python_raises_the_same_errors():
    with pytest.raises(runupsim.InputError, match=r"scenario: wave\.height: 0 is out of range"):
        runupsim.run(scenario(), overrides={"wave.height": 0})
    with pytest.raises(runupsim.InputError, match='Did you mean "height"'):
        runupsim.model("wave", "solitary")(hieght=1)


DEEP = ".".join("a" * 30_000)


@pytest.mark.parametrize(
    "text",
    [
        f"{DEEP} = 1",
        f"[{DEEP}]",
        f"x = {{ {DEEP} = 1 }}",
        DEEP.replace("a", ' "#" ') + " = 1",
        "x = " + "[" * 100 + "]" * 100,
        "x = " + "{a=" * 30_000,
    ],
    ids=["key", "header", "inline", "quoted", "lists", "tables"],
)
def test_deep_nesting_is_refused_in_little_memory(cli, text):
    write(f"{BEACH}[output]\n{text}")
    cli("check", write(BEACH, "warm.toml"))
    tracemalloc.start()
    code, said = cli("check", "beach.toml")
    cli("check", "warm.toml", "--set", f"title={{ {DEEP} = 1 }}")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (code, "beach.toml" in said, "nest over" in said, peak < 1e8) == (2, True, True, True)


def test_dots_in_text_are_no_nesting_and_a_dict_may_not_hold_itself(cli):
    assert cli("check", write(f'title = """\n{DEEP}""" # {DEEP}{BEACH}'))[0] == 0
    study = scenario()
    study["wave"]["wave"] = study
    with pytest.raises(runupsim.InputError, match="nest over"):
        runupsim.run(study)
