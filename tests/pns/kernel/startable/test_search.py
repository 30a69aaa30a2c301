"""Networks past the reach of brute force, where presolve, cuts and branching all come into play."""

from random import Random

import pytest
from msgspec.structs import replace

import pns
from pns import Problem, Unit
from pns.generate import Recipe, generate
from pns_producer.output.reference import Reference
from tests.pns.covering.test_watch import deliveries


def web(rng, count, lightest=1):
    """Reactions among few compounds, half of them reversible, with two heavy ways in."""
    compounds = [f"c{i}" for i in range(count // 3)]
    units = [Unit(f"in{i}", ["ore"], [rng.choice(compounds)], rng.randint(5, 20)) for i in range(3)]
    while len(units) < count:
        inputs, outputs = (rng.sample(compounds, rng.choice([1, 1, 2])) for _ in range(2))
        for arcs in [(inputs, outputs), (outputs, inputs)][: rng.randint(1, 2)]:
            units.append(Unit(f"r{len(units)}", *arcs, rng.randint(lightest, 9)))
    exclusions = [[unit.name for unit in rng.sample(units, 3)] for _ in range(rng.choice([0, count // 5]))]
    return Problem(
        products=rng.sample(compounds, 4), raw_materials=["ore"], units=units, mutual_exclusions=exclusions
    )


def test_the_search_agrees_with_the_levels_of_the_program():
    rng = Random(1)
    for _ in range(6):
        problem = web(rng, 36, rng.choice([1, 0, -1]))
        ours, theirs = (pns.solve(problem, startable=True, method=method) for method in ("search", "mip"))
        assert (ours.status, ours.objective) == (theirs.status, theirs.objective), problem


def test_the_presolve_keeps_the_optimum_that_the_ranking_finds_without_it():
    rng, solved = Random(2), 0
    for _ in range(150):
        problem = web(rng, rng.choice([30, 60, 90]), rng.choice([1, 0]))
        lean, ranked = (pns.solve(problem, startable=True, best=best) for best in (None, 2))
        assert (lean.status, lean.objective) == (ranked.status, ranked.objective), problem
        solved += lean.status == "optimal"
    assert solved > 100


@pytest.mark.parametrize("scale", [1e-7, 1e9, 2**0.5])
def test_the_scale_of_the_weights_changes_nothing(scale):
    problem = deliveries(Random(3), 8, 2, 4)
    scaled = replace(problem, units=[replace(unit, weight=unit.weight * scale) for unit in problem.units])
    expected, result = pns.solve(problem, startable=True), pns.solve(scaled, startable=True)
    assert (result.status, result.objective) == (
        "optimal",
        pytest.approx(expected.objective * scale, rel=1e-9),
    )


def test_a_time_limit_gives_a_structure_that_can_start_and_a_true_bound():
    problem = deliveries(Random(4), 10, 2, 5)
    optimum = pns.solve(problem, startable=True).objective
    results = [pns.solve(problem, startable=True, time_limit=limit) for limit in (1e-9, 0.002, 0.01)]
    assert results[0].status == "feasible"
    for result in results:
        assert result.bound <= optimum <= result.objective
        assert result.start_order


def test_a_long_reversible_chain_is_proved_by_its_depth():
    units = [Unit("feed", ["ore"], ["m0"])]
    for at in range(20_000):
        units += [Unit(f"on{at}", [f"m{at}"], [f"m{at + 1}"]), Unit(f"back{at}", [f"m{at + 1}"], [f"m{at}"])]
    result = pns.solve(Problem(products=["m20000"], raw_materials=["ore"], units=units), startable=True)
    assert (result.status, result.objective, result.nodes) == ("optimal", 20_001, 0)


@pytest.mark.parametrize("best", [None, 3])
def test_an_early_second_opinion_changes_no_answer(best, monkeypatch):
    rng = Random(5)
    problems = [web(rng, 45, rng.choice([1, -1])) for _ in range(10)]
    problems += [generate(Recipe("cyclic", units=(40, 40)), number) for number in range(10)]

    def answers():
        results = [pns.solve(problem, startable=True, best=best) for problem in problems]
        return [(r.status, r.objective, [ranked.objective for ranked in r.alternatives]) for r in results]

    expected = answers()
    monkeypatch.setattr(
        "pns.kernel.startable.solve.SECOND_OPINIONS",
        (
            (0, 0),
            (0, 1e9),
        ),
    )
    assert answers() == expected
    monkeypatch.setattr("pns.kernel.startable.solve.SECOND_OPINIONS", ((0, 1e9),))
    assert answers() == expected


def test_a_tree_that_outgrows_its_memory_proves_nothing_and_is_handed_over(monkeypatch):
    problem = web(Random(6), 30)
    ranks = [ranked.objective for ranked in pns.solve(problem, startable=True, best=2).alternatives]
    monkeypatch.setattr("pns.kernel.startable.solve.TREE_MEMORY", 0)
    monkeypatch.setattr("pns.kernel.startable.solve.ROOTS_OF_MEMORY", 0)
    alone = pns.solve(problem, startable=True, best=2, method="search")
    assert alone.proved_ranks < 2
    assert "memory" in alone.message + "".join(alone.warnings)
    handed_over = pns.solve(problem, startable=True, best=2)
    assert (handed_over.method, handed_over.proved_ranks) == ("mip", 2)
    assert [ranked.objective for ranked in handed_over.alternatives] == ranks


def test_the_known_optima_of_other_fields_are_proved(data):
    for name, (known,) in Reference(data / "outside-startable.solu").known.items():
        result = pns.solve(pns.read(data / "outside" / f"{name}.json.gz"), startable=True)
        assert (result.status, result.objective) == ("optimal", known.value), name
