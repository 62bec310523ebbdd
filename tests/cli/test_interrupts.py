import signal
import subprocess
import sys
from pathlib import Path

import pytest
from support import BEACH, STUDY, batches, write

PRESSED_WHILE_SAVING = """
import signal, sys
from runupsim.cli import main
from runupsim.running.journal import Journal

class Finalised:
    def __del__(self):
        signal.raise_signal(signal.SIGINT)

def catch(then):
    try:
        signal.raise_signal(signal.SIGINT)
    except BaseException:
        if then:
            raise then

def save(*arguments, original=Journal.save):
    original(*arguments)
    {library}

Journal.save = save
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.exit(main(["run", "beach.toml", "--workers", "1"]))
"""


@pytest.mark.parametrize(
    "library", ["catch(None)", "catch(ValueError)", "catch(RuntimeError)", "Finalised()"]
)
def test_ctrl_c_stops_a_run_whatever_a_library_makes_of_it(cli, library):
    write(BEACH + STUDY)
    write(PRESSED_WHILE_SAVING.format(library=library), "pressed.py")
    done = subprocess.run([sys.executable, "pressed.py"], capture_output=True, text=True)
    assert (done.returncode, done.stderr.split()[:1]) == (130, ["Stopped."])
    assert (batches(), Path("beach.nc").exists()) == (1, False)


def test_a_command_leaves_the_handler_of_ctrl_c_as_it_was(cli):
    before = signal.getsignal(signal.SIGINT)
    assert cli("check", write(BEACH))[0] == 0
    assert signal.getsignal(signal.SIGINT) is before
