"""The dimension along a coast's sites."""

from dataclasses import replace
from types import MappingProxyType

import numpy as np

from ...core.earth.sites import Places
from ...core.errors import InputError
from ...core.models.ocean_roles import SiteCoast
from ...core.variables import Variable
from ..cases import Cases, VariedParameter
from ..varied.grid import CASE, MOST_CASES, VariedValues, positions

SITE = "site"
LONGITUDE = {"standard_name": "longitude", "units": "degrees_east"}
LATITUDE = {"standard_name": "latitude", "units": "degrees_north"}


class _SiteNumbers(VariedParameter):
    def variable(self) -> Variable:
        assert isinstance(self.given, _Sites)
        return place_variables(SITE, self.given.places)[0]


class _Sites(VariedValues):
    def __init__(self, places: Places) -> None:
        super().__init__("coast", "coast.site", len(places.lon), SITE)
        self.places = places


def along_sites(cases: Cases) -> Cases:
    """The cases at each site of their coast, if it has sites."""
    table = next(table for table in cases.tables if table.role == "coast")
    coasts = {key: m for key, m in table.models.items() if isinstance(m, SiteCoast)}
    if not coasts:
        return cases
    if len(coasts) < len(table.models):
        raise InputError("a coast of many sites cannot be compared with others. Run them apart.")
    first, *others = (coast.layout.places for coast in coasts.values())
    if not all(np.array_equal(first[:2], o[:2]) and first.names == o.names for o in others):
        raise InputError(
            "the coasts of this study have different sites. Name one set of sites for all of "
            "them with coast.sites, or run them apart."
        )
    if (count := cases.count * len(first.lon)) > MOST_CASES:
        raise InputError(
            f"with its {len(first.lon):,} sites the study has {count:,} cases; the limit is "
            f"{MOST_CASES:,}. Raise coast.spacing, or shorten an axis."
        )
    axis = _SiteNumbers(_Sites(first), None, numbers=lambda part: positions(part).astype(float))
    one_each = {key: coast.take(np.arange(1)) for key, coast in coasts.items()}
    sited = replace(table, varied=(*table.varied, axis), models=MappingProxyType(one_each))
    sizes = {**cases.sizes, SITE: len(first.lon)}
    return replace(
        cases,
        sizes=MappingProxyType(dict(sorted(sizes.items(), key=lambda item: item[0] == CASE))),
        tables=tuple(sited if each is table else each for each in cases.tables),
    )


def place_variables(dim: str, places: Places) -> list[Variable]:
    """The names or numbers of some places, their longitudes and their latitudes."""
    labels = np.array(places.names) if places.names else np.arange(len(places.lon), dtype=np.int32)
    return [
        Variable.of(dim, (dim,), labels, {"long_name": dim}),
        Variable.of(
            f"{dim}_lon", (dim,), places.lon, {"long_name": f"{dim} longitude"} | LONGITUDE
        ),
        Variable.of(f"{dim}_lat", (dim,), places.lat, {"long_name": f"{dim} latitude"} | LATITUDE),
    ]
