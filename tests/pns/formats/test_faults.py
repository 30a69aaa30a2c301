"""Small files of the reference data that release 1.0 misread or refused."""

import pytest

from pns import read, solve


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        *(("plant.csv", 333935), ("rate-with-x.csv", 333935), ("rate-with-unit.csv", 333935)),
        *(("currency-code.csv", 333935), ("materials-on-own-sheet.xlsx", 333935)),
        *(("negative-in-brackets.csv", 213935), ("other-headers.csv", 317600), ("merged-price.xlsx", 276435)),
        *(("written-by-pgraph.pgsx", 50), ("kilograms-beside-tonnes.pgsx", 25300), ("no-header.txt", 17)),
        *(("line-break-in-cell.xlsx", 1), ("kiln.pgip", 7), ("path.gr", 2), ("coverage-matrix.csv", 2)),
        *(("cover.mps", 6), ("routes.scp", 9)),
    ],
)
def test_the_answer(data, name, answer):
    result = solve(read(data / "faults" / name), objective="auto")
    assert (result.status, result.objective) == ("optimal", pytest.approx(answer))


@pytest.mark.parametrize(
    ("name", "told"),
    [
        ("output-in-other-case.csv", "'Heat'"),
        ("price-of-no-material.json", "'Ore'"),
        ("kilograms-beside-tonnes.pgsx", "'rennet'"),
    ],
)
def test_the_warning(data, name, told):
    (warning,) = solve(read(data / "faults" / name), objective="cost").warnings
    assert told in warning
