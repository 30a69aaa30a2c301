"""Solves a Program with HiGHS or with any solver of PuLP 3 or 4, and tells truly how far it got."""

import contextlib
import functools
import inspect
import io
import math
import re
import sys
import warnings
from collections.abc import Mapping
from pathlib import Path
from time import monotonic
from typing import Any

import pulp

from pns.errors import SolverError, UsageError
from pns.mip.child import in_child
from pns.mip.highs import Highs
from pns.mip.model import pulp_model
from pns.mip.program import Listener, Program, Solution
from pns.mip.tolerances import ASKED_GAP, proved_bound
from pns.text import quoted

HIGHS = "HiGHS"
CBC = ("COIN_CMD", "PULP_CBC_CMD")
LINEAR_ONLY = ("CLARABEL", "GLOP", "YAPOSIB")
GRACE = 2.0  # seconds past its time limit in which a solver may still hand in what it has
SMALL = 2000  # entries; on more, HiGHS can take seconds to stop, so it gets a process that can be killed


@functools.cache
def require_solver(name: str) -> str:
    """PuLP's name for an installed solver. Case does not count, and `cbc` or `glpk` will do."""
    if name.upper() == HIGHS.upper():
        return HIGHS
    with warnings.catch_warnings(action="ignore"), contextlib.redirect_stdout(io.StringIO()):
        known: list[str] = [solver for solver in pulp.listSolvers() if solver not in LINEAR_ONLY]
        installed = [solver for solver in known if pulp.getSolver(solver, msg=False).available()]
    usual = (f"{name.upper()}_PY", f"{name.upper()}_CMD", f"PY{name.upper()}")
    spellings = CBC if name.upper() in ("CBC", *CBC) else usual
    meant = [
        solver for spelling in (name.upper(), *spellings) for solver in known if solver.upper() == spelling
    ]
    for solver in meant:
        if solver in installed:
            return solver
    fault = "is not installed" if meant else "is no integer programming solver of PuLP"
    remedy = "install it with pip install 'pulp[cbc]', or " if meant and spellings == CBC else ""
    raise UsageError(f"solver {quoted(name)} {fault}; {remedy}choose from {', '.join(installed)}")


def solve_mip(
    program: Program,
    solver: str | None,
    *,
    deadline: float,
    gap: float,
    start: Mapping[int, float] | None = None,
    tolerance: float = 1e-6,
    listener: Listener | None = None,
) -> Solution:
    """Solve to the absolute `gap`, which the bound allows for. There is no relative gap.

    HiGHS alone takes the `start`, the values of the integer columns at a feasible point, and the
    `tolerance` for rows and integrality. The `listener` hears of points and bounds from HiGHS alone.
    """
    if any(not row.columns and not row.lower <= 0 <= row.upper for row in program.rows):
        return Solution("infeasible")
    if monotonic() >= deadline:
        return Solution("stopped")
    name = require_solver(solver or HIGHS)

    def solve_highs(tell: Listener | None) -> Solution:
        highs = Highs(program, mip_rel_gap=0.0, mip_abs_gap=gap, mip_feasibility_tolerance=tolerance)
        if start:
            highs.set_start(start)
        return highs.solve(deadline, tell)

    hear = (lambda news: listener(_verified(program, news, name, gap))) if listener else None
    if name == HIGHS and sum(len(row.columns) for row in program.rows) <= SMALL:
        solution = solve_highs(hear)
    elif name == HIGHS:
        solution = in_child(lambda _, tell: solve_highs(tell if hear else None), deadline + GRACE, hear)
    else:
        solution = in_child(
            lambda folder, _: _solve_named(program, name, deadline, gap, folder), deadline + GRACE, hear
        )
    return _verified(program, solution, name, gap)


def _verified(program: Program, solution: Solution, name: str, gap: float) -> Solution:
    """Rejects a solution with fractions in its integer columns, and lowers the bound by the solver's gap."""
    if solution.values is None:
        return solution
    pairs = list(zip(program.columns, solution.values, strict=True))
    if any(column.integer and abs(value - round(value)) > 1e-3 for column, value in pairs):
        if solution.status == "optimal":
            raise SolverError(f"solver {name} gave fractions for whole numbers; try another with --solver")
        return solution._replace(values=None)  # some hand in their last relaxation when they are stopped
    cost = math.fsum(column.cost * value for column, value in pairs)
    return solution._replace(bound=min(solution.bound, cost - gap))


def _solve_named(program: Program, name: str, deadline: float, gap: float, folder: str) -> Solution:
    model, variables = pulp_model(program)
    log = Path(folder, "log")
    limit = max(deadline - monotonic(), 0.01)
    wishes: dict[str, Any] = {"gapRel": ASKED_GAP, "gapAbs": gap}
    if name in CBC:
        wishes["logPath"] = str(log)
    else:
        wishes["threads"] = 1  # CBC has one anyway, and is slower when told so
    if limit < math.inf:
        limit = wishes["timeLimit"] = limit if name in CBC else math.ceil(limit)  # some take whole seconds
    taken = inspect.signature(type(pulp.getSolver(name, msg=False))).parameters
    settings = {key: wishes[key] for key in wishes if key in taken}
    if name == "GUROBI":  # which takes these under the solver's own names
        settings |= {"Threads": 1, "MIPGapAbs": gap}
    solver = pulp.getSolver(name, msg=False, **settings)
    began = monotonic()
    report = model.solve(solver)
    # At their limit solvers have been seen to say "optimal" and "infeasible", so the clock decides.
    late = monotonic() - began >= 0.98 * limit
    if isinstance(report, int):  # PuLP 3
        found = model.sol_status in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible)
        optimal, infeasible = model.sol_status == pulp.LpSolutionOptimal, report == pulp.LpStatusInfeasible
        optimal |= name == "SCIP_PY" and model.solverModel.getStatus() == "gaplimit"
        bound = None
    else:
        found, bound = report.has_solution, report.best_bound
        optimal, infeasible = (
            report.status.name in ("Optimal", "GapLimit"),
            report.status.name == "Infeasible",
        )
    values = [variable.varValue or 0.0 for variable in variables] if found else None
    if name == "PYGLPK" and not found:
        infeasible = _glpk_says_infeasible(model)
    if infeasible and not late:
        return Solution("infeasible")
    if values is not None and optimal and not late:
        terms = [column.cost * value for column, value in zip(program.columns, values, strict=True)]
        return Solution("optimal", values, proved_bound(name, terms))
    if name in CBC:
        logged = re.search(r"^Lower bound:\s+(-?[\d.]+)$", log.read_text(errors="replace"), re.MULTILINE)
        bound = float(logged[1]) if logged else None
    # A bound that was read from a log is rounded.
    floor = -math.inf if bound is None else bound - 1e-3 - 1e-5 * abs(bound)
    # An end long before the limit has another cause, and more time would not help.
    return Solution(
        "stopped" if monotonic() - began >= min(0.5 * limit, limit - 1) else "failed", values, floor
    )


def _glpk_says_infeasible(model: Any) -> bool:
    """Where even the relaxation has no solution, PuLP reports the status of a search that never ran."""
    glpk = sys.modules.get("swiglpk")
    return glpk is not None and bool(glpk.glp_get_status(model.solverModel) == glpk.GLP_NOFEAS)
