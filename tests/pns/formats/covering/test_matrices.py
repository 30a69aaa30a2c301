"""Matrices of zeros and ones, as tables and in memory."""

import numpy
import pandas
import pytest
import scipy.sparse

from pns import InvalidProblemError, from_matrix, solve
from pns.formats.files.sources import Library
from tests.pns.formats.samples import parsed, workbook

MATRIX = [[1, 0, 1], [0, 1, 1], [1, 1, 0]]
NAMED = "ward,A,B,C\nx,1,0,1\ny,0,1,1\nz,1,1,0\n"
BARE = "1,0,1\n0,1,1\n1,1,0\n"


def expected(costs=None, rows="xyz", columns="ABC"):
    return from_matrix(MATRIX, costs, rows=rows, columns=columns, name="plant")


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        (NAMED, expected()),
        ("Who reaches whom\n\n" + NAMED.replace("ward", "").replace(",", ";"), expected()),
        (NAMED.replace("ward,", ""), expected()),
        (NAMED.replace("1", "x").replace("0", ""), expected()),
        (NAMED.replace("0", "0.0").replace("1", "1.0"), expected()),
        (NAMED + "Cost (EUR),3,4.5,6 EUR", expected([3, 4.5, 6])),
        (NAMED.replace("\nx", "\nweight,1,0,1\nx"), expected([1, 0, 1])),
        (NAMED.replace("ward,A,B,C", "cost,3,4,5"), expected([3, 4, 5], columns=None)),
        (NAMED.partition("\n")[2], expected(columns=None)),
        ("A,B,C\n" + BARE, expected(rows=None)),
        ("A,B,C,ward\n1,0,1,x\n0,1,1,y\n1,1,0,z", expected()),
        ("ward,A,B,C,Notes\nx,1,0,1,new\ny,0,1,1\nz,1,1,0", expected()),
        ("Wards,Depots\n" + NAMED.replace("\nx", "\n,-,-,-\nx"), expected()),
        (BARE, expected(rows=None, columns=None)),
        (BARE + "cost,3,4,5", expected([3, 4, 5], rows=None, columns=None)),
        (BARE.replace(",", " ").replace("1", "1.000e+00"), expected(rows=None, columns=None)),
        (",0,1,2\n0,1,0,1\n1,0,1,1\n2,1,1,0", expected(rows="012", columns="012")),
        ("site,x,y,z,cost\nA,1,0,1,3\nB,0,1,1,4\nC,1,1,0,5", expected([3, 4, 5])),
        (workbook([[None, *line.split(",")] for line in NAMED.splitlines()]), expected()),
        (
            workbook([["ward", *"ABC"], *([n, *row] for n, row in zip("xyz", MATRIX, strict=True))]),
            expected(),
        ),
    ],
    ids=range(20),
)
@pytest.mark.parametrize("name", ["plant.csv", "plant"])
def test_ways_to_type_a_matrix(text, problem, name):
    assert parsed(text, name) == problem


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (NAMED.replace("y,0", "y,2"), "row 3: the column 'A' holds '2'; write 0 or 1"),
        (NAMED.replace("y,", "x,"), "row 'x' is named twice"),
        (NAMED + "cost,3,,5", "row 5: the cost of 'B' is ''"),
        ("3,4,6\n" + BARE, "row 1: its numbers may be names or costs"),
    ],
)
def test_errors_in_a_table(text, message):
    with pytest.raises(InvalidProblemError, match=message):
        parsed(text, "plant.csv")


def test_a_small_data_frame_with_pandas_own_labels():
    frame = pandas.DataFrame([[1, 0], [0, 1]])
    assert parsed(frame.to_csv(), "plant.csv") == from_matrix(frame, name="plant")


def test_a_gap_among_zeros_and_a_column_of_words_are_told():
    problem = parsed("ward,A,B,C,county\nx,1,,1,Kent\ny,0,1,1,Kent\nz,1,1,0,Essex", "plant.csv")
    assert problem == expected()
    assert [note.text for note in problem.notes] == [
        "the column 'county' is not read",
        "row 'x' has an empty cell, which is read as 0",
    ]


def test_a_folder_yields_its_matrices_and_no_other_tables(tmp_path):
    (tmp_path / "reach.csv").write_text(NAMED)
    (tmp_path / "readings.csv").write_text("day,flow,on\n1,4.5,1\n2,3.5,0\n3,8,1\n")
    (tmp_path / "staff.csv").write_text("name,town,on leave\nAda,Leeds,1\nBo,York,0\nCy,Hull,1\n")
    assert [instance.id for instance in Library([tmp_path])] == ["reach.csv"]


@pytest.mark.parametrize(
    "kind",
    [list, numpy.array, lambda m: numpy.array(m, bool), scipy.sparse.csr_matrix, scipy.sparse.coo_array],
)
def test_a_matrix_in_memory(kind):
    problem = from_matrix(kind([[1, 0, 1, 0], [0, 1, 1, 0]]), numpy.array([3, 4, 6, 1]))
    assert [unit.outputs for unit in problem.units] == [("r1",), ("r2",), ("r1", "r2"), ()]
    assert (solve(problem).objective, solve(problem).units) == (6, ["c3"])


def test_a_stored_zero_covers_nothing_and_the_matrix_is_left_alone():
    matrix = scipy.sparse.csc_matrix(([0, 1], ([0, 0], [0, 1])))
    assert [unit.outputs for unit in from_matrix(matrix).units] == [(), ("r1",)]
    assert matrix.nnz == 2


def test_a_data_frame_brings_its_names_and_costs_follow_them():
    frame = pandas.DataFrame(MATRIX, index=["raw", "y", "z"], columns=[*"ABC"])
    problem = from_matrix(frame, pandas.Series({"C": 1, "A": 5, "B": 2}))
    assert solve(problem).units == ["B", "C"]


@pytest.mark.parametrize(
    ("matrix", "costs", "message"),
    [
        ([[1, 0], [2, 1]], None, r"holds 2 at \[1, 0\]"),
        (scipy.sparse.csr_array([[1, numpy.nan]]), None, r"holds nan at \[0, 1\]"),
        ([[1, 0], [1]], None, "rows of one length"),
        ([1, 0], None, "shape"),
        ([[1, 0, 1]], [4], "3 columns and 1 costs"),
        ([[1]], [numpy.inf], "unit 'c1': the weight"),
    ],
)
def test_errors_in_memory(matrix, costs, message):
    with pytest.raises(InvalidProblemError, match=message):
        from_matrix(matrix, costs)


@pytest.mark.parametrize("labelled", [dict, pandas.Series])
def test_costs_with_labels_go_by_the_names_of_the_columns(labelled):
    frame = pandas.DataFrame(MATRIX, index=[*"xyz"], columns=[*"ABC"])
    costs = labelled({"C": 6, "A": 3, "B": 4})
    assert expected(costs) == from_matrix(frame, costs, name="plant") == expected([3, 4, 6])
    with pytest.raises(InvalidProblemError, match="none for the column 'A'"):
        from_matrix(frame, labelled({"C": 6, "a": 3, "B": 4}))


def test_a_first_row_that_may_number_two_columns_is_told():
    assert "if it numbers the columns" in parsed("0,1\n1,0\n1,1\n", "plant.csv").notes[0].text


def test_a_first_column_that_may_number_the_rows_is_told():
    text = pandas.DataFrame([[1, 0, 1], [0, 1, 1]]).to_csv(header=False)
    assert any("if it numbers the rows" in warning for warning in solve(parsed(text, "plant.csv")).warnings)
    assert not parsed("1,0,1\n0,1,1\n", "plant.csv").notes
