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
    tied_plant,
    with_minimums,
)


def assert_equals_subsets(problem, best=None, require=(), forbid=(), **options):
    costs = cost_of_each_subset(problem, require, forbid)
    result = solve(problem, objective="cost", best=best, require=require, forbid=forbid, **options)
    least = min(costs.values(), default=math.inf)
    assert result.status == {math.inf: "infeasible", -math.inf: "invalid"}.get(least, "optimal"), (
        result.message
    )
    if result.status != "optimal":
        assert result.message
        return result
    # Where revenue cancels the costs, doubles hold the rest only to a share of that revenue.
    revenue = max(abs(a.flows.cost.revenue) for a in result.alternatives or [result])
    close = {"rel": 2e-9, "abs": 1e-12 + 2e-13 * revenue}
    assert result.objective == pytest.approx(float(least), **close)
    assert result.objective == pytest.approx(float(costs[frozenset(result.units)]), **close)
    if best:
        expected = [cost for cost, _ in alternatives(problem, costs, require)[:best]]
        assert [a.objective for a in result.alternatives] == pytest.approx(expected, **close)
        assert len({tuple(a.units) for a in result.alternatives}) == result.proved_ranks == len(expected)
    return result


def test_the_models_reach_every_status():
    statuses = {solve(random_plant(random.Random(seed)), objective="cost").status for seed in range(150)}
    assert statuses == {"optimal", "infeasible", "invalid"}


@pytest.mark.parametrize("method", ["auto", "mip"])
@pytest.mark.parametrize("best", [None, 4])
def test_costs_equal_one_linear_program_for_each_subset(method, best):
    rng = random.Random(f"{method} {best}")
    for _ in range(60):
        assert_equals_subsets(random_plant(rng), best, method=method)


@pytest.mark.parametrize("method", ["auto", "mip"])
def test_measurement_units_do_not_matter(method):
    rng = random.Random(method)
    for _ in range(50):
        assert_equals_subsets(in_other_measures(random_plant(rng), rng), method=method)


@pytest.mark.parametrize("method", ["auto", "mip"])
def test_tiny_fixed_costs_beside_vast_capacities(method):
    rng = random.Random(1)
    for _ in range(40):
        problem = random_plant(rng)
        units = [
            replace(u, weight=rng.randint(1, 9) * 1e-6, capacity_upper_bound=None) for u in problem.units
        ]
        vast = {"default_capacity_upper_bound": 1e9, "default_flow_rate_upper_bound": 1e9}
        assert_equals_subsets(replace(problem, units=units, **vast), 2, method=method)


@pytest.mark.parametrize("method", ["auto", "mip"])
def test_minimums_that_hold_only_if_used(method):
    rng = random.Random(3)
    for _ in range(60):
        assert_equals_subsets(with_minimums(random_plant(rng), rng), rng.choice([None, 4]), method=method)


@pytest.mark.parametrize("method", ["auto", "mip"])
def test_required_and_forbidden_units(method):
    rng = random.Random(4)
    for _ in range(60):
        problem = with_minimums(random_plant(rng), rng)
        names = rng.sample([unit.name for unit in problem.units], 3)
        require, forbid = names[: rng.randint(0, 2)], names[rng.randint(2, 3) :]
        assert_equals_subsets(problem, rng.choice([None, 4]), require, forbid, method=method)


@pytest.mark.parametrize("method", ["auto", "mip"])
def test_exact_ties_beside_any_magnitudes(method):
    rng = random.Random(5)
    statuses = {assert_equals_subsets(tied_plant(rng), method=method).status for _ in range(100)}
    assert statuses == {"optimal", "infeasible", "invalid"}


@pytest.mark.parametrize("solver", ["cbc", "glpk"])
def test_other_solvers_give_the_same_costs(solver):
    try:
        require_solver(solver)
    except UsageError:
        pytest.skip(f"{solver} is not installed")
    rng = random.Random(2)
    for _ in range(30):
        assert_equals_subsets(random_plant(rng), solver=solver)


def test_vast_sizes_do_not_mislead_the_mixed_integer_solver():
    """With the default capacities left in its program, HiGHS finds it infeasible."""
    rng = random.Random(2255)
    assert_equals_subsets(in_other_measures(random_plant(rng), rng), 3, method="mip")
