"""The parameters of a model that reads a rectangle of a grid."""

from typing import Any

from ...core.earth.seabed import Bounds
from ...core.errors import InputError
from ...core.models.model import Model
from ...core.models.parameters import Choice, Integer, Parameter, Text
from ...core.units import shown, to_si
from ..settings import Unit
from .seabed import GridFile


class Box(Parameter[Bounds]):
    """A rectangle in degrees, which may cross the antimeridian."""

    form = "[west, south, east, north]"
    unit = "degree"

    def parse(self, raw: Any) -> Bounds:
        if not isinstance(raw, list | tuple) or len(raw) != 4:
            raise InputError(f"{shown(raw)} is not four numbers. Write {self.form}.")
        west, south, east, north = (to_si(side, "degree") for side in raw)
        if not (-90 <= south < north <= 90 and west != east and max(abs(west), abs(east)) <= 360):
            raise InputError(f"{shown(raw)} is no rectangle in degrees. Write {self.form}.")
        return west, south, east + 360 * (east < west), north


class ReadsGrid(Model):
    """A model that reads the grid in its `file`, which it declares itself."""

    variable = Text("the NetCDF variable or the band, if there are several", default=None)
    crs = Text('the grid\'s projection, as "EPSG:32654", if it is not in degrees', default=None)
    unit = Unit("the unit of the values, in place of the grid's", default=None)


class ReadsSeabed(ReadsGrid):
    positive = Choice(("up", "down"), "the sign of the grid, if it is not plain", default=None)
    coarsen = Integer(
        "merge blocks of this many cells a side", at_least=1, at_most=10_000, default=None
    )

    def grid_file(self) -> GridFile:
        file = vars(self)["file"]
        return GridFile(file, self.role, self.variable, self.positive, self.crs, self.unit)
