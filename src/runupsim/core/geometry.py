"""The coasts of a batch of cases."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import Bools, Floats, Ints, groups
from .batch import Batch
from .profile import Profile

_RAMP = Profile(np.array([0.0, 1.0]), np.array([0.0, -1.0]), endless=True)


@dataclass(frozen=True, kw_only=True, eq=False)
class Geometry(Batch):
    """Each case's profile, as a shape of unit length and depth with the case's two scales.

    Cases with one shape share the work that depends on the shape alone.
    """

    shapes: tuple[Profile, ...]
    shape: Ints
    length: Floats
    """From the still shoreline to the offshore end."""
    depth: Floats
    """At the offshore end."""
    manning: Floats
    gravity: float

    @classmethod
    def similar(
        cls, length: Floats, depth: Floats, manning: Floats, gravity: float, shape: Profile = _RAMP
    ) -> "Geometry":
        """Coasts that are all one shape: by default, plane beaches."""
        index = np.zeros(len(depth), dtype=np.int64)
        return cls(
            shapes=(shape,),
            shape=index,
            length=length,
            depth=depth,
            manning=manning,
            gravity=gravity,
        )

    @classmethod
    def of(
        cls, profiles: Sequence[Profile], index: Ints, manning: Floats, gravity: float
    ) -> "Geometry":
        """Coasts from profiles in metres; case i lies on `profiles[index[i]]`."""
        length = np.array([profile.x[-1] for profile in profiles])
        depth = np.array([-profile.z[-1] for profile in profiles])
        return cls(
            shapes=tuple(p.scaled(1 / p.x[-1], -1 / p.z[-1]) for p in profiles),
            shape=index,
            length=length[index],
            depth=depth[index],
            manning=manning,
            gravity=gravity,
        )

    def __len__(self) -> int:
        return len(self.depth)

    def profile(self, case: int) -> Profile:
        """One case's profile in metres."""
        shape: Profile = self.shapes[self.shape[case]]
        return shape.scaled(self.length[case], self.depth[case])

    def by_shape(self) -> Iterator[tuple[Profile, Ints]]:
        """Each shape in use, with the cases that have it."""
        for rows in groups(self.shape):
            yield self.shapes[self.shape[rows[0]]], rows

    def of_shape(self, attribute: str) -> Floats:
        """An attribute of each case's shape, in units of its length and depth."""
        return np.array([getattr(shape, attribute) for shape in self.shapes])[self.shape]

    @property
    def celerity(self) -> Floats:
        """The long-wave speed at the offshore end."""
        return np.sqrt(self.gravity * self.depth)

    @property
    def slope(self) -> Floats:
        """The slope at the shoreline; infinite at a wall."""
        return self.of_shape("slope") * self.depth / self.length

    @property
    def travel_time(self) -> Floats:
        """A long wave's time from the offshore end to the shoreline."""
        return self.of_shape("travel_time") * self.length / self.celerity

    def shoreline_at(self, level: Floats) -> Floats:
        """The x of the shoreline, were still water at `level`; NaN if that leaves no sea."""
        x = np.zeros(len(self))
        for shape, rows in self.by_shape():
            if level[rows].any():
                x[rows] = shape.shoreline_at(level[rows] / self.depth[rows])
        return x * self.length

    def reach(self, level: Floats) -> tuple[Floats, Bools]:
        """How far inland the ground first rises to `level`, and whether the profile ends first."""
        distance, ended = np.empty(len(self)), np.empty(len(self), dtype=bool)
        for shape, rows in self.by_shape():
            distance[rows], ended[rows] = shape.reach(level[rows] / self.depth[rows])
        return distance * self.length, ended
