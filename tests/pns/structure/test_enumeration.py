import itertools
import random
import tracemalloc

import pytest

from pns import Problem, Unit
from pns.formats.reading import read
from pns.generate import Recipe, generate
from pns.listing import structures
from tests.brute_force import all_structures, random_problem


def listed(problem):
    return sorted((structure.objective, structure.units) for structure in structures(problem))


def test_equals_brute_force():
    rng = random.Random(1)
    problems = [random_problem(rng) for _ in range(500)]
    expected = [all_structures(problem) for problem in problems]
    assert [listed(problem) for problem in problems] == expected
    assert sum(map(len, expected)) > 3000


def test_equals_brute_force_under_many_exclusions():
    for number in range(120):
        problem = generate(Recipe(units=(8, 11), exclusions=(2, 9)), number)
        assert listed(problem) == all_structures(problem)


@pytest.mark.parametrize(
    ("name", "count"),
    [("seven-units", 19), ("eleven-units", 13), ("twelve-units", 150), ("thirty-five-units", 3465)],
)
def test_counts_of_the_classic_problems(data, name, count):
    found = [tuple(structure.units) for structure in structures(read(data / "classic" / f"{name}.json"))]
    assert len(found) == len(set(found)) == count


def test_a_chain_deeper_than_the_recursion_limit():
    units = [Unit(f"u{i}", [f"m{i}"], [f"m{i + 1}"]) for i in range(5000)]
    [structure] = structures(Problem(products=["m5000"], raw_materials=["m0"], units=units))
    assert structure.objective == 5000


def test_a_conflict_is_not_retried_for_each_way_to_make_something_else():
    units = [Unit(f"free {i}", ["ore"], ["P"]) for i in range(200)]
    units += [Unit(name, ["ore"], [name[0]]) for name in ("Q1", "Q2", "R1", "R2")]
    exclusions = list(itertools.product(["Q1", "Q2"], ["R1", "R2"]))
    problem = Problem(products=list("PQR"), raw_materials=["ore"], units=units, mutual_exclusions=exclusions)
    assert listed(problem) == []


def test_memory_does_not_grow_with_the_structures():
    stream = structures(generate(Recipe("cyclic", units=(60, 60), exclusions=(5, 5)), 1))
    next(stream)
    tracemalloc.start()
    try:
        assert sum(1 for _ in itertools.islice(stream, 3000)) == 3000
        assert tracemalloc.get_traced_memory()[1] < 200_000
    finally:
        tracemalloc.stop()
