import json
from pathlib import Path

import pytest
from compliance_checker.runner import CheckSuite, ComplianceChecker
from seas import hazard_study, law, small_grid, study
from support import scenario, write

import runupsim

SHIPPED = Path(__file__).parents[2] / "scenarios"
STUDIES = {
    "grid": SHIPPED / "solitary_map.toml",
    "labelled grid": SHIPPED / "breaking.toml",
    "case table": scenario('[cases]\nfile = "c.csv"\nmeasured = "R"'),
    "series": SHIPPED / "swash.toml",
    "island": SHIPPED / "conical_island.toml",
    "hazard": SHIPPED / "hazard.toml",
    "fault": None,
    "coastline": study("g.nc", output={"buoys": [{"name": "b", "lon": 1, "lat": 0}]}),
}


@pytest.mark.parametrize("name", STUDIES)
def test_results_pass_the_cf_check(cli, name):
    write(
        "Site,wave.height,coast.manning,R (cm),odd (parsec)\nA,0.01,0,4,1\nB,0.02,0.01,9,2\n",
        "c.csv",
    )
    small_grid("g.nc")
    branched = {"sample.wave.magnitude": law(b={"values": [0.9, 1.1], "weights": [0.5, 0.5]})}
    given = STUDIES[name] or hazard_study(Path.cwd(), count=200, budget=20)
    runupsim.run(given, "r.nc", overrides=None if STUDIES[name] else branched)
    CheckSuite.load_all_available_checkers()
    _, crashed = ComplianceChecker.run_checker(
        "r.nc", ["cf:1.11"], 0, "normal", output_filename="report.json", output_format="json"
    )
    report = json.loads(Path("report.json").read_text())["cf:1.11"]
    assert [message for check in report["high_priorities"] for message in check["msgs"]] == []
    assert not crashed
