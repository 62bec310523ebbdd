"""One cross-shore profile."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..numerics.arrays import Bools, Floats
from .errors import InputError

# Slopes within this share of the slope at the shoreline count as the same slope.
_SAME_SLOPE = 0.05


@dataclass(frozen=True, eq=False)
class Profile:
    """A piecewise-linear bed: x seaward from the still shoreline, z up from still water.

    x never decreases, and one point lies at x = 0. Two points at one x are a step. Every point
    with x > 0 is under water; all the ground at x < 0 starts dry, however low. A first point under
    water, at x = 0, is a wall of unlimited height. The sea is flat beyond the last point.
    """

    x: Floats
    z: Floats
    endless: bool = False
    """Whether the land goes on rising beyond the first point, at `land_slope`."""
    radius: float = 0.0
    """An island's radius at the shoreline."""

    @classmethod
    def from_survey(
        cls,
        x: Floats,
        z: Floats,
        water_level: float = 0.0,
        offshore_depth: float = np.nan,
        extend_land: bool = False,
    ) -> tuple["Profile", float]:
        """Find the shoreline on points ordered seaward: the profile, and the shoreline's given x.

        The points end at the first one `offshore_depth` deep. The shoreline is the most seaward
        one before that end.
        """
        # With no land given there is nothing to respect, so the beach goes on.
        endless = extend_land or z[0] == water_level or (z[0] == 0 and z[1] < 0 and x[1] > x[0])
        if endless and 0 <= z[0] < water_level and np.isfinite(slope := _land_slope(x, z)):
            x, z = np.append(x[0] - (water_level - z[0]) / slope, x), np.append(water_level, z)
        z = z - water_level
        if offshore_depth > 0:
            deep = np.flatnonzero(z <= -offshore_depth)
            if len(deep) == 0:
                raise InputError(
                    f"offshore_depth is {offshore_depth:g} m, but the profile is only "
                    f"{-z.min():g} m deep. Lower offshore_depth or leave it out."
                )
            x, z = x[: deep[0] + 1], z[: deep[0] + 1]
        if z[-1] >= 0:
            raise InputError(
                f"the profile's seaward end (z = {z[-1] + water_level:g} m) is not below "
                f"water_level ({water_level:g} m). z is up, so the sea bed is negative."
            )
        dry = np.flatnonzero(z >= 0)
        shore = x[0]
        if len(dry):
            i = dry[-1]
            shore = x[i] + (x[i + 1] - x[i]) * z[i] / (z[i] - z[i + 1])
            if z[i] > 0:
                x, z = np.insert(x, i + 1, shore), np.insert(z, i + 1, 0.0)
        if x[-1] <= shore:
            raise InputError(
                "the profile has no length under water. Add a point seaward of the shoreline, "
                "or raise offshore_depth."
            )
        endless = extend_land or (endless and (x[0] == shore or water_level < 0) and z[0] >= 0)
        return cls(x - shore, z, endless=bool(endless)), float(shore)

    def scaled(self, length: float, depth: float) -> "Profile":
        """The profile with x multiplied by `length` and z by `depth`."""
        return replace(self, x=self.x * length, z=self.z * depth, radius=self.radius * length)

    @cached_property
    def wet(self) -> tuple[Floats, Floats]:
        """Distance and depth from the shoreline, or the foot of its wall, to the offshore end."""
        first = int(np.searchsorted(self.x, 0.0, side="right")) - 1
        return self.x[first:], -self.z[first:] + 0.0

    @property
    def wall_depth(self) -> float:
        """The depth at the shoreline: zero on a beach."""
        return float(self.wet[1][0])

    @property
    def slope(self) -> float:
        """The bed's slope just seaward of the shoreline; infinite at a wall."""
        x, depth = self.wet
        return np.inf if depth[0] > 0 else float(depth[1] / x[1])

    @cached_property
    def land_slope(self) -> float:
        """The slope of the most landward stretch that rises inland; infinite at a wall."""
        return np.inf if self.x[0] == 0 and self.wall_depth > 0 else _land_slope(self.x, self.z)

    def shoreline_at(self, level: Floats) -> Floats:
        """The x of the shoreline, were still water at `level`; NaN if that leaves no sea."""
        x, depth = self.wet
        # The sea ends at the most seaward point that the level leaves dry.
        dry = np.searchsorted(np.minimum.accumulate(depth[::-1])[::-1], -level, side="right") - 1
        i = np.clip(dry, 0, len(x) - 2)
        with np.errstate(divide="ignore", invalid="ignore"):
            ebbed = x[i] + (x[i + 1] - x[i]) * (-level - depth[i]) / (depth[i + 1] - depth[i])
        ebbed = np.select([dry < 0, dry > i], [0.0, np.nan], ebbed)
        return np.where(level >= 0, -self.reach(np.maximum(level, 0))[0], ebbed)

    @cached_property
    def travel_time(self) -> float:
        """A long wave's time from the offshore end to the shoreline, for unit gravity."""
        x, depth = self.wet
        root = np.sqrt(depth)
        return float(np.sum(2 * np.diff(x) / (root[1:] + root[:-1])))

    @cached_property
    def spreading(self) -> float:
        """The integral of the root of the depth, with which dispersion builds up."""
        x, depth = self.wet
        deep, root = depth[1:] + depth[:-1], np.sqrt(depth)
        means = (deep + root[1:] * root[:-1]) / (1.5 * (root[1:] + root[:-1]))
        return float(np.sum(np.diff(x) * means))

    @cached_property
    def bar_depth(self) -> float:
        """The least depth at a wall, on a bar or flat, or at the offshore end."""
        depth = self.wet[1]
        crests = depth[1:][np.diff(depth) <= 0]
        return float(min(crests.min(initial=depth[-1]), self.wall_depth or np.inf))

    @cached_property
    def steepening(self) -> Floats:
        """The integral of depth^(-7/4) over each wet segment, to which a front steepens there."""
        x, depth = self.wet
        with np.errstate(divide="ignore", invalid="ignore"):
            growth = depth[:-1] / depth[1:] - 1
            factor = np.expm1(-0.75 * np.log1p(growth)) / (-0.75 * growth)
        return np.diff(x) * depth[1:] ** -1.75 * np.where(growth == 0, 1, factor)

    @cached_property
    def excess_steepening(self) -> float:
        """How far `steepening` differs from that on a plane with the shore's slope.

        The moving-shoreline solution holds all the steepening on such a plane, and no more.
        """
        depth = self.wet[1]
        if self.wall_depth:
            return float(self.steepening.sum())
        plane = 4 / 3 * (depth[1] ** -0.75 - depth[-1] ** -0.75) / self.slope
        return float(abs(self.steepening[1:].sum() - plane))

    @cached_property
    def swash_range(self) -> tuple[float, float]:
        """The lowest and highest level between which the bed keeps its slope at the shoreline."""
        with np.errstate(divide="ignore", invalid="ignore"):
            slopes = -np.diff(self.z) / np.diff(self.x)
            unlike = (np.abs(slopes / self.slope - 1) > _SAME_SLOPE) | (
                np.isfinite(slopes) != np.isfinite(self.slope)
            )
        unlike &= ~np.isnan(slopes)
        shore = len(self.x) - len(self.wet[0])
        seaward, landward = np.flatnonzero(unlike[shore:]), np.flatnonzero(unlike[:shore])
        low = self.z[shore + seaward[0]] if len(seaward) else self.z[-1]
        return float(low), float(self.z[landward[-1] + 1]) if len(landward) else np.inf

    def level_at(self, x: Floats) -> Floats:
        """The bed's level; NaN landward of a profile that ends."""
        level = np.interp(x, self.x, self.z)
        if self.endless and np.isfinite(self.land_slope):
            inland = self.z[0] + (self.x[0] - x) * self.land_slope
        else:
            inland = np.full(np.shape(x), np.nan)
        return np.where(x < self.x[0], inland, level)

    def reach(self, level: Floats) -> tuple[Floats, Bools]:
        """How far inland the ground first rises to `level`, and whether the profile ends first."""
        land = len(self.x) - len(self.wet[0]) + 1
        inland, z = -self.x[:land][::-1], self.z[:land][::-1]
        top = np.maximum.accumulate(z)
        beyond = level > top[-1]
        distance = np.zeros(np.shape(level))
        if land > 1:
            after = np.clip(np.searchsorted(top, level), 1, land - 1)
            rise = z[after] - z[after - 1]
            share = (level - z[after - 1]) / np.where(rise > 0, rise, np.inf)
            distance = inland[after - 1] + share * (inland[after] - inland[after - 1])
        further = (level - z[-1]) / self.land_slope if self.endless else 0.0
        distance = np.where(beyond, inland[-1] + further, distance)
        return np.maximum(distance, 0.0), beyond & (not self.endless and self.z[0] >= 0)


def _land_slope(x: Floats, z: Floats) -> float:
    run, rise = np.diff(x), -np.diff(z)
    rising = np.flatnonzero((run > 0) & (rise > 0))
    return float(rise[rising[0]] / run[rising[0]]) if len(rising) else np.inf
