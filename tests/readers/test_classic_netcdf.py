import netCDF4
import numpy as np
import pytest

from runupsim.readers.classic_netcdf import check_classic


@pytest.mark.parametrize("form", ["CLASSIC", "64BIT_OFFSET", "64BIT_DATA"])
@pytest.mark.parametrize("kinds", [["i2"], ["i1", "f8"]])
@pytest.mark.parametrize("length", [None, 6])
def test_a_whole_file_passes_and_none_that_lacks_a_value(tmp_path, form, kinds, length):
    path = tmp_path / "classic.nc"
    with netCDF4.Dataset(path, "w", format=f"NETCDF3_{form}") as dataset:
        dataset.setncatts({"title": "Baía", "range": np.arange(3, dtype=np.int16)})
        dataset.createDimension("time", length)
        dataset.createDimension("x", 3)
        dataset.createVariable("crs", "i4").setncattr("epsg", 4326)
        for kind in kinds:
            dataset.createVariable(kind, kind, ("time", "x"))[:] = np.ones((6, 3))
    check_classic(path)
    whole = path.read_bytes()
    for size in [*range(4, len(whole) - 3, 7), len(whole) - 3]:
        path.write_bytes(whole[:size])
        with pytest.raises(OSError, match="cut short"):
            check_classic(path)
