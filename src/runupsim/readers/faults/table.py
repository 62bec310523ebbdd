"""Any table of subfaults, and NOAA's unit sources with their weights."""

import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from ...core.earth.fault import REFERENCE_WORDS
from ...core.errors import InputError, suggest
from ...core.units import factor, shown
from ...numerics.arrays import Floats, Ints
from ..sheet import Reading, holds_values
from ..tables.table import Table, read_table
from .slip_model import MOST_SUBFAULTS, SlipModel, checked

# For each role, the names that its column goes by, and its unit.
ROLES = {
    "lon": (r"lon(?:g|gitude)?[cr]?(?: .*)?", "degree"),
    "lat": (r"lat(?:itude)?[cr]?(?: .*)?", "degree"),
    "depth": (r"(?:\w+ )?dep(?:th)?c?(?: .*)?", "m"),
    "length": (r"len(?:gth)?|l", "m"),
    "width": (r"wid(?:th)?|w", "m"),
    "strike": (r"str(?:ike|k)?(?: deg\w*)?", "degree"),
    "dip": (r"dip(?: deg\w*)?", "degree"),
    "rake": (r"rake(?: deg\w*)?|slip angle", "degree"),
    "slip": (r"(?:total )?slip", "m"),
    "rupture_time": (r"(?:rupture|initiation|onset|start)(?: time)?|t ?(?:rup|init)", "s"),
    "rise_time": (r"rise(?: ?time)?|t ?rise?", "s"),
}
_NAME = r"name|unit ?(?:source|src)|source|id"
# A size with no unit is in km up to the first of these numbers, and in m from the second.
_SURELY_KM, _SURELY_M = 700, 2000


def read_subfault_table(
    path: Path,
    reading: Reading,
    reference: str | None,
    weights: Mapping[str, float] | None,
    slips: bool,
) -> SlipModel:
    """`weights` picks rows by name, and multiplies their slip. Without `slips`, that is 1."""
    table = reading.table(path, MOST_SUBFAULTS)
    noaa = any("propagation database" in line.lower() for line in table.preamble)
    if noaa and slips and weights is None:
        raise InputError(
            f"{path.name} lists NOAA's unit sources. Choose some, each with its slip in metres, "
            "as wave.weights = { kiszb24 = 4.66, kiszb25 = 12.23 }."
        )
    roles = [role for role in ROLES if slips or not role.endswith(("slip", "_time"))]
    found = {role: reading.pick(table, role, ROLES[role][0]) for role in roles}
    for role, column in found.items():
        if column is None and not role.endswith("_time"):
            raise reading.which(table, role)
    reference = reference or ("noaa" if noaa else None)
    if reference is None:
        options = "; ".join(f'"{key}" for {words}' for key, words in REFERENCE_WORDS.items())
        raise InputError(
            f"{path.name} does not say which point of a subfault its positions mean, and a wrong "
            f"guess moves the source by tens of km. Set wave.reference: {options}."
        )
    used = {role: column for role, column in found.items() if column is not None}
    rows, scale = _weighted(table, reading, weights)
    units, notes = _units(table, reading, used)
    columns = {
        role: table.numbers(column)[rows] * (factor(units[role], ROLES[role][1]) or 1.0)
        for role, column in used.items()
    }
    columns["slip"] = columns.get("slip", 1.0) * scale
    subfaults = checked(reference, columns, lambda row: table.where(int(rows[row])))
    taken = (f"{role} from {table.label(used[role])} in {units[role]}" for role in used)
    notes = [*table.notes, f"{path.name}: {'; '.join(taken)}", *notes]
    return SlipModel(subfaults, "NOAA's unit sources" if noaa else "table", reference, None, notes)


def read_weights(path: Path) -> dict[str, float]:
    """A table of names and slips."""
    table, reading = read_table(path, None, MOST_SUBFAULTS), Reading("wave")
    numeric = [holds_values(table, i) for i in range(len(table.names))]
    if sorted(numeric) != [False, True]:
        raise InputError(f"{path.name} needs two columns: each unit source's name, and its slip.")
    names, column = table.texts(numeric.index(False)), numeric.index(True)
    if re.search(r"\d", first := table.headers[numeric.index(False)]):  # a row taken for a header
        raise InputError(f"{path.name}: give {shown(first)} a number for its slip.")
    values = table.numbers(column) * reading.metres(table, column, "slip")[0]
    for row, name in enumerate(names):
        if np.isnan(values[row]) or name in names[:row]:
            raise InputError(f"{table.where(row)}: give {shown(name)} one slip, once.")
    return dict(zip(names, values.tolist(), strict=True))


def _weighted(
    table: Table, reading: Reading, weights: Mapping[str, float] | None
) -> tuple[Ints, Floats]:
    if weights is None:
        return np.arange(len(table)), np.ones(len(table))
    column = reading.pick(table, "name", _NAME)
    if column is None:
        raise reading.which(table, "name")
    rows: dict[str, list[int]] = {}
    for row, name in enumerate(table.texts(column)):
        rows.setdefault(name.lower(), []).append(row)
    chosen = []
    for name, weight in weights.items():
        # NOAA also writes "kiszb24" as "ki24b".
        known = re.sub(r"^([a-z]{2})(?:sz)?0*(\d+)([a-z])$", r"\1sz\3\2", name.lower())
        known = name.lower() if name.lower() in rows else known
        if known not in rows:
            raise InputError(
                f"{table.path.name} has no source {shown(name)} (wave.weights). "
                f"{suggest(name, rows)}"
            )
        chosen += [(row, weight) for row in rows[known]]
    return np.array([row for row, _ in chosen]), np.array([weight for _, weight in chosen])


def _units(
    table: Table, reading: Reading, used: Mapping[str, int]
) -> tuple[dict[str, str], list[str]]:
    """Each column's unit. Where none is stated, only what the sizes leave no doubt of is taken."""
    units, notes = {}, []
    for role, column in used.items():
        unit = ROLES[role][1]
        if role in ("lon", "lat") and not reading.specs.get(role, ("", ""))[1]:
            units[role] = unit  # whatever way the header spells degrees east
        else:
            units[role] = reading.stated_unit(table, column, role, unit)
    bare = [role for role in ("length", "width", "depth") if not units[role]]
    for role in bare:
        most = np.fmax.reduce(np.abs(table.numbers(used[role])), initial=0)
        shallow = role == "depth" and most > 0 and factor(units["width"], "m") != 1e3
        if _SURELY_KM < most < _SURELY_M or (most <= _SURELY_KM and shallow):
            ask = reading.ask_unit(table, used[role], role, "km")
            raise InputError(f"{table.path.name}: the {role} could be in m or km. {ask}")
        units[role] = "km" if most <= _SURELY_KM else "m"
    if len(bare) == 3:
        taken = ", ".join(f"{role} in {units[role]}" for role in bare)
        slip = f"; slip was taken in {units['slip'] or 'm'}" if "slip" in used else ""
        notes.append(
            f"warning: {table.path.name} gives no units. By their sizes, it has {taken}{slip}. "
            "State them in wave.columns."
        )
    if not units.get("slip", "m") and np.fmax.reduce(table.numbers(used["slip"]), initial=0) > 100:
        ask = reading.ask_unit(table, used["slip"], "slip", "cm")
        raise InputError(f"{table.path.name}: the slip could be in m or cm. {ask}")
    return {role: unit or ROLES[role][1] for role, unit in units.items()}, notes
