import io
import os
import random
import resource
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from distributed import Client
from support import BEACH, RUN, STUDY, batches, scenario, wait_for, write

import runupsim
from runupsim.cli.progress import ProgressBar
from runupsim.study import api, journal
from runupsim.study.cluster import check_workers
from runupsim.study.runner import execute, prepare
from runupsim.waves.solitary import Solitary


@pytest.fixture(scope="module")
def uninterrupted():
    return runupsim.run(scenario(STUDY), workers=1)


def interrupt_after(count, source, **overrides):
    """Run until `count` batches are done; returns how many cases an earlier run had left."""
    seen = []

    def progress(done, total):
        seen.append(done)
        if len(seen) > count:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        execute(prepare(source, overrides, Path("beach.nc")), Path("beach.nc"), None, 1, progress)
    return seen[0]


def test_two_workers_give_the_same_numbers(uninterrupted):
    assert runupsim.run(scenario(STUDY), workers=2).equals(uninterrupted)


def test_a_model_that_raises_fails_that_case_alone(cli, plug):
    class Fussy(Solitary):
        name = "fussy"

        def generate(self, sea):
            if (self.height == 0.02).any():
                raise ZeroDivisionError("not this one")
            return super().generate(sea)

    plug(Fussy)
    grid = '[grid]\n"wave.height" = [0.01, 0.02, 0.03]\n"coast.water_level" = [0, -1]'
    code, said = cli("run", write(BEACH.replace("solitary", "fussy") + grid))
    result = xr.load_dataset("beach.nc")
    assert (code, result.status.values.tolist()) == (3, [[0, 1], [2, 1], [0, 1]])
    assert result.reason[result.reason_code[1, 0]] == "ZeroDivisionError: not this one"
    assert "not this one" in said
    expected = runupsim.run(scenario(grid)).runup.where(result.status == 0)
    xr.testing.assert_allclose(result.runup, expected)


def test_killed_at_random_moments_and_resumed(cli, uninterrupted):
    write(BEACH + STUDY)
    chance = random.Random(1)
    for how in (signal.SIGKILL, signal.SIGINT, signal.SIGKILL):
        before = batches()
        process = subprocess.Popen([*RUN, "--workers", "1"], stderr=subprocess.PIPE, text=True)
        wait_for(lambda before=before: batches() > before, process)
        time.sleep(chance.uniform(0, 0.2))
        process.send_signal(how)
        assert "Traceback" not in process.communicate()[1]
    damaged = next(Path("beach.nc.partial").glob("batch-*-*"))
    damaged.write_bytes(damaged.read_bytes()[:5000] + b"rot" + damaged.read_bytes()[5003:])
    code, said = cli("run", "beach.toml")
    assert (code, "Resuming" in said) == (0, True)
    assert xr.load_dataset("beach.nc").equals(uninterrupted)
    assert not Path("beach.nc.partial").exists()


def test_a_full_disk_keeps_the_old_result_and_the_batches(cli, uninterrupted):
    cli("run", write(BEACH))
    old = Path("beach.nc").read_bytes()
    write(BEACH + STUDY)
    # Room for each batch, but not for the result.
    limit = (4_000_000, 4_000_000)
    full = subprocess.run(
        RUN,
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, limit),
    )
    assert (full.returncode, "Traceback" in full.stderr) == (1, False)
    assert Path("beach.nc").read_bytes() == old
    assert "Resuming" in cli("run", "beach.toml")[1]
    assert xr.load_dataset("beach.nc").equals(uninterrupted)


def test_stale_batches_are_never_reused(cli, monkeypatch):
    write("coast.depth\n1\n2\n", "c.csv")
    grid = '[grid]\n"wave.height" = { from = 0.001, to = 0.002, count = 30000 }\n'
    study = write(BEACH + grid + '[cases]\nfile = "c.csv"')
    assert interrupt_after(1, study) == 0
    assert interrupt_after(1, study) > 0
    assert interrupt_after(1, study, gravity=9.8) == 0
    write("coast.depth\n1\n3\n", "c.csv")
    assert interrupt_after(1, study, gravity=9.8) == 0
    monkeypatch.setattr(
        "runupsim.study.registry.Registry.origin",
        lambda *_: runupsim.study.registry.Origin("runupsim", "99"),
    )
    assert interrupt_after(1, study, gravity=9.8) == 0


def test_a_second_run_on_one_output_is_turned_away(cli):
    write(BEACH)
    with journal.open_journal(Path("beach.nc").resolve(), "first"):
        code, said = cli("run", "beach.toml")
    assert (code, "another run is writing" in said) == (2, True)
    assert cli("run", "beach.toml")[0] == 0


def test_a_large_result_comes_back_lazy(monkeypatch):
    monkeypatch.setattr(api, "_LAZY_BYTES", 0)
    with runupsim.run(scenario('[grid]\n"wave.height" = [0.01, 0.02]')) as result:
        assert not result.runup.variable._in_memory
        assert result.runup.chunk(1).count() == 2
        assert result.incident_crest.values.tolist() == [0.01, 0.02]


def test_a_script_needs_no_main_guard(cli):
    write(BEACH + STUDY.replace("200000", "40000"))
    write(
        "import runupsim\nprint(runupsim.run('beach.toml', workers=2).runup.count().item())", "s.py"
    )
    assert subprocess.check_output([sys.executable, "s.py"], text=True) == "40000\n"


def test_progress_shows_rate_and_time_left_on_a_terminal_only():
    for terminal in (True, False):
        stream = io.StringIO()
        stream.isatty = lambda terminal=terminal: terminal
        with ProgressBar(stream) as progress:
            progress(0, 10)
            progress(10, 10)
        assert ("cases/s" in stream.getvalue() and "left" in stream.getvalue()) == terminal


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """A scheduler and two workers, as processes on loopback, in a folder of their own."""
    folder = tmp_path_factory.mktemp("cluster")
    common = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    common += ["--scheduler-file", "scheduler.json"]
    worker = ["worker", "--nthreads", "1", "--no-nanny"]
    processes = [
        subprocess.Popen(
            [sys.executable, "-m", "dask", *role, *common], cwd=folder, stderr=subprocess.DEVNULL
        )
        for role in (["scheduler", "--port", "0"], worker, worker)
    ]
    try:
        wait_for((folder / "scheduler.json").exists, processes[0])
        with Client(scheduler_file=folder / "scheduler.json", set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            yield client
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_workers_need_no_input_files(cli, cluster):
    write("distance,elevation\n-5,0.5\n10,-1\n", "site.csv")
    study = scenario() | {"coast": {"model": "profile", "file": "site.csv"}}
    expected, plan = runupsim.run(study), prepare(study, {}, Path("out.nc"))
    execute(
        plan, Path("out.nc"), cluster, progress=lambda *_: Path("site.csv").unlink(missing_ok=True)
    )
    assert xr.load_dataset("out.nc").runup == pytest.approx(expected.runup.item())


@pytest.mark.parametrize("name", ["bays", "swash"])
def test_plugins_run_on_a_cluster(cli, cluster, name):
    path = Path(__file__).parents[2] / f"plugins/runupsim-{name}/scenarios/{name}.toml"
    assert cli("run", path, "--scheduler", cluster.scheduler.address)[0] == 0
    xr.testing.assert_allclose(xr.load_dataset(f"{name}.nc"), runupsim.run(path))


def test_workers_with_other_packages_are_refused(cluster):
    with pytest.raises(runupsim.InputError, match=r"has no runupsim-absent\. Install 1\.0"):
        check_workers(cluster, {"runupsim-absent": "1.0"})
    with pytest.raises(runupsim.InputError, match="Install 99"):
        check_workers(cluster, {"runupsim": "99"})


def test_losing_a_worker_loses_no_case(cli, cluster, uninterrupted):
    victims = list(cluster.run(os.getpid).values())[:1]

    def kill_one(done, total):
        if done and victims:
            os.kill(victims.pop(), signal.SIGKILL)

    execute(
        prepare(scenario(STUDY), {}, Path("out.nc")), Path("out.nc"), cluster, progress=kill_one
    )
    assert len(cluster.nthreads()) == 1
    np.testing.assert_allclose(xr.load_dataset("out.nc").runup, uninterrupted.runup, rtol=1e-12)
