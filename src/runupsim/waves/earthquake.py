"""The sea's displacement by an earthquake."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..core.earth.displacement import Displacement
from ..core.earth.fault import (
    REFERENCE_WORDS,
    REFERENCES,
    RIGIDITY,
    Subfaults,
    magnitude_of,
    moment_of,
)
from ..core.earth.seabed import Seabed
from ..core.errors import InputError
from ..core.flags import Flag
from ..core.models.ocean_roles import Source
from ..core.models.parameters import Choice, File, Number, Point, Switch
from ..core.response import Response
from ..core.units import shown, to_si
from ..numerics.arrays import Floats
from ..ocean.deformation import deform
from ..ocean.ruptures import LAWS
from ..ocean.water_column import through_water
from ..readers.columns import Columns
from ..readers.faults.formats import read_slip_model
from ..readers.faults.table import ROLES, read_weights
from ..readers.settings import ReadsTable, about

FAULT_LOWERED = Flag(
    "fault_lowered",
    "At the depth given the fault would stand out of the ground, so it was moved down its dip.",
    "Give a greater wave.depth, or a smaller wave.width.",
)
_RECTANGLE = ("depth", "strike", "dip", "rake", "length", "width", "slip", "rise_time")


class _Weights(File):
    """Slips by name: a table in the scenario, or a file."""

    form = "{ name = slip, ... } or a path"

    def parse(self, raw: Any) -> Any:
        if not isinstance(raw, Mapping):
            return super().parse(raw)
        if not raw:
            raise InputError(f"it is empty. Write {self.form}.")
        return {str(name): to_si(slip, "m") for name, slip in raw.items()}


class Earthquake(Source, ReadsTable):
    """An earthquake: one rectangle that slips, or a slip model from a file."""

    name = "earthquake"
    citation = (
        "Okada (1985), Surface deformation due to shear and tensile faults in a half-space. "
        "Sizes from Strasser, Arango and Bommer (2010), as quoted by Geoscience Australia's ptha."
    )
    validity = (
        "A uniform elastic half-space, with depths below the sea floor. Sizes from a magnitude are "
        "those of subduction interfaces, and uniform slip gives lower peaks than real slip."
    )
    flags = (FAULT_LOWERED,)
    one_of = (("file", "location"),)
    example = {"location": [143, 38], "depth": "20 km", "strike": 195, "dip": 12, "magnitude": 8.5}

    file = File("a slip model: .fsp, .param, FFM.geojson, UCSB, NOAA's or any table", default=None)
    reference = Choice(
        tuple(REFERENCES),
        "the point that a position means; by default the format's, or a rectangle's centroid",
        default=None,
    )
    columns = Columns((*ROLES, "name"), "a table's columns, if the headers do not show them")
    weights = _Weights("the unit sources to take, each with its slip", default=None)
    location = Point(("lon", "lat"), "degree", "the place of one rectangle", default=None)
    depth = Number("m", "its depth below the sea floor", default=None, at_least=0, at_most=8e5)
    strike = Number(
        "degree",
        "from north; the fault dips to the right",
        default=None,
        at_least=-360,
        at_most=360,
    )
    dip = Number("degree", "from the horizontal", default=None, above=0, at_most=90)
    rake = Number("degree", "90 is a thrust", default=90, at_least=-360, at_most=360)
    magnitude = Number(
        "1", "moment magnitude; a file's slip is scaled to it", default=None, at_least=4, at_most=10
    )
    length = Number("m", "by default, from the magnitude", default=None, above=0, at_most=3e6)
    width = Number("m", "by default, from the magnitude", default=None, above=0, at_most=1e6)
    slip = Number("m", "in place of the magnitude", default=None, above=0, at_most=200)
    rise_time = Number("s", "the time that the rectangle takes to slip", default=0, at_least=0)
    rigidity = Number(
        "Pa",
        "turns slip into moment; by default as the file has it, or 40 GPa",
        default=None,
        at_least=1e8,
        at_most=1e12,
    )
    horizontal = Switch("add the lift that a sloping bed gives as it shifts", default=True)
    smoothing = Switch("smooth the lift as the water column does (Kajiura)", default=True)

    def setup(self) -> None:
        if self.file:
            self._read()
            return
        if unused := sorted(self.given & {"columns", "weights"}):
            raise self.refuse(unused[0], "it is for wave.file. Remove it.")
        if not (abs(self.location[0]) <= 360 and abs(self.location[1]) <= 90):
            raise self.refuse("location", f"{shown(list(self.location))} is no [lon, lat].")
        size = {"length", "width", "slip"} if "slip" in self.given else {"magnitude"}
        if missing := sorted({"depth", "strike", "dip", *size} - self.given):
            raise InputError(
                *(
                    f'wave.{name} is missing. One rectangle of "earthquake" needs it.'
                    for name in missing
                )
            )
        if {"slip", "magnitude"} <= self.given:
            raise InputError('"earthquake" needs wave.magnitude or wave.slip, not both.')
        if "depth" in self.given and 0 < self.depth[0] < 200:
            self.notes.append(
                f'warning: wave.depth is {self.depth[0]:g} m. For km, write "{self.depth[0]:g} km".'
            )

    def displace(self, seabed: Seabed) -> Displacement:
        fault, reference = self._fault()
        if (slip := np.abs(fault.slip).max()) > 200:
            raise self.refuse(
                "magnitude",
                f"it needs {slip:,.0f} m of slip, which no earthquake has. Check the fault's size: "
                'a bare number is in metres, so write "100 km".',
            )
        moved = deform(fault.take(np.flatnonzero(fault.slip)), seabed, self.horizontal)
        west, south, east, north = fault.bounds
        lasts = float((fault.rupture_time + fault.rise_time).max())
        top, foot = max(fault.top.min(), 0) / 1e3, (2 * fault.depth - fault.top).max() / 1e3
        parts = f"{len(fault):,} subfaults"
        if len(fault) == 1:
            parts = f"a rectangle of {fault.length[0] / 1e3:.4g} by {fault.width[0] / 1e3:.4g} km"
        rigidity = float(self._rigidity()[0])
        note = (
            f"magnitude Mw {magnitude_of(rigidity * fault.potency):.2f} at a rigidity of "
            f"{rigidity / 1e9:.3g} GPa: {parts}, slipping up to {slip:.3g} m "
            f"{f'over {lasts:.0f} s' if lasts else 'at once'}; extent: longitude {west:.2f} to "
            f"{east:.2f}, latitude {south:.2f} to {north:.2f}, depth "
            f"{top:.1f} to {foot:.1f} km; reference point: {reference}"
        )
        moved = replace(moved, notes=(note,))
        return through_water(moved, seabed) if self.smoothing else moved

    def report(self) -> Response:
        response = Response(len(self))
        response.flag(FAULT_LOWERED, not self.file and self._rectangles().top < -1)
        return response

    def _read(self) -> None:
        if unused := sorted(self.given.intersection(_RECTANGLE)):
            raise self.refuse(unused[0], "it is for one rectangle, and wave.file has its own.")
        weights: Any = self.weights
        if isinstance(weights, Mapping):
            self.files = [self.file]
        elif weights:
            with about(self, "weights"):
                weights = read_weights(weights)
        with about(self, "file"):
            model = read_slip_model(
                self.file,
                self.reading(),
                self.reference,
                weights,
            )
        fault = model.subfaults
        if not fault.potency:
            raise self.refuse(
                "file", f"nothing slips in {self.file.name}. Check wave.columns.slip."
            )
        with about(self, "file"):
            buried, notes = model.underground(self.file.name)
        self.slip_model = replace(model, subfaults=buried)
        self.notes += notes
        self.notes += [f"{self.file.name}: {model.form}", *model.notes]

    def _rigidity(self) -> Floats:
        usual = RIGIDITY
        if self.file and self.slip_model.moment:
            usual = self.slip_model.moment / self.slip_model.subfaults.potency
        return np.where(np.isnan(self.rigidity), usual, self.rigidity)

    def _fault(self) -> tuple[Subfaults, str]:
        """The first case's subfaults, and the point that their positions were taken to mean."""
        if self.file:
            fault, reference = self.slip_model.subfaults, self.slip_model.reference
            if "magnitude" in self.given:
                gain = moment_of(self.magnitude[0]) / (self._rigidity()[0] * fault.potency)
                fault = replace(fault, slip=gain * fault.slip)
        else:
            fault, reference = self._rectangles().take(np.arange(1)), self.reference or "centroid"
            share = np.maximum(-fault.top, 0) / (2 * (fault.depth - fault.top))
            fault = fault.shifted(0.0, share, share)
        words = REFERENCE_WORDS.get(reference)
        return fault, f'"{reference}", {words}' if words else "the corners, as given"

    def _rectangles(self) -> Subfaults:
        """Each case's rectangle, as it is given."""
        length, width = (
            np.where(np.isnan(given), 1e3 * 10 ** (a + b * self.magnitude), given)
            for given, (a, b, _) in zip(
                (self.length, self.width), LAWS["strasser"][:2], strict=True
            )
        )
        slip = moment_of(self.magnitude) / (self._rigidity() * length * width)
        return Subfaults.placed(
            self.reference or "centroid",
            lon=self.location[0],
            lat=self.location[1],
            length=length,
            width=width,
            slip=self.slip if "slip" in self.given else slip,
            **{
                name: getattr(self, name)
                for name in ("depth", "strike", "dip", "rake", "rise_time")
            },
        )
