"""Branch and bound on the units: each is switched on and paid for, or switched off with size exactly 0.

Nodes are bounded by linear programs, which settles most models. Where it does not, the search starts again
with the mixed-integer relaxation at each node. A relaxation only ever suggests units: `Ranking` costs them.
"""

import heapq
import itertools
import math
from typing import NamedTuple

from pns.covering.program import Solution
from pns.flow.linear import TOLERANCE, Linear, OutOfTime, earning_ray
from pns.flow.mixed import Mixed
from pns.flow.plant import Plant
from pns.flow.ranking import Ranking

LINEAR_NODES = 400  # for each rank, before the mixed-integer relaxation takes over
LEAST_SHARE = 1e-6  # a fixed cost is spread over a unit's capacity only if a solver can see the share


class Point(NamedTuple):
    """A relaxation's optimum. Switching on a unit of `paid`, or off one that is not `used`, leaves it so."""

    sizes: list[float]
    used: frozenset[int]
    paid: frozenset[int] = frozenset()


class Node(NamedTuple):
    bound: float
    on: frozenset[int] = frozenset()
    off: frozenset[int] = frozenset()
    point: Point | None = None


class Search:
    """After `run`, `ranking.found` holds the best structures, and no other costs less than `floor`."""

    def __init__(self, plant: Plant, wanted: int, solver: str | None, deadline: float) -> None:
        self._plant, self._solver, self._deadline = plant, solver, deadline
        self._linear = Linear(plant, deadline)
        self._mixed: Mixed | None = None
        self._rivals: list[set[int]] = [set() for _ in plant.units]
        for group in plant.exclusions:
            for unit in group:
                self._rivals[unit].update(group)
                self._rivals[unit].remove(unit)
        self._credits = frozenset(at for at, unit in enumerate(plant.units) if unit.fixed < 0)
        self._unsettled = math.inf  # the least bound of a node whose linear program failed
        self._least_open = math.inf  # the least bound of all nodes but the one in hand
        self.ranking = Ranking(plant, self._linear, wanted)
        self.floor = -math.inf
        self.nodes = 0
        self.out_of_time = False

    def run(self, *, mixed_first: bool = False) -> None:
        """With `mixed_first`, linear programs only look for a first structure. Raises Unbounded."""
        try:
            if not self._explore(1 if mixed_first else LINEAR_NODES * self.ranking.wanted):
                self._mixed = Mixed(self._plant, self._solver, self._deadline)
                self._explore(math.inf)
        except OutOfTime:
            self.out_of_time = True

    def _explore(self, most_nodes: float) -> bool:
        """Least bound first, with a dive from each node. Returns whether the tree was finished."""
        order, self._unsettled = itertools.count(0, -1), math.inf
        waiting = [(self.floor, 0, Node(self.floor))]
        while waiting and waiting[0][0] < self.ranking.cutoff:
            if self.nodes >= most_nodes:
                return False
            node: Node | None = heapq.heappop(waiting)[2]
            while node:
                self._least_open = min(self._unsettled, waiting[0][0] if waiting else math.inf)
                self._raise_floor(node.bound)
                self.nodes += 1
                node, other = self._split(node) or (None, None)
                if other:
                    heapq.heappush(waiting, (other.bound, next(order) - 1, other))
        self.floor = max(self.floor, self._unsettled)
        return True

    def _raise_floor(self, bound: float) -> None:
        self.floor = max(self.floor, min(bound, self._least_open))

    def _split(self, node: Node) -> tuple[Node, Node] | None:
        """The node's children with a unit on and off, or None if it holds nothing more."""
        if node.point is None and node.bound < self.ranking.cutoff:
            node = self._relax(node)
        if node.point is None or node.bound >= self.ranking.cutoff:
            return None
        unit = self._most_violated(node, node.point)
        if unit is None:
            unit = self._next_addition(node)
        if unit is None or node.bound >= self.ranking.cutoff:
            return None
        point = node.point
        keeps_on = unit in point.paid and not self._rivals[unit] & point.used
        return (
            Node(node.bound, node.on | {unit}, node.off | self._rivals[unit], point if keeps_on else None),
            Node(node.bound, node.on, node.off | {unit}, None if unit in point.used else point),
        )

    def _relax(self, node: Node) -> Node:
        """The node with its bound and point, after the point's units were offered. No point: infeasible."""
        units = self._plant.units
        bound, sizes = self._solve_linear(node, spread=True)
        node = node._replace(bound=max(node.bound, bound))
        if sizes is None or node.bound >= self.ranking.cutoff:
            return node
        running = frozenset(unit for unit, size in enumerate(sizes) if size)
        used = running | node.on | (self._credits - node.off)
        if (
            sum(units[u].fixed + units[u].variable * sizes[u] for u in running | self._credits & used)
            < (self.ranking.cutoff)
            or bound == -math.inf
        ):
            self.ranking.offer(running | self._credits & used)
        free = frozenset(unit for unit in running if not (units[unit].fixed or units[unit].lower))
        node = node._replace(point=Point(sizes, used, free))
        if self._mixed is None or bound == -math.inf or node.bound >= self.ranking.cutoff:
            return node
        return self._relax_mixed(node, self._mixed.solve(node.on, node.off, self.ranking.cutoff))

    def _relax_mixed(self, node: Node, solution: Solution) -> Node:
        units, count = self._plant.units, len(self._plant.units)
        self.nodes += solution.nodes
        if solution.status == "infeasible":
            return node._replace(point=None)
        if solution.status in ("optimal", "stopped"):
            node = node._replace(bound=max(node.bound, solution.bound))
            self._raise_floor(node.bound)
        if solution.values is not None:
            sizes = [size if size > TOLERANCE else 0.0 for size in solution.values[:count]]
            running = frozenset(unit for unit in range(count) if sizes[unit])
            free = frozenset(
                u for u in range(count) if not (units[u].fixed or units[u].lower or self._rivals[u])
            )
            paid = frozenset(u for u in range(count) if solution.values[count + u] > 0.5) - free
            with self._linear.overtime():
                self.ranking.offer(paid | free - node.off)
                self.ranking.offer(paid | running)
            node = node._replace(point=Point(sizes, paid | running, paid | free & running))
        if solution.status == "stopped":
            raise OutOfTime
        return node

    def _solve_linear(self, node: Node, *, spread: bool) -> tuple[float, list[float] | None]:
        """A bound and the sizes that reach it. With `spread`, open units pay for the capacity they use."""
        costs, lower, upper, fixed = [], [], [], []
        for number, unit in enumerate(self._plant.units):
            is_on, is_off = number in node.on, number in node.off
            share = unit.fixed / unit.upper if spread and unit.upper > 0 and not is_on else 0
            costs.append(unit.variable + share if LEAST_SHARE < share < 1 / LEAST_SHARE**2 else unit.variable)
            lower.append(unit.lower if is_on else 0)
            upper.append(0 if is_off else unit.upper)
            if is_on or (unit.fixed < 0 and not is_off):
                fixed.append(unit.fixed)
        solution = self._linear.solve(costs, lower, upper)
        bound, sizes = solution.bound + math.fsum(fixed), solution.values
        if solution.status == "unbounded":
            # Whether the profit is real depends on the units that earn it, and on those that meet the demands.
            solution = self._linear.solve([0] * len(costs), lower, upper)
            ray = earning_ray(self._plant, set(range(len(costs))) - node.off, self._deadline)
            sizes = solution.values and [a + b for a, b in zip(solution.values, ray, strict=True)]
        if solution.status == "failed":
            self._unsettled = min(self._unsettled, node.bound)
        return bound, sizes

    def _most_violated(self, node: Node, point: Point) -> int | None:
        """The open unit in use on which the relaxation cheats most."""

        def violation(number: int) -> tuple[bool, bool, float, int]:
            unit, size = self._plant.units[number], point.sizes[number]
            unpaid = abs(unit.fixed) * (1 - size / unit.upper if size else 1)
            lacking = max(unit.lower - size, 0) * (abs(unit.variable) or LEAST_SHARE)
            return (
                bool(self._rivals[number] & point.used),
                number not in point.paid,
                unpaid + lacking,
                -number,
            )

        return max(point.used - node.on - node.off, key=violation, default=None)

    def _next_addition(self, node: Node) -> int | None:
        """Offer the units that are on, and name an open unit that could make another structure of them.

        That is one that lowers the variable cost, or has a least size. Any other would stand idle.
        """
        self.ranking.offer(node.on)
        bound, sizes = self._solve_linear(node, spread=False)
        if sizes is None:
            return None
        units = self._plant.units
        undecided = [unit for unit in range(len(units)) if unit not in node.on and unit not in node.off]
        additions = [u for u in undecided if sizes[u]] or [u for u in undecided if not units[u].may_idle]
        if node.on in self.ranking.failed or (bound == -math.inf and not additions):
            self._unsettled = min(self._unsettled, node.bound)
        return additions[0] if additions else None
