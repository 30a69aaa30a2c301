"""What the kernel says when it stops before the proof, and what follows."""

import math
import signal
import subprocess
import sys
from random import Random

import pytest

import pns
from pns.generate import Recipe, generate
from tests.pns.kernel.covering.networks import random_covering, side_by_side, vertex_cover

NEED_A_TREE = {
    "network": lambda: generate(Recipe("cyclic", "credit", (300, 300), (5, 5), seed=2), 1),
    "covering": lambda: random_covering(Random(4), 70, 120, 8, 2),
    "components": lambda: side_by_side([random_covering(Random(at), 55, 50, 5, 1) for at in (3, 4)]),
}


@pytest.fixture(params=NEED_A_TREE)
def solved(request):
    problem = NEED_A_TREE[request.param]()
    result = pns.solve(problem, method="search")
    assert result.status == "optimal"
    assert result.nodes > 5
    return problem, result


def test_a_time_limit_gives_a_structure_and_a_true_bound(solved):
    problem, full = solved
    results = [pns.solve(problem, time_limit=limit) for limit in (1e-9, 0.002, 0.02)]
    assert results[0].status in ("feasible", "unknown")
    assert "time limit" in results[0].message
    for result in results:
        assert result.bound <= full.objective <= (result.objective if result.units else math.inf)
        assert result.status != "optimal" or result.objective == full.objective


def test_a_time_limit_says_how_many_ranks_are_proved():
    result = pns.solve(random_covering(Random(1), 400, 400, 10, 1), method="search", best=3, time_limit=0.05)
    assert (result.status, result.proved_ranks) == ("feasible", 0)


def test_the_same_problem_gives_the_same_structure(solved):
    problem, first = solved
    again = pns.solve(problem, method="search", time_limit=1000)
    assert (again.units, again.nodes) == (first.units, first.nodes)


def test_a_tree_that_outgrows_its_memory_proves_nothing_and_is_handed_over(solved, monkeypatch):
    problem, full = solved
    monkeypatch.setattr("pns.kernel.covering.solve.TREE_MEMORY", 0)
    monkeypatch.setattr("pns.kernel.covering.solve.ROOTS_OF_MEMORY", 0)
    alone = pns.solve(problem, method="search")
    assert alone.status in ("feasible", "unknown")
    assert alone.bound <= full.objective
    assert "memory" in alone.message
    taken = []
    monkeypatch.setattr(
        "pns.covering.routes.solve_program", lambda *_, start, **__: taken.append(start) or start
    )
    assert pns.solve(problem).status != "optimal"
    assert len(taken) == 1


@pytest.mark.parametrize("options", [{"best": 2}, {"solver": "HiGHS"}])
def test_a_stalled_search_is_handed_over_where_highs_cannot_take_turns(options, monkeypatch):
    monkeypatch.setattr("pns.kernel.covering.solve.PATIENCE", 1)
    problem = vertex_cover(Random(1), 40, 100, heaviest=3, widest=3)
    result, alone = pns.solve(problem, **options), pns.solve(problem, method="search", **options)
    assert (result.status, result.method, result.objective) == ("optimal", "mip", alone.objective)
    assert [rank.objective for rank in result.alternatives] == [rank.objective for rank in alone.alternatives]


ENDLESS = """
import os, random, signal, threading, pns
from tests.pns.kernel.covering.networks import random_covering

problem = random_covering(random.Random(1), 400, 400, 10, 1)
threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
pns.solve(problem, method="search")
"""


def test_other_threads_run_and_ctrl_c_gets_through(pytestconfig):
    process = subprocess.run(
        [sys.executable, "-c", ENDLESS],
        cwd=pytestconfig.rootpath,
        capture_output=True,
        text=True,
        timeout=60,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    assert process.stderr.splitlines()[-1].startswith("KeyboardInterrupt")
