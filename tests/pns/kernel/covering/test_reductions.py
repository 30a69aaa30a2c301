"""The reductions keep an optimum and map it back, and each rule does its job."""

import math
from random import Random

import pytest
from msgspec.structs import replace

import pns
from pns import Problem, Unit
from tests.brute_force import lightest_by_brute_force
from tests.pns.kernel.covering.networks import covering, expressions, sparse, vertex_cover, with_side_steps


def unreduced_optimum(problem):
    """A negative weight switches the reductions off, and the cuts that keep only the lightest structures."""
    extra = Unit("extra", [], ["extra"], -1)
    larger = replace(problem, products=[*problem.products, "extra"], units=[*problem.units, extra])
    objective = pns.solve(larger, method="search").objective
    return None if objective is None else objective + 1


KINDS = {
    "sparse": lambda rng, size: sparse(rng, size),
    "reversible": lambda rng, size: sparse(rng, size, reversible=0.5),
    "vertex cover": lambda rng, size: vertex_cover(rng, size, 3 * size // 2, rng.choice([1, 1, 3]), 4),
    "side steps": lambda rng, size: with_side_steps(rng, vertex_cover(rng, size, 2 * size, 1, 3)),
}


@pytest.mark.parametrize("kind", KINDS)
def test_the_optimum_is_that_of_brute_force(kind):
    rng = Random(kind)
    for _ in range(250):
        problem = KINDS[kind](rng, rng.randint(6, 12))
        assert pns.solve(problem, method="search").objective == lightest_by_brute_force(problem), problem


@pytest.mark.parametrize("kind", [*KINDS, "expressions"])
def test_the_optimum_is_that_of_the_search_without_reductions(kind):
    rng = Random(kind)
    for _ in range(100):
        problem = KINDS.get(kind, expressions)(rng, rng.randint(15, 45))
        assert pns.solve(problem).objective == unreduced_optimum(problem), problem


def chain(units, **more):
    return Problem(products=["m0"], raw_materials=[], units=units, **more)


def detours(count):
    """Each stage needs the next, by one of two units that also need something that they share with others."""
    units = [Unit("end", [], [f"m{count}"], 1)]
    for at in range(count):
        units.append(Unit(f"a{at}", [f"m{at + 1}", f"tool{at}"], [f"m{at}"], 1))
        units.append(Unit(f"b{at}", [f"m{at + 1}"], [f"m{at}"], 4))
        units.append(Unit(f"t{at}", [], [f"tool{at}"], 2))
    return chain(units), 3 * count + 1


def reversible_chain(count):
    units = [Unit("end", [], [f"m{count}"], 1), Unit("dear", [], ["m0"], 2 * count)]
    for at in range(count):
        units.append(Unit(f"down{at}", [f"m{at + 1}"], [f"m{at}"], 1))
        units.append(Unit(f"up{at}", [f"m{at}"], [f"m{at + 1}"], 1))
    return chain(units, mutual_exclusions=[[f"down{at}", f"up{at}"] for at in range(count)]), count + 1


def weightless_loop(count):
    units = [Unit(f"u{at}", [f"m{(at + 1) % count}"], [f"m{at}"], 0) for at in range(count)]
    return chain(units + [Unit(f"buy{at}", [], [f"m{at}"], 1) for at in range(count)]), 0


def odd_ring(count):
    return covering(
        [[at, (at + 1) % (count + 1)] for at in range(count + 1)], [1] * (count + 1)
    ), count // 2 + 1


def dominated_path(count):
    rows = [range(max(at - 1, 0), min(at + 2, count)) for at in range(count)]
    return covering(rows, [1] * count), math.ceil(count / 3)


@pytest.mark.parametrize("make", [detours, reversible_chain, weightless_loop, odd_ring, dominated_path])
def test_long_chains_are_reduced_to_nothing(make):
    problem, optimum = make(4000)
    result = pns.solve(problem, method="search", time_limit=20)
    assert (result.status, result.objective, result.nodes) == ("optimal", optimum, 1)
