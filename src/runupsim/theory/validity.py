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


def disperses(arrival: Arrival) -> Bools:
    """The pulses that dispersion would spread on their way over the coast, however low they are.

    It shifts their phase by k^3 h^2 / 6 a unit length. At 0.03, a crest has lost about 3%.
    """
    signal, geometry = arrival.signal, arrival.geometry
    number = 2 * np.pi / (signal.period * geometry.celerity)
    phase = number**3 * geometry.depth**2 * geometry.length * geometry.of_shape("spreading") / 6
    return np.asarray((phase > 0.03) & (not signal.periodic))


def breaks_at_entry(arrival: Arrival) -> Bools:
    """The cases whose wave is too high for the depth at the offshore end.

    Under a trough of 5/9 of the depth, the water runs out as fast as the wave comes in.
    """
    signal, depth = arrival.signal, arrival.geometry.depth
    return (signal.crest > flags.BREAKING_INDEX * depth) | (signal.trough < -5 / 9 * depth)


def breaks_in_lee(arrival: Arrival, breaking_number: Floats) -> Bools:
    """The cases whose fronts steepen into bores as they run round an island, to meet behind it.

    A simple wave breaks when 1.5 (H/h) omega t is 1. For a wave that hugs the shore, H/h is about
    the breaking number there, which on the flanks is half of the front's.
    """
    geometry = arrival.geometry
    time = np.pi * geometry.of_shape("radius") * geometry.length / geometry.celerity
    return np.asarray(0.75 * breaking_number * 2 * np.pi * time / arrival.signal.period > 1)


def is_plane(geometry: Geometry, slope: float) -> Bools:
    """The cases whose coast is a plane beach within 5% of this slope."""
    straight = geometry.of_shape("swash_range")[:, 0] < -0.999
    return np.asarray(straight & (np.abs(geometry.slope / slope - 1) <= 0.05))


def flag_long_wave(response: Response, arrival: Arrival) -> None:
    """Flag waves too short or too high for linear theory, and friction that it leaves out."""
    response.flag(flags.TOO_SHORT, too_short(arrival))
    response.flag(flags.DISPERSIVE, disperses(arrival))
    response.flag(flags.TOO_HIGH, _relative_height(arrival) > 0.1)
    response.flag(flags.STEEPENS, _way_to_breaking(arrival) > 0.1)  # a sine's runup gains 5%
    response.flag(flags.FRICTION_IGNORED, arrival.geometry.manning > 0)


def linear_error(arrival: Arrival, breaking_number: Floats) -> Floats:
    """A rough bound on the share by which the theory's runup differs from the solver's.

    The theory takes the wave as linear offshore. That matters more as the wave gets higher, as it
    steepens on its way, and as it nears breaking. The factors bound 500 random cases.
    """
    offshore = _relative_height(arrival) * (0.3 + 2 * np.sqrt(breaking_number))
    return np.asarray(offshore + 0.35 * _way_to_breaking(arrival) + 0.02 * breaking_number)


def _relative_height(arrival: Arrival) -> Floats:
    """Height over depth in the shallowest water that the theory takes as linear."""
    signal, geometry = arrival.signal, arrival.geometry
    # By Green's law, it grows as depth to the power -5/4.
    relative = np.maximum(signal.crest, -signal.trough) / geometry.depth
    return np.asarray(relative / geometry.of_shape("bar_depth") ** 1.25)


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
