"""The NetCDF library is not thread-safe, even for reading, so every use of it holds this lock."""

import threading

NETCDF_LOCK = threading.RLock()
