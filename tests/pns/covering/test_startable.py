import random

import pytest

import pns
from pns import Problem, Unit, kernel
from pns.structure.check import check_structure
from pns.structure.maximal import maximal_structure
from pns.structure.network import network_of
from pns.structure.reasons import why_dropped
from tests.brute_force import all_structures, starts
from tests.pns.covering.test_requirements import obeying
from tests.pns.structure.test_reasons import plant


def looping_problem(rng, most_units=8):
    """Few units touch a raw material and those are heavy, so the axioms' optimum often feeds itself."""
    materials = [f"m{i}" for i in range(rng.randint(2, 5))]
    lightest, heaviest = rng.choice([(1, 1), (1, 5), (0, 2), (-3, 4)])
    units = []
    for i in range(rng.randint(4, most_units)):
        is_source = i == 0 or rng.random() < 0.15
        inputs = ["ore"] if is_source else rng.sample(materials, rng.choice([1, 1, 1, 2]))
        weight = rng.randint(lightest, heaviest) + is_source * rng.choice([0, 3, 6])
        units.append(Unit(f"u{i}", inputs, rng.sample(materials, rng.choice([1, 1, 2])), weight))
    products = rng.sample(materials, rng.choice([1, 1, 2]))
    return Problem(
        products=products,
        raw_materials=["ore"],
        units=units,
        optional_products=[m for m in materials if m not in products and rng.random() < 0.1],
        mutual_exclusions=[
            rng.sample([unit.name for unit in units], rng.randint(2, 3))
            for _ in range(rng.choice([0, 0, 1, 3]))
        ],
    )


def starting_structures(problem):
    return [(weight, names) for weight, names in all_structures(problem) if starts(problem, names)]


def assert_agrees(problem, expected, best=None, **options):
    result = pns.solve(problem, startable=True, best=best, **options)
    if not expected:
        assert result.status == "infeasible", problem
        assert result.message
        return
    assert (result.status, result.objective) == ("optimal", expected[0][0]), (problem, options)
    assert [ranked.objective for ranked in result.alternatives] == [w for w, _ in expected[: best or 0]], (
        problem
    )
    assert len({tuple(ranked.units) for ranked in result.alternatives}) == len(result.alternatives)
    for ranked in (result, *result.alternatives):
        assert (ranked.objective, ranked.units) in expected
        assert sorted(ranked.start_order) == sorted(ranked.units)
    assert not [warning for warning in result.warnings if "feeds itself" in warning]


@pytest.mark.parametrize(("method", "count"), [("auto", 2000 if kernel.COMPILED else 30), ("mip", 30)])
def test_agrees_with_brute_force(method, count):
    rng, differs = random.Random(method), 0
    for _ in range(count):
        problem = looping_problem(rng, 7)
        structures = all_structures(problem)
        expected = [(weight, names) for weight, names in structures if starts(problem, names)]
        differs += bool(expected) and expected[0][0] != structures[0][0]
        assert_agrees(problem, expected, method=method)
        assert_agrees(problem, expected, best=4, method=method)
        require, forbid = ([unit.name] for unit in rng.sample(problem.units, 2))
        rules = {"require": require, "forbid": forbid * rng.randint(0, 1)}
        assert_agrees(problem, obeying(expected, **rules), best=rng.choice([None, 2]), method=method, **rules)
    assert differs > count / 5


def test_the_listing_and_the_maximal_structure_agree_with_brute_force():
    rng = random.Random(1)
    for _ in range(400):
        problem = looping_problem(rng)
        expected = starting_structures(problem)
        listed = [(found.objective, found.units) for found in pns.structures(problem, startable=True)]
        assert sorted(listed) == expected, problem
        if not problem.mutual_exclusions:
            network = maximal_structure(network_of(problem), startable=True).network
            union = {name for _, names in expected for name in names}
            assert set(network.unit_names(range(len(network.units)))) == union, problem


LOOP = ("make: A ore > P B", "recover: B > A")


def test_the_order_is_one_in_which_the_units_can_start():
    units = [
        Unit("make", ["A", "ore"], ["P", "B"]),
        Unit("recover", ["B"], ["A"]),
        Unit("prime", ["ore"], ["A"], 5),
    ]
    problem = Problem(products=["P"], raw_materials=["ore"], units=units)
    assert "--startable" in pns.solve(problem).warnings[0]
    result = pns.solve(problem, startable=True)
    assert (result.units, result.start_order) == (["make", "prime"], ["prime", "make"])


def test_an_acyclic_problem_gets_its_order_and_the_same_search():
    problem = plant("finish: A > P", "begin: ore > A")
    plain, startable = pns.solve(problem), pns.solve(problem, startable=True)
    assert (plain.start_order, startable.start_order) == (None, ["begin", "finish"])
    assert (plain.units, plain.nodes, plain.method) == (startable.units, startable.nodes, startable.method)


def test_an_infeasible_problem_names_the_loop_that_its_product_waits_for():
    problem = plant("c: D > C", "d: C > D", "other: C > E", "e: ore > E", "make: A E > P B", "recover: B > A")
    assert pns.solve(problem, startable=True).message == (
        "product 'P' cannot be made: no maker of 'P' can start from the raw materials, "
        "because the materials of the loop 'A' -> 'B' -> 'A' wait for each other"
    )


def test_a_carrier_that_all_routes_wait_for_is_named_before_an_idle_side_loop():
    side = ("in: X > Y", "out: Y > X", "burn: Y ATP > ADP")
    problem = plant(*side, "charge: ADP ore > ATP", "a: ATP ore > A ADP", "p: A ATP > P ADP")
    assert "'ATP' -> 'ADP' -> 'ATP'" in pns.solve(problem, startable=True).message


def test_a_conflict_names_the_exclusion_that_bars_the_start():
    problem = plant(*LOOP, "prime: ore > A", mutual_exclusions=[["prime", "make"], ["prime", "recover"]])
    assert pns.solve(problem, startable=True).message == (
        "every solution structure that can start breaks the mutual exclusion {'make', 'prime'}"
    )


def test_a_dropped_unit_is_told_with_the_input_that_it_waits_for():
    network = network_of(plant(*LOOP, "direct: ore > P"))
    dropped = why_dropped(maximal_structure(network, startable=True), network)
    assert [(entry.unit, entry.reason, entry.material) for entry in dropped] == [
        ("make", "never_starts", "A"),
        ("recover", "never_starts", "B"),
    ]


@pytest.mark.parametrize(
    "order", [["make", "prime"], ["prime"], ["prime", "prime"], ["prime", "make", "recover"]]
)
def test_the_check_verifies_the_order(order):
    with pytest.raises(pns.SolverError, match="start"):
        check_structure(plant(*LOOP, "prime: ore > A"), ["make", "prime"], 2, start_order=order)


def test_a_problem_that_resolves_to_cost_is_refused():
    unit = Unit("kiln", ["ore"], ["P"], proportional_cost=2)
    with pytest.raises(pns.UsageError, match="--startable"):
        pns.solve(
            Problem(products=["P"], raw_materials=["ore"], units=[unit]), objective="auto", startable=True
        )
