"""One case's coast as the solver sees it, in offshore depths and for unit gravity."""

import math
from typing import NamedTuple

import numpy as np

from ..core.errors import CaseError, Status
from ..core.ground import first_crest, noise, smoothed
from ..core.profile import Profile
from ..numerics.arrays import Floats
from .mesh import Mesh, lay_bed
from .spacing import Spacing, corners, faces, square_off, widths

_MOST_CELLS = 2e6


class Bed(NamedTuple):
    """A profile's points, and what the solver asks of them."""

    x: Floats
    z: Floats
    shore: int
    """The point at the still shoreline, or at the foot of the step or wall there."""
    travel: float
    """A long wave's time from the offshore end to the shoreline."""
    wall: float
    """The depth at the shoreline."""
    beyond: float
    """The land's slope beyond the first point: infinite for a wall, NaN where the profile ends."""
    roughness: float = 0.0
    crest: int | None = None
    """The point over which overtopping is measured."""

    @classmethod
    def of(cls, profile: Profile, crest: float = math.nan) -> "Bed":
        """From a profile in metres. The crest is the land's first, or the ground at this x."""
        x, z, shore = profile.x, profile.z, len(profile.x) - len(profile.wet[0])
        metre, length, rough = -z[-1], x[-1], noise(x, z)
        walled = x[0] == 0 and z[0] < 0
        beyond = math.inf if walled else profile.land_slope if profile.endless else math.nan
        even = smoothed(x, z)
        z = np.where((x == 0) | ((x > 0) & (even >= 0)), z, even)
        top = first_crest(z, 0.0, rough)
        if not math.isnan(crest):
            if not x[0] <= crest <= 0:
                raise CaseError("shoreline.crest is not on the land that the profile gives.")
            at = np.flatnonzero(np.abs(x - crest) < 1e-9 * length)
            top = int(at[z[at].argmax()] if len(at) else x.searchsorted(crest))
            if not len(at):
                x, z = np.insert(x, top, crest), np.insert(z, top, np.interp(crest, x, z))
                shore += 1
        travel, wall = profile.travel_time / math.sqrt(metre), profile.wall_depth / metre
        return cls(x / metre, z / metre, shore, travel, wall, beyond, rough / metre, top)

    @property
    def plane(self) -> bool:
        """Whether the bed under water is one slope up to the shoreline."""
        return len(self.x) - self.shore == 2 and not self.wall

    def level_at(self, x: Floats) -> Floats:
        """The bed's level, on the seaward side of a step."""
        inland = np.maximum(self.x[0] - x, 0) * (self.beyond if math.isfinite(self.beyond) else 0)
        return np.asarray(np.interp(x, self.x, self.z) + inland)

    def seaward(self, depth: float) -> float:
        """How far out the water is first `depth` deep; zero at a wall that stands in more."""
        deepest = np.maximum.accumulate(-self.z[self.shore :])
        return float(np.interp(min(depth, 1.0 - 1e-9), deepest, self.x[self.shore :]))

    def inland(self, level: float) -> float:
        """How far inland the ground first rises to `level`, or ends."""
        x, z = self.x[self.shore :: -1], self.z[self.shore :: -1]
        if level < z.max():
            i = int(np.argmax(z > level))
            return -float(np.interp(level, z[max(i - 1, 0) : i + 1], x[max(i - 1, 0) : i + 1]))
        further = 0.0 if math.isnan(self.beyond) else (level - self.z[0]) / self.beyond
        return float(further - self.x[0])

    def front(self, drop: float) -> float:
        """The x on the crest's front that is `drop` lower, within 10 drops of it and on land."""
        x, z = self.x[self.crest :], self.z[self.crest :]
        fallen = np.maximum.accumulate(z[0] - z)
        i = max(int(fallen.searchsorted(drop)), 1)
        below = np.interp(drop, fallen[i - 1 : i + 1], x[i - 1 : i + 1])
        return float(min(below, x[0] + 10 * drop, 0.0))

    def mesh(
        self, spacing: Spacing, resolution: float, flat: float, land: float, gauges: Floats
    ) -> tuple[Mesh, bool]:
        """The cells, on a length `land` of land at most, and whether there is land beyond them.

        A length `flat` of flat bed is added at sea.
        """
        x, z, shore, cell = self.x, self.z, self.shore, spacing.sea / resolution
        # The open boundary must not sit on a step or a scarp.
        if flat < 3 * cell and abs(np.interp(x[-1] - cell, x, z, left=0) + 1) > 0.2:
            flat = 3 * cell
        if flat:
            x, z = np.append(x, x[-1] + flat), np.append(z, z[-1])
        cut, kept = math.isfinite(self.beyond) or -land > x[0], 1
        if cut:
            kept = int(x.searchsorted(-land, side="right"))
            x, z = np.append(-land, x[kept:]), np.append(self.level_at(np.array([-land])), z[kept:])
        marks = corners(x, z, shore + 1 - kept, spacing, self.roughness)
        crest = 0 if self.crest is None else max(self.crest + 1 - kept, 0)
        marks = np.union1d(marks, [crest])
        x = square_off(x, z, marks, spacing, gauges)
        at, width = widths(x[marks], z[marks], spacing, gauges, x[crest] if crest else np.nan)
        if (cells := resolution * np.sum(np.diff(at) / width[:, 1:])) > _MOST_CELLS:
            raise CaseError(
                f"the solver would need about {cells:.2g} cells, and takes {_MOST_CELLS:.0g} at "
                "most, whatever shoreline.step_budget is. Shorten the coast "
                "(coast.offshore_depth), or lower shoreline.resolution.",
                status=Status.OVER_BUDGET,
            )
        mesh = lay_bed(faces(at, width, resolution), x, z, self.roughness)
        if math.isinf(self.beyond) and not cut:
            mesh.sill[0] = np.inf
        # The beach ends where the bed first stops falling.
        ends = marks[:-1][(x[marks[:-1]] > 0) & (np.diff(z[marks]) >= 0)]
        mesh = mesh._replace(toe=int(mesh.faces.searchsorted(x[ends[0] if len(ends) else -1])))
        face = int(mesh.faces.searchsorted(x[crest]))
        if self.crest is None or self.crest + 1 < kept:
            return mesh, bool(cut)
        mesh.sill[face] = max(mesh.sill[face], z[crest])
        return mesh._replace(crest=face), bool(cut)
