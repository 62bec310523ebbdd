"""Choosing the part of a result that a picture shows."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from ..core.errors import InputError, Problems, suggest
from ..core.units import to_si
from ..core.variables import raised
from ..results.labels import case_names, label_of


def study_dims(data: xr.Dataset) -> list[str]:
    return [str(dim) for dim in data["status"].dims]


def sweeps(data: xr.Dataset) -> list[str]:
    """The grid's numeric axes that have several values, the longest first."""
    dims = [d for d in study_dims(data) if d in data.coords and data[d].dtype.kind in "fi"]
    return sorted((d for d in dims if data.sizes[d] > 1), key=lambda dim: -data.sizes[dim])


def narrowed(data: xr.Dataset, select: Mapping[str, Any], keep: bool = False) -> xr.Dataset:
    """With `keep`, a site stays along its dimension."""
    problems, also = Problems(), [dim for dim in ("return_period", "branch") if dim in data.dims]
    for key, value in select.items():
        dim = key.replace(".", "_")
        with problems.catch(f"select {key}: "):
            if dim not in (dims := study_dims(data) + also):
                raise InputError(f"it is no dimension of the study. {suggest(dim, dims)}")
            names = case_names(data.variables) if dim == "case" and isinstance(value, str) else None
            at = _position(data[dim] if names is None else xr.DataArray(names), value)
            data = data.isel(
                {dim: [at] if dim == "return_period" or (keep and dim == "site") else at}
            )
    problems.raise_any()
    return data


def _position(axis: xr.DataArray, value: Any) -> int:
    if axis.dtype.kind not in "fi":
        labels = [str(label) for label in axis.values]
        if str(value) not in labels:
            raise InputError(f'"{value}" is not among its labels. {suggest(value, labels)}')
        return labels.index(str(value))
    number = to_si(
        value, "slope" if str(axis.name).endswith("slope") else axis.attrs.get("units", "1")
    )
    low, high = float(axis.min()), float(axis.max())
    if not low - 1e-3 * abs(low) <= number <= high + 1e-3 * abs(high):
        raise InputError(f"{number:g} is off the axis. Give a value from {low:g} to {high:g}.")
    return int(np.abs(axis.values - number).argmin())


def thinned(data: xr.Dataset, dim: str, most: int) -> xr.Dataset:
    return data.isel({dim: slice(None, None, math.ceil(data.sizes[dim] / most))})


def members(
    figure: Figure, data: xr.Dataset, dims: Sequence[str], most: int
) -> list[tuple[str, xr.Dataset]]:
    """A labelled part for each mix of `dims`; of too many, a spread, with a note saying so."""
    shape = [data.sizes[dim] for dim in dims]
    count = math.prod(shape)
    if count > most:
        note = f"Showing {most} of {count:,} ({', '.join(dims)}); choose others with --select."
        figure.supxlabel(note, fontsize="small", color="0.35")
    found = []
    for flat in np.linspace(0, count - 1, min(count, most)).round().astype(int):
        place = dict(zip(dims, np.unravel_index(flat, shape) if dims else (), strict=True))
        told = {dim: int(i) for dim, i in place.items() if data.sizes[dim] > 1}
        found.append((label_of(data.variables, told), data.isel(place)))
    return found


def flag_names(data: xr.Dataset) -> str:
    """The flags that any case of the data carries."""
    flags = data["flags"]
    return ", ".join(raised(flags, np.bitwise_or.reduce(np.ravel(flags.values))))


def methods(data: xr.Dataset) -> list[tuple[int, str]]:
    """The models that `auto` took, with their codes."""
    words = data["method"].attrs.get("flag_meanings", "").split() if "method" in data else []
    return [(code, word) for code, word in enumerate(words[:3]) if (data["method"] == code).any()]


def with_flags(label: str, case: xr.Dataset) -> str:
    """A case's label, with the model that gave it and what is wrong with it."""
    doubt = (
        "failed" if case["status"].any() else flag_names(case) and f"flagged: {flag_names(case)}"
    )
    for _, method in methods(case):
        doubt = f"by {method}" + f"; {doubt}" * bool(doubt)
    return f"{label} ({doubt})" if label and doubt else label or doubt
