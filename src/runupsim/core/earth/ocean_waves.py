"""What an ocean model reports."""

from dataclasses import dataclass

from ...numerics.arrays import Array, Floats


@dataclass(frozen=True, kw_only=True, eq=False)
class OceanWaves:
    """Histories at some places, with a row a place and a column for each of `time`."""

    time: Floats
    """Evenly spaced seconds from zero, when the earthquake begins."""
    level: Array
    """Metres above the sea's level before the earthquake."""
    east: Array
    north: Array
    """The discharge, which is depth times velocity, in m2/s."""
    passed: Floats | None = None
    """For each place, when its largest waves have passed, if what follows may be left out."""
    highest: Array | None = None
    arrival: Array | None = None
    """Each cell's greatest level, and the time at which the wave reached it; NaN for none."""
