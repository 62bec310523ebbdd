"""Shorthand for running models directly, in the papers' units: g = 1 and d = 1."""

from runupsim.coasts.plane import Plane
from runupsim.coasts.profile import SurveyedProfile
from runupsim.core.chain import Chain
from runupsim.core.outputs import Request
from runupsim.propagators.island import IslandModes
from runupsim.propagators.keller import Keller
from runupsim.propagators.piecewise import Piecewise
from runupsim.shorelines.carrier_greenspan import CarrierGreenspan
from runupsim.shorelines.linear import Linear

SHOALING = {"plane": Keller, "profile": Piecewise, "island": IslandModes}


def beach(cot):
    return Plane(depth=1, slope=1 / cot)


def profile(x, depth):
    return SurveyedProfile(points=[[a, -b] for a, b in zip(x, depth, strict=True)])


def solve(wave, coast, *approaches, shoreline=None, shoaling=None, gravity=1.0, **request):
    chain = Chain(
        waves=wave if isinstance(wave, tuple) else (wave,),
        coast=coast,
        approaches=approaches,
        shoaling=SHOALING[coast.kind]() if shoaling is None else shoaling,
        shoreline=shoreline or (Linear() if coast.kind == "island" else CarrierGreenspan()),
        gravity=gravity,
        request=Request(**request),
    )
    response = chain.sized().run()
    assert not (response.status == 2).any(), set(response.reasons)
    return response


def raised(response, case=0):
    return {flag.name for flag, where in response.flags.items() if where[case]}
