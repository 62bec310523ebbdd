"""Profiles in a table or a NetCDF file: which columns, which way up, and in what unit."""

import re

import numpy as np

from ...core.errors import InputError
from ...numerics.arrays import Floats
from ..headers import words
from ..members import Members
from ..sheet import Origin, Reading, named, stated_sign
from .distances import find_distances
from .points import in_order

MOST_ROWS = 5_000_000

_UP = (
    r"z|zb|(?:first|point) z|z bed|z coord(?:inate)?"
    r"|(?:.* )?(?:elevation|elev|altitude)(?: .*)?|height|level|rl"
    r"|topo(?:graphy)?|(?:sea ?)?(?:bed|bottom|ground|floor) (?:level|height)"
)
_DOWN = r"(?:.* )?(?:depths?|soundings?)(?: .*)?"
_EITHER = r"bathy(?:metry)?|(?:sea ?)?bed|bottom"
_LONGEST = 1.5e6
_HIGH_GROUND = 20.0


class Survey:
    """The profiles of one file. `dx` is the spacing of a bed that has no distances."""

    def __init__(self, path: Origin, source: Reading, dx: float | None) -> None:
        self._source = source
        pattern = "|".join((_UP, _DOWN, _EITHER))
        self._sheet = sheet = source.open(path, ("elevation", "depth"), pattern, MOST_ROWS)
        self._role = "depth" if "depth" in source.specs else "elevation"
        bed = source.pick(sheet, self._role, _UP, _DOWN, _EITHER)
        self._distances = along = find_distances(sheet, source, bed, dx)
        if bed is None and len(spare := source.spare(sheet, *along.columns)) == 1:
            bed = spare[0]
        if bed is None:
            advice = f"If the sea bed is positive, set {source.key}.columns.depth instead."
            raise InputError(f"{source.which(sheet, 'elevation')} {advice}")
        if bed in along.columns:
            raise InputError(f"{source.key}.columns gives {sheet.label(bed)} two roles.")
        self._bed = bed
        self._z = sheet.numbers(bed)
        self._z_scale, self._z_note = source.metres(sheet, bed, self._role)
        self._doubts = along.warnings + source.unit_doubts(sheet, bed, self._role)
        x = along.of(np.arange(len(sheet)))[0]
        apart = along.north is not None or bool(dx)
        self.members = Members(sheet, source, x, (bed, *along.columns), always=apart)

    def profile(self, name: str | None, positive: str | None) -> tuple[Floats, Floats, list[str]]:
        """One profile's increasing distance and its elevation in metres, with notes."""
        sheet, source = self._sheet, self._source
        rows = self.members.rows(name)
        x, bent = self._distances.of(rows)
        x, z, notes = in_order(x, self._z[rows], rows, sheet, source, self._z_scale)
        if bent:
            notes.append(
                f"warning: the points of {sheet.path.name} stray far from a straight line, along "
                f"which their distance was taken. Set {source.key}.columns.distance or .id."
            )
        if x[-1] - x[0] > _LONGEST:
            notes.append(
                f"warning: the profile in {sheet.path.name} is {(x[-1] - x[0]) / 1000:,.0f} km "
                "long. Check that its distances or places are in the unit that was taken."
            )
        down = self._is_depth(z, positive)
        told = positive or self._role in source.specs or stated_sign(sheet, self._bed)
        if not (down or told) and z.min() <= 0 and z.max() > max(-10 * z.min(), _HIGH_GROUND):
            notes.append(
                f"warning: {sheet.path.name}: {sheet.label(self._bed)} was taken as elevation, "
                f"which makes the land {z.max():.4g} m high and the sea only {abs(z.min()):.4g} m "
                f'deep. Set {source.key}.positive = "up" if so, or "down" if it is depth.'
            )
        z_note = ("depth" if down else "elevation") + self._z_note.removeprefix(self._role)
        chosen = [] if name is None else [f'profile "{name}"']
        sign = f"positive {'down' if down else 'up'}"
        described = "; ".join([*chosen, self._distances.note, f"{z_note}, {sign}"])
        notes = [*sheet.notes, *self.members.notes, described, *self._doubts, *notes]
        return x, -z if down else z, notes

    def _is_depth(self, values: Floats, positive: str | None) -> bool:
        sheet, source, bed = self._sheet, self._source, self._bed
        if self._role in source.specs:
            if positive and (positive == "down") != (self._role == "depth"):
                raise InputError(
                    f'{source.key}.positive = "{positive}" contradicts {source.key}.columns.'
                    f"{self._role}. Depth is positive down, and elevation up. Remove one of them."
                )
            return self._role == "depth"
        if positive := positive or stated_sign(sheet, bed):
            return positive == "down"
        remark = f"{words(sheet.names[bed])} {sheet.names[bed]} {sheet.units[bed]}".lower()
        if bed in named(sheet, _DOWN) or re.search(r"\b(?:below|down)\b", remark):
            if values.max() > -values.min():
                return True
        elif bed in named(sheet, _UP) or -values.min() >= 10 * values.max():
            return False
        name = f'"{sheet.names[bed]}"' if sheet.names[bed] else bed + 1
        raise InputError(
            f"{sheet.path.name}: {sheet.label(bed)} runs from {values.min():g} to "
            f"{values.max():g} m, which could be depth or elevation. Set "
            f"{source.key}.columns.elevation = {name} if the sea bed is negative, or "
            f"{source.key}.columns.depth = {name} if it is positive."
        )
