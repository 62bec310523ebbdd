"""The ocean runs of a study, and which cases share each."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...core.earth.sites import NOWHERE, Places
from ...core.errors import InputError
from ...core.models.parameters import Number, Parameter, Switch, Text
from ...core.outputs import Request
from ...core.units import shown
from ...numerics.arrays import Ints
from ...ocean.chain import OceanChain
from ...ocean.crossing import Crossing
from ...ocean.summation import OnSubfaults
from ..cases import Cases, VariedParameter
from ..document import Table, read_settings

MOST_RUNS = 1_000_000


class _Buoys(Parameter[Places]):
    def parse(self, raw: Any) -> Places:
        example = '[{ name = "802", lon = 142.1, lat = 39.26 }]'
        if not isinstance(raw, list) or not all(
            isinstance(buoy, dict) and buoy.keys() - {"name"} == {"lon", "lat"} for buoy in raw
        ):
            raise InputError(f"{shown(raw)} is not a list of buoys. Write {example}.")
        names = tuple(Text("").parse(buoy.get("name", i + 1)) for i, buoy in enumerate(raw))
        if len(set(names) - {""}) < len(names):
            raise InputError("give each buoy a name of its own.")
        lon, lat = (
            np.array([Number("degree", "", at_least=-most, at_most=most).one(b[key]) for b in raw])
            for key, most in (("lon", 360), ("lat", 90))
        )
        return Places(lon, lat, names)


OUTPUT_KEYS: dict[str, Parameter[Any]] = {"buoys": _Buoys(""), "maps": Switch("")}


@dataclass(frozen=True, kw_only=True, eq=False)
class OceanRuns:
    cases: Cases
    sizes: Mapping[str, int]
    """The study's dimensions along which the ocean run may differ."""
    run_of: Ints
    """Along those, the number of each case's mix of source and ocean."""
    firsts: Ints
    """For each mix, the flat position in `run_of` of the first case that needs it."""
    starts: Ints
    """Each mix is one ocean run or, if `summed`, one for each subfault: the number of its
    first, and at the end the number of all."""
    summed: bool
    buoys: Places = NOWHERE
    maps: bool = True

    @classmethod
    def of(cls, cases: Cases, output: Table) -> "OceanRuns":
        telling = [each for each in cases.varied if _shapes_the_ocean(each)]
        waves = [model for model in cases.models if model.role == "wave"]
        faults = [len(wave.subfaults) for wave in waves if isinstance(wave, OnSubfaults)]
        summed = len(faults) == len(waves) and len(cases.examples[0].waves) == 1
        summed &= math.prod(dimensions_of(cases, telling).values()) > sum(faults)
        telling = [each for each in telling if not (summed and _sets_the_slip(each))]
        sizes = dimensions_of(cases, telling)
        if (count := math.prod(sizes.values())) > MOST_RUNS:
            raise InputError(
                f"the study has {count:,} mixes of source and ocean, each of which is run apart; "
                f"the limit is {MOST_RUNS:,}. Give fewer."
            )
        places = dict(zip(sizes, np.indices(list(sizes.values())).reshape(-1, count), strict=True))
        keys = [v.values(slice(0, v.given.size))[places[v.given.dim]] for v in telling]
        _, firsts, run_of = np.unique(np.column_stack([np.zeros(count), *keys]), True, True, axis=0)
        wanted = read_settings("output", output, OUTPUT_KEYS, output)
        run_of = run_of.reshape(list(sizes.values()))
        starts = np.arange(len(firsts) + 1)
        wanted |= {"run_of": run_of, "firsts": firsts, "starts": starts, "summed": summed}
        runs = cls(cases=cases, sizes=sizes, **wanted)
        if not summed:
            return runs
        sources: list[Any] = [runs._first(i).waves[0] for i in range(len(firsts))]
        return replace(runs, starts=np.cumsum([0, *(len(each.subfaults) for each in sources)]))

    def __len__(self) -> int:
        return int(self.starts[-1])

    def chain(self, place: Mapping[str, int]) -> OceanChain:
        """The chain of one case, which is the first along each dimension not named."""
        block = tuple(slice(place.get(dim, 0), place.get(dim, 0) + 1) for dim in self.cases.sizes)
        chain = self.cases.chains(block, Request())[0][1]
        assert isinstance(chain, OceanChain)
        return chain

    def crossing(self, run: int) -> Crossing:
        which = int(self.starts.searchsorted(run, side="right")) - 1
        crossing = self._first(which).crossing(0, self.buoys, self.maps)
        if self.summed and isinstance(source := crossing.sources[0], OnSubfaults):
            unit = source.unit(run - int(self.starts[which]))
            return replace(crossing, sources=(unit,), part=True)
        return crossing

    def _first(self, which: int) -> OceanChain:
        place = map(int, np.unravel_index(self.firsts[which], self.run_of.shape))
        return self.chain(dict(zip(self.sizes, place, strict=True)))

    def runs_in(self, block: tuple[slice, ...]) -> Ints:
        """The first run of each case in a box of the study, flattened."""
        parts = dict(zip(self.cases.sizes, block, strict=True))
        shape = [part.stop - part.start for part in block]
        spread = [n if dim in self.sizes else 1 for dim, n in zip(parts, shape, strict=True)]
        runs = np.reshape(self.run_of[tuple(parts[dim] for dim in self.sizes)], spread)
        return self.starts[np.broadcast_to(runs, shape).ravel()]


def dimensions_of(cases: Cases, varied: list[VariedParameter]) -> dict[str, int]:
    dims = {each.given.dim for each in varied}
    return {dim: size for dim, size in cases.sizes.items() if dim in dims}


def _shapes_the_ocean(varied: VariedParameter) -> bool:
    """A coast's numbers, such as its tide and its roughness, act on the transects alone."""
    role = varied.given.parts.role
    return role in ("wave", "propagator") or (role == "coast" and varied.options is not None)


def _sets_the_slip(varied: VariedParameter) -> bool:
    parts = varied.given.parts
    return parts.role == "wave" and parts.name != "delay" and varied.options is None
