"""Choosing an export by its file's suffix."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..core.errors import InputError
from .table import export_csv

_SITES, _OCEAN, _BOUNDARY = (".geojson", ".json"), (".tif", ".tiff"), (".bnd", ".bzs", ".bzi")


def export(
    result: Path,
    output: Path | None,
    variable: str | None,
    select: Mapping[str, Any],
    crs: str | None,
) -> str:
    """Returns what there is to tell."""
    suffix = output.suffix.lower() if output else ""
    for option, given, takers in (
        ("--crs", crs, _BOUNDARY),
        ("--select", select, _SITES + _OCEAN + _BOUNDARY),
    ):
        if given and suffix not in takers:
            raise InputError(f"{option} is for {', '.join(takers)} files. Remove it.")
    if not output or suffix not in _SITES + _OCEAN + _BOUNDARY:
        export_csv(result, output, variable)
        return ""
    if variable and suffix not in _OCEAN:
        raise InputError("--variable is for CSV and GeoTIFF. Remove it.")
    if output.exists() and result.exists() and output.samefile(result):
        raise InputError(f"{output}: that would replace the result. Choose another name.")
    from ..plots.selection import narrowed
    from ..results.opening import open_dataset
    from .boundary import export_boundary
    from .maps import export_ocean, export_sites

    data = narrowed(open_dataset(result), select, keep=suffix in _SITES)
    if suffix in _BOUNDARY:
        return export_boundary(data, output, crs)
    if suffix in _SITES:
        export_sites(data, output)
    else:
        export_ocean(data, output, variable)
    return f"Wrote {output}"
