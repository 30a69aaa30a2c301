"""PGraphInsight's databases."""

import sqlite3
from contextlib import closing

import pytest

from pns import InvalidProblemError, Material, Unit, solve
from pns.formats.common import limits
from tests.pns.formats.samples import parsed

SCRIPT = """
CREATE TABLE materials (id INTEGER PRIMARY KEY, name TEXT, typeId, unitPrice, minFlow REAL, maxFlow REAL);
CREATE TABLE units (id INTEGER PRIMARY KEY, name TEXT, weight REAL, fixCapitalCost, propCapitalCost,
                    fixOperatingCost, propOperatingCost, minSize, maxSize);
CREATE TABLE inputOutput (id INTEGER PRIMARY KEY, unitId, materialId, isInput, flowRate REAL);
INSERT INTO materials VALUES (4, 'malt', 1, 0, 0, 1e7), (5, 'wort', 0, 0, 0, 1e7), (9, 'beer', 2, 0, 0, 1e7);
INSERT INTO units VALUES (1, 'tun', 3, 0, 0, 0, 0, 0, 1e7), (2, 'vat', 4.5, 0, 0, 0, 0, 0, 1e7);
INSERT INTO inputOutput VALUES (1, 1, 4, 1, 1), (2, 1, 5, 0, 1), (3, 2, 5, 1, 1), (4, 2, 9, 0, 1);
"""


def database(changes=""):
    with closing(sqlite3.connect(":memory:")) as connection:
        connection.executescript(SCRIPT + changes)
        return connection.serialize()


def test_a_model_of_weights():
    problem = parsed(database())
    assert problem.units == (Unit("tun", ("malt",), ("wort",), 3), Unit("vat", ("wort",), ("beer",), 4.5))
    assert (problem.raw_materials, problem.products, problem.notes) == (("malt",), ("beer",), ())
    result = solve(problem, objective="auto")
    assert (result.minimised, result.objective) == ("weight", 7.5)


def test_flow_data_is_read_and_costs_that_are_not_are_told():
    problem = parsed(
        database(
            "UPDATE materials SET unitPrice = 2, minFlow = 1, maxFlow = 50 WHERE id = 4;"
            "UPDATE units SET propOperatingCost = 6, minSize = 2, maxSize = 8 WHERE id = 1;"
            "UPDATE units SET fixCapitalCost = 9 WHERE id = 1;"
            "UPDATE inputOutput SET flowRate = 0.25 WHERE id = 1;"
        )
    )
    assert problem.materials == (Material("malt", 2, 1, 50, only_if_used=True),)
    assert problem.units[0] == Unit("tun", ("malt",), ("wort",), 3, {"malt": 0.25}, None, 6, 2, 8)
    assert "of 'tun' are not read" in problem.notes[0].text


def test_a_database_with_a_write_ahead_log():
    data = database()
    assert parsed(data[:18] + b"\2\2" + data[20:]) == parsed(data)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ("DELETE FROM materials WHERE id = 5", "unit 'tun' has a material that is not in the file"),
        ("UPDATE materials SET typeId = 3", "material 'malt': its typeId"),
        ("UPDATE units SET weight = 'dear'", "unit 'tun': 'weight' is 'dear'"),
        ("UPDATE units SET name = NULL", "unit number 1 has no name"),
        ("ALTER TABLE units DROP COLUMN weight", "no column 'weight'"),
        ("ALTER TABLE units ADD COLUMN more AS (id + 1)", "computed column"),
        ("DROP TABLE units; CREATE VIEW units AS SELECT 1 AS id", "no table 'units'"),
    ],
)
def test_errors(changes, message):
    with pytest.raises(InvalidProblemError, match=message):
        parsed(database(changes))


def test_a_cut_file_and_a_file_past_the_limit(monkeypatch):
    with pytest.raises(InvalidProblemError, match="not a readable PGraphInsight file"):
        parsed(database()[:5000])
    monkeypatch.setattr(limits, "UNITS", 1)
    with pytest.raises(InvalidProblemError, match="which is the limit"):
        parsed(database())
