import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from distributed import Client
from seas import hazard_study, small_grid, study
from support import STUDY, scenario, wait_for, write

import runupsim
from runupsim.running.cluster import check_workers
from runupsim.study import execute, prepare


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


def test_oceans_and_their_sites_run_on_workers(cluster, tmp_path):
    coast = study(small_grid(tmp_path / "g.nc")) | {"grid": {"wave.magnitude": [7.4, 7.6]}}
    xr.testing.assert_equal(runupsim.run(coast, client=cluster), runupsim.run(coast))


def test_a_budgeted_hazard_study_and_a_search_run_on_workers(cluster, tmp_path):
    hazard = hazard_study(tmp_path, count=60, budget=20)
    search = scenario('[find]\nvary = "wave.height"\nbetween = [0.001, 0.02]\nrunup = 0.03')
    for given in (hazard, search):
        xr.testing.assert_equal(runupsim.run(given, client=cluster), runupsim.run(given))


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


def test_the_active_client_gets_the_work_unless_workers_are_asked_for(cluster, plug):
    class Whose(runupsim.Shoreline):
        name, outputs = "whose", (runupsim.Output("process", "1", "process"),)

        def respond(self, arrival):
            return runupsim.Response(len(arrival), process=os.getpid())

    plug(Whose)
    study = scenario('[shoreline]\nmodel = "whose"')
    with Client(cluster.scheduler.address):
        assert runupsim.run(study).process.item() in cluster.run(os.getpid).values()
        assert runupsim.run(study, workers=2).process == os.getpid()


@pytest.mark.parametrize("address", ["127.0.0.1:port", "tcp://", "nonsense://127.0.0.1:1", 3])
def test_what_is_no_scheduler_is_refused(address):
    with pytest.raises(runupsim.InputError, match="no Dask scheduler"):
        runupsim.run(scenario(), client=address)


def test_losing_a_worker_loses_no_case(cli, cluster):
    uninterrupted = runupsim.run(scenario(STUDY), workers=1)
    victims = list(cluster.run(os.getpid).values())[:1]

    def kill_one(done, total):
        if done and victims:
            os.kill(victims.pop(), signal.SIGKILL)

    execute(
        prepare(scenario(STUDY), {}, Path("out.nc")), Path("out.nc"), cluster, progress=kill_one
    )
    assert len(cluster.nthreads()) == 1
    np.testing.assert_allclose(xr.load_dataset("out.nc").runup, uninterrupted.runup, rtol=1e-12)
