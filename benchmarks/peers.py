"""General solvers on a fair model: the maximal structure, one variable per unit, gap zero, one thread.

A4 is there only if a weight is negative. A stray loop that earns money is then cut off, and the model solved
again. The clauses are built here, so that nothing in the product's own programs can slow a peer.
Where materials have hundreds of makers and consumers, peers do better with a variable for each material too.
"""

import re
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

from pns.problem import Problem
from pns.result import Result, Status
from pns.structure.maximal import maximal_structure
from pns.structure.network import OPTIONAL, PRODUCT, RAW, Network, network_of
from pns.structure.paths import with_path_to_product
from pns.structure.weights import weights_of


class Clause(NamedTuple):
    """If the unit (or material) is chosen, or if there is none, one of the others must be."""

    unit: int | None
    others: Sequence[int]


class Attempt(NamedTuple):
    status: Status
    chosen: list[int]
    seconds: float  # in the solver alone


def clauses_of(network: Network, with_a4: bool, by_material: bool) -> Iterator[Clause]:
    for material, kind in enumerate(network.kinds):
        makers = network.makers[material]
        if kind == PRODUCT:
            yield Clause(None, makers)
        elif kind != RAW and by_material:
            needed = len(network.units) + material
            yield Clause(needed, makers)
            yield from (Clause(unit, [needed]) for unit in network.consumers[material])
        elif kind != RAW:
            yield from (Clause(unit, makers) for unit in network.consumers[material] if unit not in makers)
    for unit in range(len(network.units)) if with_a4 else ():
        if not any(network.kinds[material] in (PRODUCT, OPTIONAL) for material in network.outputs[unit]):
            yield Clause(unit, sorted(fed_by(network, {unit})))


def fed_by(network: Network, units: set[int]) -> set[int]:
    return {other for unit in units for m in network.outputs[unit] for other in network.consumers[m]} - units


def stray_clause(network: Network, unit: int, chosen: set[int]) -> Clause:
    reached = {unit}
    while more := fed_by(network, reached) & chosen:
        reached |= more
    return Clause(unit, sorted(fed_by(network, reached)))


def solve_with_pulp(
    peer: str, network: Network, weights: Sequence[float], clauses: list[Clause], limit: float
) -> Attempt:
    import pulp

    model = pulp.LpProblem()
    x = [model.add_variable(f"x{unit}", cat="Binary") for unit in range(len(weights))]
    model += pulp.LpAffineExpression(zip(x, weights, strict=True))
    for unit, others in clauses:
        terms = [(x[other], 1) for other in others] + ([] if unit is None else [(x[unit], -1)])
        model += pulp.LpConstraint(terms, pulp.LpConstraintGE, rhs=int(unit is None))
    for group in network.exclusions:
        model += pulp.lpSum(x[unit] for unit in group) <= 1
    if peer == "highs":
        model.solve(pulp.HiGHS(msg=False, gapRel=0, threads=1, timeLimit=limit))
        seconds = model.solverModel.getRunTime()
    else:
        with tempfile.NamedTemporaryFile(suffix=".log") as log:
            model.solve(pulp.PULP_CBC_CMD(msg=False, gapRel=0, timeLimit=limit, logPath=log.name))
            # CBC's own clock, which counts hundredths, leaves out the files that PuLP writes and reads.
            clock = re.findall(r"Wallclock seconds\):\s+([0-9.]+)", Path(log.name).read_text())
        seconds = max(float(clock[-1]), 0.005) if clock else model.solutionTime
    if model.sol_status not in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible):
        is_proved = model.status == pulp.LpStatusInfeasible and seconds < limit
        return Attempt("infeasible" if is_proved else "unknown", [], seconds)
    chosen = [unit for unit, variable in enumerate(x) if (variable.varValue or 0) > 0.5]
    return Attempt("optimal" if model.sol_status == pulp.LpSolutionOptimal else "feasible", chosen, seconds)


def solve_with_cpsat(
    network: Network, weights: Sequence[float], clauses: list[Clause], limit: float
) -> Attempt:
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    x = [model.new_bool_var("") for _ in weights]
    model.minimize(cp_model.LinearExpr.weighted_sum(x, weights))
    for unit, others in clauses:
        model.add_bool_or([x[other] for other in others] + ([] if unit is None else [~x[unit]]))
    for group in network.exclusions:
        model.add_at_most_one(x[unit] for unit in group)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    solver.parameters.max_time_in_seconds = limit
    began = time.perf_counter()
    status = solver.solve(model)
    seconds = time.perf_counter() - began
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Attempt("infeasible" if status == cp_model.INFEASIBLE else "unknown", [], seconds)
    chosen = [unit for unit, variable in enumerate(x) if solver.boolean_value(variable)]
    return Attempt("optimal" if status == cp_model.OPTIMAL else "feasible", chosen, seconds)


def solve_with_scip(
    network: Network, weights: Sequence[float], clauses: list[Clause], limit: float
) -> Attempt:
    from pyscipopt import Model, quicksum

    model = Model()
    model.hideOutput()
    model.setParams({"limits/time": limit, "limits/gap": 0})
    x = [model.addVar(vtype="B", obj=weight) for weight in weights]
    for unit, others in clauses:
        model.addCons(quicksum(x[other] for other in others) >= (1 if unit is None else x[unit]))
    for group in network.exclusions:
        model.addCons(quicksum(x[unit] for unit in group) <= 1)
    began = time.perf_counter()
    model.optimize()
    seconds = time.perf_counter() - began
    if not model.getNSols():
        return Attempt("infeasible" if model.getStatus() == "infeasible" else "unknown", [], seconds)
    chosen = [unit for unit, variable in enumerate(x) if model.getVal(variable) > 0.5]
    return Attempt("optimal" if model.getStatus() == "optimal" else "feasible", chosen, seconds)


def solve_with_rc2(
    network: Network, weights: Sequence[float], clauses: list[Clause], limit: float
) -> Attempt:
    """With core exhaustion, core minimisation and at-most-one detection, and stratified if weights differ."""
    from pysat.examples.rc2 import RC2, RC2Stratified
    from pysat.formula import WCNF

    formula = WCNF()
    for unit, others in clauses:
        formula.append([other + 1 for other in others] + ([] if unit is None else [-unit - 1]))
    for group in network.exclusions:
        formula.extend([-a - 1, -b - 1] for a, b in combinations(group, 2))
    for unit, weight in enumerate(weights):
        if weight:
            formula.append([unit + 1 if weight < 0 else -unit - 1], weight=abs(weight))
    kind = RC2Stratified if len(set(formula.wght)) > 1 else RC2
    began = time.perf_counter()
    with kind(formula, adapt=True, exhaust=True, minz=True) as solver:
        timer = threading.Timer(limit, solver.interrupt)
        timer.start()
        model = solver.compute(expect_interrupt=True)
        seconds = time.perf_counter() - began
        timer.cancel()
        timer.join()
    if seconds >= limit or model is None:
        return Attempt("unknown" if seconds >= limit else "infeasible", [], seconds)
    return Attempt("optimal", [literal - 1 for literal in model if literal > 0], seconds)


ROUTES = {
    "cbc": partial(solve_with_pulp, "cbc"),
    "highs": partial(solve_with_pulp, "highs"),
    "cpsat": solve_with_cpsat,
    "scip": solve_with_scip,
    "rc2": solve_with_rc2,
}


def solve_with_peer(peer: str, problem: Problem, limit: float, by_material: bool = False) -> Result:
    """The result's `seconds.total` is the time inside the solver: reducing and modelling are free."""
    result = Result(name=problem.name, status="infeasible")
    reduction = maximal_structure(network_of(problem))
    if reduction.unmade:
        return result
    network = reduction.network
    weights = weights_of(network)
    values = [int(value) for value in weights.values] if weights.exact else list(weights.values)
    values += [0] * len(network.kinds) * by_material
    clauses = list(clauses_of(network, weights.has_negative, by_material))
    while True:
        left = limit - result.seconds.total
        result.status, variables, seconds = ROUTES[peer](network, values, clauses, left)
        chosen = [variable for variable in variables if variable < len(network.units)]
        result.seconds.total += seconds
        kept = with_path_to_product(network, chosen)
        strays = sorted(set(chosen) - set(kept))
        if not strays or not weights.has_negative:
            break
        if result.status != "optimal" or result.seconds.total >= limit:
            result.status = "feasible"
            break
        clauses += [stray_clause(network, unit, set(chosen)) for unit in strays]
    if kept:
        result.objective, result.units = weights.total(kept), network.unit_names(kept)
    return result
