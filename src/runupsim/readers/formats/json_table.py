"""Tables in JSON: NOAA CO-OPS, the IOC's service, ERDDAP, pandas and the like."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ...core.errors import InputError
from ...core.units import shown
from ..text import read_text
from .geojson import read_geojson
from .lines import Lines, of_rows

COOPS = "CO-OPS JSON"
WRAPPING = re.compile(r"(?m)^(?://|```).*")
"""Comments and code fences, which JSON itself does not allow."""
_DEPTH = 3
"""How deep in a document a table is looked for."""
_Rows = list[list[Any]]


def read_json(path: Path) -> Lines:
    document = _parse(path)
    top = document if isinstance(document, dict) else {}
    if "type" in top and top.keys() & {"features", "geometry", "coordinates"}:
        return read_geojson(path, top)
    tables = sorted(_tables(document, _DEPTH), key=len)
    if not tables:
        said = top.get("error") or top.get("message")
        said = said.get("message") if isinstance(said, dict) else said
        raise InputError(
            f"{path.name} is JSON, but holds "
            + (f"only the message {shown(said)}." if said else "no list of rows or of columns.")
            + " Download it again, or save its numbers as CSV."
        )
    rows, notes = tables[-1], []
    if len(tables) > 1 and 4 * len(tables[-2]) > len(rows):
        raise InputError(f"{path.name} is JSON with several tables. Save the one wanted alone.")
    if {"t", "v"} <= set(map(str, rows[0])) and top.keys() & {"data", "predictions"}:
        if "predictions" in top:
            notes.append(f"warning: {path.name} holds a predicted tide, not measured levels")
        return of_rows(rows, COOPS, {"level": rows[0].index("v")}, notes)
    # What stands beside the table, such as its unit or time zone, becomes its title.
    beside = {**top, **(top["metadata"] if isinstance(top.get("metadata"), dict) else {})}
    titles = [[f"{key}: {value}"] for key, value in beside.items() if isinstance(value, str)]
    return of_rows(titles[:20] + rows, "JSON")


def _parse(path: Path) -> Any:
    text = WRAPPING.sub("", read_text(path))
    try:
        try:
            return json.loads(text)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
            try:  # an object to a line
                return [json.loads(line) for line in text.split("\n") if line.strip()]
            except ValueError:
                raise error from None
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{path.name} is JSON that is cut short or damaged ({error}). Download it again."
        ) from None


def _tables(node: Any, depth: int) -> Iterator[_Rows]:
    """Each table under a node, as rows; the first holds the names, if there are any."""
    if isinstance(node, list) and len(node) == 1 and depth:
        yield from _tables(node[0], depth - 1)
    if isinstance(node, list) and node:
        if all(isinstance(row, dict) for row in node):
            names = list({n: 0 for row in node for n, cell in row.items() if _is_cell(cell)})
            if 0 < len(names) < 500:
                yield [names, *([row.get(name) for name in names] for row in node)]
        elif all(isinstance(row, list) and all(map(_is_cell, row)) for row in node):
            yield node
        elif _is_column(node) and depth == _DEPTH:
            yield [[cell] for cell in node]
    elif isinstance(node, dict):
        if table := _names_and_rows(node) or _keyed_columns(node):
            yield table
            return
        columns = {name: cells for name, cells in node.items() if _is_column(cells)}
        longest = max(map(len, columns.values()), default=0)
        columns = {name: cells for name, cells in columns.items() if len(cells) == longest}
        if columns:
            yield [list(columns), *map(list, zip(*columns.values(), strict=True))]
        for child in node.values() if depth else ():
            yield from _tables(child, depth - 1)


def _names_and_rows(node: dict[str, Any]) -> _Rows:
    """The table of ERDDAP or of pandas's "split" form, whose names stand apart from its rows."""
    names: Any = node.get("columnNames", node.get("columns"))
    rows: Any = node.get("rows", node.get("data"))
    if not (_is_column(names) and isinstance(rows, list) and all(map(_is_column, rows))):
        return []
    if _is_column(units := node.get("columnUnits", [])):
        names = [f"{n} [{u}]" if u else n for n, u in zip(names, units, strict=False)]
    index = node.get("index", [])
    if _is_column(index) and len(index) == len(rows) and index != list(range(len(rows))):
        names, rows = ["index", *names], [[i, *row] for i, row in zip(index, rows, strict=True)]
    return [names, *rows]


def _keyed_columns(node: dict[str, Any]) -> _Rows:
    """The table of pandas's default form, in which each column is keyed by the rows' numbers."""
    keys = next((list(column) for column in node.values() if isinstance(column, dict)), [])
    if not (keys and all(map(str.isdecimal, keys))):
        return []
    if not all(isinstance(column, dict) and list(column) == keys for column in node.values()):
        return []
    rows = [[column[key] for column in node.values()] for key in keys]
    return [list(node), *rows] if all(map(_is_column, rows)) else []


def _is_cell(value: Any) -> bool:
    return not isinstance(value, list | dict)


def _is_column(value: Any) -> bool:
    return isinstance(value, list) and len(value) > 0 and all(map(_is_cell, value))
