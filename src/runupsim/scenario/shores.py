"""What a result keeps of surveyed coasts, so that their shores can be drawn."""

import math
from contextlib import suppress

import numpy as np

from ..core.errors import InputError
from ..core.ground import with_crest
from ..core.models.surveyed_coast import Surveyed
from ..core.profile import Profile
from ..core.variables import Variable, described
from ..numerics.arrays import Floats
from .cases import Cases

_MOST_POINTS, _MOST_COASTS = 2000, 500


def shore_variables(cases: Cases) -> list[Variable]:
    """Each coast's points, padded with NaN; nothing if there are none, or very many coasts."""
    table = next(table for table in cases.tables if table.role == "coast")
    choices = [each for each in table.varied if each.options]
    dims = [dim for dim in cases.sizes if any(each.given.dim == dim for each in choices)]
    shape = [cases.sizes[dim] for dim in dims]
    if math.prod(shape) > _MOST_COASTS:
        return []
    shores = []
    for index in np.ndindex(*shape):
        at = dict(zip(dims, index, strict=True))
        codes = (each.values(slice(i := at[each.given.dim], i + 1))[0] for each in choices)
        coast = table.models[tuple(map(int, codes))]
        shores.append(_points(coast) if isinstance(coast, Surveyed) else np.empty((2, 0)))
    if not (most := max(shore.shape[1] for shore in shores)):
        return []
    padded = [np.pad(s, ((0, 0), (0, most - s.shape[1])), constant_values=np.nan) for s in shores]
    meanings = {
        "ground_distance": "distance of a point of the ground, seaward of the datum's shoreline",
        "ground_elevation": "level of the ground above the datum",
    }
    points = np.reshape(padded, (*shape, 2, most))
    return [
        Variable.of(name, (*dims, "ground_point"), points[..., i, :], described(meaning, "m"))
        for i, (name, meaning) in enumerate(meanings.items())
    ]


def _points(coast: Surveyed) -> Floats:
    """Of a dense survey, the highest and the lowest of each run of points."""
    x, z = coast.survey
    with suppress(InputError):  # its cases fail, unless they have another level
        x, z = (x, z) if np.isnan(coast.crest_level[0]) else with_crest(x, z, coast.crest_level[0])
    try:
        profile = Profile.from_survey(x, z)[0]
    except InputError:  # it all lies above the datum
        return np.empty((2, 0))
    points = np.array([profile.x, profile.z])
    if len(profile.x) <= _MOST_POINTS:
        return points
    runs = np.array_split(np.arange(len(profile.x)), _MOST_POINTS // 2)
    kept = [run[pick(profile.z[run])] for run in runs for pick in (np.argmin, np.argmax)]
    return np.asarray(points[:, np.unique([0, *kept, len(profile.x) - 1])])
