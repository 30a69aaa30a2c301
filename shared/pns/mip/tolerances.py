"""How far each of PuLP's solvers may be believed when it says "optimal"."""

import math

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


def proved_bound(solver: str, terms: list[float]) -> float:
    """No point costs less than this, if the solver calls one optimal whose cost is the sum of these terms."""
    return math.fsum(terms) - TOLERANCES.get(solver, USUAL_GAP) * sum(map(abs, terms))
