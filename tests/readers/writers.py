"""Files in the formats that people have."""

import io
import json
import zipfile
from datetime import datetime
from html import escape
from struct import calcsize, pack

import numpy as np
import xarray as xr

ODS = "application/vnd.oasis.opendocument.spreadsheet"


def text(rows, separator=",", encoding="utf-8"):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows).encode(encoding)


def european(rows):
    cells = ([str(c).replace(".", ",") if isinstance(c, float) else c for c in row] for row in rows)
    return text(cells, ";", "utf-16")


def html(rows):
    lines = ("".join(f"<td>{escape(str(cell))}</td>" for cell in row) for row in rows)
    return f"<table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table>".encode()


def json_rows(rows):
    names, *body = rows
    return json.dumps([dict(zip(names, row, strict=True)) for row in body], default=str).encode()


def xlsx(rows, **other_sheets):
    import openpyxl

    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, cells in {"data": rows, **other_sheets}.items():
        sheet = book.create_sheet(name)
        for row in cells:
            sheet.append(list(row))
    book.save(saved)
    return saved.getvalue()


def xls(rows):
    """Excel 97's records, as the one stream of a compound file."""

    def record(kind, form="", *values):
        return pack(f"<HH{form}", kind, calcsize(f"<{form}"), *values)

    def begin(kind):
        return record(0x809, "HH12x", 0x600, kind)

    def cell(row, column, value):
        if isinstance(value, str):
            letters = value.encode("utf-16-le")
            return record(0x204, f"4HB{len(letters)}s", row, column, 0, len(value), 1, letters)
        dated = isinstance(value, datetime)
        value = (value - datetime(1899, 12, 30)).total_seconds() / 86400 if dated else value
        return record(0x203, "3Hd", row, column, dated, value)

    def entry(name, kind, child, first, size):
        name = f"{name}\0".encode("utf-16-le")
        return pack("<64sHBB3i36xiQ", name, len(name), kind, 1, -1, -1, child, first, size)

    book = begin(5) + record(0xE0, "HH16x", 0, 0) + record(0xE0, "HH16x", 0, 22)  # plain, dated
    book += record(0x85, "IHBB4s", len(book) + 20, 0, 4, 0, b"data") + record(0xA) + begin(0x10)
    book += b"".join(cell(i, j, c) for i, row in enumerate(rows) for j, c in enumerate(row))
    book += record(0xA)
    sectors = max(len(book) // 512 + 1, 8)
    start = bytes.fromhex("d0cf11e0a1b11ae1")
    header = pack("<8s16x5H10x2i4x5ii", start, 0x3E, 3, 0xFFFE, 9, 6, 1, 1, 4096, -2, 0, -2, 0, 0)
    chain = pack(f"<{sectors + 2}i", -3, -2, *range(3, sectors + 2), -2)
    names = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, 512 * sectors)
    parts = header.ljust(512, b"\xff"), chain.ljust(512, b"\xff"), names.ljust(512, b"\0")
    return b"".join(parts) + book.ljust(512 * sectors, b"\0")


def ods(rows, repeats=1):
    def cell(value):
        if isinstance(value, datetime):
            kind = f'"date" office:date-value="{value.isoformat()}"'
        else:
            kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        shown = f"<text:p>{escape(str(value))}</text:p>"
        return f"<table:table-cell office:value-type={kind}>{shown}</table:table-cell>"

    start = f'<table:table-row table:number-rows-repeated="{repeats}">'
    body = "".join(f"{start}{''.join(map(cell, row))}</table:table-row>" for row in rows)
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="data">{body}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    return zipped({"mimetype": ODS, "META-INF/manifest.xml": "<manifest/>", "content.xml": content})


def zipped(members):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return saved.getvalue()


TABLES = {
    "csv": text,
    "tabs": lambda rows: text(rows, "\t", "utf-8-sig"),
    "european": european,
    "zip": lambda rows: zipped({"table.csv": text(rows)}),
    "html": html,
    "json": json_rows,
    "xlsx": xlsx,
    "xls": xls,
    "ods": ods,
}


def geojson(geometries, crs=None):
    """From each feature's type, coordinates and properties."""
    features = [
        {"type": "Feature", "properties": held, "geometry": {"type": kind, "coordinates": places}}
        for kind, places, held in geometries
    ]
    named = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
    return json.dumps({"type": "FeatureCollection", "features": features, **named})


def raster(path, x, y, z, crs=None, driver="GTiff", **attributes):
    """A grid whose cells are centred on x and y. `attributes` are rasterio's, such as `units`."""
    import rasterio
    import rasterio.shutil

    dx, dy, z = x[1] - x[0], y[1] - y[0], np.reshape(z, (-1, len(y), len(x)))
    place = rasterio.Affine(dx, 0, x[0] - dx / 2, 0, dy, y[0] - dy / 2)
    with rasterio.MemoryFile() as memory:
        with memory.open("GTiff", len(x), len(y), len(z), crs, place, "float32") as grid:
            grid.write(z.astype(np.float32))
            for name, value in attributes.items():
                setattr(grid, name, value)
        rasterio.shutil.copy(memory.name, path, driver=driver)
    return path


def netcdf_grid(path, x, y, z, name="z", axes=None, mapping=None, whole=None, **attributes):
    """`axes` are the attributes of x and y, `mapping` the projection's, and `whole` the file's."""
    held = {"crs": ((), 0, mapping)} if mapping else {}
    attributes |= {"grid_mapping": "crs"} if mapping else {}
    axes = {"x": ("x", x, axes), "y": ("y", y, axes)}
    xr.Dataset({name: (("y", "x"), z, attributes), **held}, axes, whole).to_netcdf(path)
    return path


def esri(x, y, z):
    """From y that falls."""
    header = {"ncols": len(x), "nrows": len(y), "xllcenter": x[0], "yllcenter": y[-1]}
    return text([*header.items(), ("cellsize", x[1] - x[0]), *z], " ")


def surfer(x, y, z):
    """From y that falls."""
    header = [["DSAA"], [len(x), len(y)], x[[0, -1]], y[[-1, 0]], [z.min(), z.max()]]
    return text([*header, *z[::-1]], " ")


def points(x, y, z):
    return [
        [a, b, z[j, i].item()] for j, b in enumerate(y.tolist()) for i, a in enumerate(x.tolist())
    ]
