"""One costed table, the problem that it holds, and ways to check what is read from its variants."""

import pytest

from pns import InvalidProblemError, Material, Problem, Unit, solve
from tests.pns.formats.samples import in_order, parsed

HEADER = "unit,inputs,outputs,fixed cost,proportional cost,min,max,price"
UNITS = """mill,1.25 * wheat,flour + 0.25 * bran,15000,4,100,9000,
oven,0.8 * flour + 2 * gas,bread,22000,6.5,,,
"""
MATERIALS = """raw materials,wheat,,,,,7000,210
raw materials,gas,,,,,,31.5
products,,bread,,,5000,,
intermediates,bran,,,,,,-12
"""
TABLE = f"{HEADER}\n{UNITS}{MATERIALS}"
BAKERY = Problem(
    name="plant",
    products=["bread"],
    raw_materials=["wheat", "gas"],
    units=[
        Unit("mill", ["wheat"], ["flour", "bran"], 15000, {"wheat": 1.25}, {"bran": 0.25}, 4, 100, 9000),
        Unit("oven", ["flour", "gas"], ["bread"], 22000, {"flour": 0.8, "gas": 2}, None, 6.5),
    ],
    materials=[
        Material("wheat", 210, 0, 7000),
        Material("gas", 31.5),
        Material("bread", 0, 5000),
        Material("bran", -12),
    ],
)
OWN_TABLE = """Material,Type,Price,Min,Max
wheat,Raw material,210,,7000
gas,raw,31.5
bread,Product,,5000
bran,waste,-12
"""


def rows(text):
    def cell(text):
        try:
            return float(text)
        except ValueError:
            return text or None

    return [[*map(cell, line.split(","))] for line in text.splitlines()]


def told(content, expected=BAKERY, **options):
    """The warnings of a table that must be read as expected."""
    problem = parsed(content, "plant.csv", **options)
    assert in_order(problem) == in_order(expected)
    assert not any(note.fatal for note in problem.notes)
    return " | ".join(note.text for note in problem.notes)


def refusal(content, **options):
    with pytest.raises(InvalidProblemError) as error:
        solve(parsed(content, "plant.csv", **options), objective="cost")
    return str(error.value)
