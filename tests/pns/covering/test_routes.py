import math
import random

import pytest
from msgspec.structs import replace

from pns import Problem, Unit
from pns.covering.routes import solve_program
from pns.options import Options
from pns.outcome import Outcome
from pns.solver import solve
from pns.structure.network import network_of
from pns.structure.weights import weights_of
from tests.brute_force import all_structures, random_problem

METHODS = ["mip", "partition", "cover"]


def problem_of(*units):
    return Problem(products=["P"], raw_materials=["R"], units=[Unit(*unit) for unit in units])


def assert_ranks(problem, method, best=None):
    expected = all_structures(problem)
    result = solve(problem, method=method, best=best)
    assert result.status == ("optimal" if expected else "infeasible")
    if expected:
        found = [(a.objective, a.units) for a in result.alternatives] or [(result.objective, result.units)]
        weights = {tuple(units): weight for weight, units in expected}
        slack = 1e-9 * min([abs(unit.weight) for unit in problem.units if unit.weight], default=0)
        assert [weights.pop(tuple(units)) for _, units in found] == pytest.approx(
            [weight for weight, _ in expected[: best or 1]], rel=1e-15, abs=slack
        )


@pytest.mark.parametrize("scale", [1, 1e-9, 1e9])
@pytest.mark.parametrize("method", METHODS)
def test_optimum_equals_brute_force(method, scale):
    rng = random.Random(f"{method} {scale}")
    for _ in range(60):
        assert_ranks(random_problem(rng, scale=scale), method)


@pytest.mark.parametrize("method", METHODS)
def test_ranks_equal_brute_force(method):
    rng = random.Random(method)
    for _ in range(30):
        assert_ranks(random_problem(rng), method, best=4)


@pytest.mark.parametrize("method", METHODS)
def test_weights_that_share_no_step_or_lie_far_apart(method):
    rng = random.Random(method)
    for _ in range(25):
        problem = random_problem(rng, most_units=7)
        factors = rng.choice([[math.pi, math.e, 1], [1, 1e12], [1e-9, 1, 1e9]])
        units = [replace(unit, weight=unit.weight * rng.choice(factors)) for unit in problem.units]
        assert_ranks(replace(problem, units=units), method)


def test_hub_columns_change_no_answer(monkeypatch):
    monkeypatch.setattr("pns.covering.formulations.HUB", 1)
    rng = random.Random(1)
    for _ in range(40):
        assert_ranks(random_problem(rng), "mip", best=rng.choice([None, 3]))


def test_penalty_is_large_enough_for_a_negative_weight():
    problem = problem_of(("a", ["R"], ["P"], 1), ("b", ["X"], ["P"], -10), ("c", ["R"], ["X"], 12))
    assert solve(problem, method="cover").units == ["a"]


@pytest.mark.parametrize("method", METHODS)
def test_loop_that_earns_but_feeds_no_product_is_left_out(method):
    loop = [("b", ["X"], ["Y"], -5), ("c", ["Y"], ["X"], -5), ("link", ["Y"], ["P"], 20)]
    result = solve(problem_of(("a", ["R"], ["P"], 1), *loop), method=method)
    assert (result.status, result.units) == ("optimal", ["a"])


def test_lost_precision_is_not_called_optimal(monkeypatch):
    monkeypatch.setattr("pns.covering.routes.NEAR_TIES", 2)
    small = [(f"s{i}", ["R"], ["X"], 1 + i) for i in range(8)]
    result = solve(problem_of(("big", ["X"], ["P"], 1e20), *small), method="cover")
    assert result.status == "feasible"
    assert "more digits" in result.message
    assert result.bound <= 1e20


@pytest.mark.parametrize(
    ("units", "best", "deadline", "structures", "finished"),
    [
        ([1], None, math.inf, [[1]], True),
        ([], None, math.inf, [[2]], True),
        ([1], 2, math.inf, [[0], [1]], True),
        ([1], None, 0, [[2]], False),
    ],
)
def test_goes_on_from_another_method(units, best, deadline, structures, finished):
    network = network_of(problem_of(*((f"u{weight}", ["R"], ["P"], weight) for weight in (3, 4, 5))))
    start = Outcome(method="search", structures=[[2]], bound=2, nodes=7)
    outcome = solve_program(
        network,
        weights_of(network),
        Options(best=best),
        method="mip",
        deadline=deadline,
        start=start,
        units=units,
    )
    assert (outcome.structures, outcome.finished) == (structures, finished)
    assert outcome.bound >= 2
    assert outcome.nodes >= 7


@pytest.mark.parametrize("method", METHODS)
def test_no_time_at_all_gives_a_checked_structure_and_a_true_bound(method):
    rng = random.Random(5)
    statuses = set()
    for _ in range(100):
        problem = random_problem(rng)
        result = solve(problem, method=method, time_limit=1e-9)
        statuses.add(result.status)
        assert all(result.bound <= weight for weight, _ in all_structures(problem)[:1])
    assert "feasible" in statuses
    assert "optimal" not in statuses
