"""The kernel against brute force on small problems, and against HiGHS on larger ones."""

from random import Random

import pytest

import pns
from tests.brute_force import all_structures, random_problem
from tests.pns.kernel.covering.networks import (
    covering,
    deep,
    random_covering,
    reweighted,
    side_by_side,
    tangled,
)


@pytest.mark.parametrize("method", ["search", "auto"])
@pytest.mark.parametrize("scale", [1, 1e-9, 1e9, 0.1, 2**0.5])
def test_the_optimum_is_that_of_brute_force(method, scale):
    rng = Random(f"{method} {scale}")
    statuses = set()
    for _ in range(250):
        problem = random_problem(rng, scale=scale)
        structures, result = all_structures(problem), pns.solve(problem, method=method)
        statuses.add(result.status)
        if not structures:
            assert result.status == "infeasible", problem
            continue
        assert result.status == "optimal", problem
        assert result.objective == pytest.approx(structures[0][0], abs=1e-9 * scale), problem
        assert result.units in [units for _, units in structures], problem
    assert statuses == {"optimal", "infeasible"}


@pytest.mark.parametrize("scale", [1, 1e-9, 2**0.5])
def test_the_ranks_are_those_of_brute_force(scale):
    rng = Random(scale)
    for _ in range(300):
        problem, best = random_problem(rng, scale=scale, most_units=10), rng.choice([2, 5, 40])
        structures, result = all_structures(problem), pns.solve(problem, method="search", best=best)
        weights = [alternative.objective for alternative in result.alternatives]
        assert weights == pytest.approx([weight for weight, _ in structures[:best]], abs=1e-9 * scale), (
            problem
        )
        assert len({tuple(alternative.units) for alternative in result.alternatives}) == len(weights)


def test_tied_ranks_are_those_of_brute_force():
    rng = Random(1)
    for _ in range(150):
        problem = reweighted(random_problem(rng, most_units=9), lambda weight: (weight > 0) + (weight > 7))
        best, structures = rng.choice([2, 5, 40]), all_structures(problem)
        result = pns.solve(problem, best=best)
        assert [rank.objective for rank in result.alternatives] == [w for w, _ in structures[:best]], problem
        assert not any("ranks are proved" in warning for warning in result.warnings)


KINDS = {
    "cycles": lambda rng: tangled(rng, 120),
    "credits": lambda rng: tangled(rng, 60, lightest=-8),
    "exclusions": lambda rng: tangled(rng, 90, lightest=0, exclusions=25),
    "no common step": lambda rng: reweighted(tangled(rng, 90), lambda weight: weight * rng.uniform(1, 2)),
    "weights far apart": lambda rng: reweighted(
        tangled(rng, 90), lambda weight: weight * 1000 ** rng.randint(0, 2)
    ),
    "deep": lambda rng: deep(rng, 25),
    "deep with recycles": lambda rng: deep(rng, 25, recycles=0.03, lightest=-2),
    "covering": lambda rng: random_covering(rng, 70, 150, 8, 20),
    "equal weights": lambda rng: random_covering(rng, 45, 60, 5, 1),
    "components": lambda rng: side_by_side([random_covering(rng, 30, 25, 3, 3) for _ in range(4)]),
}


@pytest.mark.parametrize("kind", KINDS)
def test_the_optimum_is_that_of_a_mip_solver(kind):
    rng = Random(kind)
    for _ in range(5):
        problem = KINDS[kind](rng)
        ours, theirs = pns.solve(problem, method="search"), pns.solve(problem, method="mip")
        assert ours.status == theirs.status
        assert (ours.objective or 0) == pytest.approx(theirs.objective or 0, rel=1e-9)


@pytest.mark.parametrize("kind", ["deep", "credits", "exclusions"])
def test_the_ranks_are_those_of_a_mip_solver(kind):
    problem = KINDS[kind](Random(kind))
    ours, theirs = (pns.solve(problem, method=method, best=5).alternatives for method in ("search", "mip"))
    assert [rank.objective for rank in ours] == [rank.objective for rank in theirs] != []


def test_a_very_deep_network_needs_next_to_no_tree():
    rng, stages = Random(1), 500
    units = [
        pns.Unit(f"u{stage}+{stride}", [f"m{stage}"], [f"m{stage + stride}"], rng.randint(1, 9))
        for stage in range(stages)
        for stride in (1, 3)
    ]
    shortest = {"m0": 0}
    for unit in units:
        through = shortest[unit.inputs[0]] + unit.weight
        shortest[unit.outputs[0]] = min(through, shortest.get(unit.outputs[0], through))
    problem = pns.Problem(products=[f"m{stages}"], raw_materials=["m0"], units=units)
    result = pns.solve(problem, method="search", time_limit=60)
    assert (result.status, result.objective) == ("optimal", shortest[f"m{stages}"])
    assert result.nodes < 20


def test_a_very_wide_covering_problem_is_bounded_through_a_core():
    """Units of weight 10 share out the rows, ten each; no other unit covers rows for as little."""
    rng, count, rows = Random(1), 80_000, [[] for _ in range(3000)]
    order = rng.sample(range(len(rows)), len(rows))
    columns = [(order[at : at + 10], 10) for at in range(0, len(rows), 10)]
    columns += [(rng.sample(range(len(rows)), 12), rng.randint(13, 20)) for _ in range(count)]
    for column, (covered, _) in enumerate(columns):
        for row in covered:
            rows[row].append(column)
    result = pns.solve(covering(rows, [weight for _, weight in columns]), method="search", time_limit=120)
    assert (result.status, result.objective) == ("optimal", len(rows))


@pytest.mark.parametrize("kind", ["cycles", "credits", "covering"])
def test_a_power_of_ten_changes_no_structure(kind):
    problem = KINDS[kind](Random(kind))
    plain = pns.solve(problem)
    for power in (-12, -3, 6, 20):
        scaled = pns.solve(reweighted(problem, lambda weight, power=power: float(f"{weight}e{power}")))
        assert (scaled.status, scaled.units) == ("optimal", plain.units)
