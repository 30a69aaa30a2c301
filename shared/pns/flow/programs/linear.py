"""The plant's linear program: balances and sizes, with no choice of units and so no big-M."""

import contextlib
import math
from collections.abc import Collection, Iterator, Sequence
from time import monotonic

from msgspec.structs import replace

from pns.mip.linear import TIE, Columns, LinearProgram
from pns.mip.program import Column, Program, Row, Solution
from pns.structure.plant import Plant

OVERTIME = 0.3  # seconds


class OutOfTime(Exception):
    """The deadline passed within a solve."""


def flow_program(plant: Plant) -> Program:
    """Column u is the size of unit u. A material that no unit touches has no row."""
    columns = [Column(f"x{at}", unit.variable, 0, unit.upper, False) for at, unit in enumerate(plant.units)]
    rows = zip(plant.rates_by_material(), plant.limits, strict=True)
    return Program(columns, [Row(list(row), list(row.values()), *limits) for row, limits in rows if row])


class Linear:
    """Solves the program again and again, with other costs and bounds for the sizes."""

    def __init__(self, plant: Plant, deadline: float, ceiling: float = math.inf) -> None:
        """`ceiling` is a limit on the variable cost."""
        self._plant, self._deadline = plant, deadline
        self._costs = [unit.variable for unit in plant.units]
        self._turnovers = [unit.turnover for unit in plant.units]
        rows, rates = flow_program(plant).rows, plant.rates_by_material()
        costs = {at: unit.variable for at, unit in enumerate(plant.units) if unit.variable}
        if costs and ceiling < math.inf:
            rows.append(Row(list(costs), list(costs.values()), upper=ceiling))
        self._program = LinearProgram(rows, len(plant.units))
        self._rows = {material: row for row, material in enumerate(m for m, r in enumerate(rates) if r)}
        pairs = zip(rates, plant.limits, strict=True)
        self._unmet = any(not (row or low <= 0 <= high) for row, (low, high) in pairs)

    def solve(
        self,
        costs: Sequence[float],
        lower: Sequence[float],
        upper: Sequence[float],
        in_use: Collection[int] = (),
        *,
        proved: bool = True,
    ) -> Solution:
        """The units `in_use` trigger their minimums. Raises OutOfTime.

        The status is optimal, infeasible, unbounded or failed.
        """
        plant = self._plant
        triggered = {material for unit in in_use for material in plant.units[unit].triggers}
        if self._unmet or not triggered.issubset(self._rows):
            return Solution("infeasible")
        for material in self._rows.keys() & plant.minimums:
            limits = plant.limits_in_use(material) if material in triggered else plant.limits[material]
            self._program.set_row(self._rows[material], *limits)
        if not plant.units:
            return Solution("optimal", [], 0.0)
        run = self._program.prove if proved else self._program.guess
        solution = run(Columns(costs, lower, upper, self._turnovers), self._deadline)
        if solution.status == "stopped":
            raise OutOfTime
        return solution

    def reduced_costs(self) -> list[float]:
        """Those of the last solve, which was optimal. None is negative or too large."""
        return self._program.reduced_costs

    def operate(self, chosen: Collection[int], *, polished: bool = False) -> Solution:
        """The cheapest way to run these units, and no other. The bound is its variable cost.

        `polished` is for sizes to report.
        """
        units = self._plant.units
        lower, upper = [0.0] * len(units), [0.0] * len(units)
        for unit in chosen:
            lower[unit], upper[unit] = units[unit].lower, units[unit].upper
        solution = self.solve(self._costs, lower, upper, chosen)
        if solution.status == "unbounded":
            start = self.solve([0.0] * len(units), lower, upper, chosen)
            return solution if start.status == "optimal" else start
        if not polished or solution.values is None:
            return solution
        solution = self._resolved(self._costs, lower, upper, chosen) or solution
        # A unit that costs nothing may sit at a default bound. It shrinks to what the others need.
        for unit, size in enumerate(solution.values or ()):
            if units[unit].variable:
                lower[unit] = upper[unit] = size
        ones = [1.0] * len(units)
        if lower != upper:
            self.solve(ones, lower, upper, chosen)
            if least := self._resolved(ones, lower, upper, chosen):
                return solution._replace(values=least.values)
        return solution

    def _resolved(
        self, costs: list[float], lower: list[float], upper: list[float], chosen: Collection[int]
    ) -> Solution | None:
        """The last solve again, without the rounding errors that steps through vast flows leave behind."""
        self._program.refactor()
        solution = self.solve(costs, lower, upper, chosen)
        return solution if solution.status == "optimal" else None

    @contextlib.contextmanager
    def overtime(self, seconds: float = OVERTIME) -> Iterator[None]:
        """Time past the deadline, so that what was found in time is not lost."""
        deadline = self._deadline
        self._deadline = max(deadline, monotonic() + seconds)
        try:
            yield
        finally:
            self._deadline = deadline


def earning_ray(plant: Plant, allowed: Collection[int], deadline: float) -> list[float]:
    """Sizes of allowed units that can be multiplied without end, at a profit. All zero if there are none."""
    limits = [
        (low if math.isinf(low) else 0.0, high if math.isinf(high) else 0.0) for low, high in plant.limits
    ]
    upper = [float(at in allowed and unit.upper == math.inf) for at, unit in enumerate(plant.units)]
    zeros = [0.0] * len(upper)
    cone = Linear(replace(plant, limits=limits), deadline)
    # A route that only breaks even loses by this toll, so it cannot hide one that earns a little.
    solution = cone.solve([unit.variable + 4 * TIE * unit.turnover for unit in plant.units], zeros, upper)
    return solution.values if solution.values and solution.bound < 0 else zeros
