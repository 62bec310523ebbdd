import tempfile
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from support import BEACH, scenario, write

import runupsim
from runupsim.readers import text
from runupsim.readers.tables.pieces import Pieces, Shelf
from runupsim.readers.tables.rows import TEXT
from runupsim.scenario.plan_reader import read_plan
from runupsim.scenario.varied import case_table

CASES = """
[cases]
file = "c.csv"
measured = { column = "R", times = "wave.height" }
[hazard]
rate = "rate"
return_periods = [50]
"""


def catalogue(count):
    lines = ["name,wave.model,wave.height [cm],wave.period,coast.slope,rate,R"]
    for i in range(count):
        model = "sine" if i > 0.9 * count else "solitary"
        name = "" if i % 7 == 0 else f'"Å, {i}"'
        lines.append(f"{name},{model},{1 + i / count},30,1:{10 + i % 9},0.001,{i % 5 or ''}")
        lines += ["# a comment"] * (i % 50 == 0)
    return lines


@pytest.fixture
def shelve(monkeypatch):
    """From the call on, small tables too go to disk, in many blocks."""

    def begin():
        monkeypatch.setattr(case_table, "_HELD_BYTES", 0)
        monkeypatch.setattr(text, "_BLOCK", 900)

    return begin


@given(
    st.lists(
        st.lists(st.text("aÅ \n", max_size=3), min_size=1, max_size=4), min_size=1, max_size=5
    ),
    st.booleans(),
    st.data(),
)
def test_any_rows_of_pieces_are_those_of_the_whole(parts, shelved, data):
    pieces = Pieces(Shelf() if shelved else None, [np.array(part, dtype=TEXT) for part in parts])
    whole = [cell for part in parts for cell in part]
    start = data.draw(st.integers(0, len(whole) - 1))
    stop = data.draw(st.integers(start + 1, len(whole) + 2))
    assert pieces[start:stop].tolist() == whole[start:stop]
    assert pieces.whole().tolist() == whole


def test_a_table_on_disk_gives_the_same_result(cli, shelve):
    write("\n".join(catalogue(300)), "c.csv")
    held = runupsim.run(scenario(CASES))
    shelve()
    assert cli("run", write(BEACH + CASES))[0] == 0
    assert xr.load_dataset("beach.nc").equals(held)
    assert held.name.values[[7, 299]].tolist() == ["", "Å, 299"]
    assert held.measured_runup[299] == pytest.approx(4 * 0.01 * (1 + 299 / 300))


def test_faults_in_a_table_on_disk_name_their_lines(cli, shelve):
    lines = catalogue(300)
    for number in range(120, 260, 20):
        lines[number - 1] = lines[number - 1].replace(",30,", ",-3,")
    write("\n".join(lines), "c.csv")
    shelve()
    code, said = cli("run", write(BEACH + CASES))
    assert code == 2
    assert all(f"c.csv, line {number}:" in said for number in range(120, 220, 20))
    assert "2 more such rows" in said


def test_no_room_for_a_large_table_is_told_plainly(cli, shelve, monkeypatch):
    write("\n".join(catalogue(30)), "c.csv")
    shelve()
    monkeypatch.setattr(tempfile, "tempdir", str(Path("absent").absolute()))
    code, said = cli("check", write(BEACH + CASES))
    assert (code, "TMPDIR" in said) == (1, True)


def test_memory_does_not_grow_with_a_table(cli, monkeypatch):
    monkeypatch.setattr(case_table, "_HELD_BYTES", 0)
    monkeypatch.setattr(text, "_BLOCK", 50_000)
    peaks = []
    for count in (10, 20_000, 200_000):
        write("wave.height,rate,R\n" + "0.0123,0.001,1.5\n" * count, "c.csv")
        tracemalloc.start()
        assert read_plan(scenario(CASES)).cases.count == count
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.5 * peaks[1]


def test_an_exported_table_runs_again_as_it_is(cli):
    grid = '[grid]\n"wave.height" = [0.01, 0.02]\n"shoreline.model" = ["linear"]\n'
    cli("run", write(BEACH + grid))
    cli("export", "beach.nc", "-o", "c.csv")
    again = runupsim.run(scenario('[cases]\nfile = "c.csv"'))
    np.testing.assert_allclose(again["runup"], again["table_runup"], rtol=1e-12)
    assert '"shoreline_model" sets shoreline.model' in again.notes


@pytest.mark.parametrize("header", ["Wave Height (cm)", "height", "waveheight", "wave_heigth"])
def test_a_column_that_looks_like_a_parameter_is_warned_of_in_a_run(cli, header):
    write(f"coast.depth,{header}\n1,2\n", "c.csv")
    code, said = cli("run", write(BEACH + '[cases]\nfile = "c.csv"'))
    assert code == 0
    assert "looks like wave.height" in " ".join(said.split())


@pytest.mark.parametrize("row", ["#0.02,B", '"#0.02",B', "% 0.02,B"])
def test_a_full_row_that_is_skipped_is_warned_of(cli, row):
    write(f"wave.height,name\n0.01,A\n{row}\n0.03,C\n", "c.csv")
    assert "line 3: a full row" in runupsim.run(scenario('[cases]\nfile = "c.csv"')).notes
