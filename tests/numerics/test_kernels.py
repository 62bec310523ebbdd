import importlib.util
import subprocess
import sys

import numpy as np
import pytest
from scipy import special
from support import BEACH, write

from runupsim.numerics import compiler, machine_code
from runupsim.theory.bessel import bessel_pair

stored = pytest.mark.skipif(not machine_code.supported(), reason="no machine code is stored here")
SOURCE = """
from runupsim.numerics.jit import standalone

@standalone
def fill(values, shift, count, flip, into):
    if count < 0:
        raise ValueError
    for i in range(values.shape[0]):
        for j in range(values.shape[1]):
            into[j, i] = (-1 if flip else 1) * values[i, j] * count + shift + {extra}
"""
VALUES = np.arange(6.0).reshape(2, 3)


@pytest.fixture
def imported(tmp_path, monkeypatch):
    """Writes the kernel above and imports it afresh, as a new process would."""
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def fresh(extra=0):
        (tmp_path / "sums.py").write_text(SOURCE.format(extra=extra))
        spec = importlib.util.spec_from_file_location("sums", tmp_path / "sums.py")
        module = importlib.util.module_from_spec(spec)
        monkeypatch.setitem(sys.modules, "sums", module)
        spec.loader.exec_module(module)
        return module.fill

    return fresh


def excess(fill, values=VALUES):
    """What the kernel adds beyond its arguments."""
    into = np.empty(values.shape[::-1], values.dtype)
    fill(values, 0.5, 3, True, into)
    return set((into - (0.5 - 3 * values.T)).ravel().tolist())


def test_bessel_functions_agree_with_scipy():
    x = np.concatenate([np.linspace(-30, 60, 9001), np.geomspace(1e-12, 1e8, 2000)])
    for order, ours in enumerate(bessel_pair(x)):
        np.testing.assert_allclose(ours, special.jv(order, x), rtol=0, atol=1e-15)
    assert np.isnan(bessel_pair(np.array([np.nan]))).all()


@stored
def test_stored_code_is_used_again_unless_damaged_or_outdated(imported, tmp_path, monkeypatch):
    made, make = [], compiler.entry_point
    monkeypatch.setattr(compiler, "entry_point", lambda *a: made.append(1) or make(*a))
    assert (excess(imported()), excess(imported()), len(made)) == ({0}, {0}, 1)
    (file,) = tmp_path.glob("__pycache__/*")
    file.write_bytes(file.read_bytes()[:-9])
    assert (excess(imported()), len(made)) == ({0}, 2)
    assert (excess(imported(extra=1)), len(made)) == ({1}, 3)


@pytest.mark.parametrize("values", [VALUES, VALUES[:, ::2]], ids=["stored", "numba"])
def test_code_imported_before_an_upgrade_is_not_taken_for_the_new(imported, values):
    old, new = imported(extra=1), imported(extra=2)
    assert (excess(old, values), excess(new, values)) == ({1}, {2})


def test_each_kind_of_array_gets_its_own_code(imported):
    fill = imported()
    for values in (VALUES, VALUES * 1j, VALUES.astype(np.float32), VALUES.T):
        assert excess(fill, values) == {0}
    with pytest.raises((RuntimeError, ValueError)):
        fill(VALUES, 0.5, -1, True, np.empty((3, 2)))


def test_numba_takes_over_where_code_cannot_be_stored(imported, tmp_path, monkeypatch):
    monkeypatch.setattr(compiler, "entry_point", None)
    assert excess(imported()) == {0}
    assert not list(tmp_path.glob("__pycache__/*.kernel"))


@stored
def test_the_theory_runs_again_without_numba_or_scipys_functions(cli):
    study = """
    [grid]
    coast = [
        { model = "plane", depth = 1, slope = 0.05 },
        { model = "profile", points = [[-5, 0.5], [5, -0.5], [40, -1]] },
    ]
    [sample]
    count = 4
    "wave.height" = { distribution = "uniform", low = 0.005, high = 0.01 }
    [output]
    series = true
    """
    scenario = write(BEACH[: BEACH.index("[coast]")] + study)
    assert cli("run", scenario)[0] == 0
    command = [sys.executable, "-X", "importtime", "-m", "runupsim", "run", scenario]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "llvmlite" in loaded
    assert not [
        name for name in loaded if name.startswith(("numba", "scipy.special", "scipy.stats"))
    ]
