import numpy as np
import pytest

from runupsim.numerics.warping import Search, across, warp

PHASE = 2 * np.pi * np.arange(64) / 64


def test_a_warped_sine_solves_keplers_equation():
    time = np.linspace(-70, 130, 301)
    value, shift = warp(np.cos(PHASE), 8 * np.sin(PHASE), time, True)
    source = 2 * np.pi * (time - shift) / 64
    assert shift == pytest.approx(8 * np.sin(source), abs=1e-8)
    assert value == pytest.approx(np.cos(source), abs=1e-8)


@pytest.mark.parametrize("folds", [False, True])
@pytest.mark.parametrize("wanted", [-3.0, 0.3, 5.0, 30.0])
def test_a_search_finds_what_all_the_rows_give(folds, wanted):
    places, time = np.linspace(0, 12, 40), np.linspace(0, 64, 90)
    values = (4 if folds else 1) * np.cos(PHASE + 0.5 * places[:, None])
    found = []
    for search in (None, Search(places, 0.01, wanted, folds)):
        value, shift, *nearest = warp(values, np.roll(values, 9, axis=1), time, True, search)
        moved = (nearest[0] if search else places[:, None]) - value + 0.01 * shift**2
        found.append(across(moved, value[None], np.array([wanted])))
    np.testing.assert_array_equal(*found)
