"""A small linear program in exact fractions, for when a solver's verdict cannot be proved."""

import math
from collections.abc import Sequence
from fractions import Fraction

from pns.mip.program import Row, Solution

Table = list[list[Fraction]]

TOLL = 40  # on costs, for a route that breaks even gains a little in each row that gives way


def solve_exactly(
    rows: Sequence[Row],
    costs: Sequence[float],
    lower: Sequence[float],
    upper: Sequence[float],
    turnovers: Sequence[float],
    ease: float,
) -> Solution:
    """Each row gives way by the share `ease` of its terms, and no profit of about that share counts.

    So numbers that tie in decimals still do in binary. Lower bounds are finite and not negative.
    """
    share, least = Fraction(ease), [Fraction(bound) for bound in lower]
    moving = [column for column, bound in enumerate(upper) if bound > lower[column]]
    # A line of the table is a slack: its terms in the values above their lower bounds, then a constant.
    table: Table = []
    for row in rows:
        for sign, side in ((1, row.lower), (-1, row.upper)):
            if math.isfinite(side):
                exact = zip(row.columns, map(Fraction, row.coefficients), strict=True)
                terms = {column: sign * value + share * abs(value) for column, value in exact}
                rest = sum(value * least[column] for column, value in terms.items()) - sign * Fraction(side)
                table.append([*(terms.get(column, Fraction(0)) for column in moving), rest])
    for column in moving:
        if upper[column] < math.inf:
            room = Fraction(upper[column]) - least[column]
            table.append([*(Fraction(-(other == column)) for other in moving), room])
    slopes = [Fraction(costs[c]) + (TOLL * share * Fraction(turnovers[c]) if costs[c] else 0) for c in moving]
    table.append([*slopes, Fraction(0)])
    free, basic = list(range(len(moving))), list(range(len(moving), len(moving) + len(table) - 1))
    if not _make_feasible(table, free, basic):
        return Solution("infeasible")
    if not _make_optimal(table, free, basic):
        return Solution("unbounded")
    values = list(lower)
    for line, name in zip(table, basic, strict=False):
        if name < len(moving):
            values[moving[name]] = float(least[moving[name]] + line[-1])
    return Solution("optimal", values, math.fsum(c * value for c, value in zip(costs, values, strict=True)))


def _make_feasible(table: Table, free: list[int], basic: list[int]) -> bool:
    """The dual simplex method with no costs. Taking the least name (Bland's rule) keeps it from cycling."""
    while short := [(name, i) for i, name in enumerate(basic) if table[i][-1] < 0]:
        i = min(short)[1]
        helpful = [(name, j) for j, name in enumerate(free) if table[i][j] > 0]
        if not helpful:
            return False
        _pivot(table, free, basic, i, min(helpful)[1])
    return True


def _make_optimal(table: Table, free: list[int], basic: list[int]) -> bool:
    while cheaper := [(name, j) for j, name in enumerate(free) if table[-1][j] < 0]:
        j = min(cheaper)[1]
        stops = [(table[i][-1] / -table[i][j], name, i) for i, name in enumerate(basic) if table[i][j] < 0]
        if not stops:
            return False
        _pivot(table, free, basic, min(stops)[2], j)
    return True


def _pivot(table: Table, free: list[int], basic: list[int], i: int, j: int) -> None:
    pivot = table[i][j]
    table[i] = [1 / pivot if k == j else -value / pivot for k, value in enumerate(table[i])]
    entries = [(k, value) for k, value in enumerate(table[i]) if value]
    for line in table:
        if line is not table[i] and (factor := line[j]):
            line[j] = Fraction(0)
            for k, value in entries:
                line[k] += factor * value
    free[j], basic[i] = basic[i], free[j]
