"""A cross-shore profile, from points."""

import numpy as np

from ..core.parameters import Points
from .surveyed import Surveyed


class SurveyedProfile(Surveyed):
    """A piecewise-linear profile, from points or a file, with bars, steps and dry land."""

    name = "profile"
    validity = "A coast that is uniform alongshore. The sea is flat beyond the last point."
    example = {"points": [[-4.0, 0.2], [4.0, -0.2], [12.0, -1.0]]}

    points = Points("points from land to sea; a first point under water is a wall")

    def setup(self) -> None:
        x, z = self.points.T
        back = np.flatnonzero(np.diff(x) < 0)
        if len(back):
            raise self.refuse("points", f"x falls at point {back[0] + 2}. List them seaward.")
        self.adopt(x, z)
