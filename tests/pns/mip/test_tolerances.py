import itertools
import random

import pytest

import pns
from pns import Problem, Unit
from pns.mip.bridge import require_solver
from pns.mip.tolerances import proved_bound


@pytest.fixture(params=["highs", "cbc", "scip", "glpk", "gurobi"])
def solver(request):
    try:
        return require_solver(request.param)
    except pns.UsageError:
        pytest.skip(f"{request.param} is not installed")


def near_ties(seed, base):
    rng, products = random.Random(seed), [f"p{at}" for at in range(9)]
    units = [Unit(f"u{at}", ["ore"], rng.sample(products, 4), base + rng.randrange(10)) for at in range(16)]
    covers = (
        chosen
        for count in (3, 4)
        for chosen in itertools.combinations(units, count)
        if len({made for unit in chosen for made in unit.outputs}) == len(products)
    )
    problem = Problem(products=products, raw_materials=["ore"], units=units)
    return problem, min(sum(unit.weight for unit in chosen) for chosen in covers)


@pytest.mark.parametrize("base", [10**5, 10**10])
def test_large_weights_that_nearly_tie_get_their_optimum_or_a_true_bound(solver, base):
    problem, optimum = near_ties(base % 97, base)
    result = pns.solve(problem, method="mip", solver=solver)
    assert result.bound <= optimum <= result.objective
    if base < 10**6 or solver == "HiGHS":
        assert result.status == "optimal"
    assert result.bound == result.objective if result.status == "optimal" else "digits" in result.message


def test_an_infeasible_program_is_not_taken_for_a_time_limit(solver):
    units = [Unit("a", ["ore"], ["p"]), Unit("b", ["ore"], ["q"])]
    problem = Problem(products=["p", "q"], raw_materials=["ore"], units=units, mutual_exclusions=[["a", "b"]])
    assert pns.solve(problem, method="mip", solver=solver, time_limit=60).status == "infeasible"


def test_a_solver_that_was_never_measured_is_believed_to_the_usual_gap_alone():
    assert proved_bound("MOSEK", [3e6, -1e6]) == pytest.approx(2e6 - 400)
