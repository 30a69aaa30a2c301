"""The numbers of the flow model."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from pns.problem import Material, Problem


class Limits(NamedTuple):
    lower: float
    upper: float


class Operation(NamedTuple):
    """A unit. Its size is 0, or within `lower` and `upper`."""

    name: str
    rates: dict[int, float]  # the net flow of materials at size 1
    fixed: float
    variable: float  # the cost at size 1, with what it buys and sells
    lower: float
    upper: float
    scale: float = 1.0  # the problem's size at size 1

    @property
    def may_idle(self) -> bool:
        """Whether the unit is better left out than kept at size 0."""
        return self.lower == 0 and self.fixed >= 0


@dataclass(frozen=True)
class Plant:
    """Minimise the fixed and variable costs, with each material's net flow within its limits."""

    units: list[Operation]
    materials: list[str]
    limits: list[Limits]  # of the net flow, which for a raw material is minus its consumption
    products: range
    raw: range
    exclusions: list[list[int]]
    money: float = 1.0  # the problem's cost at cost 1

    def rates_by_material(self) -> list[dict[int, float]]:
        rates: list[dict[int, float]] = [{} for _ in self.materials]
        for number, unit in enumerate(self.units):
            for material, rate in unit.rates.items():
                rates[material][number] = rate
        return rates

    def depths(self, rates: list[dict[int, float]], chosen: Collection[int]) -> dict[int, int]:
        """The steps to a product of each chosen unit that has a path to one. `rates` are by material."""
        depths: dict[int, int] = {}
        queue, seen = [(material, 0) for material in self.products], set(self.products)
        for material, depth in queue:
            for unit, rate in rates[material].items():
                if rate > 0 and unit in chosen and unit not in depths:
                    depths[unit] = depth
                    fresh = {m for m, r in self.units[unit].rates.items() if r < 0} - seen
                    seen |= fresh
                    queue.extend((m, depth + 1) for m in fresh)
        return depths

    def restricted(self, kept: Sequence[int]) -> "Plant":
        number = {unit: at for at, unit in enumerate(kept)}
        groups = ([number[unit] for unit in group if unit in number] for group in self.exclusions)
        return replace(
            self, units=[self.units[u] for u in kept], exclusions=[g for g in groups if len(g) > 1]
        )

    def costless(self) -> "Plant":
        """The plant for questions of feasibility alone."""
        return replace(self, units=[unit._replace(fixed=0.0, variable=0.0) for unit in self.units])


def plant_of(problem: Problem) -> Plant:
    touched = (name for unit in problem.units for name in (*unit.inputs, *unit.outputs))
    given = {material.name: material for material in problem.materials}
    products = [*problem.products, *problem.optional_products]
    names = list(dict.fromkeys([*products, *problem.raw_materials, *touched, *given]))
    materials = [given.get(name) or Material(name) for name in names]
    number, raw = {name: at for at, name in enumerate(names)}, set(problem.raw_materials)
    limits = []
    for material in materials:
        lower = material.flow_rate_lower_bound
        upper = _bound(material.flow_rate_upper_bound, problem.default_flow_rate_upper_bound)
        limits.append(Limits(-upper, -lower) if material.name in raw else Limits(lower, upper))

    units = []
    for unit in problem.units:
        rates = {number[name]: float((unit.output_rates or {}).get(name, 1)) for name in unit.outputs}
        for name in dict.fromkeys(unit.inputs):
            rates[number[name]] = rates.get(number[name], 0) - (unit.input_rates or {}).get(name, 1)
        rates = {material: rate for material, rate in rates.items() if rate}
        terms = [unit.proportional_cost, *(-materials[m].price * rate for m, rate in rates.items())]
        variable = math.fsum(terms)
        if abs(variable) <= 1e-15 * math.fsum(map(abs, terms)):
            variable = 0.0  # rounding must not look like a profit, which a bound of 1e9 would multiply
        upper = _bound(unit.capacity_upper_bound, problem.default_capacity_upper_bound)
        units.append(
            Operation(unit.name, rates, unit.weight, variable, max(unit.capacity_lower_bound, 0), upper)
        )
    position = {unit.name: at for at, unit in enumerate(units)}
    groups = [sorted({position[n] for n in group if n in position}) for group in problem.mutual_exclusions]
    roles = range(len(products)), range(len(products), len(products) + len(raw))
    return Plant(units, names, limits, *roles, [g for g in groups if len(g) > 1])


def _bound(own: float | None, default: float | None) -> float:
    return own if own is not None else default if default is not None else math.inf
