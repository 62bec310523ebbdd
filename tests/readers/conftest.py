import netCDF4
import numpy as np
import pytest


@pytest.fixture
def write(tmp_path):
    """Saves text, or bytes, under a name and gives the path."""

    def save(content, name="table.csv", encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return save


@pytest.fixture
def write_netcdf(tmp_path):
    """Saves variables given as (dimensions, values, attributes) and gives the path."""

    def save(name="data.nc", /, form="NETCDF4", **variables):
        with netCDF4.Dataset(tmp_path / name, "w", format=form) as dataset:
            for key, (dims, values, attributes) in variables.items():
                values, attributes = np.asanyarray(values), dict(attributes)
                for dim, size in zip(dims.split(), values.shape, strict=True):
                    if dim not in dataset.dimensions:
                        dataset.createDimension(dim, size)
                kind = str if values.dtype.kind == "U" else values.dtype
                fill = attributes.pop("_FillValue", None)
                variable = dataset.createVariable(key, kind, dims.split(), fill_value=fill)
                variable[:] = values
                variable.setncatts(attributes)
        return tmp_path / name

    return save
