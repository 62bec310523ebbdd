"""The plane beach."""

from ..core.errors import require
from ..core.geometry import Geometry
from ..core.models.parameters import Number
from ..core.models.roles import GRAVITY, Coast


class Plane(Coast):
    """A plane beach that rises from a flat sea bed and goes on inland."""

    name = "plane"
    kind = "plane"
    propagator = "keller"
    validity = "Any slope."
    example = {"depth": 1.0, "slope": "1:19.85"}

    depth = Number("m", "depth at the toe, below the datum", above=0)
    slope = Number("slope", "slope of the beach", above=0)

    def geometry(self, gravity: float = GRAVITY) -> Geometry:
        depth = self.depth + self.water_level
        require(depth > 0, "coast.water_level leaves no water at the toe. Raise it or coast.depth.")
        return Geometry.similar(depth / self.slope, depth, self.manning, gravity)
