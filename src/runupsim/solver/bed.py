"""One case's coast as the solver sees it, in offshore depths and for unit gravity."""

import math
from typing import NamedTuple

import numpy as np

from ..core.profile import Profile
from ..numerics.arrays import Floats
from .mesh import Mesh, Spacing, land_faces, lay_bed, sea_faces, square_scarps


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

    @classmethod
    def of(cls, shape: Profile, length: float) -> "Bed":
        """From a shape of unit length and depth, which keeps what its cases have in common."""
        walled = shape.x[0] == 0 and shape.z[0] < 0
        beyond = math.inf if walled else shape.land_slope / length if shape.endless else math.nan
        shore = len(shape.x) - len(shape.wet[0])
        travel = shape.travel_time * length
        return cls(shape.x * length, shape.z, shore, travel, shape.wall_depth, beyond)

    @property
    def plane(self) -> bool:
        """Whether the bed under water is one slope up to the shoreline."""
        return len(self.x) - self.shore == 2 and not self.wall

    def seaward(self, depth: float) -> float:
        """How far out the water is first `depth` deep; zero at a wall that stands in more."""
        deepest = np.maximum.accumulate(-self.z[self.shore :])
        return float(np.interp(min(depth, 1.0 - 1e-9), deepest, self.x[self.shore :]))

    def inland(self, level: float) -> float:
        """How far inland the ground first rises to `level`, or ends."""
        highest = np.maximum.accumulate(self.z[self.shore :: -1])
        if level < highest[-1]:
            return -float(np.interp(level, highest, self.x[self.shore :: -1]))
        further = 0.0 if math.isnan(self.beyond) else (level - self.z[0]) / self.beyond
        return float(further - self.x[0])

    def cells(self, spacing: Spacing, flat: float) -> float:
        """About how many cells lie under water, with a length `flat` of flat bed added."""
        x, speed = self.x[self.shore :], np.sqrt(spacing.head - self.z[self.shore :])
        travel = 2 * ((x[1:] - x[:-1]) / (speed[1:] + speed[:-1])).sum() + flat / speed[-1]
        return float(travel / spacing.sea + math.log(spacing.sea / spacing.shore) / spacing.growth)

    def mesh(self, spacing: Spacing, flat: float, land_cells: int) -> tuple[Mesh, bool]:
        """The cells, with at most `land_cells` on land, and whether there is land beyond them."""
        x, z, shore = self.x, self.z, self.shore
        # The open boundary must not sit on a step or a scarp.
        if flat < 3 * spacing.sea and abs(np.interp(x[-1] - spacing.sea, x, z, left=0) + 1) > 0.2:
            flat = 3 * spacing.sea
        if flat:
            x, z = np.concatenate((x, (x[-1] + flat,))), np.concatenate((z, z[-1:]))
        if not self.plane:
            x = square_scarps(x, z, spacing)
        faces = sea_faces(x[shore:], z[shore:], spacing)
        width = spacing.shore * math.sqrt(spacing.head) if self.wall else float(faces[1])
        limit = -land_cells * width
        cut = math.isfinite(self.beyond) or limit > x[0]
        if cut:
            kept = int(x.searchsorted(limit, side="right"))
            top = np.interp(limit, x, z) if kept else z[0] + (x[0] - limit) * self.beyond
            x, z = np.concatenate(((limit,), x[kept:])), np.concatenate(((top,), z[kept:]))
            shore += 1 - kept
        # A strip of land much narrower than a cell is only a crest at the shoreline.
        strip = x[0] > -0.5 * width
        if not strip:
            land = land_faces(x[: shore + 1], z[: shore + 1], width, spacing.head)
            faces = np.concatenate((land[:-1], faces))
        mesh = lay_bed(faces, x, z)
        if math.isinf(self.beyond) and not cut:
            mesh.sill[0] = np.inf
        elif strip:
            mesh.sill[0] = z[: shore + 1].max()
        return mesh, bool(cut)
