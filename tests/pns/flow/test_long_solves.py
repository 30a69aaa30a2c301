"""What a solve of the annual cost says when it is stopped, followed, or started from an earlier record."""

import itertools
import random

import pytest
from msgspec.structs import replace

from pns import solve
from pns.options import Options
from pns.solver import solve_with
from pns.watch import Watch
from tests.pns.flow.plants import depots

CLOCKS = ("flow.solve", "flow.programs.linear", "mip.highs", "mip.bridge", "kernel.core.clock")
SIZES = {"auto": (25, 40), "mip": (6, 8)}  # each takes its method some tens of milliseconds


@pytest.fixture(params=SIZES)
def case(request):
    problem = depots(random.Random(1), *SIZES[request.param])
    return (
        problem,
        Options(objective="cost", method=request.param),
        solve(problem, objective="cost").objective,
    )


def assert_is_true(result, least):
    assert result.bound is None or result.bound <= least + 1e-9
    assert result.objective is None or result.objective >= least
    if result.status == "optimal":
        assert result.objective == least
    else:
        assert result.message.startswith("the time limit was reached")


def test_wherever_time_runs_out_the_record_is_true(case, monkeypatch):
    problem, options, least = case
    statuses = set()
    for looks in (1, 3, 4, 10, 30, 100, 300, 100_000):
        # A clock that advances by 1,000 seconds at each look, so that no real time limit is reached.
        clock = itertools.count(0, 1000).__next__
        for module in CLOCKS:
            monkeypatch.setattr(f"pns.{module}.monotonic", clock)
        result = solve_with(problem, replace(options, time_limit=1000 * looks))
        statuses.add(result.status)
        assert_is_true(result, least)
    assert statuses == {"unknown", "feasible", "optimal"}


class Eager(Watch):
    def is_due(self):
        return True


def test_a_listener_hears_true_records(case):
    problem, options, least = case
    heard = []
    assert solve_with(problem, options, Eager(heard.append)).objective == least
    assert any(result.flows and result.bound for result in heard)
    for result in heard:
        assert_is_true(result, least)


def test_an_interrupted_solve_tells_what_it_has(case):
    class Interrupting(Watch):
        looks = 0

        def is_due(self):
            self.looks += 1
            if self.looks == 2:
                raise KeyboardInterrupt
            return False

    problem, options, least = case
    heard = []
    with pytest.raises(KeyboardInterrupt):
        solve_with(problem, options, Interrupting(heard.append))
    assert [result.status for result in heard] == ["feasible"]
    assert_is_true(heard[0], least)


def test_a_stored_structure_is_costed_anew_and_kept_with_no_time_at_all(case):
    problem, options, least = case
    stored = replace(solve(problem, objective="cost"), status="feasible", objective=-1.0, bound=None)
    result = solve_with(problem, replace(options, time_limit=1e-9), Watch(start=stored))
    assert (result.status, result.objective) == ("feasible", least)
    broken = replace(stored, units=["no such unit", stored.units[0]])
    assert solve_with(problem, options, Watch(start=broken)).objective == least
