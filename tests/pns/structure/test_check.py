import itertools
import math
from random import Random

import pytest

from pns import Problem, SolverError, Unit
from pns.structure.check import check_structure
from tests.brute_force import is_structure, random_problem


def passes(problem, units):
    try:
        check_structure(problem, [unit.name for unit in units], math.fsum(unit.weight for unit in units))
    except SolverError:
        return False
    return True


def test_it_passes_the_solution_structures_and_nothing_else():
    rng = Random(1)
    for _ in range(150):
        problem = random_problem(rng, most_units=7)
        for size in range(len(problem.units) + 1):
            for units in itertools.combinations(problem.units, size):
                assert passes(problem, units) == is_structure(problem, units), (problem, units)


@pytest.mark.parametrize(
    ("names", "weight", "said"),
    [(["mill"], 4.1e-9, "weighs"), (["mill", "mill"], 8e-9, "twice"), (["mill", "kiln"], 4e-9, "lacks")],
)
def test_it_refuses_a_wrong_weight_and_wrong_names(names, weight, said):
    problem = Problem(products=["sugar"], raw_materials=[], units=[Unit("mill", [], ["sugar"], 4e-9)])
    with pytest.raises(SolverError, match=said):
        check_structure(problem, names, weight)
