"""Writing the result, a batch at a time."""

from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from ..core.errors import Status
from ..core.netcdf import NETCDF_LOCK
from ..core.outputs import Bits
from ..core.variables import Variable, described, labelled, masked
from ..numerics.arrays import Array
from ..running.batch import REASON_CODES, REASONS, Arrays
from ..running.journal import Journal
from ..scenario.plan import Plan

_SLICE = 1 << 16
_MOST_REASONS = 10_000
_NO_LABEL = -1
# Variables that label a dimension of another name, which CF calls auxiliary coordinates.
_AUXILIARY = {"time": "step", "gauge_radius": "gauge", "gauge_angle": "gauge"}


def write_result(path: Path, plan: Plan, attributes: dict[str, Any], journal: Journal) -> None:
    """Write the plan's inputs, then each of its batches from the journal."""
    with NETCDF_LOCK, netCDF4.Dataset(path, "w") as file:
        file.set_auto_mask(False)
        file.setncatts({key: _storable(value) for key, value in attributes.items()})
        for dim, size in plan.cases.sizes.items():
            file.createDimension(dim, size)
        for variable in plan.inputs:
            write_variable(file, variable)
        _declare(file, plan)
        reasons = {"": 0}
        for batch in range(len(plan.tiling)):
            arrays = journal.load(batch)
            arrays["reason_code"] = _reason_codes(arrays, reasons)
            for output in plan.outputs:
                if isinstance(output, Bits):  # which has no value for "missing"
                    arrays.setdefault(output.name, np.zeros(len(arrays["status"]), np.int32))
            for name in arrays.keys() - {REASONS, REASON_CODES}:
                _write_block(file[name], plan, batch, arrays[name])
        texts, attrs = np.array(list(reasons), dtype=object), described("why cases failed", "")
        write_variable(file, Variable.of("reason", ("reason_number",), texts, attrs))


def _declare(file: netCDF4.Dataset, plan: Plan) -> None:
    """Create the variables that the batches fill, with a chunk for each batch."""
    study, request = tuple(plan.cases.sizes), plan.request
    names = {*file.variables, *(output.name for output in plan.outputs)}
    auxiliary = {name: dim for name, dim in _AUXILIARY.items() if name in names}

    def create(
        name: str, kind: str, dims: tuple[str, ...], fill: Any, attrs: dict[str, Any]
    ) -> None:
        for dim in set(dims) - set(file.dimensions):
            file.createDimension(dim, request.size(dim))
        chunk = (*plan.tiling.tile, *map(request.size, dims))
        chunked = len(plan.tiling) > 1
        stored = file.createVariable(
            name, kind, study + dims, fill_value=fill, chunksizes=chunk if chunked else None
        )
        if chunked:
            stored.set_var_chunk_cache(size=1 << 19)
        labels = [key for key, dim in auxiliary.items() if dim in dims and key != name]
        stored.setncatts(attrs | ({"coordinates": " ".join(labels)} if labels else {}))

    for output in plan.outputs:
        if isinstance(output, Bits):
            attrs = described(output.meaning, "") | masked(output.labels)
            create(output.name, "i4", output.dims, False, attrs)
        elif output.labels:
            attrs = described(output.meaning, "") | labelled(output.labels)
            create(output.name, "i1", output.dims, _NO_LABEL, attrs)
        else:
            create(output.name, "f8", output.dims, np.nan, described(output.meaning, output.unit))
    states = labelled(tuple(status.name.lower() for status in Status))
    create("status", "i1", (), False, described("0 if computed, else why not", "") | states)
    create("reason_code", "i4", (), False, described("position of the case's text in reason", "1"))
    attrs = described("reasons to doubt the values", "") | masked([f.name for f in plan.flags])
    attrs["comment"] = "\n".join(f"{f.name}: {f.meaning} {f.advice}" for f in plan.flags)
    create("flags", "i4", (), False, attrs)


def _write_block(stored: Any, plan: Plan, batch: int, values: Array) -> None:
    if values.dtype.kind == "f" and stored.dtype.kind == "i":
        missing = 0 if hasattr(stored, "flag_masks") else _NO_LABEL
        values = np.nan_to_num(values, nan=missing).astype(stored.dtype)
    shape = plan.tiling.shape_of(batch) + values.shape[1:]
    stored[*plan.tiling[batch], ...] = values.reshape(shape)


def _reason_codes(arrays: Arrays, reasons: dict[str, int]) -> Array:
    """Each case's place in `reasons`, to which new ones are added."""
    numbers = []
    for text in arrays[REASONS].tolist():
        if text not in reasons and len(reasons) >= _MOST_REASONS:
            text = f"one of over {_MOST_REASONS:,} different reasons; run the case alone to see it"
        numbers.append(reasons.setdefault(text, len(reasons)))
    codes = np.zeros(len(arrays["status"]), dtype=np.int32)
    codes[arrays["status"] != 0] = np.array(numbers)[arrays[REASON_CODES]]
    return codes


def write_variable(file: netCDF4.Dataset, variable: Variable) -> None:
    for dim, size in zip(variable.dims, variable.shape, strict=True):
        if dim not in file.dimensions:
            file.createDimension(dim, size)
    first: Array = variable.values(slice(0, 1))
    text = first.dtype.kind in "OUT"
    if text and variable.dims == (variable.name,):
        _write_labels(file, variable)
        return
    gaps = first.dtype.kind == "f" and variable.dims != (variable.name,)
    kind: Any = str if text else first.dtype
    stored = file.createVariable(
        variable.name, kind, variable.dims, fill_value=np.nan if gaps else None
    )
    stored.setncatts({key: _storable(value) for key, value in variable.attrs.items()})
    if not variable.dims:
        stored[...] = first
    for start in range(0, variable.shape[0] if variable.dims else 0, _SLICE):
        part = slice(start, min(start + _SLICE, variable.shape[0]))
        values = variable.values(part)
        stored[part] = _storable_texts(values.tolist()) if text else values


def _write_labels(file: netCDF4.Dataset, variable: Variable) -> None:
    """CF wants a true coordinate numeric, so labels go in as characters. xarray indexes by them."""
    labels = np.array([_storable(label).encode() for label in variable.whole().tolist()])
    width = file.createDimension(f"{variable.name}_characters", labels.itemsize)
    stored = file.createVariable(variable.name, "S1", (variable.name, width.name))
    stored[:] = labels.view("S1").reshape(len(labels), -1)
    stored.setncatts(variable.attrs | {"_Encoding": "utf-8"})


def _storable_texts(texts: list[str]) -> Array:
    joined = "".join(texts)  # one look at them all spares a look at each
    return np.array(
        texts if _storable(joined) == joined else [*map(_storable, texts)], dtype=object
    )


def _storable(value: Any) -> Any:
    """Text as NetCDF can hold it: no NUL, and no stray bytes from a file's name."""
    if not isinstance(value, str):
        return value
    return value.replace("\0", "\N{REPLACEMENT CHARACTER}").encode(errors="replace").decode()
