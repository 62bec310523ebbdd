import numpy as np
import pytest
from runupsim_bays import Bay, BayModes

import runupsim
from runupsim.testing import check_model


def run(coast, **output):
    wave = {"model": "solitary", "height": 0.005}
    coast = {"depth": 1, "slope": "1:19.85"} | coast
    return runupsim.run({"gravity": 1, "wave": wave, "coast": coast, "output": output})


@pytest.mark.parametrize(("exponent", "runup"), [(1, 0.0378022), (2, 0.0267517)])
def test_reference_values(exponent, runup):
    assert run({"model": "bay", "exponent": exponent}).runup == pytest.approx(runup, rel=1e-5)


def test_a_wide_u_is_the_plane_beach():
    asked = {"gauges": [0.1, 10, 30], "start": -100, "end": 200, "steps": 200}
    bay, plane = run({"model": "bay", "exponent": 1e7}, **asked), run({"model": "plane"}, **asked)
    assert bay.runup == pytest.approx(plane.runup.item(), rel=1e-5)
    np.testing.assert_allclose(bay.gauge_level, plane.gauge_level, atol=1e-7)


def test_all_the_energy_comes_back():
    found = run({"model": "bay", "exponent": 1}, series=True)
    energy = (found.incident_level**2).sum().item()
    assert (found.reflected_level**2).sum() == pytest.approx(energy, rel=1e-4)


@pytest.mark.parametrize("model", [Bay, BayModes])
def test_contract(model):
    check_model(model)
