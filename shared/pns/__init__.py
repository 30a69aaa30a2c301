"""Process network synthesis: the lightest set of operating units that makes the products."""

from pns.errors import InvalidProblemError, PnsError, SolverError, UsageError
from pns.problem import Material, Problem, Unit
from pns.result import Result

__all__ = [
    "InvalidProblemError",
    "Material",
    "PnsError",
    "Problem",
    "Result",
    "SolverError",
    "Unit",
    "UsageError",
]
