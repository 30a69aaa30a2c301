"""Picks the objective. Both then go the same way: reduce, search, check."""

import warnings
from collections.abc import Iterable
from functools import cache
from time import monotonic

from msgspec.structs import replace

from pns import kernel
from pns.covering.solve import solve_weight
from pns.errors import MismatchError, PnsError, UsageError
from pns.options import Method, Minimised, Objective, Options, unit_names
from pns.problem import Problem
from pns.result import Result
from pns.spelling import no_such
from pns.structure.flow_data import has_flow_data
from pns.structure.network import network_of
from pns.structure.slips import input_warnings
from pns.text import quoted
from pns.watch import Watch

FLOW_DATA_IGNORED = (
    "only the weights (fixed costs) were minimised, and the prices, rates, bounds and proportional costs "
    "were ignored; for the annual cost, use --objective auto"
)


def solve(
    problem: Problem,
    *,
    time_limit: float | None = None,
    method: Method = "auto",
    solver: str | None = None,
    objective: Objective = "weight",
    best: int | None = None,
    startable: bool = False,
    require: Iterable[str] = (),
    forbid: Iterable[str] = (),
) -> Result:
    """Find the lightest solution structure, or with `objective="cost"` the one of least annual cost.

    The status is "optimal" only if that is proved. At the time limit the result holds the best structure
    found and a true bound. The same problem and options give the same structure unless that limit is reached.

    `objective="auto"` takes the annual cost if the problem has prices or flows. `best` ranks that many
    structures. `require` and `forbid` list units that the structure must hold or lack. `startable` accepts
    only structures that can start from the raw materials. `solver` names one of PuLP's solvers, for the
    methods that use one.

    >>> from pns import Unit
    >>> units = [Unit("mill", ["corn"], ["sugar"], 4), Unit("hydrolysis", ["straw"], ["sugar"], 7)]
    >>> result = solve(Problem(products=["sugar"], raw_materials=["corn", "straw"], units=units))
    >>> result.status, result.objective, result.units
    ('optimal', 4, ['mill'])
    """
    if not isinstance(problem, Problem):
        raise UsageError(f"solve takes a Problem, not a {type(problem).__name__}; read a file with pns.read")
    options = Options(
        time_limit=time_limit,
        method=method,
        solver=solver,
        objective=objective,
        best=best,
        startable=startable,
        require=unit_names("require", require),
        forbid=unit_names("forbid", forbid),
    )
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
        from pns.mip.bridge import require_solver

        require_solver(options.solver)


def kernel_is_missed(options: Options) -> bool:
    return not kernel.COMPILED and options.method == "auto"


def minimised_in(problem: Problem, objective: Objective) -> Minimised:
    if objective == "auto":
        return "cost" if has_flow_data(problem) else "weight"
    return objective


def resolved(options: Options, minimised: Minimised) -> Options:
    """Raises MismatchError if another option cannot go with the objective that `auto` chose."""
    try:
        return replace(options, objective=minimised)
    except UsageError as error:
        raise MismatchError(
            f"this problem has prices or flows, so its annual cost is asked for, but {error}"
        ) from None


def require_units(problem: Problem, options: Options) -> None:
    """Raises MismatchError if a unit that is required or forbidden is not in the problem."""
    if options.require or options.forbid:
        known = dict.fromkeys(unit.name for unit in problem.units)
        for verb, names in (("require", options.require), ("forbid", options.forbid)):
            for name in names:
                if name not in known:
                    raise MismatchError(f"cannot {verb} {quoted(name)}: {no_such('unit', name, known)}")


def solve_with(problem: Problem, options: Options, watch: Watch | None = None) -> Result:
    """`options.changes` are the reader's job, and are not applied here."""
    began = monotonic()
    minimised = minimised_in(problem, options.objective)
    require_units(problem, options)
    network = network_of(problem)
    warned = input_warnings(network, minimised)
    if options.objective == "auto":
        options = resolved(options, minimised)
    elif minimised == "weight" and has_flow_data(problem):
        warned.insert(0, FLOW_DATA_IGNORED)

    start = watch.start if watch else None

    # The watch holds this function. If it held the watch too, each problem would wait for the collector.
    def completed(result: Result) -> Result:
        result.id = result.name = problem.name
        result.minimised, result.time_limit = minimised, options.time_limit
        result.warnings = warned + result.warnings
        result.seconds.total = monotonic() - began
        if start:
            keep_bound(result, start)
        return result

    if watch:
        watch.complete_with(completed)
    try:
        if minimised == "cost":
            from pns.flow.solve import solve_cost

            return completed(solve_cost(network, options, watch))
        return completed(solve_weight(network, options, watch))
    except PnsError as error:
        error.explained_by(warned)
        raise


def keep_bound(result: Result, earlier: Result) -> None:
    """A stored bound cannot be checked, so it narrows the gap and never proves an optimum."""
    if result.status not in ("feasible", "unknown") or earlier.bound is None:
        return
    is_credible = result.objective is None or earlier.bound <= result.objective
    if is_credible and earlier.minimised == result.minimised:
        result.bound = earlier.bound if result.bound is None else max(result.bound, earlier.bound)
