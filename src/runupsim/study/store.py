"""Writing the result: one process, one batch at a time."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from ..core.errors import Status
from ..numerics.arrays import Array
from .hazard import hazard_variables
from .job import REASON_CODES, REASONS, Arrays
from .plan import Plan
from .variables import Variable, described, labelled

_SLICE = 1 << 16
_MOST_REASONS = 10_000
_NO_LABEL = -1


@contextmanager
def writing(
    path: Path, plan: Plan, attributes: dict[str, Any], load: Callable[[int], Arrays]
) -> Iterator[Callable[[int, Arrays], None]]:
    """Yield a function that writes one batch, in any order; then finish the file.

    `load` gives a batch again. Those with failures are read back in order at the end, so that
    the reasons are numbered alike however the batches came in.
    """
    with netCDF4.Dataset(path, "w") as file:
        file.set_auto_mask(False)
        file.setncatts({key: _storable(value) for key, value in attributes.items()})
        for dim, size in plan.cases.sizes.items():
            file.createDimension(dim, size)
        for variable in plan.inputs:
            _write(file, variable)
        _declare(file, plan)
        troubled = []

        def write(batch: int, arrays: Arrays) -> None:
            for name, values in arrays.items():
                if name not in (REASONS, REASON_CODES):
                    _write_block(file[name], plan, batch, values)
            _write_block(
                file["reason_code"], plan, batch, np.zeros(len(arrays["status"]), np.int32)
            )
            if arrays["status"].any():
                troubled.append(batch)

        yield write
        reasons = {"": 0}
        for batch in sorted(troubled):
            _write_block(file["reason_code"], plan, batch, _reason_codes(load(batch), reasons))
        texts, attrs = np.array(list(reasons), dtype=object), described("why cases failed", "")
        _write(file, Variable.of("reason", ("reason_number",), texts, attrs))
        if plan.hazard:
            for variable in hazard_variables(file.variables, plan.cases.sizes, plan.hazard):
                _write(file, variable)


def _declare(file: netCDF4.Dataset, plan: Plan) -> None:
    """Create the variables that the batches fill, with a chunk for each batch."""
    study, request = tuple(plan.cases.sizes), plan.request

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
        stored.setncatts(attrs)

    for output in plan.outputs:
        if output.labels:
            attrs = described(output.meaning, "") | labelled(output.labels)
            create(output.name, "i1", output.dims, _NO_LABEL, attrs)
        else:
            create(output.name, "f8", output.dims, np.nan, described(output.meaning, output.unit))
    states = labelled(tuple(status.name.lower() for status in Status))
    create("status", "i1", (), False, described("0 if computed, else why not", "") | states)
    create("reason_code", "i4", (), False, described("position of the case's text in reason", "1"))
    create(
        "flags",
        "i4",
        (),
        False,
        {
            "long_name": "reasons to doubt the values",
            "flag_masks": np.array([1 << bit for bit in range(len(plan.flags))], dtype=np.int32),
            "flag_meanings": " ".join(flag.name for flag in plan.flags),
            "comment": "\n".join(f"{f.name}: {f.meaning} {f.advice}" for f in plan.flags),
        },
    )


def _write_block(stored: Any, plan: Plan, batch: int, values: Array) -> None:
    if values.dtype.kind == "f" and stored.dtype.kind == "i":
        values = np.nan_to_num(values, nan=_NO_LABEL).astype(np.int8)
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


def _write(file: netCDF4.Dataset, variable: Variable) -> None:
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
