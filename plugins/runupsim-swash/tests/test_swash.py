import numpy as np
import pytest
from runupsim_swash import SeaState, Stockdon

import runupsim
from runupsim.testing import check_model


def test_values_worked_out_apart():
    # With g = 2 pi, sqrt(H L) is T sqrt(H): 20 m here.
    wave = SeaState(significant_height=4, peak_period=10)
    coast = runupsim.model("coast", "plane")(depth=10, slope=[0.1, 0.02, 0.3])
    found = runupsim.compute(wave, coast, gravity=2 * np.pi)
    assert found["runup_2_percent"][:2] == pytest.approx([1.849458, 0.86], abs=1e-6)
    assert found["iribarren_number"] == pytest.approx([0.5, 0.1, 1.5])
    assert found.flagged(*Stockdon.flags).tolist() == [False, False, True]


def test_the_example_in_py_wave_runup():
    coast = runupsim.model("coast", "plane")(depth=10, slope=0.1)
    found = runupsim.compute(SeaState(significant_height=4, peak_period=11), coast)
    assert found["runup_2_percent"] == pytest.approx(2.54, abs=0.005)
    assert found["wave_setup"] == pytest.approx(0.96, abs=0.005)


def test_a_sea_state_is_refused_by_long_wave_theory():
    scenario = {
        "wave": {"model": "sea_state", **SeaState.example},
        "coast": {"model": "plane", "depth": 10, "slope": 0.1},
        "shoreline": {"model": "linear"},
    }
    with pytest.raises(runupsim.InputError, match="would work here: stockdon"):
        runupsim.run(scenario)


@pytest.mark.parametrize("model", [SeaState, Stockdon])
def test_contract(model):
    check_model(model)
