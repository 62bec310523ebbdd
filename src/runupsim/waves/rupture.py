"""A random earthquake on a given fault."""

import copy
from dataclasses import replace
from typing import Any

import numpy as np

from ..core.earth.displacement import Displacement
from ..core.earth.fault import REFERENCES, RIGIDITY, Subfaults, moment_of
from ..core.earth.seabed import Seabed
from ..core.flags import Flag
from ..core.models.parameters import Choice, File, Integer, Number, Switch
from ..core.response import Response
from ..numerics.arrays import Bools, Floats
from ..ocean.deformation import deform
from ..ocean.ruptures import LAWS, Events, Fault, slips
from ..ocean.shore import inside
from ..ocean.summation import OnSubfaults
from ..ocean.water_column import through_water
from ..readers.columns import Columns
from ..readers.faults.formats import read_fault
from ..readers.faults.table import ROLES
from ..readers.grids.seabed_settings import Box
from ..readers.settings import Length, ReadsTable, about

RUPTURE_CONFINED = Flag(
    "rupture_confined",
    "The fault has room for under half of the rupture's area, so its slip is too high.",
    "Give a larger fault, or lower the largest magnitude.",
)
_DEEP = 60e3


class Rupture(OnSubfaults, ReadsTable):
    """A random earthquake on a fault: its size, place and slip are drawn from a seed."""

    name = "rupture"
    citation = (
        "Okada (1985). Sizes from Strasser, Arango and Bommer (2010) or Allen and Hayes (2017), as "
        "quoted by Geoscience Australia's ptha."
    )
    validity = (
        "Subduction interfaces. The slip comes at once, and is the same all over a subfault, so a "
        "rupture smaller than one is spread too thin."
    )
    flags = (RUPTURE_CONFINED,)

    file = File("any file of subfaults that earthquake takes; its slip is ignored")
    bounds = Box("keeps the subfaults whose centroids are inside", default=None)
    deepest = Length("keeps the subfaults whose centroids are no deeper", default=None)
    reference = Choice(tuple(REFERENCES), "the point that a table's positions mean", default=None)
    columns = Columns(tuple(ROLES), "a table's columns, if the headers do not show them")
    magnitude = Number("1", "moment magnitude", at_least=6, at_most=10)
    event = Number(
        "1",
        "which earthquake is drawn; by default the case's number",
        default=0,
        at_least=0,
        at_most=1e15,
    )
    seed = Integer("by default the sample's", at_least=0, at_most=2**63 - 1, default=0)
    scaling = Choice(tuple(LAWS), "the law of length and width", default="strasser")
    scatter = Number("1", "factor on the law's scatter", default=1, at_least=0, at_most=2)
    variability = Number(
        "1",
        "the slip's standard deviation over its mean; 0 is uniform slip",
        default=0.75,
        at_least=0,
        at_most=2,
    )
    correlation = Number(
        "1",
        "distance over which slip is alike, as a share of the rupture's length and width",
        default=0.25,
        at_least=0.01,
        at_most=10,
    )
    rigidity = Number("Pa", "turns moment into slip", default=RIGIDITY, at_least=1e8, at_most=1e12)
    horizontal = Switch("add the lift that a sloping bed gives as it shifts", default=True)
    smoothing = Switch("smooth the lift as the water column does (Kajiura)", default=True)

    _unit: int | None = None

    def setup(self) -> None:
        with about(self, "file"):
            model = read_fault(self.file, self.reading(), self.reference)
        every = model.subfaults
        kept = inside(every.lon, every.lat, self.bounds) & (every.depth <= (self.deepest or np.inf))
        if not kept.any():
            west, south, east, north = every.bounds
            raise self.refuse(
                "deepest" if inside(every.lon, every.lat, self.bounds).any() else "bounds",
                f"it keeps no subfault. Those of {self.file.name} lie at longitude {west:.4g} to "
                f"{east:.4g} and latitude {south:.3g} to {north:.3g}, from "
                f"{every.depth.min() / 1e3:.3g} km deep.",
            )
        kept = self._interface(every, kept)
        with about(self, "file"):
            chosen = replace(model, subfaults=every.take(np.flatnonzero(kept)))
            buried, notes = chosen.underground(self.file.name)
        places = np.column_stack([buried.lon, buried.lat, buried.depth]).round(4)
        if len(np.unique(places, axis=0)) < len(places):
            raise self.refuse("file", f"{self.file.name} lists a subfault twice. Give each once.")
        self.fault = Fault.of(
            replace(buried, rupture_time=0 * buried.lon, rise_time=0 * buried.lon)
        )
        lengths, widths = np.diff(self.fault.ends(), axis=0)[0] / 1e3
        parts = ", ".join(f"{a:.0f} by {b:.0f} km" for a, b in zip(lengths, widths, strict=True))
        self.notes += [
            *model.notes,
            *notes,
            f"{self.file.name}: {model.form}; a fault of {len(buried):,} subfaults, {parts[:200]}, "
            f"down to {(2 * buried.depth - buried.top).max() / 1e3:.0f} km",
        ]
        if len(lengths) > 1:
            self.notes.append(
                f"warning: the fault is in {len(lengths):,} pieces, which share the earthquakes by "
                "their areas, whatever the magnitude. For one alone, narrow wave.bounds."
            )

    def _interface(self, every: Subfaults, kept: Bools) -> Bools:
        """NOAA lists the normal faults of the outer rise among the interface's subfaults."""
        pulled = kept & (np.sin(np.radians(every.rake)) < -0.5)
        if pulled.any() and (kept & ~pulled).any():
            kept = kept & ~pulled
            self.notes.append(
                f"warning: {pulled.sum():,} normal faults among the subfaults are left out."
            )
        elif pulled.any():
            self.notes.append("warning: these are normal faults, and are sized as thrusts.")
        if not self.deepest and (deep := np.sum(every.depth[kept] > _DEEP)):
            self.notes.append(
                f"warning: {deep:,} subfaults lie over {_DEEP / 1e3:.0f} km deep, where slip makes "
                "little wave. If the fault is not locked there, set wave.deepest, or the hazard "
                "will be too low."
            )
        return kept

    @property
    def subfaults(self) -> Subfaults:
        return self.fault.subfaults

    def slips(self) -> Any:
        return self._drawn()[0]

    def unit(self, subfault: int) -> "Rupture":
        one = copy.copy(self)
        one._unit = subfault
        return one

    def displace(self, seabed: Seabed) -> Displacement:
        if self._unit is None:
            slip = self.slips()[[0]].toarray()[0]
        else:
            slip = 1.0 * (np.arange(len(self.subfaults)) == self._unit)
        moved = deform(replace(self.subfaults, slip=slip), seabed, self.horizontal)
        note = (
            f"event {self.event[0]:.0f} of seed {self.seed}, Mw {self.magnitude[0]:.2f}: "
            f"{np.count_nonzero(slip):,} subfaults slip, by up to {slip.max():.3g} m"
        )
        moved = replace(moved, notes=(note,))
        return through_water(moved, seabed) if self.smoothing else moved

    def report(self) -> Response:
        response = Response(len(self))
        response.flag(RUPTURE_CONFINED, self._drawn()[1] < 0.5)
        return response

    def _drawn(self) -> tuple[Any, Floats]:
        potency = moment_of(self.magnitude) / self.rigidity
        shapes = self.scatter, self.variability, self.correlation
        numbers = self.event.astype(np.int64)
        events = Events(numbers, self.magnitude, potency, *shapes, self.seed, self.scaling)
        return slips(self.fault, events)
