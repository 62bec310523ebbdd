"""Opening a stored result: as a dataset, or to be read a block at a time."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import netCDF4

from ..core.errors import InputError
from ..core.netcdf import NETCDF_LOCK
from .provenance import FORMAT_VERSION

if TYPE_CHECKING:
    import xarray as xr

LAZY_BYTES = 32 << 20


def check_format(attributes: Mapping[str, Any], name: object) -> None:
    found = attributes.get("format_version")
    if found is None or "study_dimensions" not in attributes:
        raise InputError(f"{name}: this is not a runupsim result. Make one with: runupsim run")
    if found != FORMAT_VERSION:
        raise InputError(
            f"{name}: its format version is {found}, and this runupsim reads up to "
            f"{FORMAT_VERSION}. Upgrade runupsim."
        )


@contextmanager
def open_stored(path: str | os.PathLike[str], mode: Any = "r") -> Iterator[netCDF4.Dataset]:
    with NETCDF_LOCK, _open(path, mode) as file:
        yield file


def open_dataset(path: str | os.PathLike[str]) -> "xr.Dataset":
    """In memory if it is small, else lazy."""
    import xarray as xr

    class Store(xr.backends.NetCDF4DataStore):
        def close(self, **_: Any) -> None:
            with NETCDF_LOCK:
                if file.isopen():
                    file.close()

        __del__ = close  # or the library would close it without the lock

    with NETCDF_LOCK:
        # Opened here, not by name: xarray may share a handle on an older result of that name.
        file = _open(path, "r")
        store = Store(file, lock=NETCDF_LOCK)  # type: ignore[no-untyped-call]
        if Path(path).stat().st_size <= LAZY_BYTES:
            return xr.load_dataset(store)
        return xr.open_dataset(store, cache=False)


def _open(path: str | os.PathLike[str], mode: Any) -> netCDF4.Dataset:
    if not isinstance(path, str | os.PathLike) or not Path(path).is_file():
        raise InputError(f"{path}: there is no such result. Make one with: runupsim run")
    try:
        file = netCDF4.Dataset(Path(path).absolute(), mode)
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


def gauge_places(file: netCDF4.Dataset) -> list[str]:
    """Each gauge's place, in words."""
    if "gauge_radius" in file.variables:
        places = zip(file["gauge_radius"][:], file["gauge_angle"][:], strict=True)
        return [f"{radius:.10g} m and {angle:.10g} degrees" for radius, angle in places]
    return [f"{x:.10g} m" for x in file["gauge"][:]]
