"""A description of a stored variable, apart from any file."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..numerics.arrays import Array
from .units import factor

_CF_UNITS: dict[str, dict[float, str]] = {
    "m": {1: "m", 0.01: "cm", 0.001: "mm", 1000: "km", 0.3048: "ft"},
    "s": {1: "s", 60: "min", 3600: "h"},
    "1": {1: "1", 0.01: "percent"},
    "slope": {1: "1"},
    "degree": {1: "degree"},
    "m s-1": {1: "m s-1"},
    "m s-2": {1: "m s-2"},
    "year": {1: "year"},
    "year-1": {1: "year-1"},
}


@dataclass(frozen=True)
class Variable:
    """`values` gives a slice along the first dimension, so that long ones are never whole."""

    name: str
    dims: tuple[str, ...]
    shape: tuple[int, ...]
    values: Callable[[slice], Array]
    attrs: dict[str, Any]

    @classmethod
    def of(cls, name: str, dims: tuple[str, ...], values: Any, attrs: dict[str, Any]) -> "Variable":
        array = np.asarray(values)
        return cls(name, dims, array.shape, lambda part: array[part] if dims else array, attrs)

    def whole(self) -> Array:
        return self.values(slice(0, self.shape[0] if self.shape else 1))


def described(meaning: str, unit: str) -> dict[str, Any]:
    """Attributes for a declared unit. CF has no fractional powers, so those go in the name."""
    if "/" in unit:
        return {"long_name": f"{meaning}, in {unit}"}
    return {"long_name": meaning} | ({"units": "1" if unit == "slope" else unit} if unit else {})


def labelled(labels: tuple[str, ...]) -> dict[str, Any]:
    """Attributes that name the values 0, 1, 2, ..."""
    return {"flag_values": np.arange(len(labels), dtype=np.int8), "flag_meanings": " ".join(labels)}


def masked(labels: Sequence[str]) -> dict[str, Any]:
    """Attributes that name the bits 1, 2, 4, ..."""
    masks = 1 << np.arange(len(labels), dtype=np.int32)
    return {"flag_masks": masks, "flag_meanings": " ".join(labels)}


def raised(variable: Any, bits: int) -> list[str]:
    """The names of the bits that are set, for a stored variable with `masked` attributes."""
    named = zip(variable.flag_masks, variable.flag_meanings.split(), strict=True)
    return [name for mask, name in named if bits & mask]


def cf_unit(written: str) -> dict[str, str]:
    """The units attribute for a unit in a user's header, if it is one that CF knows."""
    for unit, spellings in _CF_UNITS.items():
        if (size := factor(written, unit) or 0) in spellings:
            return {"units": spellings[size]}
    return {}


def safe_name(text: str) -> str:
    """A header as a variable's name: letters, digits and underscores."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    name = re.sub(r"[^A-Za-z0-9]+", "_", plain).strip("_")[:100]
    return f"column_{name}" if name[:1].isdigit() else name


def is_name(header: str) -> bool:
    """Whether a column of text seems to name its rows."""
    return any(word in header.casefold() for word in ("name", "site", "label", "town", "station"))
