import os
import subprocess
import sys
from pathlib import Path

import pytest
from support import write

HELPER = """
from runupsim.numerics.kernels import helper

@helper
def shifted(x):
    return x + {shift}
"""
KERNEL = """
from runupsim.numerics.kernels import kernel
from shift import shifted

@kernel
def twice(x):
    if x < 0:
        raise ValueError("negative")
    return 2 * shifted(x)

print(twice(1.0))
"""


@pytest.fixture
def twice(cli):
    """Runs the kernel in a new process: its answer, and whether that came from the cache."""
    write(HELPER.format(shift=1), "shift.py")
    write(KERNEL, "twice.py")

    def run(code="import twice", **settings):
        environment = {k: v for k, v in os.environ.items() if not k.startswith("NUMBA")}
        environment |= {"NUMBA_DEBUG_CACHE": "1"} | settings
        said = subprocess.check_output([sys.executable, "-Bc", code], text=True, env=environment)
        return said.split()[-1], "data loaded" in said

    return run


@pytest.mark.parametrize(("suffix", "kept"), [("nbi", 0), ("nbi", 40), ("nbc", 0), ("nbc", 900)])
def test_an_empty_or_cut_cache_file_is_made_again(twice, suffix, kept):
    twice()
    (file,) = Path("__pycache__").glob(f"*.{suffix}")
    file.write_bytes(file.read_bytes()[:kept])
    assert [twice() for _ in range(3)] == [("4.0", False), ("4.0", False), ("4.0", True)]


def test_with_nowhere_to_write_it_compiles_without_a_cache(twice):
    blocked = str(Path(write("", "__pycache__")).absolute())  # a file stops even the superuser
    assert twice(HOME=blocked, XDG_CACHE_HOME=blocked) == ("4.0", False)


def test_a_change_to_a_helper_in_another_file_is_seen(twice):
    assert (twice(), twice()) == (("4.0", False), ("4.0", True))
    write(HELPER.format(shift=2), "shift.py")
    assert twice() == ("6.0", False)


def test_a_kernel_s_own_error_is_its_own(twice):
    code = "import twice\ntry: twice.twice(-1.0)\nexcept ValueError as error: print(error)"
    assert twice(code)[0] == "negative"
