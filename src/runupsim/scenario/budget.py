"""What `hazard.budget` changes in a study: each case is solved or estimated, and has few values."""

from ..core.errors import InputError
from ..core.flags import Flag
from ..core.outputs import Output, Request, wants_histories
from .hazard import HazardSettings

ESTIMATED = Flag(
    "estimated",
    "The event was outside the site's hazard.budget, so its runup is a regression's, and is in no "
    "hazard curve.",
    "To solve it, run the scenario with --set sample.only=CASE.",
)
SOLVED = Output("solved", "1", "how the values were found", labels=("estimated", "solved"))
SOLVED_WEIGHT = Output("solved_weight", "1", "events that a solved one stands for; 0 if estimated")
SCREENED = Output("screened_level", "m", "the cheap level by which the events were ranked")
_KEPT = ("runup_level", "inundation_distance", "max_flow_depth", "incident_crest", "coast_uplift")


def budgeted_outputs(
    outputs: tuple[Output, ...], main: str, hazard: HazardSettings, request: Request, sites: bool
) -> tuple[Output, ...]:
    if not sites:
        raise InputError('hazard.budget is for a coast of many sites, as "coastline". Remove it.')
    if wants_histories(request):
        raise InputError(
            "hazard.budget stores no series, gauges or snapshots. Remove them from [output], or "
            "take one event with sample.only."
        )
    kept = (output for output in outputs if output.name in (main, hazard.variable, *_KEPT))
    return (*kept, SOLVED, SOLVED_WEIGHT, SCREENED)
