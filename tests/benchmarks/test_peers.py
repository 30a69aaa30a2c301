"""The peers' model must be the problem itself, or the comparison would mean nothing."""

import random

import pytest

from benchmarks.peers import solve_with_peer
from pns import Problem, Unit
from tests.brute_force import all_structures, random_problem


@pytest.mark.parametrize(("peer", "by_material"), [("highs", False), ("rc2", True), ("scip", True)])
def test_the_model_has_the_optimum_that_brute_force_finds(peer, by_material):
    if peer == "scip":
        pytest.importorskip("pyscipopt")
    rng = random.Random(4)
    for _ in range(40):
        problem = random_problem(rng, most_units=8)
        structures, result = all_structures(problem), solve_with_peer(peer, problem, 60, by_material)
        expected = ("optimal", structures[0][0]) if structures else ("infeasible", None)
        assert (result.status, result.objective) == expected, problem


def test_a_stray_loop_that_earns_money_is_cut_off():
    units = [
        Unit("direct", ["raw"], ["product"], 5),
        Unit("there", ["x"], ["y"], -3),
        Unit("back", ["y"], ["x"], -3),
        Unit("link", ["y"], ["product"], 20),
    ]
    result = solve_with_peer("highs", Problem(products=["product"], raw_materials=["raw"], units=units), 60)
    assert (result.status, result.units) == ("optimal", ["direct"])
