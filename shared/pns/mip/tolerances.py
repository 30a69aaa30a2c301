"""How far each of PuLP's solvers may be believed when it says "optimal"."""

import math

from pns.mip.program import power_of_two

# Some of PuLP's back ends take a gap of 0 for none given, and keep the solver's own.
ASKED_GAP = 1e-14

USUAL_GAP = 1e-4  # the default of most solvers. A back end that takes a gap need not pass it on.

# As shares of the objective. Each is about ten times the worst error seen on near ties, or more.
TOLERANCES = {
    "COIN_CMD": 0.0,
    "PULP_CBC_CMD": 0.0,
    "CHOCO_CMD": 0.0,
    "CPSAT": 0.0,
    "SCIP_PY": 1e-8,
    "GUROBI": 1e-8,
    "GLPK_CMD": 1e-6,
    "PYGLPK": 1e-6,
}

# Under weight, a step is the least by which two structures can differ.
GAP = 0.4  # of a step: the solver's gap and its error must together stay below one
SOLVER_STEP = 1e-3  # a step is scaled to this at least, well above the solvers' tolerances,
LARGEST_COST = 1e9  # unless that would take a cost above this
ABSOLUTE_ERROR = 1e-5  # allowed for in a solver's bound, on its own scale
RELATIVE_ERROR = 1e-13  # likewise, as a share of the objective and the largest cost


def cost_scale(step: float, largest: float) -> float:
    """The factor for a program's costs, of which `largest` is the greatest in size."""
    return power_of_two(min(max(1, SOLVER_STEP / step), LARGEST_COST / (largest or 1)))


def bound_error(bound: float, largest: float, scale: float) -> float:
    """What to take off a solver's bound. All but `scale` are on the scale of the weights."""
    return ABSOLUTE_ERROR / scale + RELATIVE_ERROR * (abs(bound) + largest)


def proved_bound(solver: str, terms: list[float]) -> float:
    """No point costs less than this, if the solver calls one optimal whose cost is the sum of these terms."""
    return math.fsum(terms) - TOLERANCES.get(solver, USUAL_GAP) * sum(map(abs, terms))
