"""Validity flags: the reasons to doubt a number that was computed."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Flag:
    """A warning on a case. `meaning` says what happened and `advice` what to do about it."""

    name: str
    meaning: str
    advice: str


BREAKING_INDEX = 0.78
"""The height, over the depth, of the highest solitary wave."""
_SOLVER = 'Use shoreline model "shallow_water" or "auto".'

BREAKING_UPRUSH = Flag(
    "breaking_uprush", "The wave breaks on the way up, so the theory's runup is not valid.", _SOLVER
)
BREAKING_BACKWASH = Flag(
    "breaking_backwash",
    "The wave breaks in the backwash, so the theory is not valid from then on.",
    _SOLVER,
)
TOO_SHORT = Flag(
    "too_short",
    "The wave is shorter than 20 offshore depths, where the dispersion left out here matters.",
    'Use shoreline model "boussinesq" or "auto", or start the coast in shallower water.',
)
TOO_HIGH = Flag(
    "too_high",
    "The wave is over a tenth of the depth (offshore, on a bar or at a wall), where it is "
    "taken as linear.",
    _SOLVER,
)
NOT_CONVERGED = Flag(
    "not_converged",
    "The stated accuracy was not reached within the limits on work.",
    "Take the value as an estimate. A shorter coast, a smoother wave or some friction converges "
    "sooner.",
)
SWASH_LEAVES_SLOPE = Flag(
    "swash_leaves_slope",
    "The swash leaves the slope at the shoreline, on which the theory rests.",
    _SOLVER,
)
FRICTION_IGNORED = Flag(
    "friction_ignored",
    "The coast has a Manning coefficient, but this model has no friction.",
    _SOLVER,
)
SHELF_BREAKING = Flag(
    "shelf_breaking",
    "The wave breaks on its approach, before it reaches the coast.",
    f"Shorten the approach or make it part of the profile. {_SOLVER}",
)
OUTSIDE_RANGE = Flag(
    "outside_range",
    "A formula is used outside the range it was derived or fitted for.",
    'See the range in "runupsim models NAME", or leave the shoreline model at its default.',
)
FALSE_CRESTS = Flag(
    "false_crests",
    "The Ursell number is too high for the Stokes series, which grows false crests.",
    'Use wave model "cnoidal".',
)
LAND_END_REACHED = Flag(
    "land_end_reached",
    "Water passes the landward end or the top of the profile.",
    "Give more land, or set coast.extend_land = true.",
)
LAND_INTERRUPTS = Flag(
    "land_interrupts",
    "Land interrupts the profile; the runup is on the last shore before the offshore end.",
    'See "runupsim check" for the place, and move or shorten the profile if that shore is wrong.',
)
STEEPENS = Flag(
    "steepens",
    "The front steepens on its way over the profile, which the linear theory leaves out.",
    _SOLVER,
)
CUT_SHORT = Flag(
    "cut_short",
    "The run stopped at shoreline.end_time, before the extremes were sure to have passed.",
    "Raise shoreline.end_time, or leave it out.",
)
BREAKS_AT_ENTRY = Flag(
    "breaks_at_entry",
    "The wave is too high for the depth at the coast's offshore end, where it would have broken.",
    "Start the coast in deeper water, or check the wave's height and its unit.",
)
SHOALED_PAST_BREAKING = Flag(
    "shoaled_past_breaking",
    "Green's law carries the record to a height at which it would have broken.",
    "Start the coast in deeper water, with coast.offshore_depth or a longer profile.",
)
LAND_DROWNED = Flag(
    "land_drowned",
    "Still water covers all the land that the profile gives, or the crest of its first defence.",
    "Give more land or set coast.extend_land = true, or check coast.water_level.",
)
DISPERSIVE = Flag(
    "dispersive",
    "The wave would split into shorter ones, by the dispersion that this model leaves out.",
    'Use shoreline model "boussinesq" or "auto".',
)
TOO_DEEP = Flag(
    "too_deep",
    "The wave is shorter than twice the offshore depth, beyond the dispersive equations.",
    "Start the coast in shallower water.",
)
PLUNGES = Flag(
    "plunges",
    "A short wave breaks on a wall or over a crest, with a jet that these equations do not hold.",
    "The water at the structure may go twice as high, or more.",
)

# A flag's place here is its bit in stored results: add to the end, and never reorder.
STANDARD_FLAGS = (
    BREAKING_UPRUSH,
    BREAKING_BACKWASH,
    TOO_SHORT,
    TOO_HIGH,
    NOT_CONVERGED,
    SWASH_LEAVES_SLOPE,
    FRICTION_IGNORED,
    SHELF_BREAKING,
    OUTSIDE_RANGE,
    FALSE_CRESTS,
    LAND_END_REACHED,
    LAND_INTERRUPTS,
    STEEPENS,
    CUT_SHORT,
    BREAKS_AT_ENTRY,
    SHOALED_PAST_BREAKING,
    LAND_DROWNED,
    DISPERSIVE,
    TOO_DEEP,
    PLUNGES,
)
