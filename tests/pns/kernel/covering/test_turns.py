"""The tree's rivals and its clique cuts, each made to decide the answer, and the search on wide problems."""

import math
import threading
from random import Random

import pytest

import pns
from pns.covering.methods import run_method
from pns.kernel.covering import rivals
from pns.options import Options
from pns.structure.network import network_of
from pns.structure.weights import weights_of
from tests.brute_force import lightest_by_brute_force
from tests.pns.kernel.covering.networks import (
    covering,
    dominating_set,
    linked_triangles,
    random_covering,
    reweighted,
    vertex_cover,
)

KINDS = {
    "dominating set": lambda rng: dominating_set(rng, 11, 11),
    "vertex cover": lambda rng: vertex_cover(rng, 90, 270, heaviest=2),
    "no common step": lambda rng: reweighted(
        vertex_cover(rng, 90, 270), lambda _: rng.choice([2**0.5, 3**0.5])
    ),
}


@pytest.fixture
def only(monkeypatch):
    """Gives one rival all the effort that it wants. Returns the bounds that it proves."""

    def patch(rival):
        bounds, bound = [], rival.bound
        for other in (rivals.CoreRival, rivals.MipRival):
            monkeypatch.setattr(other, "allowance", lambda *_, other=other: 10**12 * (other is rival))
        monkeypatch.setattr(rivals.MipRival, "is_due", lambda _: rival is rivals.MipRival)
        monkeypatch.setattr(rival, "bound", lambda *given: bounds.append(bound(*given)) or bounds[-1])
        return bounds

    return patch


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("rival", [rivals.CoreRival, rivals.MipRival])
def test_a_rival_alone_proves_the_optimum_of_the_tree_alone(rival, kind, only):
    bounds, threads = only(rival), threading.active_count()
    for seed in range(3 if rival is rivals.CoreRival else 1):
        problem = KINDS[kind](Random(seed))
        result, alone = pns.solve(problem), pns.solve(problem, method="search")
        assert (result.status, result.objective) == ("optimal", pytest.approx(alone.objective, rel=1e-9))
    assert bounds
    assert threading.active_count() == threads


@pytest.mark.parametrize("rival", [rivals.CoreRival, rivals.MipRival])
def test_a_rival_agrees_with_brute_force(rival):
    rng = Random(1)
    for _ in range(60 if rival is rivals.CoreRival else 15):
        rows = [rng.sample(range(10), rng.randint(2, 4)) for _ in range(20)]
        weights, exclusions = [rng.choice([0, 1, 1, 1, 3]) for _ in range(10)], [rng.sample(range(10), 3)]
        optimum = lightest_by_brute_force(covering(rows, weights, exclusions))
        formula = rivals.Formula(
            list(range(10)),
            [float(weight) for weight in weights],
            0,
            0,
            [[column + 1 for column in row] for row in rows],
            [[-column - 1 for column in group] for group in exclusions],
        )
        limit, best = 99, None
        search = rival(formula) if rival is rivals.CoreRival else rival(formula, limit)
        while search.bound(limit) <= limit:
            assert search.bound(limit) <= (math.inf if optimum is None else optimum)
            if model := search.advance(1, limit):
                best = min(limit + 1, sum(weights[literal - 1] for literal in model[:10] if literal > 0))
                limit = best - 1
        search.close()
        assert best == optimum


def test_turns_with_highs_are_the_same_every_time_and_keep_the_time_limit(monkeypatch):
    monkeypatch.setattr(rivals.MipRival, "is_due", lambda _: True)
    monkeypatch.setattr(rivals, "_mip_share", lambda _: 3)
    problem = vertex_cover(Random(3), 100, 320, heaviest=2)
    first, again = pns.solve(problem), pns.solve(problem)
    assert (first.status, first.units, first.nodes) == ("optimal", again.units, again.nodes)

    stopped = pns.solve(random_covering(Random(1), 300, 300, 8, 1), time_limit=0.3)
    assert stopped.status == "feasible"
    assert stopped.bound < stopped.objective


def test_cores_close_what_the_tree_cannot():
    result = pns.solve(dominating_set(Random(2), 5, 90), time_limit=30)
    assert result.status == "optimal"
    assert result.nodes < 2000


def test_clique_cuts_close_linked_triangles():
    rng = Random(1)
    problem = linked_triangles(rng, 60)
    result = pns.solve(problem, method="search", best=2, time_limit=30)
    assert result.proved_ranks == 2
    assert result.nodes < 1000
    assert result.objective == pns.solve(problem).objective


class Impatient:
    """Interrupts a search after a counted effort, whatever the machine's speed."""

    def __init__(self, polls):
        self.polls = polls

    def is_due(self):
        self.polls -= 1
        if not self.polls:
            raise KeyboardInterrupt
        return False

    def tell(self, outcome):
        self.told = outcome


def test_swaps_find_a_partition_among_routes():
    """The routes come from a plan whose stops are exchanged again and again. Each weighs about the same."""
    rng, count, routes = Random(2), 130, {}
    plan = [list(range(at, at + 5)) for at in range(0, count, 5)]
    while len(routes) < 1500:
        at, here, there = rng.randrange(len(plan)), rng.randrange(5), rng.randrange(5)
        plan[at][here], plan[at - 1][there] = plan[at - 1][there], plan[at][here]
        routes |= {frozenset(route): rng.randint(500, 510) for route in (plan[at], plan[at - 1])}
    rows = [[at for at, route in enumerate(routes) if row in route] for row in range(count)]
    network = network_of(covering(rows, list(routes.values())))
    progress = Impatient(polls=40)
    with pytest.raises(KeyboardInterrupt):
        run_method(network, weights_of(network), False, Options(), math.inf, progress=progress)
    assert len(progress.told.structures[0]) == count // 5
    assert 100 * count <= progress.told.bound <= 102 * count
