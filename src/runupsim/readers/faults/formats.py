"""Telling a slip model's format from its text."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from ...core.errors import InputError
from ..sheet import Reading
from ..text import read_text
from .fsp import is_fsp, read_fsp
from .geojson import is_geojson, read_geojson
from .param import is_param, read_param
from .slip_model import SlipModel
from .table import read_subfault_table

_PUBLISHED = ((is_fsp, read_fsp), (is_param, read_param), (is_geojson, read_geojson))


def read_slip_model(
    path: Path,
    reading: Reading,
    reference: str | None,
    weights: Mapping[str, float] | None,
    slips: bool = True,
) -> SlipModel:
    try:
        text = read_text(path)
    except InputError:
        text = ""  # the table reader takes more than text, and says what is wrong with the rest
    for fits, read in _PUBLISHED:
        if fits(text[:20_000]):
            if reading.columns or weights is not None:
                raise InputError(
                    f"{path.name} is in a published format, which fixes its columns. "
                    "Remove wave.columns and wave.weights."
                )
            return read(text, path.name, reference)
    return read_subfault_table(path, reading, reference, weights, slips)


def read_fault(path: Path, reading: Reading, reference: str | None) -> SlipModel:
    """Every subfault of a file, each with a metre of slip, whatever the file's is."""
    model = read_slip_model(path, reading, reference, None, slips=False)
    fault = model.subfaults
    return replace(model, subfaults=replace(fault, slip=0 * fault.slip + 1), moment=None)
