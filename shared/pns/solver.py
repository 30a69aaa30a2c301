"""One problem's way to a checked result: maximal structure, class, method, check."""

import math
import warnings
from functools import cache, partial
from time import monotonic

from msgspec.structs import replace

from pns import kernel
from pns.covering.outcome import Outcome
from pns.covering.verdict import OUT_OF_TIME, state_verdict
from pns.covering.weights import Weights, no_weights, weights_of
from pns.errors import UsageError
from pns.options import Method, Objective, Options
from pns.problem import Problem
from pns.result import Alternative, Result, Size
from pns.structure import reasons
from pns.structure.check import check_structure
from pns.structure.classes import class_of
from pns.structure.maximal import maximal_structure
from pns.structure.network import Network, network_of
from pns.structure.paths import can_start
from pns.structure.slips import input_warnings

ALL_TIE = (
    "no unit has a weight, so every solution structure ties; "
    "if the model's money is in flows and prices, use --objective cost"
)


def solve(
    problem: Problem,
    *,
    time_limit: float | None = None,
    method: Method = "auto",
    solver: str | None = None,
    objective: Objective = "weight",
    best: int | None = None,
) -> Result:
    """Find the lightest solution structure, or with `objective="cost"` the one of least annual cost.

    The status is "optimal" only if that is proved. At the time limit the result holds the best structure
    found and a true bound. `best` ranks that many structures. `solver` names a PuLP back end for the
    methods that use one. The same problem and options give the same structure unless the limit is reached.

    >>> from pns import Unit
    >>> units = [Unit("mill", ["corn"], ["sugar"], 4), Unit("hydrolysis", ["straw"], ["sugar"], 7)]
    >>> result = solve(Problem(products=["sugar"], raw_materials=["corn", "straw"], units=units))
    >>> result.status, result.objective, result.units
    ('optimal', 4, ['mill'])
    """
    if not isinstance(problem, Problem):
        raise UsageError(f"solve takes a Problem, not a {type(problem).__name__}; read a file with pns.read")
    options = Options(time_limit=time_limit, method=method, solver=solver, objective=objective, best=best)
    require_method(options)
    if kernel_is_missed(options):
        _warn_of_missing_kernel()
    return solve_with(problem, options)


@cache  # Python's own record of shown warnings is lost whenever a library touches the filters
def _warn_of_missing_kernel() -> None:
    warnings.warn(kernel.NOT_COMPILED, RuntimeWarning, stacklevel=3)


def require_method(options: Options) -> None:
    """Raise UsageError if this installation lacks the method or the solver."""
    if options.method == "search" and not kernel.COMPILED:
        raise UsageError(f"method search cannot run: {kernel.NOT_COMPILED}")
    if options.solver is not None:
        from pns.covering.bridge import require_solver

        require_solver(options.solver)


def kernel_is_missed(options: Options) -> bool:
    return not kernel.COMPILED and options.method == "auto" and options.objective == "weight"


def solve_with(problem: Problem, options: Options) -> Result:
    began = monotonic()
    network = network_of(problem)
    warned = input_warnings(network, options.objective)
    if options.objective == "cost":
        from pns.flow.cost import solve_cost

        result = solve_cost(network, options)
    else:
        result = _solve_weight(network, options, began)
    result.id = result.name = problem.name
    result.warnings = warned + result.warnings
    result.seconds.total = monotonic() - began
    return result


def _solve_weight(whole: Network, options: Options, began: float) -> Result:
    deadline = began + (options.time_limit or math.inf)
    reduction = maximal_structure(whole)
    network = reduction.network
    classified = whole if reduction.unmade else network
    weights = weights_of(classified)
    result = Result(
        status="infeasible",
        problem_class=class_of(classified),
        weight_sign=weights.sign,
        size=Size(len(whole.units), len(whole.materials)),
        reduced_size=Size(len(network.units), network.material_count()),
    )
    reduced = monotonic()
    result.seconds.reduce = reduced - began
    if reduction.unmade:
        result.method, result.message = "reduction", reasons.why_unmade(reduction, whole)
        return result

    outcome = _run_method(network, weights, result.problem_class == "cyclic", options, deadline)
    solved = monotonic()
    result.seconds.solve = solved - reduced
    result.method, result.nodes = outcome.method, outcome.nodes
    if outcome.finished and not outcome.structures:
        result.message = reasons.why_excluded(network, deadline, partial(_has_structure, options))
    else:
        _report(result, outcome, network, weights, options)
    result.seconds.check = monotonic() - solved
    return result


def _run_method(
    network: Network, weights: Weights, cyclic: bool, options: Options, deadline: float
) -> Outcome:
    start = units = None
    if options.method in ("auto", "search") and kernel.COMPILED:
        from pns.kernel.solve import search

        start, units = search(network, weights, cyclic, options.best or 1, deadline, options.method == "auto")
        if start.finished or options.method == "search" or monotonic() >= deadline:
            return start
    require_method(options)
    from pns.covering.routes import solve_program

    method = "mip" if options.method == "auto" else options.method
    return solve_program(
        network, weights, options, method=method, deadline=deadline, start=start, units=units
    )


def _has_structure(options: Options, network: Network, deadline: float) -> bool | None:
    """None if the deadline came first."""
    outcome = _run_method(network, no_weights(network), False, replace(options, best=None), deadline)
    return bool(outcome.structures) if outcome.structures or outcome.finished else None


def _report(result: Result, outcome: Outcome, network: Network, weights: Weights, options: Options) -> None:
    """Name and check the outcome's structures, and say how far they are proved."""
    ranked = []
    for chosen in outcome.structures:
        ranked.append(Alternative(weights.total(chosen), network.unit_names(chosen)))
        check_structure(network.problem, ranked[-1].units, ranked[-1].objective)
    proved = len(ranked) if outcome.finished else outcome.proved
    stop = outcome.message or OUT_OF_TIME
    state_verdict(result, ranked, proved=proved, finished=outcome.finished, stop=stop, best=options.best)
    if not proved:
        # Solvers' bounds carry rounding, which must not be rounded up to a whole step.
        bound = outcome.bound - 1e-6 * weights.step
        result.bound = weights.unscaled(max(bound, sum(value for value in weights.values if value < 0)))
        if ranked:
            result.bound = min(result.bound, ranked[0].objective)
    if not ranked:
        return
    if result.problem_class == "cyclic" and not can_start(network, outcome.structures[0]):
        result.warnings.append(reasons.self_feeding_warning(network, outcome.structures[0]))
    if weights.sign == "nonnegative" and not any(weights.values):
        result.warnings.append(ALL_TIE)
