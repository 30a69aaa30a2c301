import json
import math
import random
from pathlib import Path

import highspy
import pytest

from pns import Problem, Unit, UsageError
from pns.export import write_covering, write_program
from pns.formats.reading import read
from pns.solver import solve
from tests.brute_force import all_structures, is_structure, random_problem


def weight_and_units(problem, path, optimum, columns):
    """Map a solution back as a user would. `columns` holds the chosen columns' numbers or names."""
    way_back = json.loads(Path(f"{path}.map.json").read_text())
    names = {c["unit"] for c in way_back["columns"] if c["chosen"] and {c["column"], c["name"]} & columns}
    weight = (optimum - way_back["offset"]) / way_back["scale"]
    return weight, [unit for unit in problem.units if unit.name in names]


def solve_covering(path):
    result = solve(read(path, format="scp"))
    return result.objective, {int(name[1:]) for name in result.units}


def solve_file(path):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.readModel(str(path))
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    values = zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True)
    return highs.getObjectiveValue(), {name for name, value in values if value > 0.5}


@pytest.mark.parametrize(
    ("name", "method", "scale"),
    [
        *(("out.scp", None, scale) for scale in (1, 0.25, 1e-9, 1e9, math.pi)),
        *(
            (name, method, 0.25)
            for name in ("out.lp", "out.mps")
            for method in ("auto", "partition", "cover")
        ),
    ],
)
def test_export_solved_on_its_own_gives_the_optimum(tmp_path, name, method, scale):
    rng, path, exported = random.Random(f"{name} {method} {scale}"), tmp_path / name, 0
    for _ in range(40):
        problem = random_problem(rng, scale=scale, most_units=7)
        expected = all_structures(problem)
        try:
            notes = write_program(problem, path, method) if method else write_covering(problem, path)
        except UsageError as error:
            assert ("cycle and a negative weight" in str(error)) or not expected
            continue
        solution = solve_file(path) if method else solve_covering(path)
        assert bool(solution) == bool(expected)
        if solution:
            exported += 1
            weight, units = weight_and_units(problem, path, *solution)
            assert weight == pytest.approx(expected[0][0], abs=1e-6 * scale)
            assert is_structure(problem, units) or any("Proposition 6" in note for note in notes)
    assert exported >= 5


@pytest.mark.parametrize(
    ("units", "exclusions", "reason"),
    [
        ([("a", ["X"], ["P"], 1), ("b", ["X"], ["Y"], -5), ("c", ["Y"], ["X"], 1)], [], "negative weight"),
        ([("a", ["X"], ["P"], 1)], [], "no solution.*'P'"),
        ([("a", ["X"], ["P"], 1), ("b", ["R"], ["X"], 1)], [["a", "b"]], "exclusion"),
        ([("a", ["R"], ["P"], 1e20), ("b", ["R"], ["P"], 1)], [], "too few digits"),
    ],
)
def test_refusal_says_why_and_writes_nothing(tmp_path, units, exclusions, reason):
    units = [Unit(*unit) for unit in units]
    problem = Problem(products=["P"], raw_materials=["R"], units=units, mutual_exclusions=exclusions)
    with pytest.raises(UsageError, match=reason):
        write_covering(problem, tmp_path / "out.scp")
    assert list(tmp_path.iterdir()) == []
