import gzip

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from runupsim.core.errors import InputError
from runupsim.readers import text
from runupsim.readers.columns import Columns, column_spec
from runupsim.readers.tables.table import read_table

ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_text_is_the_same_however_it_was_saved(write, encoding, end):
    content = 'title = "São João, 5°"\nx = 1\n'
    assert text.read_text(write(content.replace("\n", end), encoding=encoding)) == content


def test_gzipped_text_is_unpacked(write):
    assert text.read_text(write(gzip.compress(b"a\r\nb"))) == "a\nb"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"PK\x03\x04abc", "spreadsheet"),
        (bytes(range(256)), "binary"),
        ("ab".encode("utf-16")[:-1], "cut short"),
        (gzip.compress(b"abc" * 99, mtime=0)[:-9], "cannot read"),
    ],
)
def test_what_is_not_text_is_named(write, content, cause):
    with pytest.raises(InputError, match=cause):
        text.read_text(write(content))


def test_an_oversized_file_is_refused_unread(tmp_path):
    path = tmp_path / "huge.csv"
    with path.open("wb") as stream:
        stream.truncate(text.MOST_BYTES + 1)
    with pytest.raises(InputError, match="limit of 1,024 MB"):
        read_table(path)


@settings(max_examples=150)
@given(
    rows=st.lists(
        st.tuples(*[st.floats(-1e6, 1e6).map(lambda v: round(v, 4))] * 3), min_size=1, max_size=8
    ),
    separator=st.sampled_from([",", ", ", ";", "\t", " ", "    ", "|"]),
    comma=st.booleans(),
    quoted=st.booleans(),
    title=st.sampled_from(["", "Survey of 12 May\n\n", "# made by hand; 3 columns, 2 sites\n"]),
    marker=st.sampled_from(["", "#", "# ", "% "]),
    filler=st.sampled_from(["", "\n", "# a remark\n"]),
    encoding=st.sampled_from(ENCODINGS),
    end=st.sampled_from(["\n", "\r\n"]),
)
def test_any_dialect_gives_the_same_numbers(
    tmp_path_factory, rows, separator, comma, quoted, title, marker, filler, encoding, end
):
    def cell(value):
        written = f"{value:.4f}".replace(".", "," if comma else ".")
        return f'"{written}"' if quoted or (comma and "," in separator) else written

    lines = [separator.join(map(cell, row)) + "\n" for row in rows]
    header = marker + separator.join(["Höhe [m]", "d (cm)", "T"]) + "\n"
    path = tmp_path_factory.getbasetemp() / "dialect.txt"
    path.write_bytes((title + header + filler.join(lines)).replace("\n", end).encode(encoding))
    table = read_table(path)
    assert (table.names, table.units) == (["Höhe", "d", "T"], ["m", "cm", ""])
    assert [table.numbers(i).tolist() for i in range(3)] == np.transpose(rows).tolist()


@settings(max_examples=300)
@given(st.text('01,.;\t "#-e\nxm:[', max_size=60))
def test_any_text_is_read_or_refused(tmp_path_factory, content):
    path = tmp_path_factory.getbasetemp() / "noise.txt"
    path.write_text(content)
    try:
        table = read_table(path)
    except InputError as error:
        assert "noise.txt" in str(error)
    else:
        for column in range(len(table.names)):
            table.is_numeric(column)
            assert len(table.texts(column)) == len(table)


@pytest.mark.parametrize(
    ("content", "headers", "last"),
    [
        ("wave.height\n1.85 cm\n2 cm\n", ["wave.height"], ["1.85 cm", "2 cm"]),
        ("wave.height\n0,5\n0,25\n", ["wave.height"], ["0,5", "0,25"]),
        ("My runs\nwave.model\nsine\nn_wave\n", ["wave.model"], ["sine", "n_wave"]),
        ("a,coast.file\nx,b c.csv\n", ["a", "coast.file"], ["b c.csv"]),
        ("a;coast.slope\n0,5;1:20\n1;5 %\n", ["a", "coast.slope"], ["1:20", "5 %"]),
        ("x,id\n1,007\n2,010\n", ["x", "id"], ["007", "010"]),
        ("x,note\n1\n2,a; b\n3\n", ["x", "note"], ["", "a; b", ""]),
        ('x,note\n1,"two\nlines, quoted"\n2,5"\n', ["x", "note"], ["two lines, quoted", '5"']),
        ("sep=;\nx;z\n1;2\n", ["x", "z"], ["2"]),
        ("Station,21418\ntime,level\ns,cm\n1,2\n3,4\n", ["time [s]", "level [cm]"], ["2", "4"]),
        ("t,1,2\n0,5,6\n1,7,8\n", ["t", "1", "2"], ["6", "8"]),
        ("x,z,\n1,2,\n,,\nx,z\n3,4,,\nTotal,6\nEnd of data\n", ["x", "z"], ["2", "4"]),
        ("a,wave.height\nb,high\nc,1\nd,2\n", ["a", "wave.height"], ["high", "1", "2"]),
        ("x\t\tz\n1\t\t2\n100\t3\n", ["x", "z"], ["2", "3"]),
        ("1 2 # first\n3 4\n", ["", ""], ["2", "4"]),
    ],
)
def test_layouts(write, content, headers, last):
    table = read_table(write(content))
    assert (table.headers, table.texts(len(headers) - 1)) == (headers, last)


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1.234,5", "2.000", "0,5"], [1234.5, 2000, 0.5]),
        (["1,234.5", "2,000", "0.5"], [1234.5, 2000, 0.5]),
        (["1 234,5", "\N{MINUS SIGN}2,5", "1,5D+02"], [1234.5, -2.5, 150]),
        (["1", " -", "N/A"], [1, np.nan, np.nan]),
    ],
)
def test_spellings_of_numbers(write, cells, values):
    table = read_table(write("n;v\n" + "".join(f"1;{cell}\n" for cell in cells)))
    np.testing.assert_array_equal(table.numbers(1), values)


def test_a_comma_that_could_mark_thousands_needs_the_key(write):
    path = write("x\tz\n1,500\t2\n2,250\t3\n")
    with pytest.raises(InputError, match=r'line 2: "1,500".*decimal = ","'):
        read_table(path).numbers(0)
    assert read_table(path, ",").numbers(0).tolist() == [1.5, 2.25]
    assert read_table(path, ".").numbers(0).tolist() == [1500, 2250]


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        ("x,z\n1,2\n\n3,4x4\n5,6\n", 'line 4: "4x4" in column "z"'),
        ("x,z\n1,1_0\n2,3\n", 'line 2: "1_0"'),
        ("x,z\n1,1e999\n2,3\n", 'line 2: "1e999"'),
        ("1,O.5\n2,3\n4,5\n", 'line 1: "O.5" in column 2'),
        ("x,z\n1,5,2,5\n3,5,4,5\n", "line 2: 4 cells.*decimal commas"),
        ('x,z\n1,"2\n3,4\n', "line 2: a quotation mark"),
        ("x,z\n", "no rows"),
    ],
)
def test_damage_is_named_with_its_line(write, content, complaint):
    with pytest.raises(InputError, match=complaint):
        read_table(write(content)).numbers(1)


def test_a_table_of_many_blocks_keeps_its_lines_and_texts(write, monkeypatch):
    monkeypatch.setattr(text, "_BLOCK", 700)
    rows = [f"{i:04},{i / 4}\n" for i in range(1000)]
    rows[500] = '# a remark\n0500,"125\n"\n'
    table = read_table(write("id,v\n" + "".join(rows)))
    assert table.numbers(1).tolist() == [i / 4 for i in range(1000)]
    assert table.texts(0) == [f"{i:04}" for i in range(1000)]
    assert (table.line(499), table.line(999)) == (501, 1003)
    with pytest.raises(InputError, match="limit of 900 rows"):
        read_table(table.path, most_rows=900)


def test_columns_are_found_by_name_or_position(write):
    table = read_table(write("Hs [m],t,T\n1,2,3\n"))
    assert [table.find(name) for name in ("hs", "HS (m)", "T", "t", 2)] == [0, 0, 2, 1, 1]
    with pytest.raises(InputError, match='Did you mean "Hs"'):
        table.find("Hss")
    with pytest.raises(InputError, match="1 to 3"):
        table.find(4)


def test_column_specs():
    assert column_spec({"column": 3, "unit": "cm"}) == (3, "cm")
    for wrong in (0, True, 1.5, {"unit": "m"}, {"column": 1, "units": "m"}):
        with pytest.raises(InputError):
            column_spec(wrong)
    with pytest.raises(InputError, match='Did you mean "level"'):
        Columns(("time", "level"), "").parse({"levle": 2})


def test_published_tables(data):
    lab = read_table(data("simple_beach_lab/Lab_runup.txt"))
    assert (len(lab), lab.names, lab.units[2]) == (77, ["H/d", "R/d", "d"], "cm")
    power = read_table(data("runup_tables/power18.csv"))
    assert (len(power), power.names[0], power.names[-1]) == (1390, "Dataset", "R2% (-SWL)")
    assert [power.is_numeric(i) for i in range(10)] == [False] * 4 + [True] * 6
