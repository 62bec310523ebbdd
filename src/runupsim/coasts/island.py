"""A round island."""

from dataclasses import replace

import numpy as np

from ..core.errors import InputError, require
from ..core.geometry import Geometry
from ..core.models.parameters import Number, Points
from ..core.models.roles import GRAVITY, Coast
from ..core.profile import Profile
from ..numerics.arrays import groups

_CONE = ("depth", "shoreline_radius", "toe_radius")


class Island(Coast):
    """A round island on a flat sea bed: a cone, or any radial profile."""

    name = "island"
    kind = "island"
    propagator = "island"
    shoreline = "linear"
    citation = "Kanoglu and Synolakis, Long wave runup on coastal structures"
    validity = "Radial symmetry."
    example = {"depth": 0.32, "shoreline_radius": 2.32, "toe_radius": 3.6}
    cost = 5e-3

    depth = Number("m", "depth round a cone, below the datum", default=None, above=0)
    shoreline_radius = Number("m", "a cone's radius at the datum", default=None, above=0)
    toe_radius = Number("m", "a cone's radius on the sea bed", default=None, above=0)
    points = Points("[radius, z] pairs from the centre outward, in place of a cone", default=None)

    def setup(self) -> None:
        cone = self.given.intersection(_CONE)
        if len(cone) != (0 if "points" in self.given else len(_CONE)):
            listed = ", ".join(f"coast.{name}" for name in _CONE)
            raise InputError(f'"island" needs either all of {listed}, or coast.points alone.')
        if not cone and (self.points[0, 0] < 0 or (np.diff(self.points[:, 0]) < 0).any()):
            raise self.refuse("points", "the radii must start at 0 or more and never decrease.")

    def geometry(self, gravity: float = GRAVITY) -> Geometry:
        columns = [self.water_level]
        if "points" not in self.given:
            require(
                self.toe_radius > self.shoreline_radius,
                "coast.toe_radius must be greater than coast.shoreline_radius.",
            )
            columns += [self.depth, self.shoreline_radius, self.toe_radius]
        index = np.empty(len(self), dtype=np.int64)
        profiles: list[Profile] = []
        for rows in groups(np.column_stack(columns)):
            index[rows] = len(profiles)
            profiles.append(self._profile(rows[0]))
        return Geometry.of(profiles, index, self.manning, gravity)

    def _profile(self, case: int) -> Profile:
        if "points" in self.given:
            radius, z = self.points.T
        else:
            depth, shore, toe = self.depth[case], self.shoreline_radius[case], self.toe_radius[case]
            radius, z = np.array([0, toe]), np.array([depth * shore / (toe - shore), -depth])
        profile, shoreline = Profile.from_survey(radius, z, self.water_level[case])
        if shoreline <= 0:
            raise InputError("the island is under water. Lower coast.water_level or raise its top.")
        return replace(profile, radius=shoreline)
