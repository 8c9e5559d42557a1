"""Forms that are read."""

import numpy as np
import pytest

from fea_fatigue.errors import InputError
from fea_fatigue.io.tables.rows import Row
from fea_fatigue.io.tables.table import read_table, table_from_rows
from fea_fatigue.notes import Notes

VALUES = [[0, -1.5], [0.5, 1250]]
BODY = "0,-1.5\n0.5,1250\n"

WITH_NAMES = {
    "plain": "time,force\n" + BODY,
    "no last line end": "time,force\n0,-1.5\n0.5,1250",
    "padded": " time , force \n   +0 ,\t-1.5\n +0.5 ,\t+1250\n",
    "padded with tabs": "time,\tforce\n0,\t-1.5\n0.5,\t1250\n",
    "semicolons": "time;force\n0;-1,5\n0,5;1250\n",
    "tabs and decimal commas": "time\tforce\n0\t-1,5\n0,5\t1250\n",
    "blanks and decimal commas": "time force\n0,0 -1,5\n0,5 1250\n",
    "tabs and spaces": "time force\n0\t -1.5\n0.5   1250\n",
    "bars": "time|force\n0|-1.5\n0.5|1250\n",
    "ruled": "  time   force\n------  ------\n     0    -1.5\n   0.5    1250\n",
    "declared": "sep=;\ntime;force\n0;-1,5\n0,5;1250\n",
    "declared oddly": '"SEP=:"\ntime:force\n0:-1.5\n0.5:1250\n',
    "quoted": '"time","force"\n"0","-1.5"\n"0.5","1250"\n',
    "quoted and padded": '"time" , "force"\n"0" , "-1.5"\n"0.5" , "1250"\n',
    "single quotes": "'time','force'\n" + BODY,
    "quoted decimal commas": 'time,force\n0,"-1,5"\n"0,5",1250\n',
    "thousands": 'time,force\n0,-1.5\n0.5,"1,250.00"\n',
    "German thousands": "time;force\n0;-1,5\n0,5;1.250,00\n",
    "French thousands": "time;force\n0;-1,5\n0,5;1\u00a0250\n",
    "titles": 'Rig 4, run 2, 12" shaft,\nSample rate,100\n2024-01-05\n\ntime,force\n' + BODY,
    "padded title": "Rig 4,,\n,,\ntime,force,\n0,-1.5,\n,,\n0.5,1250,\n,,\n",
    "title under the header": "time,force\nFirst run\n" + BODY,
    "comments": "# rig 4\n% 1,2\ntime,force\n! a\n0,-1.5\n// 7,8\n** b\n0.5,1250\n#\n",
    "commented header": "# made by rig 4\n# time force\n0 -1.5\n0.5 1250\n",
    "commented header with tabs": "#\ttime\tforce\n0\t-1.5\n0.5\t1250\n",
    "empty columns": ",time,,force\n,0,,-1.5\n,0.5,,1250\n",
    "Fortran": "time force\n0.0D+00 -1.5D+00\n5.0D-01 1.25D+03\n",
    "Unicode minus": "time,force\n0,\u22121.5\n0.5,1250\n",
    "UTF-16 from Excel": "time\tforce\r\n0\t-1,5\r\n0,5\t1250\r\n".encode("utf-16"),
}
WITH_UNITS = {
    "round brackets": "time (s),force (kN)\n",
    "square brackets": "time[s],force [kN]\n",
    "full-width brackets": "time\uff08s\uff09,force\uff08kN\uff09\n",
    "row": "time,force\ns,kN\n",
    "row in brackets": "Rig 4\ntime,force\n[s],(kN)\n",
    "both": "time (s),force\ns,kN\n",
    "wrapped cells": '"time\n(s)","force\n(kN)"\n',
    "comments": "# time,force\n# s,kN\n",
}


@pytest.mark.parametrize("content", WITH_NAMES.values(), ids=WITH_NAMES)
def test_forms_of_one_table(read, content):
    table = read(content)
    assert (table.names, table.units, table.values.tolist()) == (("time", "force"), ("", ""), VALUES)
    assert not table.notes.warnings


@pytest.mark.parametrize("header", WITH_UNITS.values(), ids=WITH_UNITS)
def test_forms_of_units(read, header):
    table = read(header + BODY)
    assert (table.names, table.units, table.values.tolist()) == (("time", "force"), ("s", "kN"), VALUES)


@pytest.mark.parametrize(
    ("content", "names", "units"),
    [
        ("time (s) moment (N m)\n0 1.5\n", ("time", "moment"), ("s", "N m")),
        ("time moment\n(s) (N m)\n0 1.5\n", ("time", "moment"), ("s", "N m")),
        ('time "bending moment"\n0 1.5\n', ("time", "bending moment"), ("", "")),
        ("time   bending moment\n0 1.5\n", ("time", "bending moment"), ("", "")),
        ('time,"force, left"\n0,1.5\n', ("time", "force, left"), ("", "")),
        ("force (left),force (right)\n0,1.5\n", ("force (left)", "force (right)"), ("", "")),
        ("gauge (a),stress (N/(mm2))\nµε,\n0,1.5\n", ("gauge (a)", "stress"), ("µε", "N/(mm2)")),
        ("step,speed\n-,1/min\n0,1.5\n", ("step", "speed"), ("-", "1/min")),
        ("time,45°\n0,1.5\n", ("time", "45°"), ("", "")),
        (",force\n0,1.5\n", ("", "force"), ("", "")),
        (",0\n0,1.5\n", ("", "0"), ("", "")),
        ("#,force\n0,1.5\n", ("", "force"), ("", "")),
        ("0, 1.5\n", (), ()),
        ("0 1.5\n", (), ()),
        ("Title\n0;1,5\n", (), ()),
    ],
)
def test_headers(read, content, names, units):
    table = read(content)
    assert (table.names, table.units, table.values.tolist()) == (names, units, [[0, 1.5]])


@pytest.mark.parametrize(
    ("content", "values"),
    [
        ("   +0\n  +56\n -118\n", [[0], [56], [-118]]),
        ("force\n1,5\n-2\n", [[1.5], [-2]]),
        ('"1,5"\n"2,25"\n', [[1.5], [2.25]]),
        ("force (kN)\n1 234,5\n12,5\n", [[1234.5], [12.5]]),
        ("force\n1,234.5\n12.5\n", [[1234.5], [12.5]]),
        ("2024 test\nforce\n1.5\n", [[1.5]]),
        ("time,force\n1,234\n2,345\n", [[1, 234], [2, 345]]),
        ("sep=,\n1,234\n", [[1, 234]]),
        ("1,234\n2,-345\n", [[1, 234], [2, -345]]),
        ("sep=;\n1,5\n2,5\n3,5\n", [[1.5], [2.5], [3.5]]),
        ("5,\n6,\n", [[5], [6]]),
        ("1,\t5\n2,\t6.5\n", [[1, 5], [2, 6.5]]),
        ("15,\t2,5\n", [[15, 2.5]]),
        ("0 100\n1 200\n", [[0, 100], [1, 200]]),
        ("1,234;0,5\n", [[1.234, 0.5]]),
        ("1.234,987\n2.5,1\n", [[1.234, 987], [2.5, 1]]),
        ("1,234;1.234,5;1.234\n", [[1.234, 1234.5, 1234]]),
        ("nan,1.5\n-inf,NaN\n", [[np.nan, 1.5], [-np.inf, np.nan]]),
    ],
)
def test_marks_and_separators_are_settled_by_the_whole_file(read, content, values):
    np.testing.assert_array_equal(read(content).values, np.array(values, float), strict=True)


@pytest.mark.parametrize(
    ("content", "kind", "words"),
    [
        ("Rig 4\ntime,force\n" + BODY, "assumptions", "skipped as titles: 1"),
        ("time;force\n0;1,5\n", "assumptions", "decimal commas"),
        ("force\n1.234\n", "assumptions", "'1.234' in line 2, column 1 is read as a decimal point"),
        ("force\n1,5\n", "assumptions", "'1,5' in line 2 is read as one number"),
        ("force\n1\n\n2\n", "warnings", "among the numbers: 3"),
        ("time,force\nleft,right\n" + BODY, "warnings", "may be in line 1"),
        ("0,1\n" + BODY, "warnings", "may only number the columns"),
    ],
)
def test_what_was_taken_for_granted_is_noted(read, content, kind, words):
    assert any(words in note for note in getattr(read(content).notes, kind))


def test_a_clean_file_needs_no_notes(read):
    assert read("time (s),force (kN)\n" + BODY + "\n").notes == Notes()


def test_rows_from_a_workbook():
    cells = [["Rig 4"], [], ["time\n(s)", "force"], ["0", "1.234"], ["1", "987", ""]]
    rows = [Row(line, row) for line, row in enumerate(cells, 1)]
    table = table_from_rows(rows, Notes())
    assert (table.names, table.units, table.values.tolist()) == (("time", "force"), ("s", ""), [[0, 1.234], [1, 987]])
    with pytest.raises(InputError, match="line 6, column 2 is not a number"):
        table_from_rows([*rows, Row(6, ["2", "3\n4"])], Notes())


def test_a_long_table_keeps_its_order_and_its_line_numbers(read):
    lines = [f"{row};{row},125" for row in range(1, 20000)]
    lines[15000] = "15001;1,5001125D+04"
    np.testing.assert_array_equal(read("\n".join(lines)).values, np.arange(1, 20000)[:, None] + [0, 0.125])
    lines[17000] = "17001;oops"
    with pytest.raises(InputError, match="'oops' in line 17001, column 2"):
        read("\n".join(lines))


def test_a_real_load_series(solver_files, manifest):
    table = read_table(solver_files / "loads" / "long_series.csv")
    assert table.names == ()
    assert table.values.shape == (manifest["loads/long_series.csv"]["n_steps"], 1)
    np.testing.assert_array_equal(table.values[:, 0], np.loadtxt(solver_files / "loads" / "long_series.csv"))
