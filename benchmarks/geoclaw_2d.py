"""GeoClaw 2D on one of our grids, with one of our sources.

It is built from the source distribution that `geoclaw.py` fetches, and set up as its own Chile 2010
example is. The choices here are in GeoClaw's favour: full optimisation, one level with no
regridding, a Courant number of 0.9, a sudden source, and no output but the gauges.
"""

import re
import resource
import sys
import tarfile
import tempfile
from pathlib import Path

import numpy as np

from . import geoclaw

_FLAGS = ("-O3", "-march=native", "-ffast-math", "-cpp", "-w", "-std=legacy")
_RIEMANN = ("rpn2_geoclaw.f", "rpt2_geoclaw.f", "geoclaw_riemann_utils.f")
_SET_UP = """
import os, sys, types
root = os.environ["CLAW"] = {root!r}
sys.modules["clawpack"] = package = types.ModuleType("clawpack")
package.__path__ = [f"{{root}}/{{name}}/src/python" for name in ("clawutil", "amrclaw", "geoclaw")]
package.__path__.append(f"{{root}}/pyclaw/src")
sys.path.insert(0, f"{{root}}/geoclaw/examples/tsunami/chile2010")
from setrun import setrun
run = setrun()
claw = run.clawdata
claw.lower, claw.upper, claw.num_cells = {lower}, {upper}, {cells}
claw.tfinal, claw.num_output_times, claw.output_t0 = {duration}, 1, False
claw.output_format, claw.verbosity, claw.checkpt_style = "binary", 0, 0
claw.cfl_desired, claw.steps_max = 0.9, 10**7
run.amrdata.amr_levels_max, run.amrdata.tprint = 1, False
run.regiondata.regions = []
run.gaugedata.gauges = [[i, x, y, 0.0, 1e10] for i, (x, y) in enumerate({gauges})]
run.topo_data.topofiles = [[3, "bed.tt3"]]
run.dtopo_data.dtopofiles, run.dtopo_data.dt_max_dtopo = [[3, "lift.tt3"]], 0.5
run.write()
"""


def executable() -> tuple[Path, Path]:
    """The built program, and the root of the source."""
    folder = geoclaw.executable().parent / "2d"
    root, program = folder / f"clawpack-{geoclaw.VERSION}", folder / "xgeoclaw"
    if not program.exists():
        with tarfile.open(folder.parent / f"{root.name}.tar.gz") as packed:
            packed.extractall(folder, filter="data")
        listed = (root / "geoclaw/src/2d/shallow/Makefile.geoclaw").read_text()
        homes = {"AMRLIB": root / "amrclaw/src/2d", "GEOLIB": root / "geoclaw/src/2d/shallow"}
        files = [homes[home] / name for home, name in re.findall(r"\$\((\w+LIB)\)/(\S+)", listed)]
        files += [root / "riemann/src" / name for name in _RIEMANN]
        geoclaw._call(["gfortran", *_FLAGS, *map(str, files), "-o", program.name], folder)
    return program, root


def run(seabed, lift, duration: float, gauges) -> tuple[float, list[np.ndarray]]:
    """The CPU seconds, and rows of time and level for each gauge. `lift` covers the grid."""
    program, root = executable()
    x, y = seabed.x, seabed.y
    step = float(x[1] - x[0])
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        header = [len(x), len(y), x[0], y[0], step, -99999]
        labels = ["ncols", "nrows", "xlower", "ylower", "cellsize", "nodata_value"]
        text = "\n".join(f"{value} {label}" for value, label in zip(header, labels, strict=True))
        np.savetxt(folder / "bed.tt3", seabed.z[::-1], "%.2f", header=text, comments="")
        text = "\n".join(map(str, [len(x), len(y), 2, x[0], y[0], 0.0, step, step, 1.0]))
        stages = np.vstack([0 * lift, lift[::-1]])
        np.savetxt(folder / "lift.tt3", stages, "%.4f", header=text, comments="")
        # The cells are ours, less the outermost, so that the bed's points cover them.
        script = _SET_UP.format(
            root=str(root),
            lower=[float(x[0] + step / 2), float(y[0] + step / 2)],
            upper=[float(x[-1] - step / 2), float(y[-1] - step / 2)],
            cells=[len(x) - 2, len(y) - 2],
            duration=duration,
            gauges=[(float(lon), float(lat)) for lon, lat in gauges],
        )
        geoclaw._call([sys.executable, "-c", script], folder)
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        printed = geoclaw._call([str(program)], folder)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        levels = [np.loadtxt(path)[:, [1, 5]] for path in sorted(folder.glob("gauge0*.txt"))]
    if not levels or levels[0][-1, 0] < duration - 30:
        raise geoclaw.Unavailable(f"GeoClaw stopped early:\n{printed[-2000:]}")
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, levels
