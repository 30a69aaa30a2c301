"""The cheapest structures found. Each is costed by a linear program with the choice of units fixed."""

import bisect
import math
from collections.abc import Iterable, Iterator

from pns.flow.programs.linear import Linear, earning_ray
from pns.structure.findings import NOISE, Structure
from pns.structure.plant import Plant


class Unbounded(Exception):
    """The units can run at any multiple of these sizes, and so earn without limit."""

    def __init__(self, ray: list[float]) -> None:
        self.ray = ray


class Ranking:
    """Up to `wanted` structures, cheapest first, none of which holds a unit for nothing."""

    def __init__(self, plant: Plant, wanted: int, deadline: float) -> None:
        self._plant, self.wanted, self._deadline = plant, wanted, deadline
        self._linear = Linear(plant, deadline)
        self.overtime = self._linear.overtime
        self._rates = plant.rates_by_material()
        self._required = frozenset(at for at, unit in enumerate(plant.units) if unit.required)
        self._offered: set[frozenset[int]] = set()
        self.found: list[Structure] = []
        self.failed: set[frozenset[int]] = set()  # those whose linear program the solver could not solve

    @property
    def cutoff(self) -> float:
        """Only what costs less is still of interest."""
        return self.found[-1].cost - self.found[-1].margin if len(self.found) == self.wanted else math.inf

    def proved(self, floor: float) -> int:
        """How many ranks are settled, if no other structure costs less than `floor`."""
        return sum(structure.cost - structure.margin <= floor for structure in self.found)

    def offer(self, units: Iterable[int]) -> None:
        """Rank these units, or the part of them that is worth running. Raises Unbounded."""
        chosen = self._required.union(units)
        if chosen in self._offered or any(len(chosen.intersection(g)) > 1 for g in self._plant.exclusions):
            return
        self._offered.add(chosen)
        structure = self._run(chosen)
        if structure is None or structure.cost >= self.cutoff:
            return
        try:
            while leaner := next(self._leaner(structure), None):
                structure = leaner
            structure = self._run(frozenset(structure.sizes), polished=True) or structure
        finally:  # out of time, it is a structure all the same
            if all(structure.sizes.keys() != other.sizes.keys() for other in self.found):
                bisect.insort(self.found, structure, key=lambda other: (other.cost, list(other.sizes)))
                del self.found[self.wanted :]

    def _run(self, chosen: frozenset[int], *, polished: bool = False) -> Structure | None:
        units, solution = self._plant.units, self._linear.operate(chosen, polished=polished)
        if solution.status == "unbounded" and any(ray := earning_ray(self._plant, chosen, self._deadline)):
            raise Unbounded(ray)
        if solution.status in ("unbounded", "failed"):  # vast sizes can make a solver see no bound
            self.failed.add(chosen)
        sizes = solution.values
        if sizes is None:
            return None
        running = sorted(unit for unit in chosen if sizes[unit] or not units[unit].may_idle)
        if any(units[unit].triggers for unit in chosen.difference(running)):
            return self._run(frozenset(running), polished=polished)
        terms = [term for u in running for term in (units[u].fixed, units[u].variable * sizes[u])]
        return Structure(
            math.fsum(terms), {unit: sizes[unit] for unit in running}, math.fsum(map(abs, terms))
        )

    def _leaner(self, structure: Structure) -> Iterator[Structure]:
        """Parts of the structure that show it to be no alternative of its own."""
        units, chosen = self._plant.units, frozenset(structure.sizes)
        strays = chosen.difference(self._plant.depths(self._rates, chosen), self._required)
        trials = [strays] if len(strays) > 1 else []
        trials += [frozenset([unit]) for unit in structure.sizes if unit in strays or units[unit].may_idle]
        for dropped in trials:
            if any(self._is_only_maker(unit, chosen) for unit in dropped) and len(dropped) == 1:
                continue
            rest = self._run(chosen - dropped)
            if rest is None:
                continue
            # These are the two tests under "Rank alternatives" in docs/cost.md.
            gone = chosen.difference(rest.sizes, dropped & strays)
            handicap = sum(units[unit].fixed for unit in gone) if self.wanted > 1 else 0
            if rest.cost + handicap <= structure.cost + NOISE * structure.turnover:
                yield rest

    def _is_only_maker(self, unit: int, chosen: frozenset[int]) -> bool:
        """Whether a demand is lost without this unit, which needs no linear program to see."""
        return any(
            rate > 0
            and self._plant.limits[material][0] > 0
            and not any(r > 0 and u != unit and u in chosen for u, r in self._rates[material].items())
            for material, rate in self._plant.units[unit].rates.items()
        )
