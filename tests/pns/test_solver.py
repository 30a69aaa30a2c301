import gc
import subprocess
import sys

import pytest

import pns
from pns import Problem, Unit
from pns.options import Options
from pns.outcome import Outcome
from pns.solver import solve_with
from pns.watch import Watch


def plant(*units, **fields):
    return Problem(products=["P"], raw_materials=["raw"], units=units, **fields)


def test_the_record_tells_how_the_answer_was_reached():
    result = pns.solve(
        plant(
            Unit("a", ["X"], ["P"], 2),
            Unit("b", ["raw"], ["X"], 3),
            Unit("c", ["Y"], ["P"]),
            name="two steps",
        )
    )
    assert (result.name, result.objective, result.bound, result.units) == ("two steps", 5, 5, ["a", "b"])
    assert (result.problem_class, result.weight_sign) == ("layered", "positive")
    assert (result.size.units, result.reduced_size.units) == (3, 2)
    assert result.message == ""
    assert ["unit 'c' cannot run" in warning for warning in result.warnings] == [True]


@pytest.mark.parametrize("method", ["auto", "mip", "partition", "cover"])
def test_a_loop_that_earns_money_must_lead_to_a_product(method):
    loop = Unit("there", ["A"], ["B"], -5), Unit("back", ["B"], ["A"], -5)
    for link, weight in ((20, 1), (3, -7)):
        problem = plant(Unit("direct", ["raw"], ["P"], 1), *loop, Unit("link", ["A"], ["P"], link))
        assert pns.solve(problem, method=method).objective == weight


@pytest.mark.parametrize(
    ("problem", "said"),
    [
        (plant(Unit("a", ["raw"], ["P"], 0)), "--objective cost"),
        (plant(Unit("a", ["A"], ["P", "B"]), Unit("b", ["B"], ["A"])), "'A'"),
        (plant(Unit("a", ["raw"], ["P", "Hot water"]), Unit("b", ["hot  water"], ["P"])), "case or spacing"),
        (plant(Unit("a", ["raw"], ["P", "CO2"]), Unit("b", ["CO\u200b2"], ["P"])), "case or spacing"),
        (plant(Unit("a", ["raw"], ["P"]), mutual_exclusions=[["a", "z"]]), "'z', which matches no unit"),
    ],
)
def test_what_the_user_should_know_is_a_warning(problem, said):
    result = pns.solve(problem)
    assert result.status == "optimal"
    assert [warning for warning in result.warnings if said in warning]


def test_a_structure_that_fails_the_check_is_never_reported(monkeypatch):
    wrong = Outcome(method="search", structures=[[0]], finished=True)
    monkeypatch.setattr("pns.covering.solve.run_method", lambda *_, **__: wrong)
    with pytest.raises(pns.SolverError, match="failed the check"):
        pns.solve(plant(Unit("a", ["X"], ["P"]), Unit("b", ["raw"], ["X"])))


@pytest.mark.parametrize(
    "options",
    [
        {"method": "abb"},
        {"time_limit": 0},
        {"best": 0},
        {"solver": "none"},
        {"objective": "cost", "method": "cover"},
    ],
)
def test_a_wrong_option_is_a_usage_error(options):
    with pytest.raises(pns.UsageError):
        pns.solve(plant(Unit("a", ["raw"], ["P"])), **options)


def test_without_the_kernel_the_mip_route_answers_and_the_user_is_told_once(monkeypatch):
    monkeypatch.setattr("pns.kernel.COMPILED", False)
    problem = plant(Unit("a", ["raw"], ["P"], 2), Unit("b", ["raw"], ["P"], 1))
    pns.solver._warn_of_missing_kernel.cache_clear()
    with pytest.warns(RuntimeWarning, match="not compiled") as told:
        pns.solve(problem)
        result = pns.solve(problem)
    assert [warning.category for warning in told].count(RuntimeWarning) == 1
    assert (result.status, result.units, result.method) == ("optimal", ["b"], "mip")
    with pytest.raises(pns.UsageError, match="C compiler"):
        pns.solve(problem, method="search")


@pytest.mark.skipif(not pns.kernel.COMPILED, reason="the kernel is not compiled")
@pytest.mark.parametrize("objective", ["weight", "cost"])
def test_a_watched_solve_frees_its_problem_without_the_collector(objective):
    problem, options = plant(Unit("a", ["raw"], ["P"], 2)), Options(objective=objective)
    solve_with(problem, options)  # imports leave cycles of their own
    gc.collect()
    gc.disable()
    try:
        solve_with(problem, options, Watch(print))
        assert gc.collect() == 0
    finally:
        gc.enable()


def test_importing_the_library_loads_nothing_heavy():
    code = "import sys, pns; print(*{'celery', 'redis', 'pulp', 'networkx', 'numpy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == []
