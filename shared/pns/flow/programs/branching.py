"""Which unit a node is split on, and what follows for its two parts."""

import math

from pns.flow.programs.relaxation import LEAST_SHARE, Node, Point
from pns.structure.plant import Plant


class Branching:
    def __init__(self, plant: Plant) -> None:
        self._plant, self._rates = plant, plant.rates_by_material()
        self._depths = plant.depths(self._rates, range(len(plant.units)))
        self.rivals: list[set[int]] = [set() for _ in plant.units]
        for group in plant.exclusions:
            for unit in group:
                self.rivals[unit].update(group)
                self.rivals[unit].remove(unit)

    def most_violated(self, node: Node, point: Point) -> int | None:
        """The open unit in use on which the relaxation cheats most; of equals, the nearest to a product."""

        def violation(number: int) -> tuple[bool, float, float, int]:
            unit, size = self._plant.units[number], point.sizes[number]
            unpaid = abs(unit.fixed) * (1 - size / unit.upper if size else 1)
            lacking = max(unit.lower - size, 0) * (abs(unit.variable) or LEAST_SHARE)
            return (
                not self.rivals[number].isdisjoint(point.used),
                0 if number in point.paid else unpaid + lacking,
                -self._depths.get(number, math.inf),
                -number,
            )

        return max(point.used - node.on - node.off, key=violation, default=None)

    def with_on(self, node: Node, unit: int, bound: float = -math.inf) -> Node:
        point, rivals = node.point, self.rivals[unit]
        keeps = point and unit in point.paid and rivals.isdisjoint(point.used)
        return Node(max(node.bound, bound), node.on | {unit}, node.off | rivals, point if keeps else None)

    def with_off(self, node: Node, unit: int) -> Node:
        """The bound is infinite if that leaves a unit of `on` with no supply, so that it would stand idle."""
        units, off = self._plant.units, node.off | {unit}
        for material, rate in units[unit].rates.items():
            rates = self._rates[material]
            if (
                rate > 0
                and self._plant.limits[material][0] >= 0
                and all(r < 0 or u in off for u, r in rates.items())
                and any(u in node.on and not units[u].stays_idle for u in rates)
            ):
                return Node(math.inf)
        return Node(node.bound, node.on, off, None if node.point and unit in node.point.used else node.point)
