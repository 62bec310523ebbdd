"""Tests of range that shoreline models share."""

import numpy as np

from ..core import flags
from ..core.geometry import Geometry
from ..core.models.roles import Arrival
from ..core.response import Response
from ..numerics.arrays import Bools, Floats


def too_short(arrival: Arrival) -> Bools:
    """The cases whose wave is shorter than 20 offshore depths."""
    geometry = arrival.geometry
    return arrival.signal.period * geometry.celerity < 20 * geometry.depth


def is_plane(geometry: Geometry, slope: float) -> Bools:
    """The cases whose coast is a plane beach within 5% of this slope."""
    straight = geometry.of_shape("swash_range")[:, 0] < -0.999
    return np.asarray(straight & (np.abs(geometry.slope / slope - 1) <= 0.05))


def flag_long_wave(response: Response, arrival: Arrival) -> None:
    """Flag waves too short or too high for linear theory, and friction that it leaves out."""
    signal, geometry = arrival.signal, arrival.geometry
    response.flag(flags.TOO_SHORT, too_short(arrival))
    # By Green's law, height over depth grows as depth to the power -5/4.
    relative = np.maximum(signal.crest, -signal.trough) / geometry.depth
    response.flag(flags.TOO_HIGH, relative > 0.1 * geometry.of_shape("bar_depth") ** 1.25)
    response.flag(flags.STEEPENS, _way_to_breaking(arrival) > 0.1)  # a sine's runup gains 5%
    response.flag(flags.FRICTION_IGNORED, geometry.manning > 0)


def _way_to_breaking(arrival: Arrival) -> Floats:
    """The share of its way to breaking that the front gains on the profile, by Kishi's integral."""
    signal, geometry = arrival.signal, arrival.geometry
    excess = geometry.of_shape("excess_steepening")
    # An N-wave rises nearly this fast. The cap keeps a record's noise out of the estimate.
    rise = 3 * np.maximum(signal.crest, -signal.trough) * 2 * np.pi / signal.period
    reach = 1.5 * excess * geometry.length / (geometry.celerity * geometry.depth)
    doubtful = np.flatnonzero(rise * reach > 0.1)
    rise[doubtful] = np.minimum(rise[doubtful], signal.take(doubtful).extremes().rise)
    return np.asarray(rise * reach)
