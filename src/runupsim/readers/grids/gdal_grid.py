"""GeoTIFF, Surfer and GDAL's other grids, read from this machine's files and nothing else."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np

from ...core.errors import InputError, suggest
from ...core.units import shown
from ...numerics.arrays import Floats
from ..headers import positive_in, unit_in_name
from ..projections import read_frame
from ..text import is_text, read_text
from .grid import MOST_ALONG_AN_AXIS, Grid, Rectangles, TiledGrid, length_unit

# Formats that hold their own values. The others are pictures or web services, or name data
# elsewhere. The raw ones would claim any file that has a header beside it.
_TEXT = ["GRASSASCIIGrid", "ZMap", "GXF", "USGSDEM", "ISG", "RRASTER", "ERS", "ILWIS"]
_BINARY = [
    *("GTiff", "GSBG", "GS7BG", "HFA", "AIG", "GPKG", "JP2OpenJPEG", "BAG", "SRTMHGT", "DTED"),
    *("BT", "HF2", "SAGA", "RST", "PCRaster", "NWT_GRD", "RMF", "SIGDEM", "GTX", "GRIB"),
    *("S102", "BYN", "ACE2", "JDEM", "NITF", "KRO", "FIT", "LAN"),
    *("Leveller", "Terragen", "EHdr", "ENVI", "GenBin"),
]
_SETTINGS = {
    "GDAL_CACHEMAX": 64 << 20,
    "GTIFF_REPORT_COMPD_CS": "YES",
    "GDAL_VRT_ENABLE_PYTHON": "NO",
    # Should a file name an address in a way that is not refused below, these leave no way to it.
    "CPL_VSIL_CURL_ALLOWED_FILENAME": "none",
    "GDAL_HTTP_PROXY": "none://",
    "GDAL_HTTPS_PROXY": "none://",
}
_MOST_BLOCK_BYTES = 256 << 20
_HEADERS = (".hdr", ".prj", ".tfw", ".tifw", ".wld", ".j2w", ".sgrd", ".rdc", ".gri", ".msk")


@dataclass(eq=False, kw_only=True)
class GdalGrid(TiledGrid):
    band: int
    driver: str

    @contextmanager
    def rectangles(self) -> Iterator[Rectangles]:
        with _opened(self.path, [self.driver]) as raster:
            scale, offset = raster.scales[self.band - 1], raster.offsets[self.band - 1]

            def read(*spans: slice) -> Floats:
                part = tuple((span.start, span.stop) for span in spans)
                values = raster.read(self.band, window=part, masked=True)
                return np.asarray(values.astype(np.float64).filled(np.nan) * scale + offset)

            yield read


def read_gdal_grid(path: Path, name: str | None, key: str) -> Grid | None:
    """The grid in a band, given by name or number; None if GDAL does not know the format."""
    from rasterio.enums import ColorInterp

    files = _vouch_for(path, 0)
    drivers = ["VRT"] if _is_vrt(path) else _TEXT + _BINARY * (not is_text(path))
    try:
        with _opened(path, drivers) as raster:
            band, place = _band(raster, name, path, key), raster.transform
            if raster.colorinterp[band - 1] in (
                ColorInterp.red,
                ColorInterp.green,
                ColorInterp.blue,
            ):
                raise InputError(f"{path.name} is a picture in colours, not a grid of elevations.")
            if place.is_identity or place.b or place.d:
                raise InputError(
                    f"{path.name} is not placed on a map, or is turned. Give it rows that run east "
                    "and west, as with gdalwarp."
                )
            _check_size(raster, band, path)
            tags = {**raster.tags(), **raster.tags(band)}
            said = {tag.lower().rpartition("#")[2]: value for tag, value in tags.items()}
            unit = raster.units[band - 1] or said.get("units") or said.get("unit") or ""
            title = raster.descriptions[band - 1] or said.get("long_name") or ""
            # A BAG holds elevations, whatever its vertical datum is called.
            positive = "up" if raster.driver == "BAG" else said.get("positive")
            return GdalGrid(
                path,
                place.c + place.a * (np.arange(raster.width) + 0.5),
                place.f + place.e * (np.arange(raster.height) + 0.5),
                f"{raster.driver} band {band}",
                unit=length_unit(unit, f"band {band} of {path.name}", key)
                or unit_in_name(title, "m"),
                positive=positive_in(f"positive {positive}", title, unit),
                title=title,
                frame=read_frame(raster.crs.to_wkt(version="WKT2_2019")) if raster.crs else None,
                files=files,
                band=band,
                driver=raster.driver,
            )
    except _Unknown:
        return None


class _Unknown(InputError):
    """No driver knows the file."""


@contextmanager
def _opened(path: Path, drivers: list[str]) -> Iterator[Any]:
    import rasterio
    from rasterio.errors import RasterioError

    try:
        with (
            rasterio.Env(**_SETTINGS),
            warnings.catch_warnings(action="ignore"),
            # rasterio prints a traceback if GDAL's complaint quotes bytes that are not UTF-8.
            redirect_stderr(io.StringIO()),
            rasterio.io.DatasetReader(path.absolute(), driver=drivers) as raster,
        ):
            yield raster
    except InputError:
        raise
    except (RasterioError, ValueError, MemoryError) as error:
        reason = str(error.__cause__ or error).rstrip(".")[:300]
        raise (_Unknown if "not recognized as" in reason else InputError)(
            f"{path.name} cannot be read as a grid: {reason}. It may be cut short or damaged: "
            "copy or export it again."
        ) from None


def _band(raster: Any, name: str | None, path: Path, key: str) -> int:
    titles = [title or str(band) for band, title in enumerate(raster.descriptions, 1)]
    found = [
        band
        for band, title in enumerate(titles, 1)
        if (name or "elevation").lower() in (title.lower(), str(band))
    ]
    kinds = [kind.name for kind in raster.colorinterp if kind.name != "alpha"]
    if found or (name is None and (len(kinds) == 1 or "red" in kinds)):
        return found[0] if found else 1
    if name is not None:
        raise InputError(f"{path.name} has no band {shown(name)}. {suggest(name, titles)}")
    mend = f"Set {key}.variable to one of: {', '.join(titles[:30])}." if titles else "Export one."
    raise InputError(f"{path.name} holds {len(titles) or 'several'} grids. {mend}")


def _check_size(raster: Any, band: int, path: Path) -> None:
    kind = raster.dtypes[band - 1]
    if "complex" in kind:
        raise InputError(f"{path.name} holds complex numbers, not elevations.")
    size = np.dtype(kind).itemsize * raster.count
    height, width = raster.block_shapes[band - 1]
    if max(raster.shape) > MOST_ALONG_AN_AXIS or height * width * size > _MOST_BLOCK_BYTES:
        raise InputError(
            f"{path.name} is over the limit of {MOST_ALONG_AN_AXIS:,} cells a side, or unpacks in "
            f"blocks of over {_MOST_BLOCK_BYTES >> 20} MB. Cut it down, or save it with tiles."
        )
    # GDAL reads zeros beyond the end of a file of this format.
    if raster.driver == "ENVI" and raster.width * raster.height * size > path.stat().st_size:
        raise InputError(f"{path.name} is cut short. Copy or export it again.")


def _is_vrt(path: Path) -> bool:
    with path.open("rb") as stream:
        return b"<vrtdataset" in stream.read(4096).lower()


def _vouch_for(path: Path, depth: int) -> list[Path]:
    """The other files that GDAL will read, once each is known to be a plain one on this machine."""
    names = (path.with_suffix(end) for end in _HEADERS)
    extras = [Path(f"{path}{end}") for end in (".aux.xml", ".hdr", ".msk", ".MSK", ".ovr", ".OVR")]
    files = [file for file in (*names, *extras) if file.is_file() and file != path]
    for file in files:
        if file.suffix.lower() in (".msk", ".ovr"):
            with _opened(file, ["GTiff", "HFA"]):
                pass
        elif file.name.endswith(".aux.xml") and "OVERVIEW_FILE" in read_text(file).upper():
            raise _elsewhere(file, "overviews in another file")
    if path.suffix.lower() == ".ers" and re.search("(?i)translated|/vsi|://", read_text(path)):
        raise _elsewhere(path, "another dataset")
    if not _is_vrt(path):
        return files
    try:
        elements = list(ElementTree.fromstring(read_text(path)).iter())
    except ElementTree.ParseError as error:
        raise InputError(f"{path.name} is a damaged VRT: {error}. Build it again.") from None
    for element in elements:
        marks = {key.lower(): value for key, value in element.attrib.items()}
        tag, name = element.tag.rpartition("}")[2].lower(), element.text or ""
        if marks.get("subclass", "VRTSourcedRasterBand") != "VRTSourcedRasterBand" or depth > 4:
            raise _elsewhere(path, "a warped, computed or endless source")
        if "sourcefilename" in marks or tag in ("sourcefilename", "sourcedataset"):
            source = path.parent / name if marks.get("relativetovrt") == "1" else Path(name)
            if re.search(r"^/vsi|^\w{2,}:|^[/\\]{2}|<", name) or not source.is_file():
                raise _elsewhere(path, shown(name))
            files += [source, *_vouch_for(source, depth + 1)]
            if not _is_vrt(source):
                with _opened(source, [*_TEXT, *_BINARY, "AAIGrid", "GSAG", "XYZ"]) as raster:
                    if raster.tags(ns="OVERVIEWS"):
                        raise _elsewhere(source, "overviews in another file")
    return files


def _elsewhere(path: Path, what: str) -> InputError:
    return InputError(
        f"{path.name} refers to {what}, but only plain files on this machine are read. Save the "
        "grid as a GeoTIFF, as with gdal_translate."
    )
