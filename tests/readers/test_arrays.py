import numpy as np
import pandas as pd
import pytest
import xarray as xr

import runupsim
from runupsim.readers.arrays import as_columns

Record, Profile = runupsim.model("wave", "record"), runupsim.model("coast", "profile")
TIME = np.arange(121) * 60.0
LEVEL = np.exp(-(((TIME - 3600) / 400) ** 2))
SINCE = pd.to_timedelta(TIME, unit="s")
DATES = pd.Timestamp("2011-03-11 14:00") + SINCE
X, Z = np.array([0.0, 40, 100, 500]), np.array([6.0, 2, -4, -12])

RECORDS = {
    "pair": (TIME, LEVEL),
    "rows": np.column_stack([TIME, LEVEL]),
    "listed rows": np.column_stack([TIME, LEVEL]).tolist(),
    "masked": (np.append(TIME, 90), np.ma.masked_equal(np.append(LEVEL, 7), 7)),
    "named": {"t [min]": TIME / 60, "eta (cm)": list(100 * LEVEL)},
    "series": pd.Series(LEVEL, TIME),
    "series of dates": pd.Series(LEVEL, DATES, name="eta"),
    "series of durations": pd.Series(LEVEL, SINCE),
    "frame": pd.DataFrame({"level_ft": LEVEL / 0.3048, "when": DATES}).iloc[::-1],
    "indexed frame": pd.DataFrame({"eta": LEVEL, "sigma": 0.1}, DATES.tz_localize("Asia/Tokyo")),
    "array": xr.DataArray(100 * LEVEL, {"time": DATES, "lon": 3.0}, "time", attrs={"units": "cm"}),
    "dataset": xr.Dataset({"ssh": ("t", LEVEL)}, {"t": ("t", TIME / 3600, {"units": "h"})}),
}


@pytest.mark.parametrize("form", RECORDS)
def test_a_record_in_memory(form):
    for data in (RECORDS[form], as_columns(RECORDS[form])):
        signal = Record(data=data).signal
        np.testing.assert_allclose(signal.level(TIME[None])[0], LEVEL, atol=1e-9)


def test_the_zone_of_an_index_is_kept():
    record = Record(data=RECORDS["indexed frame"], start="2011-03-11T05:30:00Z")
    assert "from 1,800 s (2011-03-11 14:30:00)" in record.notes[-1]


@pytest.mark.parametrize(
    "keywords",
    [
        {"points": pd.DataFrame({"x": X, "z": Z})},
        {"data": pd.DataFrame({"Depth [ft]": -Z / 0.3048, "x_km": X / 1000})},
        {"data": xr.DataArray(-Z, {"x": X}, name="h", attrs={"positive": "down"})},
        {"data": xr.DataArray([2 * Z, Z], {"line": ["a", "b"], "x": X}, name="z"), "id": "b"},
    ],
)
def test_a_profile_in_memory(keywords):
    np.testing.assert_allclose(Profile(**keywords).survey, [X, Z])


def test_columns_written_in_a_scenario():
    wave = {"model": "initial_surface", "data": {"x": [100, 200, 300], "eta": [0, 0.1, 0]}}
    data = {"n": [1, 1, 2, 2], "x": [-99, 900, -99, 990], "z": [5, -50, 5, -50]}
    coast = {"model": "profile", "data": data, "columns": {"id": "n"}}
    assert runupsim.run({"wave": wave, "coast": coast})["runup"].sizes == {"coast_id": 2}


@pytest.mark.parametrize(
    "data", [LEVEL, pd.Series(LEVEL), (TIME, LEVEL[1:]), "ab", 3, {"t": [], "h": []}, (X, "text")]
)
def test_what_is_no_table_is_refused(data):
    with pytest.raises(runupsim.InputError, match=r"^wave\.data: "):
        Record(data=data)
