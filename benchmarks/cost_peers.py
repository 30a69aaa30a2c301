"""HiGHS and SCIP on the big-M program of the annual cost, as a modeller would write it.

M is a guess, ten times the largest size in the linear program, so a peer's "optimal" is no proof.
"""

import math
import time

import highspy

from pns import Problem
from pns.mip.program import Column, Program, Row
from pns.result import Status
from pns.structure.network import network_of
from pns.structure.plant import Layout, Plant

M_FACTOR = 10

Answer = tuple[float, Status, float | None]  # processor seconds of the solve alone, status, cost


def plant_of(problem: Problem) -> Plant:
    return Layout(problem, network_of(problem).materials).plant(problem)


def linear_program(plant: Plant) -> Program:
    columns = [Column("", unit.variable, 0, unit.upper, False) for unit in plant.units]
    rows = zip(plant.rates_by_material(), plant.limits, strict=True)
    return Program(columns, [Row(list(row), list(row.values()), *limits) for row, limits in rows if row])


def big_m_program(plant: Plant) -> Program:
    program, rates = linear_program(plant), plant.rates_by_material()
    relaxed = _loaded(program)
    relaxed.run()
    big_m = M_FACTOR * max(1.0, *relaxed.getSolution().col_value)
    exclusive, switches = {unit for group in plant.exclusions for unit in group}, {}
    for number, unit in enumerate(plant.units):
        if unit.fixed or unit.lower or unit.triggers or number in exclusive:
            switch = switches[number] = program.add_column(Column("", unit.fixed))
            most = min(unit.upper, max(big_m, unit.lower))
            program.rows.append(Row((number, switch), (1, -most), upper=0))
            if unit.lower:
                program.rows.append(Row((number, switch), (1, -unit.lower), lower=0))
            for material in unit.triggers:
                terms = [-rate if material in plant.raw else rate for rate in rates[material].values()]
                program.rows.append(Row([*rates[material], switch], [*terms, -plant.minimums[material]], 0))
    program.rows += [
        Row([switches[u] for u in group], [1] * len(group), upper=1) for group in plant.exclusions
    ]
    return program


def _loaded(program: Program) -> highspy.Highs:
    model = highspy.Highs()
    for name, value in (("output_flag", False), ("threads", 1), ("mip_rel_gap", 0.0), ("mip_abs_gap", 0.0)):
        model.setOptionValue(name, value)
    for number, column in enumerate(program.columns):
        model.addCol(column.cost, column.lower, column.upper, 0, [], [])
        if column.integer:
            model.changeColIntegrality(number, highspy.HighsVarType.kInteger)
    for row in program.rows:
        model.addRow(row.lower, row.upper, len(row.columns), row.columns, row.coefficients)
    return model


def highs(program: Program, cap: float) -> Answer:
    model = _loaded(program)
    model.setOptionValue("time_limit", cap)
    began = time.process_time()
    model.run()
    seconds, info = time.process_time() - began, model.getInfo()
    found = info.primal_solution_status == highspy.kSolutionStatusFeasible
    return _answer(seconds, model.getModelStatus().name[1:], info.objective_function_value if found else None)


def scip(program: Program, cap: float) -> Answer:
    import pyscipopt

    model = pyscipopt.Model()
    model.hideOutput()
    model.setParams({"limits/time": cap, "limits/gap": 0.0, "timing/clocktype": 1})
    variables = [
        model.addVar(vtype="B" if c.integer else "C", lb=c.lower, ub=_finite(c.upper), obj=c.cost)
        for c in program.columns
    ]
    for row in program.rows:
        terms = pyscipopt.quicksum(
            a * variables[c] for c, a in zip(row.columns, row.coefficients, strict=True)
        )
        if row.lower > -math.inf or row.upper < math.inf:
            model.addCons(pyscipopt.ExprCons(terms, _finite(row.lower), _finite(row.upper)))
    began = time.process_time()
    model.optimize()
    seconds = time.process_time() - began
    return _answer(seconds, model.getStatus(), model.getObjVal() if model.getNSols() else None)


def _finite(bound: float) -> float | None:
    return bound if math.isfinite(bound) else None


def _answer(seconds: float, word: str, cost: float | None) -> Answer:
    if word.lower() == "optimal":
        return seconds, "optimal", cost
    if word.lower() == "infeasible":
        return seconds, "infeasible", None
    return seconds, "unknown" if cost is None else "feasible", cost
