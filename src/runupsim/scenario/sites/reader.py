"""Checking a study of many sites before it runs, and describing it."""

import math
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ...core.earth.seabed import Seabed
from ...core.earth.sites import NOWHERE
from ...core.errors import CaseError, InputError
from ...core.variables import Variable
from ...ocean.routes import travel_times
from ..cases import Cases
from ..document import Scenario
from ..varied.grid import CASE
from .axis import SITE, place_variables
from .maps import grid_variables, transect_variables
from .ocean_runs import OUTPUT_KEYS, OceanRuns, dimensions_of
from .survey import read_survey_section

# So many of a study's sources are displaced before the run, to be described.
_LOOKED_AT = 4
WRITTEN_LATER = (
    *("buoy_time", "buoy_level", "ocean_max_level", "ocean_arrival_time"),
    *("offshore_time", "offshore_level", "offshore_still_level"),
    *("aida_k", "aida_kappa", "aida_sites"),
)


@dataclass(frozen=True, kw_only=True)
class SitePlan:
    """What such a study adds to its plan."""

    runs: OceanRuns
    variables: list[Variable]
    files: list[Path]
    notes: list[str]
    bytes_later: int
    """The size of what the ocean runs add to the result."""


def read_sites(scenario: Scenario, cases: Cases, budget: int) -> SitePlan | None:
    """None for a study on an ordinary coast."""
    output = scenario.section("output")
    if SITE not in cases.sizes:
        asked = [f"output.{key}" for key in OUTPUT_KEYS if key in output]
        if asked := asked + ["[survey]"] * ("survey" in scenario.data):
            raise InputError(f'{asked[0]} is for a coast of many sites, as "coastline". Remove it.')
        return None
    if output.get("snapshots") and "x" not in output:
        raise InputError("output.x is missing. Snapshots at many sites need it, in metres seaward.")
    runs = OceanRuns.of(cases, output)
    seabed, notes = _one_grid(runs)
    if seabed is None and runs.maps:
        runs = replace(runs, maps=False)
        notes.append("the ocean runs differ in their grids, so no map of the ocean is stored")
    if runs.summed:
        notes.append("the ocean is run for each subfault, and summed for each earthquake")
        if runs.buoys.names or output.get("maps"):
            notes.append(
                "warning: with summed oceans, no buoy or map is stored. For those of one "
                "earthquake, set sample.only."
            )
        runs = replace(runs, maps=False, buoys=NOWHERE)
    notes += _look_ahead(runs, budget)
    layout = runs.chain({}).coast.layout
    variables = place_variables(SITE, layout.places)[1:]
    options = [v for v in cases.varied if v.given.parts.role == "coast" and v.options]
    sizes = dimensions_of(cases, options)
    places = (dict(zip(sizes, at, strict=True)) for at in np.ndindex(*sizes.values()))
    variables += transect_variables([runs.chain(at).coast.layout for at in places], sizes)
    variables += place_variables("buoy", runs.buoys) if runs.buoys.names else []
    variables += grid_variables(seabed) if seabed else []
    files = []
    if "survey" in scenario.data:
        survey = read_survey_section(scenario, layout)
        files, variables, notes = [survey.path], variables + survey.variables, notes + survey.notes
    each = 8 * (seabed.z.size if seabed and runs.maps else 0) + 20_000 * len(runs.buoys.names)
    each += 8192 * len(layout) * runs.maps
    later = each * runs.run_of.size
    return SitePlan(runs=runs, variables=variables, files=files, notes=notes, bytes_later=later)


def _one_grid(runs: OceanRuns) -> tuple[Seabed | None, list[str]]:
    """Read each ocean's grid, and check the places on it. The grid, if all runs have the same."""
    options = [v for v in runs.cases.varied if v.given.parts.role != "wave" and v.options]
    options = [v for v in options if v.given.parts.role != "shoreline"]
    sizes, notes, seen = dimensions_of(runs.cases, options), [], set()
    first, alike = None, True
    for at in np.ndindex(*sizes.values()):
        place = dict(zip(sizes, at, strict=True))
        codes = tuple(v.values(slice(i := place[v.given.dim], i + 1))[0] for v in options)
        if codes not in seen:
            seen.add(codes)
            crossing = runs.chain(place).crossing(0, runs.buoys)
            notes += crossing.stations()[2]
            first, seabed = first or crossing.seabed, crossing.seabed
            alike &= all(np.array_equal(getattr(first, k), getattr(seabed, k)) for k in "xyz")
    return first if alike else None, notes


def _look_ahead(runs: OceanRuns, budget: int) -> list[str]:
    """Describe a few sources and the work. If none makes a wave, the scenario is at fault."""
    notes, reasons, efforts = [], [], []
    for run in np.unique(np.linspace(0, len(runs) - 1, _LOOKED_AT).round()).astype(int):
        crossing = runs.crossing(run)
        prefix = f"ocean run {run + 1:,}: " * (len(runs) > 1)
        try:
            with np.errstate(all="ignore"):
                sources = crossing.displacements()
        except (InputError, CaseError) as error:
            reasons.append(str(error))
            notes.append(f"warning: {prefix}{error}")
            continue
        except Exception:  # a fault of the model or the machine, which the run reports
            reasons.append("")
            continue
        for note in (note for source in sources for note in source.notes if not runs.summed):
            warns, text = note.startswith("warning: "), note.removeprefix("warning: ")
            notes.append("warning: " * warns + prefix + text)
        ends, seabed = crossing.sites.offshore_ends, crossing.seabed
        travel = float(travel_times(seabed, sources, ends, crossing.gravity).max())
        efforts.append(crossing.timed_ocean().effort(seabed, travel, crossing.gravity))
    if not efforts and all(reasons):
        raise InputError(*reasons[:3])
    if efforts:
        cases = runs.cases
        ocean = len(runs) * float(np.mean([seconds for seconds, _ in efforts]))
        solved = cases.count * (min(budget / cases.sizes[CASE], 1) if budget else 1)
        shore = solved * max(chain.coast.cost + chain.shoreline.cost for chain in cases.examples)
        notes.append(
            f"{len(runs):,} ocean run{'s' * (len(runs) > 1)} of {efforts[0][1]}. Rough time on one "
            f"core: {_spoken(ocean)} for the ocean, and {_spoken(shore)} for the sites"
        )
    return notes


def _spoken(seconds: float) -> str:
    size, unit = (3600, "h") if seconds > 7200 else (60, "min") if seconds > 120 else (1, "s")
    return f"{math.ceil(seconds / size):,} {unit}"
