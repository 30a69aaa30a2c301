"""Branch and bound on the units: each is switched on and paid for, or switched off with size exactly 0.

Nodes are bounded by linear programs, which settles most models. Where it does not, the search starts again
with the mixed-integer relaxation at each node. A relaxation only ever suggests units: `Ranking` costs them.
"""

import heapq
import itertools
import math
from collections.abc import Callable
from functools import partial

from pns.flow.programs.branching import Branching
from pns.flow.programs.linear import OutOfTime
from pns.flow.programs.mixed import Mixed
from pns.flow.programs.ranking import Ranking
from pns.flow.programs.relaxation import Node, Point, Relaxation
from pns.mip.program import Solution
from pns.structure.plant import Plant

LINEAR_NODES = 400  # before the mixed-integer relaxation takes over,
NODES_PER_RANK = 5000  # and this many more for each rank that linear programs have proved


class Search:
    """After `run`, `ranking.found` holds the best structures, and no other costs less than `floor`."""

    def __init__(
        self,
        plant: Plant,
        wanted: int,
        solver: str | None,
        deadline: float,
        on_news: Callable[[], None] | None,
    ) -> None:
        self._on_news = on_news
        self._plant, self._solver, self._deadline = plant, solver, deadline
        self._relaxation, self._branching = Relaxation(plant, deadline), Branching(plant)
        self._mixed: Mixed | None = None
        self._unsettled = math.inf  # the least bound of a node whose linear program failed
        self._least_open = math.inf  # the least bound of all nodes but the one in hand
        self.ranking = Ranking(plant, wanted, deadline)
        self.floor = -math.inf
        self.nodes = 0
        self.out_of_time = False

    def run(self, *, mixed_first: bool = False) -> None:
        """With `mixed_first`, linear programs only look for a first structure. Raises Unbounded."""
        units, rivals = self._plant.units, self._branching.rivals
        required = frozenset(at for at, unit in enumerate(units) if unit.required)
        root = Node(-math.inf, required, frozenset(rival for unit in required for rival in rivals[unit]))
        if root.on & root.off:
            self.floor = math.inf
            return
        try:
            if not (
                self._explore(root, 1, 0)
                if mixed_first
                else self._explore(root, LINEAR_NODES, NODES_PER_RANK)
            ):
                largest = max((size for s in self.ranking.found for size in s.sizes.values()), default=0)
                self._mixed = Mixed(self._plant, largest, self._solver, self._deadline)
                self._explore(root, math.inf, 0)
        except OutOfTime:
            self.out_of_time = True

    def _explore(self, root: Node, most_nodes: float, per_rank: int) -> bool:
        """Least bound first, with a dive until there is a structure. Returns whether it finished."""
        order, ranking, self._unsettled = itertools.count(-1, -1), self.ranking, math.inf
        waiting = [(self.floor, 0, root._replace(bound=self.floor))]
        while waiting and waiting[0][0] < ranking.cutoff:
            if self.nodes >= most_nodes + per_rank * ranking.proved(self.floor):
                return False
            node: Node | None = heapq.heappop(waiting)[2]
            while node:
                self._least_open = min(self._unsettled, waiting[0][0] if waiting else math.inf)
                self._raise_floor(node.bound)
                self.nodes += 1
                if self._on_news:
                    self._on_news()
                children = [child for child in self._split(node) if child.bound < ranking.cutoff]
                node = children.pop(0) if children and not ranking.found else None
                for child in reversed(children):
                    heapq.heappush(waiting, (child.bound, next(order), child))
        self.floor = max(self.floor, self._unsettled)
        return True

    def _raise_floor(self, bound: float) -> None:
        self.floor = max(self.floor, min(bound, self._least_open))

    def _split(self, node: Node) -> list[Node]:
        """Nodes that hold all that is still of interest in this one."""
        if node.point is None and node.bound < self.ranking.cutoff:
            node = self._relax(node)
        if node.point is None or node.bound >= self.ranking.cutoff:
            return []
        unit = self._branching.most_violated(node, node.point)
        if unit is None:
            return self._additions(node)
        return [self._branching.with_on(node, unit), self._branching.with_off(node, unit)]

    def _relax(self, node: Node) -> Node:
        """The node with its bound and point, whose units are offered. With no point, nothing is left."""
        units, ranking = self._plant.units, self.ranking
        bound, sizes, if_on = self._relaxation.solve(node, spread=True)
        node = node._replace(bound=max(node.bound, bound))
        if sizes is None:
            self._unsettled = min(self._unsettled, node.bound)
        if sizes is None or node.bound >= ranking.cutoff:
            return node
        self._raise_floor(node.bound)
        running = frozenset(unit for unit, size in enumerate(sizes) if size)
        offered = running | (self._relaxation.credits - node.off)
        cost = sum(units[u].fixed + units[u].variable * sizes[u] for u in offered)
        if cost < ranking.cutoff or bound == -math.inf:
            ranking.offer(offered)
        cutoff = ranking.cutoff
        off = node.off.union(unit for unit, bound_if_on in if_on.items() if bound_if_on >= cutoff)
        paid = frozenset(
            u for u in running if not (units[u].fixed or units[u].triggers) and sizes[u] >= units[u].lower
        )
        node = node._replace(off=off, point=Point(sizes, offered | node.on, paid))
        if self._mixed is None or bound == -math.inf or node.bound >= cutoff:
            return node
        if running - node.on <= paid and all(self._branching.rivals[u].isdisjoint(running) for u in running):
            return node  # the linear program cheated on nothing
        listener = partial(self._hear, node) if self._on_news else None
        return self._relax_mixed(node, self._mixed.solve(node.on, node.off, cutoff, listener))

    def _hear(self, node: Node, solution: Solution) -> None:
        """What the mixed-integer solver has so far."""
        self._raise_floor(min(solution.bound, self.ranking.cutoff))
        self._take(node, solution)
        if self._on_news:
            self._on_news()

    def _relax_mixed(self, node: Node, solution: Solution) -> Node:
        self.nodes += solution.nodes
        if solution.status == "infeasible" and not self.ranking.found:
            self._mixed = None  # this comes with no proof, so linear programs must give one
        elif solution.status == "infeasible":
            return node._replace(point=None)
        if solution.status in ("optimal", "stopped"):
            node = node._replace(bound=max(node.bound, solution.bound))
            self._raise_floor(node.bound)
        node = self._take(node, solution)
        if solution.status == "stopped":
            raise OutOfTime
        return node

    def _take(self, node: Node, solution: Solution) -> Node:
        """Offer the units of the mixed-integer solver's point, and make it the node's."""
        if solution.values is None:
            return node
        units, count, rivals = self._plant.units, len(self._plant.units), self._branching.rivals
        sizes = solution.values[:count]
        running = frozenset(unit for unit in range(count) if sizes[unit]) - node.off
        free = frozenset(
            n for n, u in enumerate(units) if not (u.fixed or u.lower or u.triggers or rivals[n])
        )
        paid = frozenset(u for u in range(count) if solution.values[count + u] > 0.5) - free
        with self.ranking.overtime():
            self.ranking.offer(paid | free - node.off)
            self.ranking.offer(paid | running)
        return node._replace(point=Point(sizes, paid | running, paid | free & running))

    def _additions(self, node: Node) -> list[Node]:
        """Offer the units that are on, and split on the open units that could make another structure of them.

        Those lower the variable cost, or a least size or minimum makes them run. Any other would idle.
        """
        self.ranking.offer(node.on)
        if node.on in self.ranking.failed:
            self._unsettled = min(self._unsettled, node.bound)
        if node.bound >= self.ranking.cutoff:
            return []
        bound, sizes, if_on = self._relaxation.solve(node, spread=False)
        units, branching = self._plant.units, self._branching
        undecided = [unit for unit in range(len(units)) if unit not in node.on and unit not in node.off]
        for unit in undecided:
            if sizes and sizes[unit]:
                return [branching.with_on(node, unit), branching.with_off(node, unit)]
        if bound == -math.inf:
            self._unsettled = min(self._unsettled, node.bound)
        if not math.isfinite(bound):
            return []
        children = []
        forced = [unit for unit in undecided if units[unit].triggers or not units[unit].may_idle]
        for bound_if_on, unit in sorted((if_on.get(u, bound), u) for u in forced):
            if bound_if_on < self.ranking.cutoff:
                children.append(branching.with_on(node, unit, bound_if_on))
                node = node._replace(off=node.off | {unit})
        return children
