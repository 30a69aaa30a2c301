import itertools
import math
import os
import pickle
import random
import signal
import subprocess
import sys
import threading
import time

import highspy
import psutil
import pytest

from pns import SolverError, UsageError
from pns.mip.bridge import require_solver, solve_mip
from pns.mip.child import in_child
from pns.mip.program import Column, Program, Row
from pns.solver import solve
from tests.brute_force import all_structures, random_problem


@pytest.fixture(params=["highs", "cbc", "glpk"])
def solver(request):
    try:
        return require_solver(request.param)
    except UsageError:
        pytest.skip(f"{request.param} is not installed")


def affine_lines(dimension=5):
    """Meet every line of AG(n, 3). These Steiner triples are very hard; for n = 5 the optimum is 198."""
    points = list(itertools.product(range(3), repeat=dimension))
    number = {point: at for at, point in enumerate(points)}
    lines = {
        frozenset((number[a], number[b], number[tuple(-(i + j) % 3 for i, j in zip(a, b, strict=True))]))
        for a, b in itertools.combinations(points, 2)
    }
    rows = [Row(line, [1, 1, 1], 1) for line in sorted(map(sorted, lines))]
    return Program([Column(f"u{at}", 1) for at in range(len(points))], rows)


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return result


def test_each_solver_equals_brute_force_and_is_silent(solver, capfd):
    rng = random.Random(3)
    for _ in range(15):
        problem = random_problem(rng, scale=1e-9)
        result = solve(problem, method=rng.choice(["mip", "partition", "cover"]), solver=solver, best=2)
        expected = [weight for weight, _ in all_structures(problem)[:2]]
        assert result.status == ("optimal" if expected else "infeasible")
        assert [a.objective for a in result.alternatives] == pytest.approx(expected, abs=1e-18)
    assert capfd.readouterr() == ("", "")


def test_time_limit_is_not_optimal_and_the_bound_is_true(solver):
    solution = solve_mip(affine_lines(), solver, deadline=time.monotonic() + 0.7, gap=0.4)
    assert solution.status == "stopped"
    assert solution.bound <= 198
    assert solution.values is None or sum(solution.values) > 197.9


def test_unknown_solver_is_refused_with_the_choices():
    with pytest.raises(UsageError, match=r"'simplex' is no integer .* HiGHS"):
        require_solver("simplex")


def test_other_use_of_highs_in_the_process_does_no_harm():
    other = highspy.Highs()
    other.silent()
    other.setOptionValue("threads", 2)
    other.minimize(other.addBinary())
    try:
        assert solve_mip(Program([Column("u", -1)]), None, deadline=math.inf, gap=0).values == [1]
    finally:
        other.resetGlobalScheduler(True)


def test_signal_handler_stops_highs(monkeypatch):
    monkeypatch.setattr("pns.mip.bridge.SMALL", math.inf)

    def interrupt(*_):
        raise KeyboardInterrupt

    def solving():
        return any(thread.name == "highs" for thread in threading.enumerate())

    wait_until(lambda: not solving())
    before = signal.signal(signal.SIGUSR1, interrupt)
    threading.Thread(target=lambda: wait_until(solving) and os.kill(os.getpid(), signal.SIGUSR1)).start()
    try:
        with pytest.raises(KeyboardInterrupt):
            solve_mip(affine_lines(4), None, deadline=math.inf, gap=0.4)
    finally:
        signal.signal(signal.SIGUSR1, before)
    wait_until(lambda: not solving())


@pytest.mark.parametrize("solver", ["cbc"], indirect=True)
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_no_process_or_file_outlives_the_caller(solver, ending, tmp_path):
    script = (
        "import math, pickle, signal, sys; from pns.mip.bridge import solve_mip;"
        "signal.signal(signal.SIGINT, signal.default_int_handler);"
        "solve_mip(pickle.load(sys.stdin.buffer), 'cbc', deadline=math.inf, gap=0.4)"
    )
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    with psutil.Popen([sys.executable, "-c", script], stdin=subprocess.PIPE, env=environment) as caller:
        try:
            pickle.dump(affine_lines(), caller.stdin)
            caller.stdin.close()
            wait_until(lambda: len(caller.children(recursive=True)) >= 2)
            family = caller.children(recursive=True)
            caller.send_signal(ending)
            caller.wait(60)
        finally:
            if caller.is_running():
                caller.kill()

    def has_ended(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    wait_until(lambda: all(map(has_ended, family)))
    assert list(tmp_path.iterdir()) == []


def test_solver_that_dies_or_hangs():
    with pytest.raises(SolverError, match="its process died"):
        in_child(lambda *_: os._exit(1), math.inf)
    assert in_child(lambda *_: time.sleep(600), time.monotonic()).status == "stopped"
