import random
import resource
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
import xarray as xr
from support import BEACH, RUN, STUDY, batches, scenario, start, wait_for, write

import runupsim
from runupsim.results import opening
from runupsim.running import journal
from runupsim.study import execute, prepare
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
        process = start([*RUN, "--workers", "1"])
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
        "runupsim.scenario.registry.Registry.origin",
        lambda *_: runupsim.scenario.registry.Origin("runupsim", "99"),
    )
    assert interrupt_after(1, study, gravity=9.8) == 0


def test_a_second_run_on_one_output_is_turned_away(cli):
    write(BEACH)
    with journal.open_journal(Path("beach.nc").resolve(), "first"):
        code, said = cli("run", "beach.toml")
    assert (code, "another run is writing" in said) == (2, True)
    assert cli("run", "beach.toml")[0] == 0


def test_a_large_result_comes_back_lazy(monkeypatch):
    monkeypatch.setattr(opening, "LAZY_BYTES", 0)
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


@pytest.mark.parametrize("error", [OSError, MemoryError, ImportError, EOFError])
def test_a_failure_of_the_environment_is_no_case_s_result(cli, plug, error):
    class Needy(Solitary):
        name, cost, lacking = "needy", 1.0, True

        def generate(self, sea):
            if self.lacking and (self.height == 0.02).any():
                raise error("not here")
            return super().generate(sea)

    plug(Needy)
    write(BEACH.replace("solitary", "needy") + '[grid]\n"wave.height" = [0.01, 0.02, 0.03]')
    code, said = cli("run", "beach.toml", "--workers", "1")
    assert (code, "not here" in said, batches()) == (1, True, 1)
    Needy.lacking = False
    assert cli("run", "beach.toml")[0] == 0


STOPPED_PLUGIN = """
import sys, runupsim, plugin.waves
from pathlib import Path
from runupsim.study import execute, prepare

runupsim.register(plugin.waves)

def progress(done, total):
    print(done)
    if done > 1 and sys.argv[1:]:
        sys.exit()

execute(prepare("beach.toml", {}, Path("r.nc")), Path("r.nc"), None, 1, progress)
"""
PLUGIN = """
import runupsim

class Scaled(runupsim.Wave):
    name, cost = "scaled", 1.0
    height = runupsim.Number("m", "")

    def generate(self, sea):
        import sibling
        return runupsim.Harmonics.of(99 + 0 * self.height, sibling.gain() * self.height[:, None])

runupsim_waves = runupsim.hookimpl(lambda: [Scaled])
"""


def test_editing_a_plugin_s_helper_drops_its_batches(cli):
    Path("plugin").mkdir()
    write(PLUGIN, "plugin/waves.py")
    write("from further import GAIN\ndef gain(): return GAIN", "sibling.py")
    write("GAIN = 1", "further.py")
    write(STOPPED_PLUGIN, "s.py")
    write(BEACH.replace("solitary", "scaled") + '[grid]\n"wave.height" = [0.01, 0.02, 0.03, 0.04]')

    def kept(*stop):
        return int(subprocess.check_output([sys.executable, "-B", "s.py", *stop]).split()[0])

    assert (kept("stop"), kept("stop")) == (0, 2)
    write("GAIN = 2", "further.py")
    assert kept() == 0
    assert xr.load_dataset("r.nc").incident_crest.values.tolist() == [0.02, 0.04, 0.06, 0.08]
