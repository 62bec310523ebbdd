"""Sites along the shore of an elevation grid."""

import numpy as np

from ..core.earth.seabed import Bounds, Seabed, near_longitude
from ..core.earth.sites import Places, Sites
from ..core.errors import CaseError, InputError
from ..core.flags import Flag
from ..core.geometry import Geometry
from ..core.models.ocean_roles import SiteCoast
from ..core.models.parameters import File, Number
from ..core.models.roles import GRAVITY
from ..core.profile import Profile
from ..core.response import Response
from ..core.units import shown
from ..numerics.arrays import Floats, groups
from ..ocean import shore
from ..ocean.transects import Cutter
from ..readers.columns import Columns
from ..readers.grids.seabed_settings import Box, ReadsSeabed
from ..readers.places import read_sites
from ..readers.settings import Length, ReadsTable, about

SHELTERED = Flag(
    "sheltered",
    "The way to deep water bends round land or passes a narrow mouth, which a transect leaves out.",
    "Take the value as rough, and likely too high; such a site needs a 2D model.",
)
SITE_UNRESOLVED = Flag(
    "site_unresolved",
    "The site's inlet, shelf or land is only a cell or two of the grid across.",
    "Use a finer grid for the coast, and give the wide one as propagator.file.",
)
AT_GRID_EDGE = Flag(
    "at_grid_edge",
    "The site is near the grid's edge, and misses what the coast and sea beyond would send it.",
    "Use a wider grid, or leave the site out with coast.bounds.",
)
_SPACING = 5000.0
_MOST_SITES = 20_000
# Degrees read round the sites, for their transects to find deep water in.
_MARGIN = 1.5
# A named site is moved to the shore: with a warning beyond the first of these distances in metres,
# or two cells, and not at all beyond the second.
_NEAR, _FAR = 3000.0, 30_000.0


class Coastline(SiteCoast, ReadsSeabed, ReadsTable):
    """Sites along the shore of a grid, each with a transect through the water to the open sea."""

    name = "coastline"
    validity = (
        "Open coasts that are nearly uniform over a wavelength. The land is as the grid has it: a "
        "global grid shows no dike, dune or harbour."
    )
    accuracy = (
        "Expect an error of a factor of 2 at a site, and more at one in three: that is the scatter "
        "against four field surveys on 1-minute grids. A whole coast can be off too: on three of "
        "the four, surveyed runups were 1.4 to 2.7 times those computed. Do not size a structure "
        "by this alone."
    )
    flags = (*SiteCoast.flags, SHELTERED, SITE_UNRESOLVED, AT_GRID_EDGE)
    scatter = 0.6
    cost = 0.05

    file = File("a grid of elevation, land and sea, such as GEBCO's")
    bounds = Box("where the sites lie; by default, all over the grid", default=None)
    spacing = Length("distance between sites along the shore; by default 5 km", default=None)
    sites = File("a table of sites, with name, lon and lat, in place of spacing", default=None)
    columns = Columns(("name", "lon", "lat"), "the sites' columns, if the headers do not show them")
    offshore_depth = Length("depth at which a transect ends, and takes its wave", default=100)
    longest = Length("length at which a transect ends, if that comes first", default="50 km")
    manning = Number("s m-1/3", "Manning's roughness", default=0.025, at_least=0, at_most=1)

    def setup(self) -> None:
        for name in ("spacing", "offshore_depth", "longest"):
            if name in self.given and getattr(self, name) <= 0:
                raise self.refuse(name, "it must be above 0.")
        if {"spacing", "sites"} <= self.given:
            raise InputError('"coastline" needs coast.spacing or coast.sites, not both.')
        named = self._named() if self.sites else None
        self._middle: float | None = None
        bounds = self.bounds if named is None else _around(named)
        if bounds:
            self._middle = 0.5 * (bounds[0] + bounds[2])
            west, south, east, north = np.add(bounds, _MARGIN * np.array([-1, -1, 1, 1])).tolist()
            bounds = west, south, east, north
        with about(self, "file"):
            grid = self.grid_file()
            read, notes = grid.seabed(bounds, self.coarsen or 1, "coast", self._middle)
        self.files += grid.open().files
        self.notes += notes
        seabed = shore.without_lakes(read)
        lines = shore.contours(seabed, seabed.z)
        if not lines:
            raise self.refuse(
                "file", f"{self.file.name} has no shore over {seabed.extent}. It needs land too."
            )
        shores = (
            self._spaced(lines, seabed) if named is None else self._snapped(named, lines, seabed)
        )
        cutter = Cutter(seabed, self.offshore_depth, self.longest)
        transects, faults = zip(*cutter.cut(shores), strict=True)
        doubts = zip((SHELTERED, SITE_UNRESOLVED, AT_GRID_EDGE), np.array(faults).T, strict=True)
        self.adopt(Sites(named or Places(*shores.T), transects, dict(doubts)))
        lengths, depths = np.array([(t.x[-1] / 1000, -t.z[-1]) for t in transects]).T
        self.notes.append(
            f"{len(transects):,} sites, with transects of {lengths.min():.3g} to "
            f"{lengths.max():.3g} km that end {depths.min():.0f} to {depths.max():.0f} m deep"
        )

    def seabed(self, bounds: Bounds | None = None, coarsen: int | None = None) -> Seabed:
        coarsen = coarsen or self.coarsen or 1
        return self.grid_file().seabed(bounds, coarsen, "propagator", self._middle)[0]

    def geometry(self, gravity: float = GRAVITY) -> Geometry:
        profiles: list[Profile] = []
        index = np.empty(len(self), dtype=np.int64)
        for rows in groups(np.column_stack([self.site, self.water_level])):
            transect = self.layout.transects[int(self.site[rows[0]])]
            index[rows], level = len(profiles), float(self.water_level[rows[0]])
            try:
                profiles.append(Profile.from_survey(transect.x, transect.z, level, np.nan, True)[0])
            except InputError as error:
                raise CaseError(f"coast: {error}", np.isin(np.arange(len(self)), rows)) from None
        return Geometry.of(profiles, index, self.manning, gravity)

    def assess(self, geometry: Geometry) -> Response:
        response = Response(len(self))
        for flag, raised in self.layout.doubts.items():
            response.flag(flag, raised[self.site.astype(np.int64)])
        return response

    def _named(self) -> Places:
        with about(self, "sites"):
            places, notes = read_sites(self.sites, self.reading())
        self.notes += notes
        kept = shore.inside(places.lon, places.lat, self.bounds)
        if not 0 < kept.sum() <= _MOST_SITES:
            raise self.refuse(
                "sites",
                f"{kept.sum():,} sites of {self.sites.name} are inside coast.bounds. Give from 1 "
                f"to {_MOST_SITES:,}.",
            )
        if not kept.all():
            self.notes.append(
                f"warning: {np.sum(~kept):,} sites outside coast.bounds are left out."
            )
        names = tuple(name for name, keep in zip(places.names, kept, strict=False) if keep)
        return Places(places.lon[kept], places.lat[kept], names)

    def _spaced(self, lines: list[Floats], seabed: Seabed) -> Floats:
        spacing = self.spacing or _SPACING
        lengths = [np.diff(shore.chainage(line)) for line in lines]
        within = [shore.inside(line[1:, 0], line[1:, 1], self.bounds) for line in lines]
        length = float(np.sum(np.concatenate(lengths), where=np.concatenate(within)))
        if length > _MOST_SITES * spacing:
            raise self.refuse(
                "spacing",
                f"{length / 1000:,.0f} km of shore would have over {_MOST_SITES:,} sites. Give "
                f'more than {length / _MOST_SITES:.0f} m, as "5 km", or narrow coast.bounds.',
            )
        if not len(shores := shore.spaced(lines, spacing, self.bounds)):
            raise self.refuse(
                "bounds",
                f"there is no site: {self.file.name} has {length / 1000:.3g} km of shore there. "
                f"Write [west, south, east, north] within {seabed.extent}, or lower coast.spacing.",
            )
        return shores

    def _snapped(self, named: Places, lines: list[Floats], seabed: Seabed) -> Floats:
        shores, distance = shore.nearest_on(lines, named.lon, named.lat)
        on_grid = seabed.holds(*seabed.place(named.lon, named.lat))
        for i in np.flatnonzero(~on_grid | (distance > max(_NEAR, 2 * seabed.cell))):
            site = f"site {shown(named.names[i]) if named.names else i + 1}"
            where = f"{distance[i] / 1000:.3g} km from the shore of {self.file.name}"
            if not on_grid[i] or distance[i] > max(_FAR, 2 * seabed.cell):
                raise self.refuse(
                    "sites",
                    f"{site}, at longitude {named.lon[i]:g} and latitude {named.lat[i]:g}, is "
                    f"{where if on_grid[i] else f'outside {self.file.name}'}. Correct it in "
                    f"{self.sites.name}, or remove it.",
                )
            self.notes.append(f"warning: {site} is {where}, and was taken to be on it.")
        return shores


def _around(places: Places) -> Bounds:
    lon = near_longitude(places.lon, places.lon[0])
    return float(lon.min()), float(places.lat.min()), float(lon.max()), float(places.lat.max())
