"""Linear long waves over a grid."""

from collections.abc import Sequence

import numpy as np

from ..core.earth.displacement import Displacement
from ..core.earth.ocean_waves import OceanWaves
from ..core.earth.seabed import Seabed
from ..core.earth.sites import Places
from ..core.errors import InputError
from ..core.models.ocean_roles import Ocean, SiteCoast
from ..core.models.parameters import File, Number
from ..numerics.arrays import Floats
from ..ocean.basin import Basin, time_step
from ..ocean.handover import CALM
from ..ocean.routes import travel_times
from ..ocean.shore import without_lakes
from ..readers.grids.seabed_settings import Box, ReadsSeabed
from ..readers.settings import about

# By default a place's largest waves have passed when the main wave has come, and none higher has
# followed for a calm. The run goes on in rounds until all have, or to a limit.
_ROUND, _MOST = 900.0, 12 * 3600.0
_UPDATES_A_SECOND = 6e8
_MOST_UPDATES = 1e14


class LinearOcean(Ocean, ReadsSeabed):
    """Linear long waves on the sphere or a projected grid, with open edges."""

    name = "ocean"
    validity = (
        "Waves much longer than the depth and much lower than it, with eight or more cells to a "
        "wavelength. There is no dispersion, friction or rotation, and the coast is a wall."
    )

    file = File("a grid of elevation that is wider than the coast's", default=None)
    bounds = Box("the part of the grid to run on; by default all of it", default=None)
    duration = Number(
        "s",
        "how long to run; by default until the largest waves have passed",
        default=None,
        above=0,
    )
    arrival_level = Number(
        "m", "change of level that marks the wave's arrival on the map", default=0.01, above=0
    )

    def setup(self) -> None:
        if self.file:
            with about(self, "file"):
                self.files += self.grid_file().open().files
            self.notes += self.grid_file().open().notes
        elif unused := sorted(self.given & {"variable", "positive", "crs", "unit"}):
            raise self.refuse(unused[0], "it is for propagator.file. Set it under [coast].")

    def seabed(self, coast: SiteCoast) -> Seabed:
        if not self.file:
            return without_lakes(coast.seabed(self.bounds, self.coarsen))
        middle = float(coast.layout.places.lon[0])
        read = self.grid_file().seabed(self.bounds, self.coarsen or 1, "propagator", middle)
        return without_lakes(read[0])

    def effort(self, seabed: Seabed, travel: float, gravity: float) -> tuple[float, str]:
        given, step = not np.isnan(self.duration[0]), time_step(seabed, gravity)
        duration = float(self.duration[0]) if given else travel + 2 * CALM
        updates = seabed.z.size * duration / step
        size = (
            f"{len(seabed.x):,} by {len(seabed.y):,} cells, in steps of {step:.3g} s for "
            f"{'about ' * (not given)}{duration / 3600:.3g} h"
        )
        if updates > _MOST_UPDATES:
            more = int(np.cbrt(updates / _MOST_UPDATES)) + 1
            raise InputError(
                f"the ocean is too large: {size} would take days. Set propagator.coarsen = "
                f"{more * (self.coarsen or 1)} or more, or shorten propagator.duration."
            )
        return updates / _UPDATES_A_SECOND, size

    def propagate(
        self,
        seabed: Seabed,
        displacements: Sequence[Displacement],
        lon: Floats,
        lat: Floats,
        gravity: float,
    ) -> OceanWaves:
        places = seabed.place(lon, lat)
        travel = travel_times(seabed, displacements, Places(lon, lat), gravity)
        self.effort(seabed, float(travel.max()), gravity)
        basin = Basin(seabed, displacements, places, gravity, float(self.arrival_level[0]))
        passed = None
        if np.isnan(self.duration[0]):
            basin.advance(travel.max() + CALM)
            while np.isinf(passed := _passed(basin, travel)).any():
                if basin.time > travel.max() + _MOST:
                    break
                basin.advance(basin.time + _ROUND)
        else:
            basin.advance(float(self.duration[0]))
        level, along_x, along_y = basin.histories()
        flow = (along_x + 1j * along_y) * np.exp(-1j * seabed.bearing(*places))[:, None]
        return OceanWaves(
            time=basin.step * np.arange(level.shape[1]),
            level=level,
            east=flow.real,
            north=flow.imag,
            passed=passed,
            highest=np.where(basin.wet, basin.highest, np.nan),
            arrival=np.where(basin.wet & np.isfinite(basin.arrival), basin.arrival, np.nan),
        )


def _passed(basin: Basin, travel: Floats) -> Floats:
    """When each place has first had its calm; infinite if it has not yet."""
    record = np.maximum.accumulate(np.abs(basin.histories()[0]), axis=1)
    steps = int(CALM / basin.step)
    time = basin.step * np.arange(steps, record.shape[1])
    calm = (record[:, steps:] == record[:, : len(time)]) & (time >= travel[:, None] + CALM)
    return np.asarray(np.where(calm, time, np.inf).min(axis=1, initial=np.inf))
