"""Tests of range that shoreline models share."""

import numpy as np

from ..core import flags
from ..core.geometry import Geometry
from ..core.response import Response
from ..core.roles import Arrival
from ..numerics.arrays import Bools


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
    response.flag(flags.FRICTION_IGNORED, geometry.manning > 0)
