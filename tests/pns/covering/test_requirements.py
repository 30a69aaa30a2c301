import random

import pytest

import pns
from pns import kernel
from pns.structure.check import check_structure
from tests.brute_force import all_structures, random_problem
from tests.pns.structure.test_reasons import plant


def random_rules(rng, problem):
    names = rng.sample([unit.name for unit in problem.units], 2)
    useful = sorted({name for _, units in all_structures(problem) for name in units})
    if len(useful) > 2 and rng.random() < 0.9:
        names = rng.sample(useful, 3)
    cut = rng.randint(0, len(names))
    return names[:cut][: rng.randint(1, 2)], names[cut:][: rng.randint(0, 2)]


def obeying(structures, require, forbid):
    return [
        (weight, units) for weight, units in structures if {*require} <= {*units} and not {*forbid} & {*units}
    ]


@pytest.mark.parametrize(
    ("method", "count"),
    [("auto", 600 if kernel.COMPILED else 40), ("mip", 60), ("partition", 20), ("cover", 20)],
)
def test_requirements_agree_with_brute_force(method, count):
    rng, solved = random.Random(method), 0
    for _ in range(count):
        problem = random_problem(rng, most_units=8)
        require, forbid = random_rules(rng, problem)
        structures = all_structures(problem)
        expected = obeying(structures, require, forbid)
        best = rng.choice([None, 3])
        result = pns.solve(problem, method=method, require=require, forbid=forbid, best=best)
        if not expected:
            assert result.status == "infeasible", problem
            assert ("required" in result.message or "forbidden" in result.message) or not structures, problem
            continue
        solved += 1
        assert (result.status, result.objective) == ("optimal", expected[0][0]), problem
        assert (result.objective, result.units) in expected
        assert [ranked.objective for ranked in result.alternatives] == [w for w, _ in expected[: best or 0]]
    assert solved > count / 5


def test_a_required_unit_brings_in_its_way_to_a_product():
    problem = plant("direct: ore > P", "a: ore > X", "xy: X > Y", "yx: Y > X", "far: Y > Z", "end: Z > P")
    assert pns.solve(problem, require=["a"]).units == ["a", "xy", "far", "end"]


ROUTES = plant(
    "a: ore > X",
    "b: X > P",
    "c: ore > P",
    "idle: ore > W",
    "starved: V > P",
    "d: ore > Q",
    products=("P", "Q"),
    mutual_exclusions=[["a", "c"]],
)


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"forbid": ["d"]}, "product 'Q' cannot be made: only 'd' could make 'Q', and it is forbidden"),
        (
            {"forbid": ["a", "c"]},
            "product 'P' cannot be made: 'P' needs 'X'; only 'a' could make 'X', and it is forbidden",
        ),
        (
            {"require": ["idle"], "forbid": ["c"]},
            "the required unit 'idle' is in no solution structure: none of its outputs leads to a product",
        ),
        (
            {"require": ["starved"]},
            "the required unit 'starved' is in no solution structure: it needs 'V'; "
            "nothing makes 'V', and it is not a raw material",
        ),
        (
            {"require": ["a"], "forbid": ["b"]},
            "the required unit 'a' is in no solution structure without the forbidden 'b': "
            "none of its outputs leads to a product",
        ),
        (
            {"require": ["b", "c", "d"], "forbid": ["idle"]},
            "every solution structure with the required 'b', 'c' breaks the mutual exclusion {'a', 'c'}",
        ),
    ],
)
def test_the_reason_names_the_rules_that_matter(rules, message):
    result = pns.solve(ROUTES, **rules)
    assert (result.status, result.message) == ("infeasible", message)


@pytest.mark.parametrize(
    ("rules", "fault"), [({"require": ["a"]}, "required"), ({"forbid": ["c"]}, "forbidden")]
)
def test_the_check_verifies_requirements(rules, fault):
    with pytest.raises(pns.SolverError, match=fault):
        check_structure(ROUTES, ["c", "d"], 2, **rules)
