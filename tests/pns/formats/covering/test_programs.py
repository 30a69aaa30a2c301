"""MPS and LP files."""

import itertools
import json
import random

import pytest

from pns import InvalidProblemError, Problem, Unit, read, solve
from pns.export import write_program
from pns.formats.common import limits
from pns.formats.files.sources import Library
from tests.pns.formats.samples import PLANT, parsed

LP = """\\ two shifts
Minimize
 cost: 3 early + 4 late + 6.5 both
Subject To
 morning: early + both >= 1
 evening: late + both >= 1
Binaries
 early late both
End
"""
MPS = """NAME shifts
ROWS
 N cost
 G morning
 G evening
COLUMNS
 early cost 3 morning 1
 late cost 4 evening 1
 both cost 6.5 morning 1
 both evening 1
RHS
 rhs morning 1 evening 1
BOUNDS
 BV b early
 BV b late
 BV b both
ENDATA
"""


@pytest.mark.parametrize(
    "text",
    [LP, MPS, LP.replace("Binaries", "General"), LP.replace("late + both >= 1", "-2 late - 3 both <= -2")],
)
def test_a_covering_program_is_a_plain_covering_problem(text):
    problem = parsed(text.replace("\n", "\r\n"))
    assert (problem.products, problem.notes) == (("morning", "evening"), ())
    assert problem.units == (
        Unit("early", ("raw",), ("morning",), 3),
        Unit("late", ("raw",), ("evening",), 4),
        Unit("both", ("raw",), ("morning", "evening"), 6.5),
    )


def test_random_programs_agree_with_trying_every_point():
    solved = 0
    for seed in range(150):
        draw = random.Random(seed)
        names = [f"x{i}" for i in range(draw.randint(3, 6))]
        costs, constant, rows = {name: draw.randint(-2, 4) for name in names}, draw.randint(0, 1), []
        for _ in range(draw.randint(1, 5)):
            factors = {name: draw.choice([1, 1, -1]) for name in draw.sample(names, draw.randint(1, 3))}
            rows.append((factors, draw.choice([">=", ">=", "<=", "="]), 1 - [*factors.values()].count(-1)))

        def total(factors, point):
            return sum(factor * point[name] for name, factor in factors.items())

        def spelt(factors):
            return " ".join(f"{factor:+} {name}" for name, factor in factors.items())

        points = [dict(zip(names, p, strict=True)) for p in itertools.product((0, 1), repeat=len(names))]
        for factors, sense, side in rows:
            signs = {">=": (0, 1), "<=": (-1, 0), "=": (0,)}[sense]
            points = [p for p in points if (total(factors, p) > side) - (total(factors, p) < side) in signs]
        lines = [f" c{i}: {spelt(factors)} {sense} {side}" for i, (factors, sense, side) in enumerate(rows)]
        text = "\n".join(["min", f" obj: {spelt(costs)} + {constant}", "st", *lines, "bin", *names, "end"])
        result = solve(parsed(text))
        assert result.objective == min((total(costs, p) + constant for p in points), default=None), seed
        if points:
            assert {name: int(name in result.units) for name in names} in points
            solved += 1
    assert 50 < solved < 150


HUB = Problem(
    products=["p"],
    raw_materials=["r"],
    units=[Unit(f"a{i}", ["r"], ["m"], i + 2) for i in range(9)]
    + [Unit(f"b{i}", ["m"], ["p"], i - 1) for i in range(9)],
    mutual_exclusions=[["a0", "b0", "b1"]],
)


@pytest.mark.parametrize("problem", [PLANT, HUB], ids=["plant", "hub"])
@pytest.mark.parametrize("method", ["mip", "partition", "cover"])
@pytest.mark.parametrize("extension", ["lp", "mps"])
def test_our_own_exports_read_back(tmp_path, problem, method, extension):
    write_program(problem, tmp_path / f"x.{extension}", method)
    back = json.loads((tmp_path / f"x.{extension}.map.json").read_text())
    optimum = solve(read(tmp_path / f"x.{extension}")).objective
    assert (optimum - back["offset"]) / back["scale"] == solve(problem).objective


@pytest.mark.parametrize(
    "text",
    [
        LP.replace("Minimize", "Maximize").replace(">=", "<="),
        MPS.replace(" G ", " L ").replace("ROWS", "OBJSENSE\n    MAX\nROWS"),
        MPS.replace(" G ", " L ").replace("ROWS", "OBJSENSE MAXIMIZE\nROWS"),
        "*SENSE:Maximize\n" + MPS.replace(" G ", " L "),
    ],
    ids=["lp", "mps", "one line", "pulp"],
)
def test_a_maximum_is_told(text):
    result = solve(parsed(text))
    assert (result.objective, "maximises" in result.warnings[0]) == (-7, True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LP.replace("late + both >= 1", "early + 2 late + 3 both <= 4"), "row 'evening' is neither a clause"),
        (LP.replace(" early late both", " early late"), "variable 'both' runs from 0 to inf"),
        (LP.replace(" early late both", " early late\nBounds\n both <= 1"), "variable 'both' is continuous"),
        (
            LP.replace("Binaries", "General").replace("late + both >= 1", "late + both >= 2"),
            "neither 0 nor 1",
        ),
        (LP.replace("6.5 both", "[ both ^2 ] / 2"), "quadratic"),
        (LP.replace("End", ""), "the file is complete"),
        (LP.replace(">= 1", ">= >="), "not a valid LP file"),
        (MPS.replace("ENDATA", ""), "the file is complete"),
        (MPS.replace("both evening", "both evenin"), "evenin"),
        (MPS.replace("G morning", "G the morning"), "line 4: .*a name cannot hold a space"),
        (MPS.replace("ENDATA", "SOS\n S1 a\nENDATA"), "line 17: 'SOS' is no line"),
        (MPS.replace("cost 4", "cost four"), "line 8"),
    ],
    ids=lambda value: value[-14:],
)
def test_errors(text, message):
    with pytest.raises(InvalidProblemError, match=message):
        parsed(text)


def test_a_program_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "UNITS", 2)
    with pytest.raises(InvalidProblemError, match="which is the limit"):
        parsed(MPS)


def test_a_linear_program_in_a_folder_is_skipped(tmp_path):
    (tmp_path / "cover.lp").write_text(LP)
    (tmp_path / "blend.lp").write_text(LP.replace("Binaries\n early late both\n", ""))
    assert [instance.id for instance in Library([tmp_path])] == ["cover.lp"]
