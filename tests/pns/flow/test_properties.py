import math
import random

import pytest
from msgspec.structs import replace

from pns import UsageError, solve
from pns.mip.bridge import require_solver
from tests.pns.flow.plants import (
    alternatives,
    cost_of_each_subset,
    in_other_measures,
    random_plant,
    routes,
    tied_plant,
    with_minimums,
)

BOTH = [{"method": "auto"}, {"method": "mip"}]


def assert_equals_subsets(problem, best=None, require=(), forbid=(), ways=BOTH):
    costs = cost_of_each_subset(problem, require, forbid)
    for options in ways:
        result = solve(problem, objective="cost", best=best, require=require, forbid=forbid, **options)
        assert_agrees(problem, costs, result, best, require)
    return result


def assert_agrees(problem, costs, result, best, require):
    least = min(costs.values(), default=math.inf)
    assert result.status == {math.inf: "infeasible", -math.inf: "invalid"}.get(least, "optimal"), (
        result.message
    )
    if result.status != "optimal":
        assert result.message
        return
    # Where revenue cancels the costs, doubles hold the rest only to a share of that revenue.
    revenue = max(abs(a.flows.cost.revenue) for a in result.alternatives or [result])
    close = {"rel": 2e-9, "abs": 1e-12 + 2e-13 * revenue}
    assert result.objective == pytest.approx(float(least), **close)
    assert result.objective == pytest.approx(float(costs[frozenset(result.units)]), **close)
    if best:
        expected = [cost for cost, _ in alternatives(problem, costs, require)[:best]]
        assert [a.objective for a in result.alternatives] == pytest.approx(expected, **close)
        assert len({tuple(a.units) for a in result.alternatives}) == result.proved_ranks == len(expected)


def test_the_models_reach_every_status():
    statuses = {solve(random_plant(random.Random(seed)), objective="cost").status for seed in range(150)}
    assert statuses == {"optimal", "infeasible", "invalid"}


@pytest.mark.parametrize("best", [None, 4])
def test_costs_equal_one_linear_program_for_each_subset(best):
    rng = random.Random(f"mip {best}")
    for _ in range(60):
        assert_equals_subsets(random_plant(rng), best)


def test_measurement_units_do_not_matter():
    rng = random.Random("mip")
    for _ in range(50):
        assert_equals_subsets(in_other_measures(random_plant(rng), rng))


def test_tiny_fixed_costs_beside_vast_capacities():
    rng = random.Random(1)
    for _ in range(40):
        problem = random_plant(rng)
        units = [
            replace(u, weight=rng.randint(1, 9) * 1e-6, capacity_upper_bound=None) for u in problem.units
        ]
        vast = {"default_capacity_upper_bound": 1e9, "default_flow_rate_upper_bound": 1e9}
        assert_equals_subsets(replace(problem, units=units, **vast), 2)


def test_minimums_that_hold_only_if_used():
    rng = random.Random(3)
    for _ in range(60):
        assert_equals_subsets(with_minimums(random_plant(rng), rng), rng.choice([None, 4]))


def test_required_and_forbidden_units():
    rng = random.Random(4)
    for _ in range(60):
        problem = with_minimums(random_plant(rng), rng)
        names = rng.sample([unit.name for unit in problem.units], 3)
        require, forbid = names[: rng.randint(0, 2)], names[rng.randint(2, 3) :]
        assert_equals_subsets(problem, rng.choice([None, 4]), require, forbid)


def test_exact_ties_beside_any_magnitudes():
    rng = random.Random(5)
    statuses = {assert_equals_subsets(tied_plant(rng)).status for _ in range(120)}
    assert statuses == {"optimal", "infeasible", "invalid"}


@pytest.mark.parametrize("solver", ["cbc", "glpk"])
def test_other_solvers_give_the_same_costs(solver):
    try:
        require_solver(solver)
    except UsageError:
        pytest.skip(f"{solver} is not installed")
    rng = random.Random(2)
    for _ in range(30):
        assert_equals_subsets(random_plant(rng), ways=[{"solver": solver}])


def test_vast_sizes_do_not_mislead_the_mixed_integer_solver():
    """With the default capacities left in its program, HiGHS finds it infeasible."""
    rng = random.Random(2255)
    assert_equals_subsets(in_other_measures(random_plant(rng), rng), 3)


def test_the_two_routes_agree_where_cuts_and_branching_matter():
    rng = random.Random(6)
    for best in [None] * 10 + [3] * 4:
        problem = routes(rng, 3 if best is None else 2)
        ours, theirs = (solve(problem, objective="cost", best=best, **options) for options in BOTH)
        assert (ours.method, theirs.method, ours.status) == ("search", "mip", theirs.status)
        costs = [[a.objective for a in result.alternatives or [result]] for result in (ours, theirs)]
        assert costs[0] == pytest.approx(costs[1], rel=2e-9)
