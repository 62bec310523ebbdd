"""Opening a stored result, a block at a time."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import netCDF4

from ..core.errors import InputError
from .provenance import FORMAT_VERSION


def check_format(attributes: Mapping[str, Any], name: object) -> None:
    found = attributes.get("format_version")
    if found is None or "study_dimensions" not in attributes:
        raise InputError(f"{name}: this is not a runupsim result. Make one with: runupsim run")
    if found != FORMAT_VERSION:
        raise InputError(
            f"{name}: its format version is {found}, and this runupsim reads up to "
            f"{FORMAT_VERSION}. Upgrade runupsim."
        )


def open_stored(path: str | os.PathLike[str]) -> netCDF4.Dataset:
    if not Path(path).is_file():
        raise InputError(f"{path}: there is no such result. Make one with: runupsim run")
    try:
        file = netCDF4.Dataset(Path(path).absolute())
    except OSError as error:
        raise InputError(
            f"{path}: it is not a readable NetCDF file ({error.strerror}). "
            "Give the result that `runupsim run` wrote."
        ) from None
    try:
        check_format(file.__dict__, path)
    except InputError:
        file.close()
        raise
    file.set_auto_mask(False)
    for variable in file.variables.values():  # blocks are read once, so a large cache is waste
        variable.set_var_chunk_cache(size=1 << 21)
    return file


def dims_of(variable: Any) -> tuple[str, ...]:
    """A variable's dimensions, less the one along a label's characters."""
    return tuple(variable.dimensions[: -1 if variable.dtype == "S1" else None])


def study_sizes(file: netCDF4.Dataset) -> dict[str, int]:
    return dict(zip(file["status"].dimensions, file["status"].shape, strict=True))
