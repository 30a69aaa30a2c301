"""The mixed-integer relaxation: a solver chooses the units, but only small big-Ms tie a size to its choice.

With x <= 1e9 y, a size of 100 passes for "off" within any tolerance, and solvers then prove wrong optima.
So bounds are tightened first, and a unit whose bound stays large gets no such row; the search branches on it.
Any other vast or tiny bound is relaxed away too: beside one, HiGHS has called feasible programs infeasible.
"""

import math
from collections.abc import Callable, Collection, Iterator

from msgspec.structs import replace

from pns.flow.programs.linear import Linear, flow_program
from pns.mip.bridge import solve_mip
from pns.mip.program import Column, Program, Row, Solution, clause_row, power_of_two
from pns.structure.clauses import Clause
from pns.structure.findings import PRECISION
from pns.structure.plant import Plant

SAFE = 1e6  # the largest bound, size or big-M in the program
USUAL = 1e4  # sizes are measured so that those of a good structure stay below this
LEAST = 1e-3  # the smallest bound in the program, 0 aside
INTEGRALITY = 1e-8  # a tolerance; SAFE times this may still leak, which the search sees and branches on
SLACK = 1 + 1e-6  # on a bound that a linear program gave
OBJECTIVE = 1e5  # the cost is scaled to this, so that PRECISION of it is above a solver's tolerance,
LARGEST_COST = 1e9  # unless that would take a column's cost above this
ROUNDS = 30


class Mixed:
    """Column u is the size of unit u, and column n + u is 1 if it is paid for."""

    def __init__(self, plant: Plant, largest_size: float, solver: str | None, deadline: float) -> None:
        """`largest_size` is that of a good structure."""
        self._plant, self._solver, self._deadline = plant, solver, deadline
        self._amount = power_of_two(max(largest_size / USUAL, 1))  # the plant's size at size 1
        self._upper = [unit.upper for unit in plant.units]
        self._cutoff = math.inf
        self._stated: tuple[Program, Linear] | None = None
        exclusive = {unit for group in plant.exclusions for unit in group}
        self._switched = [
            n for n, u in enumerate(plant.units) if u.fixed or u.lower or u.triggers or n in exclusive
        ]

    def solve(
        self,
        on: Collection[int],
        off: Collection[int],
        cutoff: float,
        listener: Callable[[Solution], None] | None,
    ) -> Solution:
        """The bound holds for the structures that have `on`, lack `off`, and cost less than `cutoff`.

        The status is failed where the sizes grow too large for a solver's word to be taken.
        """
        if self._stated is None or cutoff + 0.1 * abs(cutoff) < self._cutoff:
            self._tighten(cutoff)
            plant = self._relaxed_plant()
            self._stated = self._state(plant), Linear(plant, self._deadline)
        program, linear = self._stated
        count, columns = len(self._upper), list(program.columns)
        for unit in on:
            columns[count + unit] = columns[count + unit]._replace(lower=1)
        for column in (*off, *(count + unit for unit in off)):
            columns[column] = columns[column]._replace(upper=0)
        sizes = columns[:count]
        trial = linear.solve([c.cost for c in sizes], [0.0] * count, [c.upper for c in sizes], proved=False)
        if trial.values is None or max(trial.values) > SAFE:
            return Solution("failed")
        largest = max(abs(column.cost) for column in columns) or 1
        size = abs(cutoff) if 0 < abs(cutoff) < math.inf else largest
        scale = power_of_two(min(OBJECTIVE / size, LARGEST_COST / largest))
        program = Program(columns, program.rows).scaled(scale)
        gap = 0.1 * PRECISION * size * scale if cutoff < math.inf else 0

        def unscaled(solution: Solution) -> Solution:
            values = solution.values and [
                *(x * self._amount if x > INTEGRALITY else 0.0 for x in solution.values[:count]),
                *solution.values[count:],
            ]
            return solution._replace(values=values, bound=(solution.bound - 1e-6) / scale)

        hear = (lambda news: listener(unscaled(news))) if listener else None
        return unscaled(
            solve_mip(
                program, self._solver, deadline=self._deadline, gap=gap, tolerance=INTEGRALITY, listener=hear
            )
        )

    def _tighten(self, cutoff: float) -> None:
        """Find how large each unit can be in a structure that costs less than the cutoff."""
        units, self._cutoff = self._plant.units, cutoff
        ceiling = cutoff - sum(unit.fixed for unit in units if unit.fixed < 0)
        linear = Linear(self._plant, self._deadline, ceiling + 1e-6 * (1 + abs(ceiling)))
        zeros = [0.0] * len(units)
        for unit in self._switched:
            costs = [*zeros[:unit], -1.0, *zeros[unit + 1 :]]
            solution = linear.solve(costs, zeros, self._upper)
            if solution.status == "optimal":
                largest = max(-solution.bound * SLACK + LEAST, units[unit].lower)
                self._upper[unit] = min(self._upper[unit], largest)

    def _relaxed_plant(self) -> Plant:
        """The plant in the program's measure. Without vast limits, a unit can shrink to what is needed."""
        plant, amount = self._plant, self._amount
        limits = [(-_widened(-lower / amount), _widened(upper / amount)) for lower, upper in plant.limits]
        units = [
            replace(unit, variable=unit.variable * amount, lower=-_widened(-unit.lower / amount))
            for unit in plant.units
        ]
        minimums = {material: least / amount for material, least in plant.minimums.items()}
        plant = replace(plant, units=units, limits=limits, minimums=minimums)
        upper = [bound / amount for bound in self._upper]
        if any(upper[unit] > SAFE for unit in self._switched):
            upper = _needed_sizes(plant, upper)
        return replace(
            plant, units=[replace(u, upper=_widened(b)) for u, b in zip(units, upper, strict=True)]
        )

    def _state(self, plant: Plant) -> Program:
        program, count = flow_program(plant), len(plant.units)
        switched, rates = set(self._switched), plant.rates_by_material()
        for number, unit in enumerate(plant.units):
            program.add_column(Column(f"u{number}", unit.fixed, integer=number in switched))
            if number in switched and unit.upper <= SAFE:
                program.rows.append(Row((number, count + number), (1, -max(unit.upper, LEAST)), upper=0))
            if unit.lower:
                program.rows.append(Row((number, count + number), (1, -unit.lower), lower=0))
            for material in unit.triggers:
                # The flow is at least its own lower bound, plus what the minimum adds to that.
                sign = -1 if material in plant.raw else 1
                base = min(sign * limit for limit in plant.limits[material])
                least = -_widened(-plant.minimums[material])
                if least > base > -math.inf:
                    terms = [sign * rate for rate in rates[material].values()]
                    program.rows.append(Row([*rates[material], count + number], [*terms, base - least], base))
        for negated, positive in _supply_clauses(self._plant):
            program.rows.append(clause_row([count + u for u in negated], [count + u for u in positive]))
        program.rows += [
            Row([count + u for u in group], [1] * len(group), upper=1) for group in plant.exclusions
        ]
        return program


def _widened(upper: float) -> float:
    """The least upper bound from this one on that is 0, infinite, or between LEAST and SAFE in size."""
    if upper > 0:
        return max(upper, LEAST) if upper <= SAFE else math.inf
    return max(upper, -SAFE) if upper <= -LEAST else 0.0


def _supply_clauses(plant: Plant) -> Iterator[Clause]:
    """A1 and A3, which hold for running units whatever their sizes, and so need no big-M."""
    for rates, (lower, _) in zip(plant.rates_by_material(), plant.limits, strict=True):
        makers = [unit for unit, rate in rates.items() if rate > 0]
        if lower > 0:
            yield Clause((), makers)
        elif lower == 0:
            consumers = (unit for unit, rate in rates.items() if rate < 0)
            yield from (Clause((unit,), makers) for unit in consumers if not plant.units[unit].stays_idle)


def _needed_sizes(plant: Plant, upper: list[float]) -> list[float]:
    """Bounds that keep a cheapest operation of every structure.

    A unit that earns nothing and disposes of nothing need not make more of an output than can be asked for.
    """
    upper, rates = list(upper), plant.rates_by_material()
    least = [plant.limits_in_use(material)[0] for material in range(len(rates))]
    shrinking = [
        (number, unit)
        for number, unit in enumerate(plant.units)
        if unit.variable >= 0 and all(_may_pile_up(plant, rates, m) for m, r in unit.rates.items() if r < 0)
    ]
    for _ in range(ROUNDS):
        before = list(upper)
        asked = [
            lower - sum(rate * upper[unit] for unit, rate in row.items() if rate < 0)
            if lower > -math.inf
            else 0
            for row, lower in zip(rates, least, strict=True)
        ]
        for number, unit in shrinking:
            needs = (asked[material] / rate * SLACK for material, rate in unit.rates.items() if rate > 0)
            upper[number] = min(upper[number], max([unit.lower, *needs]))
        if upper == before:
            break
    return upper


def _may_pile_up(plant: Plant, rates: list[dict[int, float]], material: int) -> bool:
    """Whether using less of the material can break no limit."""
    upper = plant.limits_in_use(material)[1]
    return upper == math.inf or (upper >= 0 and all(rate < 0 for rate in rates[material].values()))
