"""Where dispersion would have mattered, judged from the fronts of a run without it.

Over a distance dx, dispersion shifts a wave of wavenumber k by the phase k^3 h^2 dx / 6. Once that
adds up to about a radian, a front has split into undulations, whose first is twice its jump.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Floats
from .case import GAUGES
from .run import Run, Setup
from .watching import BEND, FRONT_LOGS, HIGH, PROBE_PEAKS, RISE

# A front that turns through this phase in one cell is a shock, of which the mesh hides the width.
_SHOCK = 0.3
# A jump over this share of the depth is a breaking bore, with no undulations.
_BREAKS = 0.6
_BEGUN = 0.02
# A crest is of note if it is higher by this share of the runup, or of the level at a gauge.
_OF_NOTE = 0.15
# In local depths: the length of a wave that is much changed by splitting, and the distance from the
# shore within which undulations have no room to break.
_SHORT, _STEEP = 200, 8


class Fronts(NamedTuple):
    """For each cell at sea, going seaward: its x, its still depth, the jump of its steepest front,
    and the phase that dispersion would have added to that front by then."""

    x: Floats
    depth: Floats
    jump: Floats
    phase: Floats

    @classmethod
    def of(cls, run: Run) -> "Fronts":
        mesh = run.flume.mesh
        sea = mesh.faces[:-1] >= 0
        width, depth = np.diff(mesh.faces)[sea], -0.5 * (mesh.left + mesh.right)[sea]
        rise, bend = run.flume.fronts[[RISE, BEND], 1:-1][:, sea] + 1e-100
        omega, speed = bend / rise, np.sqrt(depth)
        jump = 1.5 * rise / omega * speed
        seen = np.maximum(width / speed, max(FRONT_LOGS * run.flume.log_every, run.flume.step))
        solitary = np.sqrt(3 * jump / depth) / depth
        number = np.where(omega * seen > _SHOCK, solitary, np.minimum(omega / speed, solitary))
        shift = number**3 * depth**2 / 6 * width * (jump < _BREAKS * depth)
        return cls(mesh.faces[1:][sea], depth, jump, np.cumsum(shift[::-1])[::-1])

    @property
    def surplus(self) -> Floats:
        """How much higher the first crest would be."""
        return self.jump * np.minimum(self.phase, 1) * (self.jump < _BREAKS * self.depth)


def with_dispersion(setup: Setup, throughout: bool) -> Setup:
    """A case for the dispersive equations. Unless dispersion is known to act throughout, a quick
    run without it shows how far out fronts split, and the cells must be fine."""
    undular = math.inf
    if not throughout:
        fronts = Fronts.of(setup.finished(0.25 if setup.case.bed.plane else 1.0))
        undular = float(fronts.x[fronts.phase > _BEGUN].max(initial=0.0))
    return replace(setup, case=replace(setup.case, undular=undular))


def dispersion_matters(run: Run) -> bool:
    """Whether undulations would change the runup, or the crest at a gauge at sea.

    Those on the front of a tsunami break on a gentle shore, and the body of the wave behind them
    sets the runup. They count if they are much of the wave, or if they reach the shore unbroken.
    """
    case, fronts, peaks = run.case, Fronts.of(run), run.flume.peaks
    surplus, runup = fronts.surplus, max(peaks[HIGH], case.wet)
    short = case.scale < _SHORT * np.sqrt(fronts.depth)
    steep = fronts.x < _STEEP * fronts.depth
    gauges = run.request.gauges / case.metre
    crests = np.maximum(peaks[PROBE_PEAKS:] + run.flume.probe_beds, case.wet)[GAUGES:]
    at_gauges = np.interp(gauges, fronts.x, surplus, left=0) > _OF_NOTE * crests
    return bool((surplus[short | steep] > _OF_NOTE * runup).any() or at_gauges.any())
