"""The plant's linear program: balances and sizes, with no choice of units and so no big-M."""

import contextlib
import math
import operator
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from time import monotonic

from pns.flow.plant import Limits, Plant
from pns.mip.highs import Highs
from pns.mip.program import Column, Program, Row, Solution

TOLERANCE = 1e-9  # of HiGHS, on the scaled plant; a size below it is zero
OVERTIME = 0.3  # seconds


class OutOfTime(Exception):
    """The deadline passed within a solve."""


def flow_program(plant: Plant) -> Program:
    """Column u is the size of unit u."""
    columns = [Column(f"x{at}", unit.variable, 0, unit.upper, False) for at, unit in enumerate(plant.units)]
    rows = zip(plant.rates_by_material(), plant.limits, strict=True)
    return Program(columns, [Row(list(row), list(row.values()), *limits) for row, limits in rows if row])


class Linear:
    """Solves the program again and again, with other costs and bounds for the sizes."""

    def __init__(self, plant: Plant, deadline: float, ceiling: float = math.inf) -> None:
        """`ceiling` is a limit on the variable cost."""
        self._plant, self._deadline = plant, deadline
        self._costs = [unit.variable for unit in plant.units]
        program = flow_program(plant)
        costs = {at: unit.variable for at, unit in enumerate(plant.units) if unit.variable}
        if costs and ceiling < math.inf:
            program.rows.append(Row(list(costs), list(costs.values()), upper=ceiling))
        self._highs = (
            Highs(program, infinite_bound=math.inf, small_matrix_value=1e-12) if program.columns else None
        )
        self._use(TOLERANCE, "off")
        pairs = zip(plant.rates_by_material(), plant.limits, strict=True)
        self._unmet = any(low > high or not (row or low <= 0 <= high) for row, (low, high) in pairs)

    def solve(self, costs: Sequence[float], lower: Sequence[float], upper: Sequence[float]) -> Solution:
        """The status is optimal, infeasible, unbounded or failed. Raises OutOfTime."""
        if self._unmet:
            return Solution("infeasible")
        if self._highs is None:
            return Solution("optimal", [], 0.0)
        self._highs.set_columns(costs, lower, upper)
        solution = self._highs.solve(self._deadline)
        # Flows of 1e9 may leave no room for the tight tolerance, or the last basis may be a poor start.
        for tolerance, presolve in ((TOLERANCE, "off"), (1e-7, "on"), (1e-6, "off")):
            if solution.status == "failed":
                self._use(tolerance, presolve)
                solution = self._highs.solve(self._deadline)
                self._use(TOLERANCE, "off")
        if solution.status == "stopped":
            raise OutOfTime
        if solution.status != "optimal" or solution.values is None:
            return Solution(solution.status)
        sizes = [
            low if size <= low or size <= TOLERANCE else size if size < high else high
            for size, low, high in zip(solution.values, lower, upper, strict=True)
        ]
        return Solution("optimal", sizes, math.fsum(map(operator.mul, costs, sizes)))

    def reduced_costs(self) -> list[float]:
        """Those of the last solve, which was optimal."""
        return self._highs.reduced_costs() if self._highs else []

    def operate(self, chosen: Collection[int], *, polished: bool = False) -> Solution:
        """The cheapest way to run these units, and no other. The bound is its variable cost.

        `polished` is for sizes to report.
        """
        units = self._plant.units
        lower, upper = [0.0] * len(units), [0.0] * len(units)
        for unit in chosen:
            lower[unit], upper[unit] = units[unit].lower, units[unit].upper
        solution = self.solve(self._costs, lower, upper)
        if not polished or solution.values is None:
            return solution
        solution = self._resolved(self._costs, lower, upper) or solution
        # A unit that costs nothing may sit at a default bound. It shrinks to what the others need.
        for unit, size in enumerate(solution.values or ()):
            if units[unit].variable:
                lower[unit] = upper[unit] = size
        ones = [1.0] * len(units)
        if lower != upper:
            self.solve(ones, lower, upper)
            if least := self._resolved(ones, lower, upper):
                return solution._replace(values=least.values)
        return solution

    def _resolved(self, costs: list[float], lower: list[float], upper: list[float]) -> Solution | None:
        """The last solve again, without the rounding errors that steps through vast flows leave behind."""
        if self._highs:
            self._highs.refactor()
        solution = self.solve(costs, lower, upper)
        return solution if solution.status == "optimal" else None

    @contextlib.contextmanager
    def overtime(self) -> Iterator[None]:
        """A little time past the deadline, so that what a solver found in time is not lost."""
        deadline = self._deadline
        self._deadline = max(deadline, monotonic() + OVERTIME)
        try:
            yield
        finally:
            self._deadline = deadline

    def _use(self, tolerance: float, presolve: str) -> None:
        if self._highs:
            self._highs.reset(
                presolve=presolve,
                primal_feasibility_tolerance=tolerance,
                dual_feasibility_tolerance=tolerance,
            )


def unseen_saving(plant: Plant, sizes: Sequence[float]) -> float:
    """The most that other sizes could save through costs so small that HiGHS may take them for 0."""
    return sum(
        unit.variable * (size if unit.variable > 0 else size - unit.upper)
        for unit, size in zip(plant.units, sizes, strict=True)
        if 0 < abs(unit.variable) < 10 * TOLERANCE
    )


def earning_ray(plant: Plant, allowed: Collection[int], deadline: float) -> list[float]:
    """Sizes of allowed units that can be multiplied without end, at a profit. All zero if there are none."""
    limits = [Limits(*(0 if math.isfinite(bound) else bound for bound in pair)) for pair in plant.limits]
    upper = [float(at in allowed and unit.upper == math.inf) for at, unit in enumerate(plant.units)]
    zeros = [0.0] * len(upper)
    cone = Linear(replace(plant, limits=limits), deadline)
    solution = cone.solve([unit.variable for unit in plant.units], zeros, upper)
    return solution.values if solution.values and solution.bound < 0 else zeros
