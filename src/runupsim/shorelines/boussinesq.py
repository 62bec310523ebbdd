"""The dispersive solver, as a shoreline model."""

from ..core import flags
from ..solver.fronts import with_dispersion
from ..solver.refining import Answer
from ..solver.run import Setup
from .shallow_water import ShallowWater

_WITHOUT_DISPERSION = (flags.TOO_SHORT, flags.DISPERSIVE)


class Boussinesq(ShallowWater):
    """The Serre-Green-Naghdi equations, for waves that split, shoal and break."""

    name = "boussinesq"
    cost = 2.0
    validity = (
        "Waves longer than twice the offshore depth (k d up to 3). Breakers, the surf and the "
        "swash are shallow water. The parameters are those of shallow_water."
    )
    flags = (
        *(flag for flag in ShallowWater.flags if flag not in _WITHOUT_DISPERSION),
        flags.TOO_DEEP,
        flags.PLUNGES,
    )

    def _answer(self, setup: Setup, case: int, dispersive: bool) -> Answer:
        return super()._answer(with_dispersion(setup, dispersive), case, dispersive)
