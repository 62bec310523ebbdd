"""A stored result as CSV."""

import csv
import re
import sys
from pathlib import Path
from typing import Any, TextIO

import netCDF4
import numpy as np

from ..core.errors import InputError, suggest
from ..core.variables import raised
from ..numerics.arrays import Array
from ..numerics.tiling import Tiling
from ..results.files import replacing
from ..results.opening import dims_of, gauge_places, open_stored

_PLACES = ("gauge", "gauge_radius", "gauge_angle")


def export_csv(result: Path, output: Path | None, variable: str | None) -> None:
    """A row for each case, or for each value of `variable`, with all that shares its dimensions."""
    with open_stored(result) as file:
        if variable is not None and variable not in file.variables:
            raise InputError(
                f'{result} has no variable "{variable}". {suggest(variable, file.variables)}'
            )
        dims = dims_of(file[variable or "status"])
        if output is None:
            _write(file, dims, sys.stdout)
            return
        if output.suffix.lower() in (".nc", ".toml") or (
            output.exists() and output.samefile(result)
        ):
            raise InputError(
                f"{output}: that would replace a result or a scenario. Name a .csv file."
            )
        with replacing(output) as draft, draft.open("w", encoding="utf-8", newline="") as stream:
            _write(file, dims, stream)


def _write(file: netCDF4.Dataset, dims: tuple[str, ...], stream: TextIO) -> None:
    chosen = [v for v in file.variables.values() if set(dims_of(v)) <= set(dims)]
    if "case" in dims:  # a site's hazard does not belong on each of its events
        chosen = [v for v in chosen if not v.name.endswith("_rate_share")]
    names = ["reason" if v.name == "reason_code" else v.name for v in chosen]
    # A case's row ends with a column for each gauge and each of its maxima.
    gauged = [v for v in file.variables.values() if dims_of(v) == (*dims, "gauge")]
    gauged = [v for v in gauged if dims == dims_of(file["status"]) and v.name not in _PLACES]
    names += [f"{v.name} at {place}" for v in gauged for place in gauge_places(file)]
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(names)
    for block in Tiling([len(file.dimensions[dim]) for dim in dims], 1 << 15):
        shape = [part.stop - part.start for part in block]
        columns = []
        for variable in chosen:
            own = [dims.index(dim) for dim in dims_of(variable)]
            values = np.asarray(variable[tuple(block[axis] for axis in own) or ...])
            cells = _cells(file, variable, values).reshape(values.shape).transpose(np.argsort(own))
            spread = cells.reshape([size if axis in own else 1 for axis, size in enumerate(shape)])
            columns.append(np.broadcast_to(spread, shape).ravel())
        for variable in gauged:
            cells = _cells(file, variable, np.asarray(variable[*block, :]))
            columns += list(cells.reshape(-1, variable.shape[-1]).T)
        writer.writerows(zip(*columns, strict=True))


def _cells(file: netCDF4.Dataset, variable: Any, values: Array) -> Array:
    flat = values.ravel().tolist()
    if variable.name == "reason_code":
        flat = file["reason"][:][flat].tolist()
    elif hasattr(variable, "flag_masks"):
        words = {bits: " ".join(raised(variable, bits)) for bits in set(flat)}
        flat = [words[value] for value in flat]
    elif hasattr(variable, "flag_values") and variable.name != "status":
        labels = [*variable.flag_meanings.split(), ""]
        flat = [labels[value] for value in flat]
    return np.array(
        [_inert(v) if isinstance(v, str) else v if v == v else "" for v in flat], object
    )


def _inert(text: str) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    return "'" + text if re.match(r"\s*[=+\-@]|[\t\r]", text) else text
