"""A displacement of the sea that is given on a grid."""

import numpy as np

from ..core.earth.displacement import Displacement
from ..core.earth.seabed import Seabed
from ..core.errors import InputError
from ..core.models.ocean_roles import Source
from ..core.models.parameters import File, Number, Switch
from ..core.units import factor
from ..readers.faults.dtopo import is_dtopo, read_dtopo
from ..readers.grids.seabed import GridFile
from ..readers.grids.seabed_settings import ReadsGrid
from ..readers.settings import about

# No source lifts the sea by more metres than this. One that ends at this share of its peak is cut.
_HIGHEST, _CUT = 200.0, 0.1


class SeaSurface(Source, ReadsGrid):
    """The sea's first displacement, from a grid or from a GeoClaw displacement file."""

    name = "sea_surface"
    validity = "Water that starts at rest. The lift is zero beyond the grid and in its gaps."

    file = File("a grid of the lift, or a GeoClaw dtopo file of type 1, 2 or 3")
    scale = Number("1", "factor on the lift", default=1)
    moves_ground = Switch(
        "whether the coast rises and sinks with the sea; by default, for a GeoClaw file",
        default=None,
    )

    def setup(self) -> None:
        with about(self, "file"):
            if dtopo := is_dtopo(self.file):
                x, y, self.times, lifts = read_dtopo(self.file)
                if self.crs is None and (np.abs(y).max() > 90 or np.abs(x).max() > 720):
                    raise InputError(f"{self.file.name} is not in degrees. Set wave.crs.")
                lifts = lifts * (factor(self.unit or "m", "m") or 1.0)
                self.grid = Seabed(x, y, lifts[-1], self.crs)
            else:
                source = GridFile(self.file, "wave", self.variable, "up", self.crs, self.unit)
                self.grid, self.times = source.values(None, 1, "wave"), np.zeros(1)
                self.files += source.open().files
                self.notes += source.open().notes
                lifts = self.grid.z[None]
        self.lifts = np.nan_to_num(lifts).astype(np.float32)
        self.grounded = dtopo if self.moves_ground is None else self.moves_ground
        size = np.abs(self.lifts).max(axis=0)
        if size.max() > _HIGHEST and "scale" not in self.given:
            raise self.refuse(
                "file",
                f"{self.file.name} moves the sea by {size.max():,.0f} m. Give the change of level, "
                "not the bed. If it is not in metres, set wave.unit.",
            )
        if self.times[0] < 0:
            raise self.refuse("file", f"the times of {self.file.name} must start at 0 or later.")
        self.notes.append(
            f"{self.file.name}: a lift over {self.grid.extent}, at {len(self.times)} "
            f"time{'s' * (len(self.times) > 1)}; "
            f"the ground {'moves too' if self.grounded else 'stays'}"
        )
        if (edge := max(size[[0, -1]].max(), size[:, [0, -1]].max())) > _CUT * size.max():
            self.notes.append(
                f"warning: {self.file.name} still has a lift of {edge:.3g} m at its edge, beyond "
                "which there is none."
            )

    def displace(self, seabed: Seabed) -> Displacement:
        column, row = self.grid.place(*seabed.centres())
        covered = self.grid.holds(column, row, -0.501)
        if not covered.any():
            raise self.refuse(
                "file",
                f"{self.file.name}, which covers {self.grid.extent}, is outside the grid, which "
                f"covers {seabed.extent}. Give the ocean a wider one with propagator.file.",
            )
        rows, columns = (np.flatnonzero(covered.any(axis=axis)) for axis in (1, 0))
        window = slice(rows[0], rows[-1] + 1), slice(columns[0], columns[-1] + 1)
        lifts = self.lifts
        # A grid that is finer than the ocean's is averaged over its cells, not picked from.
        if (block := round(seabed.cell / self.grid.cell) // 2 * 2 + 1) > 1:
            from scipy.ndimage import uniform_filter

            lifts = uniform_filter(lifts, (1, block, block), mode="nearest")
        surface = np.array([self.grid.sample(lift, column[window], row[window]) for lift in lifts])
        surface *= self.scale[0] * covered[window]
        return Displacement(surface, self.times, surface[-1] if self.grounded else None, window)
