"""A Program as a PuLP problem, in the calls that PuLP 3 and PuLP 4 share."""

import math
from typing import Any

import pulp

from pns.mip.program import Program


def pulp_model(program: Program) -> tuple[Any, list[Any]]:
    """The problem, and a variable for each column. A row with two different bounds becomes two."""
    model = pulp.LpProblem("pns", pulp.LpMinimize)
    variables = [
        model.add_variable(
            column.name,
            column.lower if column.lower > -math.inf else None,
            column.upper if column.upper < math.inf else None,
            pulp.LpInteger if column.integer else pulp.LpContinuous,
        )
        for column in program.columns
    ]
    # Costs of zero are kept, as PuLP forgets a variable that stands nowhere.
    model.setObjective(_sum([(v, column.cost) for v, column in zip(variables, program.columns, strict=True)]))
    for number, row in enumerate(program.rows, 1):
        terms = [(variables[c], value) for c, value in zip(row.columns, row.coefficients, strict=True)]
        if row.lower == row.upper:
            model.addConstraint(_sum(terms) == row.lower, f"r{number}")
            continue
        if row.lower > -math.inf:
            model.addConstraint(_sum(terms) >= row.lower, f"r{number}")
        if row.upper < math.inf:
            model.addConstraint(_sum(terms) <= row.upper, f"r{number}u")
    return model, variables


def _sum(terms: list[tuple[Any, float]]) -> Any:
    return getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)(terms)
