"""A node of the search, and the linear program that bounds it."""

import math
from typing import NamedTuple

from pns.flow.programs.linear import Linear, earning_ray
from pns.structure.plant import Plant

LEAST_SHARE = 1e-6  # a fixed cost is spread over a unit's capacity only if a solver can see the share


class Point(NamedTuple):
    """A relaxation's optimum. Switching on a unit of `paid`, or off one that is not `used`, leaves it so."""

    sizes: list[float]
    used: frozenset[int]
    paid: frozenset[int] = frozenset()


class Node(NamedTuple):
    """The structures that hold all of `on` and none of `off`. Any other unit is open."""

    bound: float
    on: frozenset[int] = frozenset()
    off: frozenset[int] = frozenset()
    point: Point | None = None


class Relaxed(NamedTuple):
    """With no sizes, the bound is infinity for an infeasible node, and minus that if the solver failed."""

    bound: float
    sizes: list[float] | None = None
    if_on: dict[int, float] = {}  # noqa: RUF012 - the bound with an open, idle unit switched on


class Relaxation:
    """Open units may run at any size up to their capacity. With `spread`, they pay for the share they use."""

    def __init__(self, plant: Plant, deadline: float) -> None:
        self._plant, self._deadline = plant, deadline
        self._linear = Linear(plant, deadline)
        shares = (unit.fixed / unit.upper if unit.upper > 0 else 0 for unit in plant.units)
        self._shares = [share if LEAST_SHARE < share < 1 / LEAST_SHARE**2 else 0 for share in shares]
        self._costs = [unit.variable for unit in plant.units]
        self._spread_costs = [cost + share for cost, share in zip(self._costs, self._shares, strict=True)]
        self._upper = [unit.upper for unit in plant.units]
        self.credits = frozenset(at for at, unit in enumerate(plant.units) if unit.fixed < 0)

    def solve(self, node: Node, *, spread: bool) -> Relaxed:
        units = self._plant.units
        costs = list(self._spread_costs if spread else self._costs)
        lower, upper = [0.0] * len(units), list(self._upper)
        for number in node.on:
            costs[number], lower[number] = units[number].variable, units[number].lower
        for number in node.off:
            upper[number] = 0
        solution = self._linear.solve(costs, lower, upper, node.on)
        if solution.status == "unbounded":
            # Whether the profit is real depends on the units that earn it and those that meet the demands.
            solution = self._linear.solve([0] * len(units), lower, upper, node.on)
            if solution.values is not None:
                ray = earning_ray(self._plant, set(range(len(units))) - node.off, self._deadline)
                return Relaxed(-math.inf, [a + b for a, b in zip(solution.values, ray, strict=True)])
        if solution.values is None:
            return Relaxed(math.inf if solution.status == "infeasible" else -math.inf)
        bound = solution.bound + math.fsum(units[u].fixed for u in node.on | (self.credits - node.off))
        if_on = {}
        for number, slope in enumerate(self._linear.reduced_costs()):
            if upper[number] and not solution.values[number] and number not in node.on:
                unit = units[number]
                slope = slope - (self._shares[number] if spread else 0)
                rise = slope * (unit.upper if slope < 0 else unit.lower) + max(unit.fixed, 0)
                if_on[number] = bound + rise
        return Relaxed(bound, solution.values, if_on)
