"""The parabolic beach."""

import numpy as np

from ..core.errors import require
from ..core.geometry import Geometry
from ..core.models.parameters import Number
from ..core.models.roles import GRAVITY, Coast
from ..core.profile import Profile

# Chords crowd toward the shoreline, where waves are shortest; they miss the curve by under 1e-6 d.
_X = np.concatenate([-(np.linspace(1, 0, 101)[:-1] ** 2), np.linspace(0, 1, 2001) ** 2])
_SHAPE = Profile(_X, _X * (_X - 2), endless=True)


class Parabolic(Coast):
    """A parabolic beach: level at its toe, and twice as steep as its mean slope at the shore."""

    name = "parabolic"
    citation = "Kishi, Transformation, breaking and run-up of a long wave, equation 2-11"
    validity = "Any slope. The parabola goes on inland for one beach length, then straight."
    example = {"depth": 1.0, "slope": "1:20"}
    cost = 1e-4

    depth = Number("m", "depth at the toe, below the datum", above=0)
    slope = Number("slope", "mean slope, from the toe to the datum", above=0)

    def geometry(self, gravity: float = GRAVITY) -> Geometry:
        depth = self.depth + self.water_level
        require(depth > 0, "coast.water_level leaves no water at the toe. Raise it or coast.depth.")
        length = np.sqrt(depth * self.depth) / self.slope
        return Geometry.similar(length, depth, self.manning, gravity, _SHAPE)
