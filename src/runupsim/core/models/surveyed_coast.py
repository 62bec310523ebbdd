"""What coasts given by points share: finding the shoreline, and judging the land."""

import numpy as np

from ...numerics.arrays import Floats, groups
from ..errors import CaseError, InputError
from ..flags import LAND_DROWNED, LAND_END_REACHED, LAND_INTERRUPTS
from ..geometry import Geometry
from ..ground import first_crest, noise, spikes, with_crest
from ..profile import Profile
from ..response import Response
from .parameters import Number, Switch
from .roles import GRAVITY, Coast

_DEEPEST_HOLLOW = 5.0
# A crest that stands this far above the ground behind it is a defence, not a sand bar.
_DEFENCE = 1.0


class Surveyed(Coast):
    """A coast whose `setup` calls `adopt` with its points."""

    flags = (LAND_INTERRUPTS, LAND_DROWNED, LAND_END_REACHED)
    cost = 1e-4

    offshore_depth = Number(
        "m", "cuts the profile at its first point this deep", default=None, above=0
    )
    crest_level = Number(
        "m", "raises or lowers the first crest to this level above the datum", default=None
    )
    extend_land = Switch("continue the last slope inland, beyond the points", default=False)

    def adopt(self, x: Floats, z: Floats) -> None:
        """Keep points that are ordered seaward, and say what they show."""
        self.survey = (x, z)
        if len(lone := spikes(x, z)):
            self.notes.append(
                f"warning: the profile has {len(lone):,} lone spike{'s' * (len(lone) > 1)}: the "
                f"level leaps to {z[lone[0]]:.4g} m and back, {x[lone[0]] - x[0]:,.6g} m from the "
                "landward end. If that is a bad sounding, remove the point."
            )
        level, cut = float(self.water_level[0]), float(self.offshore_depth[0])
        try:
            profile, shore = Profile.from_survey(x, z, level, cut, self.extend_land)
        except InputError:
            return  # other cases may have other levels; `geometry` refuses those that fail
        self.notes.append(_describe(profile, shore - x[0], level))
        if behind := _water_behind(profile):
            cut_off, inland, depth = behind
            self.notes.append(
                f"warning: land interrupts the profile: water {depth:.3g} m deep lies behind it, "
                f"from {inland:,.0f} m inland. The runup is on the most seaward shore, and all "
                "behind it starts dry."
                if cut_off
                else f"a hollow {depth:.3g} m below the water level, from {inland:,.0f} m inland, "
                "starts dry"
            )
        if len(beyond := np.flatnonzero((x > shore + profile.x[-1]) & (z >= level))):
            self.notes.append(
                f"warning: land interrupts the profile {x[beyond[0]] - shore:,.0f} m out, seaward "
                "of the cut at coast.offshore_depth. The wave is given inside that land."
            )

    def geometry(self, gravity: float = GRAVITY) -> Geometry:
        profiles: list[Profile] = []
        index = np.empty(len(self), dtype=np.int64)
        failed, reason = np.zeros(len(self), dtype=bool), ""
        cuts, crests = (
            np.nan_to_num(self.offshore_depth),
            np.nan_to_num(self.crest_level, nan=np.inf),
        )
        settings = np.column_stack([self.water_level, cuts, crests])
        for rows in groups(settings):
            index[rows] = len(profiles)
            level, cut, crest = settings[rows[0]]
            try:
                points = with_crest(*self.survey, crest) if crest < np.inf else self.survey
                profiles.append(Profile.from_survey(*points, level, cut, self.extend_land)[0])
            except InputError as error:
                reason = reason or str(error)
                failed[rows] = str(error) == reason
        if reason:
            raise CaseError(f"coast: {reason}", failed)
        return Geometry.of(profiles, index, self.manning, gravity)

    def assess(self, geometry: Geometry) -> Response:
        response = Response(len(self))
        z = self.survey[1]
        flagged = np.zeros(len(self), dtype=bool)
        for _, rows in geometry.by_shape():
            case = int(rows[0])
            behind = _water_behind(geometry.profile(case))
            above = z - self.water_level[case]
            deep = np.flatnonzero(above <= -self.offshore_depth[case])
            beyond_cut = len(deep) > 0 and above[deep[0] :].max() >= 0
            flagged[rows] = beyond_cut or (behind is not None and behind[0])
        response.flag(LAND_INTERRUPTS, flagged)
        # With no land left the profile ends in a wall, which nobody surveyed.
        walled = (z.max() > 0) & (self.water_level > z.max()) & np.isinf(geometry.slope)
        crest = first_crest(z, 0.0, _DEFENCE)
        response.flag(LAND_END_REACHED, walled)
        top = np.where(
            np.isnan(self.crest_level), np.inf if crest is None else z[crest], self.crest_level
        )
        response.flag(LAND_DROWNED, walled | (self.water_level > top))
        return response


def sea_is_last(z: Floats) -> bool | None:
    """Whether the sea is at the last point rather than the first; None if that is not plain."""
    first, last = z[0], z[-1]
    if (first < 0) != (last < 0):
        return bool(last < 0)
    shores_at_both_ends = first >= 0 and z.min() < 0
    if abs(first - last) >= 0.25 * np.ptp(z) and not shores_at_both_ends:
        return bool(last <= first)
    return None


def _water_behind(profile: Profile) -> tuple[bool, float, float] | None:
    """Ground below still water behind the shore: if it is cut-off sea, how far inland, how deep."""
    land = profile.x <= 0
    x, z = -profile.x[land][::-1], profile.z[land][::-1]
    dry = np.flatnonzero(z >= 0)
    if len(dry) == 0:
        return None
    x, z = x[dry[0] :], z[dry[0] :]
    low = np.flatnonzero(z < 0)
    if len(low) == 0 or -z.min() <= noise(profile.x, profile.z):
        return None
    first, last, depth = low[0], low[-1], float(-z.min())
    inland = float(np.interp(0, z[[first, first - 1]], x[[first, first - 1]]))
    # A dune slack or a polder is shallow against the land before it. A lagoon or a strait is
    # deep, or is wider than that land and has a shore of its own.
    lagoon = last + 1 < len(z) and x[last + 1] - inland > 2 * inland
    return bool(lagoon or depth >= min(z[:first].max(), _DEEPEST_HOLLOW)), inland, depth


def _describe(profile: Profile, shore: float, level: float) -> str:
    start = (
        f"a wall in {profile.wall_depth:.4g} m of water"
        if profile.wall_depth > 0
        else f"slope 1:{1 / profile.slope:.4g}"
    )
    top = f"; the land rises to {profile.z.max():.4g} m" if profile.z.max() > 0 else ""
    return (
        f"at water level {level:g} m the shoreline is {shore:,.6g} m from the landward end, with "
        f"{start}; the offshore end is {profile.x[-1]:,.6g} m out and {-profile.z[-1]:.5g} m "
        f"deep, after {len(profile.wet[0]) - 1:,} segments{top}"
    )
