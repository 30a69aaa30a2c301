"""A linear program that HiGHS solves again and again, and whose verdicts are proved against its own data."""

import math
from collections.abc import Sequence
from operator import mul
from typing import NamedTuple

import highspy

from pns.mip.exact import solve_exactly
from pns.mip.highs import Highs
from pns.mip.program import Row, Solution

TOLERANCE = 1e-9  # of HiGHS; a value below it is zero
TIE = 4e-15  # numbers that differ by a smaller share of their terms are taken to be meant as equal
SLOPPY = 1e-12  # the same, for a program that is too large to solve in fractions
MOST_EXACT = 2500  # rows times columns


class Columns(NamedTuple):
    """Lower bounds are finite and not negative."""

    costs: Sequence[float]
    lower: Sequence[float]
    upper: Sequence[float]
    turnovers: Sequence[float]  # a cost is only known to a share of this


class LinearProgram(Highs):
    def __init__(self, rows: list[Row], columns: int) -> None:
        self.rows = rows
        self.reduced_costs = [0.0] * columns  # of the last solve, if it was optimal
        self._highs, self._places, self._is_mip = highspy.Highs(), list(range(columns)), False
        self._use(output_flag=False, threads=1, infinite_bound=math.inf, small_matrix_value=1e-12)
        self._restart(TOLERANCE, "off")
        self._highs.addVars(columns, [0.0] * columns, [0.0] * columns)
        for row in rows:
            self._highs.addRow(row.lower, row.upper, len(row.columns), row.columns, row.coefficients)

    def set_row(self, number: int, lower: float, upper: float) -> None:
        self.rows[number] = self.rows[number]._replace(lower=lower, upper=upper)
        self._highs.changeRowBounds(number, lower, upper)

    def refactor(self) -> None:
        """Have the next solve work out its values anew from the basis, free of the steps' rounding errors."""
        self._highs.setBasis(self._highs.getBasis())

    def guess(self, columns: Columns, deadline: float) -> Solution:
        """HiGHS's own word."""
        count = len(self._places)
        self._highs.changeColsCost(count, self._places, columns.costs)
        self._highs.changeColsBounds(count, self._places, columns.lower, columns.upper)
        solution = self.solve(deadline)
        if solution.status != "optimal" or solution.values is None:
            return Solution(solution.status)
        values = [
            low if value <= low or value <= TOLERANCE else min(value, high)
            for value, low, high in zip(solution.values, columns.lower, columns.upper, strict=True)
        ]
        return Solution("optimal", values, math.fsum(map(mul, columns.costs, values)))

    def prove(self, columns: Columns, deadline: float) -> Solution:
        """Optimal and infeasible are proved, and a tie counts as feasible. Unbounded is only likely."""
        crossed = any(row.lower > row.upper for row in self.rows)
        if crossed or any(low > high for low, high in zip(columns.lower, columns.upper, strict=True)):
            return Solution("infeasible")
        is_small = len(self.rows) * sum(map(bool, columns.upper)) <= MOST_EXACT
        tie = TIE if is_small else SLOPPY
        solution = self.guess(columns, deadline)
        if self._stands(solution, columns, tie):
            return solution
        if solution.status == "optimal":
            self.refactor()
            if self._stands(solution := self.guess(columns, deadline), columns, tie):
                return solution
        if is_small:
            self.reduced_costs = [0.0] * len(self._places)
            return solve_exactly(self.rows, *columns, TIE / 4)
        # Rounding may have broken a tie the wrong way, or flows of 1e9 leave no room for the tolerance.
        eased = columns._replace(
            costs=[c + TIE * t if c else c for c, t in zip(columns.costs, columns.turnovers, strict=True)]
        )
        try:
            for tolerance, presolve in ((TOLERANCE, "off"), (1e-7, "on"), (1e-6, "off"), (1e-4, "off")):
                self._restart(tolerance, presolve)
                solution = self.guess(eased, deadline)
                if solution.status == "unbounded" or self._stands(solution, columns, tie):
                    return solution
        finally:
            self._use(presolve="off", primal_feasibility_tolerance=TOLERANCE)
        return Solution("failed")

    def _stands(self, solution: Solution, columns: Columns, tie: float) -> bool:
        if solution.status == "infeasible":
            zeros = [0.0] * len(self._places)
            _, exists, ray = self._highs.getDualRay()
            return bool(exists) and any(
                self._least(columns._replace(costs=zeros), multipliers, tie)[0] > 0
                for multipliers in _with_and_without_noise(ray.tolist())
            )
        if solution.values is None:
            return solution.status == "stopped"
        for row in self.rows:
            terms = [solution.values[c] * a for c, a in zip(row.columns, row.coefficients, strict=True)]
            slack = tie * sum(map(abs, terms))
            if not row.lower - slack <= math.fsum(terms) <= row.upper + slack:
                return False
        for multipliers in _with_and_without_noise(self._highs.getSolution().row_dual):
            bound, noise = self._least(columns, multipliers, tie)
            if bound + 8 * noise >= solution.bound - 1e-11 * abs(solution.bound):
                return True
        return False

    def _least(self, columns: Columns, multipliers: list[float], tie: float) -> tuple[float, float]:
        """A bound on the cost, which holds for any multipliers, and how much of it was left to rounding."""
        reduced = list(columns.costs)
        scales = [abs(c) + t if c else 0.0 for c, t in zip(reduced, columns.turnovers, strict=True)]
        terms = []
        for row, multiplier in zip(self.rows, multipliers, strict=True):
            side = row.lower if multiplier > 0 else row.upper
            if multiplier and math.isfinite(side):
                terms.append(multiplier * side)
                for column, coefficient in zip(row.columns, row.coefficients, strict=True):
                    reduced[column] -= multiplier * coefficient
                    scales[column] += abs(multiplier * coefficient)
        gross = sum(map(abs, terms))
        for slope, scale, low, high in zip(reduced, scales, columns.lower, columns.upper, strict=True):
            side = high if slope < -tie * scale else low
            terms.append(slope * side)
            gross += scale * side
        self.reduced_costs = [r if r > tie * s else 0.0 for r, s in zip(reduced, scales, strict=True)]
        return (math.fsum(terms) - TIE * gross, TIE * gross) if gross < math.inf else (-math.inf, 0.0)

    def _restart(self, tolerance: float, presolve: str) -> None:
        self._highs.clearSolver()
        self._use(
            presolve=presolve, primal_feasibility_tolerance=tolerance, dual_feasibility_tolerance=TOLERANCE
        )

    def _use(self, **settings: float | str | bool) -> None:
        for name, value in settings.items():
            self._highs.setOptionValue(name, value)


def _with_and_without_noise(multipliers: list[float]) -> list[list[float]]:
    least = 1e-12 * max(map(abs, multipliers), default=0)
    cleaned = [multiplier if abs(multiplier) > least else 0.0 for multiplier in multipliers]
    return [multipliers] if cleaned == multipliers else [multipliers, cleaned]
