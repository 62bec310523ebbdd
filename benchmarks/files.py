"""A transect from a 10 GB raster, and how soon a file that unpacks too far is refused."""

import gzip
import re
import tempfile
import time
import zipfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np

import runupsim

SIDE, CELL, TILE = 51_200, 1e-4, 512
"""The raster's cells a side, which make 10.5 GB in single precision; their size in degrees."""


def bed(columns: np.ndarray) -> np.ndarray:
    return (20 - columns / 50).astype(np.float32)


def diagonal() -> list[tuple[int, int]]:
    """The corners of the tiles that a line from corner to corner passes, or comes near."""
    firsts = range(0, SIDE, TILE)
    return [(top, left) for top in firsts for left in firsts if abs(top - left) <= TILE]


def tiled_tiff(path: Path) -> None:
    import rasterio

    place = rasterio.Affine(CELL, 0, 0, 0, -CELL, SIDE * CELL / 2)
    options = {"tiled": True, "blockxsize": TILE, "blockysize": TILE, "sparse_ok": True}
    with rasterio.open(
        path, "w", "GTiff", SIDE, SIDE, 1, "EPSG:4326", place, "float32", bigtiff="yes", **options
    ) as grid:
        for top, left in diagonal():
            tile = np.tile(bed(np.arange(left, left + TILE)), (TILE, 1))
            grid.write(tile, 1, window=((top, top + TILE), (left, left + TILE)))


def chunked_netcdf(path: Path) -> None:
    import netCDF4

    with netCDF4.Dataset(path, "w") as grid:
        centres = CELL * (np.arange(SIDE) + 0.5)
        for name, values in (("lat", SIDE * CELL / 2 - centres), ("lon", centres)):
            grid.createDimension(name, SIDE)
            grid.createVariable(name, "f8", name)[:] = values
        z = grid.createVariable("elevation", "f4", ("lat", "lon"), chunksizes=(TILE, TILE))
        for top, left in diagonal():
            z[top : top + TILE, left : left + TILE] = bed(np.arange(left, left + TILE))


def raw_rows(path: Path) -> None:
    """An ESRI .bil file of the full size, with holes where the file system allows them."""
    header = {"nrows": SIDE, "ncols": SIDE, "nbits": 32, "pixeltype": "float", "byteorder": "I"}
    header |= {"ulxmap": CELL / 2, "ulymap": (SIDE - 1) * CELL / 2, "xdim": CELL, "ydim": CELL}
    path.with_suffix(".hdr").write_text("".join(f"{k} {v}\n" for k, v in header.items()))
    with path.open("wb") as stream:
        stream.truncate(4 * SIDE**2)
        for row in range(SIDE):
            columns = np.arange(max(row - 200, 0), min(row + 200, SIDE))
            stream.seek(4 * (row * SIDE + int(columns[0])))
            stream.write(bed(columns).tobytes())


def cut(path: Path) -> tuple[float, float]:
    """Seconds and this process's peak megabytes, for a line from corner to corner."""
    start, edge = time.perf_counter(), SIDE * CELL
    ends = {"start": (0.01, edge / 2 - 0.01), "end": (edge - 0.01, 0.01 - edge / 2)}
    z = runupsim.model("coast", "transect")(file=path, **ends).survey[1]
    assert np.allclose(z[[0, -1]], bed(np.array([99.5, SIDE - 100.5])), atol=0.01)
    peak = re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]
    return time.perf_counter() - start, int(peak) * 1024 / 1e6


def gzipped(path: Path) -> None:
    path.write_bytes(gzip.compress(b"1,2\n" * (1 << 18)) * 10_000)


def workbook(path: Path) -> None:
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/sharedStrings.xml", "w") as member,
    ):
        for _ in range(1000):
            member.write(b" " * (1 << 20))


def far_cell(path: Path) -> None:
    import openpyxl

    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(path)


def refuse(path: Path) -> float:
    start = time.perf_counter()
    try:
        runupsim.model("coast", "profile")(file=path)
    except runupsim.InputError as error:
        assert "limit" in str(error), error
        return time.perf_counter() - start
    raise AssertionError(f"{path.name} was read")


def apart(task: Callable, path: Path):
    """In a new process, so that its imports and its peak memory are its own."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(task, path).result()


def main() -> None:
    rasters = {"tiled.tif": tiled_tiff, "chunked.nc": chunked_netcdf, "rows.bil": raw_rows}
    packed = {"10GB.csv.gz": gzipped, "1GB.xlsx": workbook, "far_cell.xlsx": far_cell}
    for name, write in (rasters | packed).items():
        with tempfile.TemporaryDirectory() as folder:
            write(path := Path(folder) / name)
            if name in rasters:
                print("{}: a transect in {:.1f} s and {:.0f} MB".format(name, *apart(cut, path)))
            else:
                print(f"{name}: refused in {apart(refuse, path):.1f} s")


if __name__ == "__main__":
    main()
