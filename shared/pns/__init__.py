"""Process network synthesis: the lightest set of operating units that makes the products."""

from pns.drawing import Drawing, draw
from pns.errors import InvalidProblemError, PnsError, SolverError, UsageError
from pns.formats.covering.matrices import from_matrix
from pns.formats.pgraph.graph import from_networkx, to_networkx
from pns.formats.reading import read
from pns.formats.writing import write
from pns.listing import structures
from pns.problem import Material, Problem, Unit
from pns.result import Result
from pns.solver import solve

__all__ = [
    "Drawing",
    "InvalidProblemError",
    "Material",
    "PnsError",
    "Problem",
    "Result",
    "SolverError",
    "Unit",
    "UsageError",
    "draw",
    "from_matrix",
    "from_networkx",
    "read",
    "solve",
    "structures",
    "to_networkx",
    "write",
]
