"""The runup of wind waves on a natural beach, by the formula of Stockdon et al. (2006)."""

import numpy as np

from runupsim import (
    Arrival,
    Flag,
    Harmonics,
    Number,
    Output,
    Response,
    Sea,
    Shoreline,
    Signal,
    Wave,
    hookimpl,
)

OUTSIDE_FIELD_DATA = Flag(
    "outside_field_data",
    "The beach is steeper than 1:5 or the Iribarren number is over 4, unlike the sandy beaches "
    "that the formula was fitted to.",
    "Use a formula for gravel beaches or structures.",
)


class SeaState(Wave):
    """Wind waves, given by their significant height in deep water and their peak period."""

    name = "sea_state"
    kind = "sea_state"
    validity = "Only for shoreline models that take a sea state."
    example = {"significant_height": 1.5, "peak_period": 10.0}

    significant_height = Number("m", "significant height in deep water", above=0)
    peak_period = Number("s", "peak period", above=0)

    def generate(self, sea: Sea) -> Signal:
        """The significant wave, which stands for the sea state."""
        return Harmonics.of(self.peak_period, self.significant_height[:, None] / 2)


class Stockdon(Shoreline):
    """The level that 2% of wind-wave runups exceed, from setup and swash on the foreshore."""

    name = "stockdon"
    waves = ("sea_state",)
    coasts = ("plane", "profile")
    citation = (
        "Stockdon, Holman, Howd and Sallenger (2006), Empirical parameterization of setup, swash, "
        "and runup, equations 18 and 19, as quoted by py-wave-runup"
    )
    validity = "Natural sandy beaches. The slope is the coast's at the shoreline; depth is unused."
    outputs = (
        Output("runup_2_percent", "m", "level exceeded by 2% of runups"),
        Output("wave_setup", "m", "mean level at the shoreline"),
        Output("swash_height", "m", "significant swash height"),
        Output("iribarren_number", "1", "foreshore slope over the root of deep-water steepness"),
    )
    flags = (OUTSIDE_FIELD_DATA,)

    def respond(self, arrival: Arrival) -> Response:
        signal, slope = arrival.signal, arrival.geometry.slope
        height = signal.crest - signal.trough
        scale = np.sqrt(height * arrival.geometry.gravity * signal.period**2 / (2 * np.pi))
        iribarren = slope * scale / height
        setup, swash = 0.35 * slope * scale, scale * np.sqrt(0.563 * slope**2 + 0.004)
        response = Response(
            len(arrival),
            runup_2_percent=np.where(iribarren < 0.3, 0.043 * scale, 1.1 * (setup + swash / 2)),
            wave_setup=setup,
            swash_height=swash,
            iribarren_number=iribarren,
        )
        response.flag(OUTSIDE_FIELD_DATA, (slope > 0.2) | (iribarren > 4))
        return response


@hookimpl
def runupsim_waves() -> list[type[Wave]]:
    return [SeaState]


@hookimpl
def runupsim_shorelines() -> list[type[Shoreline]]:
    return [Stockdon]
