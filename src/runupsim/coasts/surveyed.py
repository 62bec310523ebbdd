"""What coasts given by points share: finding the shoreline, and judging the land."""

import numpy as np

from ..core.errors import CaseError, InputError
from ..core.flags import LAND_INTERRUPTS
from ..core.geometry import Geometry
from ..core.parameters import Number, Switch
from ..core.profile import Profile
from ..core.response import Response
from ..core.roles import GRAVITY, Coast
from ..numerics.arrays import Floats, groups


class Surveyed(Coast):
    """A coast whose `setup` calls `adopt` with its points."""

    flags = (LAND_INTERRUPTS,)
    cost = 1e-4

    offshore_depth = Number(
        "m", "cuts the profile at its first point this deep", default=None, above=0
    )
    extend_land = Switch("continue the last slope inland, beyond the points", default=False)

    def adopt(self, x: Floats, z: Floats) -> None:
        """Keep points that are ordered seaward, and say what they show."""
        self.survey = (x, z)
        level, cut = float(self.water_level[0]), float(self.offshore_depth[0])
        try:
            profile, shore = Profile.from_survey(x, z, level, cut, self.extend_land)
        except InputError:
            return  # other cases may have other levels; `geometry` refuses those that fail
        self.notes.append(_describe(profile, shore - x[0], level, len(x)))
        if behind := water_behind(profile):
            cut_off, inland, depth = behind
            self.notes.append(
                f"warning: land interrupts the profile: water {depth:.3g} m deep lies behind it, "
                f"from {inland:,.0f} m inland. The runup is on the most seaward shore, and all "
                "behind it starts dry."
                if cut_off
                else f"a hollow {depth:.3g} m below the water level, from {inland:,.0f} m inland, "
                "starts dry"
            )

    def geometry(self, gravity: float = GRAVITY) -> Geometry:
        profiles: list[Profile] = []
        index = np.empty(len(self), dtype=np.int64)
        failed, reason = np.zeros(len(self), dtype=bool), ""
        settings = np.column_stack([self.water_level, np.nan_to_num(self.offshore_depth)])
        for rows in groups(settings):
            index[rows] = len(profiles)
            level, cut = settings[rows[0]]
            try:
                profiles.append(Profile.from_survey(*self.survey, level, cut, self.extend_land)[0])
            except InputError as error:
                reason = reason or str(error)
                failed[rows] = str(error) == reason
        if reason:
            raise CaseError(f"coast: {reason}", failed)
        return Geometry.of(profiles, index, self.manning, gravity)

    def assess(self, geometry: Geometry) -> Response:
        response = Response(len(self))
        found = [water_behind(shape) for shape in geometry.shapes]
        cut_off = np.array([behind is not None and behind[0] for behind in found])
        response.flag(LAND_INTERRUPTS, cut_off[geometry.shape])
        return response


def water_behind(profile: Profile) -> tuple[bool, float, float] | None:
    """Ground below still water behind the shore: if it is cut-off sea, how far inland, how deep."""
    land = profile.x <= 0
    x, z = -profile.x[land][::-1], profile.z[land][::-1]
    dry = np.flatnonzero(z >= 0)
    if len(dry) == 0:
        return None
    x, z = x[dry[0] :], z[dry[0] :]
    low = np.flatnonzero(z < 0)
    if len(low) == 0:
        return None
    first, depth = low[0], float(-z.min())
    inland = float(np.interp(0, z[[first, first - 1]], x[[first, first - 1]]))
    # A polder or dune slack is shallow against the dune before it, and the points may end in it.
    # Water that is deep against its barrier, or has a shore of its own, is a lagoon or a strait.
    barrier = z[:first].max()
    own_shore = z[low[-1] :].max() > barrier
    return bool(depth > barrier or (own_shore and depth > 0.1 * barrier)), inland, depth


def _describe(profile: Profile, shore: float, level: float, count: int) -> str:
    start = (
        f"a wall in {profile.wall_depth:.4g} m of water"
        if profile.wall_depth > 0
        else f"slope 1:{1 / profile.slope:.4g}"
    )
    cut = f" (cut after {len(profile.wet[0]) - 1:,} segments)" if len(profile.x) < count else ""
    top = f"; the land rises to {profile.z.max():.4g} m" if profile.z.max() > 0 else ""
    return (
        f"at water level {level:g} m the shoreline is {shore:,.6g} m from the landward end, with "
        f"{start}; the offshore end is {profile.x[-1]:,.6g} m out and {-profile.z[-1]:.5g} m "
        f"deep{cut}{top}"
    )
