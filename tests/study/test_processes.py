import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest
import xarray as xr
from support import BEACH, RUN, STUDY, batches, scenario, wait_for, write

import runupsim
from runupsim.study import processes

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="workers are forked on Linux alone")
FAULTY = """
import os, sys, types
import runupsim
from runupsim.cli import main
from runupsim.study.plan import Plan
from runupsim.waves.solitary import Solitary

class Faulty(Solitary):
    name, cost = "faulty", 1.0

    def generate(self, sea):
        if os.getpid() != parent:
            {fault}
        return super().generate(sea)

def refuse(*_):
    raise runupsim.RunError("no such batch")

parent, plugin = os.getpid(), types.ModuleType("faulty")
plugin.runupsim_waves = runupsim.hookimpl(lambda: [Faulty])
runupsim.register(plugin)
{patch}
sys.exit(main(["run", "beach.toml", "--workers", "2"]))
"""


def workers_of(process):
    return Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()


def alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


def run_faulty(fault="pass", patch=""):
    write(BEACH.replace("solitary", "faulty") + '[grid]\n"wave.height" = [0.01, 0.02, 0.03]')
    write(FAULTY.format(fault=fault, patch=patch), "faulty.py")
    return subprocess.run([sys.executable, "faulty.py"], capture_output=True, text=True, timeout=90)


def test_however_a_run_ends_its_workers_end_and_it_resumes(cli):
    write(BEACH + STUDY)
    endings = [
        (lambda run, workers: run.kill(), -signal.SIGKILL, ""),
        (lambda run, workers: os.killpg(run.pid, signal.SIGINT), 130, "Stopped."),
        (lambda run, workers: os.kill(int(workers[0]), signal.SIGINT), 130, "Stopped."),
        (lambda run, workers: os.kill(int(workers[0]), signal.SIGKILL), 1, "a worker was killed"),
    ]
    longer = ["--set", "sample.count=600000"]
    for end, code, words in endings:
        before = batches()
        run = subprocess.Popen(
            [*RUN, *longer, "--workers", "2"],
            stderr=subprocess.PIPE,
            text=True,
            process_group=0,
            # A shell's background job would hand down its deafness to Ctrl-C.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        wait_for(lambda before=before: batches() > before, run)
        workers = workers_of(run)
        end(run, workers)
        said = run.communicate(timeout=60)[1]
        assert (len(workers), run.returncode) == (2, code)
        assert words in said and "Traceback" not in said
        wait_for(lambda workers=workers: not any(map(alive, workers)))
    done = subprocess.run([*RUN, *longer, "--workers", "3"], capture_output=True, text=True)
    assert (done.returncode, "Resuming" in done.stderr) == (0, True)
    expected = runupsim.run(scenario(STUDY), overrides={"sample.count": 600000})
    assert xr.load_dataset("beach.nc").equals(expected)


def test_what_a_model_prints_in_a_worker_is_seen(cli):
    done = run_faulty('print("hello")')
    assert (done.returncode, done.stdout.count("hello")) == (0, 3)


@pytest.mark.parametrize(
    ("fault", "patch", "words"),
    [
        ("os._exit(7)", "", "a model ended its worker (exit code 7)"),
        ("pass", "Plan.job = refuse", "no such batch"),
    ],
)
def test_a_fault_in_a_worker_is_told_plainly(cli, fault, patch, words):
    done = run_faulty(fault, patch)
    assert (done.returncode, words in done.stderr, "Traceback" in done.stderr) == (1, True, False)


def test_a_process_with_other_threads_is_not_forked():
    seen = []
    thread = threading.Thread(target=lambda: seen.append(processes.can_fork()))
    thread.start()
    thread.join()
    assert seen == [False]
