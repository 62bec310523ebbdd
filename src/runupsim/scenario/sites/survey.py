"""[survey]: the runup that was measured at each site."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...core.earth.sites import Sites
from ...core.errors import InputError
from ...core.models.parameters import File, Integer, Parameter
from ...core.units import shown
from ...core.variables import Variable, described
from ...numerics.arrays import groups
from ...ocean.shore import nearest
from ...readers.columns import Columns
from ...readers.places import MOST_PLACES, read_survey
from ...readers.settings import Length, ReadsTable
from ...readers.sheet import Reading
from ..document import Scenario, read_settings
from .axis import SITE

_RADIUS = 4000.0


class _Where(Parameter[Mapping[str, list[Any]]]):
    def parse(self, raw: Any) -> Mapping[str, list[Any]]:
        if not isinstance(raw, Mapping):
            raise InputError(f"{shown(raw)} is not a table. Write {{ COLUMN = value }}.")
        return {name: v if isinstance(v, list) else [v] for name, v in raw.items()}


_DECLARED: dict[str, Parameter[Any]] = {
    "file": File(""),
    "columns": Columns(("lon", "lat", "height"), ""),
    **ReadsTable.parameters(),
    "where": _Where(""),
    "radius": Length(""),
    "min_points": Integer("", at_least=1, at_most=MOST_PLACES),
}


class Survey(NamedTuple):
    path: Path
    variables: list[Variable]
    notes: list[str]


def read_survey_section(scenario: Scenario, sites: Sites) -> Survey:
    """Each site takes the median of the heights that are nearest to it and within the radius."""
    section = scenario.section("survey")
    if "file" not in section:
        raise InputError("survey.file is missing. Name a table of longitude, latitude and height.")
    found = read_settings(
        "survey", section | {"file": scenario.resolve(section["file"])}, _DECLARED
    )
    path, radius, least = found["file"], found.get("radius", _RADIUS), found.get("min_points", 1)
    try:
        reading = Reading(
            "survey",
            **{key: found[key] for key in found.keys() & {"columns", *ReadsTable.parameters()}},
        )
        places, heights, notes = read_survey(path, reading, found.get("where", {}))
    except InputError as error:
        raise InputError(f"survey.file: {error}") from None
    site, distance = nearest(*sites.places[:2], *places[:2])
    site, heights = site[distance <= radius], heights[distance <= radius]
    points = np.bincount(site, minlength=len(sites)).astype(np.int32)
    measured = np.full(len(sites), np.nan)
    for rows in groups(site):
        measured[site[rows[0]]] = np.median(heights[rows]) if len(rows) >= least else np.nan
    if np.isnan(measured).all():
        raise InputError(
            f"survey: no site has {least:,} or more points of {path.name} within {radius:g} m. "
            'Check survey.columns, or give a wider survey.radius, as "4 km".'
        )
    notes.append(f"the survey gives a runup at {np.sum(points >= least):,} of {len(sites):,} sites")
    variables = [
        Variable.of("measured_runup", (SITE,), measured, described("median surveyed runup", "m")),
        Variable.of(
            "survey_points", (SITE,), points, described("surveyed points at the site", "1")
        ),
    ]
    return Survey(path, variables, notes)
