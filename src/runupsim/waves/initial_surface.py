"""A displaced surface, released from rest."""

import numpy as np

from ..core.models.parameters import File, Number
from ..core.models.roles import Sea, Wave
from ..core.signals.signal import Release, Signal
from ..readers.columns import Columns
from ..readers.profiles.distances import DISTANCE
from ..readers.profiles.points import MOST_POINTS, in_order
from ..readers.records.gauge import LEVEL
from ..readers.settings import ReadsColumns, about
from ..readers.sheet import stated_sign


class InitialSurface(Wave, ReadsColumns):
    """Water at rest with a displaced surface, read from a file and released at time zero."""

    name = "initial_surface"
    kind = "surface"
    validity = "Surfaces much longer than the depth. The level is zero seaward of the last point."

    file = File("a table of level against distance seaward of the still shoreline", default=None)
    columns = Columns(("distance", "level"), "the columns, if the headers do not show them")
    scale = Number("1", "factor on the level", default=1)
    delay = Number("s", "none: the release is time zero", default=0, at_least=0, at_most=0)

    def setup(self) -> None:
        source = self.own_source()
        with about(self, self.origin_key):
            sheet = source.open(self.file or self.data, ["level"], LEVEL, MOST_POINTS)
            along = source.pick(sheet, "distance", *DISTANCE)
            level = source.pick(sheet, "level", LEVEL)
            spare = source.spare(sheet, along, level)
            if len(spare) == (along is None) + (level is None):
                along = spare[0] if along is None else along
                level = spare[-1] if level is None else level
            if along is None or level is None:
                raise source.which(sheet, "distance" if along is None else "level")
            x_scale, x_note = source.metres(sheet, along, "distance")
            z_scale, z_note = source.metres(sheet, level, "level")
            x, z = sheet.numbers(along) * x_scale, sheet.numbers(level)
            z_scale *= -1 if stated_sign(sheet, level) == "down" else 1
            x, z, notes = in_order(x, z, np.arange(len(sheet)), sheet, source, z_scale)
        if x[-1] <= 0:
            raise self.refuse(
                self.origin_key, "no point is at sea. Distance counts from the shore."
            )
        self.surface = (x, z)
        self.notes += [*sheet.notes, f"{x_note}; {z_note}", *notes]
        self.notes += source.unit_doubts(sheet, along, "distance")
        self.notes += source.unit_doubts(sheet, level, "level")
        self.notes.append(
            f"{len(x):,} points from {x[0]:,.6g} to {x[-1]:,.6g} m; "
            f"level from {z.min():.4g} to {z.max():.4g} m"
        )

    def generate(self, sea: Sea) -> Signal:
        x, z = self.surface
        run, rise = np.diff(x), np.diff(z)
        sloping = run > 0
        steepness = np.sum(rise[sloping] ** 2 / run[sloping])
        energy = np.sum(run * (z[1:] ** 2 + z[1:] * z[:-1] + z[:-1] ** 2)) / 3
        wavelength = 2 * np.pi * np.sqrt(energy / steepness) if steepness else 2 * np.ptp(x)
        ends = np.outer([max(z.max(), 0), min(z.min(), 0)], self.scale)
        return Release(
            start=np.zeros(len(self)),
            end=np.zeros(len(self)),
            bandwidth=np.pi / np.median(run[sloping]) * sea.celerity,
            period=wavelength / sea.celerity,
            crest=ends.max(axis=0),
            trough=ends.min(axis=0),
            surface=self.surface,
            scale=self.scale,
        )
