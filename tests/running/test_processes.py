import os
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
import xarray as xr
from support import BEACH, batches, start, wait_for, write

# No `__main__` guard, and a model that lives in the script. It idles, as if it waited for the GIL.
SCRIPT = """
import os, sys, threading, time, types
import runupsim
from runupsim.cli import main
from runupsim.running import local

print("script", flush=True)

class Slow(runupsim.Shoreline):
    name, outputs = "slow", (runupsim.Output("runup", "m", ""), runupsim.Output("pid", "1", ""))

    def setup(self):
        {setup}

    def respond(self, arrival):
        time.sleep(0.1)
        if os.getpid() != parent:
            open(f"worker-{{os.getpid()}}", "w").close()
            {fault}
        return runupsim.Response(len(arrival), runup=arrival.signal.crest, pid=os.getpid())

parent, plugin = os.getpid(), types.ModuleType("slow")
plugin.runupsim_shorelines = runupsim.hookimpl(lambda: [Slow])
runupsim.register(plugin)
local._WORTH_PROCESSES = 0.0
sys.exit(main(["run", "beach.toml", "--workers", "2"]))
"""
COMMAND = [sys.executable, "slow.py"]


def prepare(count, setup="pass", fault="pass"):
    grid = f'[grid]\n"wave.height" = {{ from = 0.001, to = {count / 1000}, count = {count} }}'
    write(f'{BEACH}[shoreline]\nmodel = "slow"\n{grid}')
    write(SCRIPT.format(setup=setup, fault=fault), "slow.py")


def workers():
    return [int(path.name.partition("-")[2]) for path in Path().glob("worker-*")]


def alive(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_work_that_leaves_cores_idle_goes_to_processes_and_the_script_runs_once(cli):
    prepare(12, fault='print("hello")')
    said = subprocess.check_output(COMMAND, text=True)
    result = xr.load_dataset("beach.nc")
    assert (said.count("script"), said.count("hello")) == (1, 8)
    assert result.pid.isin(workers()).sum() == 8
    assert (result.runup == result.wave_height).all()


def test_a_model_that_cannot_be_pickled_stays_on_threads(cli):
    prepare(8, setup="self.lock = threading.Lock()")
    subprocess.run(COMMAND, check=True)
    assert not workers()


def test_however_a_run_ends_its_workers_end_and_it_resumes(cli):
    prepare(64)
    endings = [
        (lambda run: run.kill(), -signal.SIGKILL, ""),
        (lambda run: os.killpg(run.pid, signal.SIGINT), 130, "Stopped."),
        (lambda run: os.kill(workers()[0], signal.SIGKILL), 1, "a worker died"),
    ]
    for end, code, words in endings:
        before, run = batches(), start(COMMAND)
        wait_for(lambda: len(workers()) == 2, run)
        end(run)
        said = run.communicate(timeout=60)[1]
        assert (run.returncode, words in said, "Traceback" in said) == (code, True, False)
        assert code < 0 or "Warning" not in said
        assert batches() > before
        wait_for(lambda: not any(map(alive, workers())))
        for path in Path().glob("worker-*"):
            path.unlink()
    done = subprocess.run(COMMAND, capture_output=True, text=True)
    assert (done.returncode, "Resuming" in done.stderr) == (0, True)
    result = xr.load_dataset("beach.nc")
    assert (result.runup == result.wave_height).all()


@pytest.mark.parametrize(
    ("fault", "words"), [("os._exit(7)", "a worker died"), ('open("absent")', "'absent'")]
)
def test_a_fault_in_a_worker_is_told_plainly(cli, fault, words):
    prepare(8, fault=fault)
    done = subprocess.run(COMMAND, capture_output=True, text=True, timeout=90)
    assert (done.returncode, words in done.stderr, "Traceback" in done.stderr) == (1, True, False)
