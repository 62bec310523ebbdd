"""One ocean run: sources lift the sea, the waves cross it, and each site is handed its own."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..core.chain import ENVIRONMENT
from ..core.earth.displacement import Displacement
from ..core.earth.ocean_waves import OceanWaves
from ..core.earth.seabed import Seabed
from ..core.earth.sites import NOWHERE, Places, Sites
from ..core.errors import CaseError, InputError, RunError, Status
from ..core.models.ocean_roles import Ocean, Source
from ..core.units import shown
from ..numerics.arrays import Array, Bools, Floats
from .basin import least_depth
from .handover import Handover, History, hand_over
from .routes import travel_times
from .shore import afloat
from .summation import Handed, OnSubfaults

# Shares of a source's greatest lift: in the sea, for a refusal and a warning; at the grid's edge.
_ALL_LAND, _MOSTLY_LAND, _CUT_OFF = 0.02, 0.2, 0.2
# A transect's end is moved if the ocean's grid has under this share of its depth there.
_SHALLOWER = 0.3
# A buoy on a dry cell is moved to the sea, if that is within this many cells.
_BUOY_CELLS = 3


@dataclass(frozen=True, kw_only=True, eq=False)
class Crossing:
    """Each model holds one case. All the data is here, so that it can travel to a worker."""

    sources: tuple[Source, ...]
    ocean: Ocean
    seabed: Seabed
    sites: Sites
    gravity: float
    buoys: Places = NOWHERE
    maps: bool = False
    part: bool = False
    """Whether the source is one subfault of many, which need not make a wave."""

    def run(self) -> dict[str, Array]:
        """Plain arrays, which `handover_in` reads. A failure is kept for the cases to report."""
        try:
            with np.errstate(all="ignore"):
                return self._run()
        except (*ENVIRONMENT, MemoryError) as error:
            cause = f"{type(error).__name__}: {error}"
            raise RunError(f"this machine or installation failed the ocean ({cause}).") from error
        except RunError:
            raise
        except (InputError, CaseError) as error:
            status, reason = getattr(error, "status", Status.INVALID_CASE), str(error)
        except Exception as error:
            status, reason = Status.MODEL_ERROR, f"{type(error).__name__}: {error}"
        return {"status": np.array(int(status)), "reason": np.array(reason)}

    def displacements(self) -> list[Displacement]:
        """What each source does, with notes on it. Raises `InputError` if it leaves the sea be."""
        found = []
        for source in self.sources:
            if source.delay[0] < 0:
                raise source.refuse("delay", "the ocean starts at time zero. Give 0 or more.")
            moved = source.displace(self.seabed)
            notes = (*moved.notes, *(() if self.part else self._review(moved)))
            found.append(replace(moved, times=moved.times + source.delay[0], notes=notes))
        return found

    def stations(self) -> tuple[Places, Bools, list[str]]:
        """Where the ocean is read: the sites, then the buoys. Also which sites had to be moved."""
        seabed, ends, notes = self.seabed, self.sites.offshore_ends, []
        if (outside := np.sum(~seabed.holds(*seabed.place(*ends[:2])))) > 0:
            raise InputError(
                f"the transects of {outside:,} sites end outside the ocean's grid, which covers "
                f"{seabed.extent}. Widen it, or narrow coast.bounds."
            )
        depths = np.array([-transect.z[-1] for transect in self.sites.transects])
        lon, lat, moved = afloat(seabed, ends.lon, ends.lat, _SHALLOWER * depths)
        buoys = afloat(seabed, self.buoys.lon, self.buoys.lat, np.zeros(len(self.buoys.lon)))
        on_grid = seabed.holds(*seabed.place(*self.buoys[:2]))
        for name, within, distance in zip(self.buoys.names, on_grid, buoys[2], strict=True):
            if not within or distance > _BUOY_CELLS * seabed.cell:
                raise InputError(
                    f"output.buoys: {shown(name)} is {'on land in' if within else 'outside'} the "
                    f"ocean's grid, which covers {seabed.extent}. Check its lon and lat."
                )
            if distance:
                notes.append(f"warning: buoy {shown(name)} was moved {distance:,.0f} m, off land.")
        return Places(np.append(lon, buoys[0]), np.append(lat, buoys[1])), moved > 0, notes

    def timed_ocean(self) -> Ocean:
        """Every earthquake on one fault gets the same duration, so that its run is the sum of its
        subfaults'."""
        first, *others = self.sources
        duration = getattr(self.ocean, "duration", [0.0])
        if others or not isinstance(first, OnSubfaults) or not np.isnan(duration[0]):
            return self.ocean
        seconds = first.duration(self.seabed, self.sites.offshore_ends, self.gravity)
        return self.ocean.vary(1, {"duration": np.array([seconds])})

    def _review(self, moved: Displacement) -> list[str]:
        wet = self.seabed.z[moved.window] < 0
        if moved.surface.shape[1:] != wet.shape or not np.isfinite(moved.surface).all():
            raise TypeError("a source must give a finite lift for each cell of its window")
        greatest = moved.greatest
        most, at_sea = greatest.max(initial=0), greatest.max(initial=0, where=wet)
        if not most > 0:
            raise InputError(
                f"the source moves nothing on the grid, which covers {self.seabed.extent}. Check "
                "its size, and that its places are [lon, lat]."
            )
        on_land = f"it moves the land by up to {most:.3g} m, and the sea by {at_sea:.2g} m"
        if at_sea < _ALL_LAND * most:
            raise InputError(
                f"the source only lifts land, and makes no tsunami: {on_land}. Check that its "
                "places are [lon, lat], and the sign of the grid."
            )
        last = moved.surface[-1][wet]
        notes = [
            f"peak uplift of the sea {last.max():.3g} m; greatest subsidence {-last.min():.3g} m"
        ]
        if at_sea < _MOSTLY_LAND * most:
            notes.append(f"warning: the source lies mostly under land: {on_land}.")
        whole = np.zeros_like(self.seabed.z)
        whole[moved.window] = greatest * wet
        if (edge := max(whole[[0, -1]].max(), whole[:, [0, -1]].max())) > _CUT_OFF * at_sea:
            notes.append(
                f"warning: the source still moves the sea by {edge:.3g} m at the grid's edge, and "
                "what lies outside is lost. Give the ocean a wider grid, with propagator.file."
            )
        return notes

    def _run(self) -> dict[str, Array]:
        seabed, count = self.seabed, len(self.sites)
        sources = self.displacements()
        places, moved, _ = self.stations()
        ocean = self.timed_ocean()
        waves = ocean.propagate(seabed, sources, places.lon, places.lat, self.gravity)
        _require_sound(waves, len(places.lon))
        at = seabed.place(places.lon, places.lat)
        depths = np.maximum(-seabed.sample(seabed.z, *at), least_depth(seabed))
        cells = np.maximum(*seabed.sizes(*at))
        travel = travel_times(seabed, sources, places, self.gravity)
        arrays: dict[str, Array] = {"status": np.array(0)}
        for i, transect in enumerate(self.sites.transects):
            kept = waves.time <= (np.inf if waves.passed is None else waves.passed[i])
            flows = waves.level[i, kept], waves.east[i, kept], waves.north[i, kept]
            history = History(waves.time[kept], *flows, depths[i], cells[i], travel[i])
            wave = hand_over(history, transect, seabed, sources, self.gravity)
            cell_time = np.inf if moved[i] else wave.cell_time
            wave = wave._replace(cell_time=cell_time, open_ended=ocean is not self.ocean)
            arrays[f"site_{i}"] = np.append(wave[:-1], wave.level)
        arrays |= {"time": waves.time, "buoy_level": waves.level[count:]}
        for name in ("highest", "arrival") if self.maps else ():
            if getattr(waves, name) is not None:
                arrays[name] = getattr(waves, name)
        return arrays


def handover_in(arrays: Mapping[str, Array], site: int) -> Handed:
    """A site's share of what `Crossing.run` gave, or why the run failed."""
    if arrays["status"]:
        return Status(int(arrays["status"])), str(arrays["reason"])
    row: Floats = arrays[f"site_{site}"]
    return Handover._make((*row[:5].tolist(), *map(bool, row[5:7]), row[7:]))


def _require_sound(waves: OceanWaves, places: int) -> None:
    steps = np.diff(waves.time)
    if len(steps) < 1 or waves.time[0] != 0 or not np.ptp(steps) < 1e-6 * steps[0]:
        raise TypeError("an ocean's times must be two or more, evenly spaced from zero")
    for values in (waves.level, waves.east, waves.north):
        if values.shape != (places, len(waves.time)) or not np.isfinite(values).all():
            raise TypeError("an ocean must give finite values, with a row for each place")
