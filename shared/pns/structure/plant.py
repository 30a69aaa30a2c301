"""The numbers of the flow model, which both routes to the least annual cost start from."""

import math
from collections.abc import Collection, Mapping, Sequence

import msgspec
from msgspec.structs import replace

from pns.problem import Problem, Unit

Limits = tuple[float, float]  # the least and the most


class Operation(msgspec.Struct, frozen=True, gc=False):
    """A unit. In a structure it is paid for, and its size is within `lower` and `upper`."""

    name: str
    rates: dict[int, float]  # the net flow of materials at size 1
    fixed: float
    variable: float  # the cost at size 1, with what it buys and sells
    turnover: float  # all that is paid and earned at size 1, which the rounding of `variable` is a share of
    lower: float
    upper: float
    triggers: tuple[int, ...] = ()  # the materials whose minimums hold if the unit is in use
    required: bool = False
    forbidden: bool = False
    scale: float = 1.0  # the problem's size at size 1

    @property
    def may_idle(self) -> bool:
        """Whether the unit is better left out than kept at size 0."""
        return self.lower == 0 and self.fixed >= 0 and not self.required

    @property
    def stays_idle(self) -> bool:
        """Whether the unit may belong in a structure even at size 0."""
        return self.lower == 0 and not self.may_idle


class Plant(msgspec.Struct, frozen=True, gc=False):
    """Minimise the fixed and variable costs, with each material's net flow within its limits."""

    units: list[Operation]
    materials: list[str]
    limits: list[Limits]  # of the net flow, which for a raw material is minus its consumption
    minimums: dict[int, float]  # lower bounds that hold only if a unit in use triggers them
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

    def limits_in_use(self, material: int) -> Limits:
        """With the material's minimum in force."""
        lower, upper = self.limits[material]
        if material not in self.minimums:
            return lower, upper
        least = self.minimums[material]
        return (lower, min(upper, -least)) if material in self.raw else (max(lower, least), upper)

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
                    queue.extend([(m, depth + 1) for m in fresh])
        return depths

    def restricted(self, kept: Sequence[int]) -> "Plant":
        number = {unit: at for at, unit in enumerate(kept)}
        groups = [[number[unit] for unit in group if unit in number] for group in self.exclusions]
        return replace(
            self, units=[self.units[u] for u in kept], exclusions=[g for g in groups if len(g) > 1]
        )

    def deciding(self, require: Collection[str], forbid: Collection[str]) -> "Plant":
        """The plant with the units of these names required and forbidden."""
        if not require and not forbid:
            return self
        units, required, forbidden = list(self.units), set(require), set(forbid)
        for number, unit in enumerate(units):
            if unit.name in required or unit.name in forbidden:
                units[number] = replace(
                    unit, required=unit.name in required, forbidden=unit.name in forbidden
                )
        return replace(self, units=units)


class Layout:
    """What a problem's plant keeps when only its numbers change."""

    def __init__(self, problem: Problem, materials: list[str]) -> None:
        """`materials` are those of the problem's Network: the products, the raw materials, and the rest."""
        numbers = dict(zip(materials, range(len(materials)), strict=True))
        for material in problem.materials:
            numbers.setdefault(material.name, len(numbers))
        self.numbers = numbers
        self.materials = list(numbers)
        products = len(problem.products) + len(problem.optional_products)
        self.products = range(products)
        self.raw = range(products, products + len(problem.raw_materials))
        self.exclusions: list[list[int]] = []
        if problem.mutual_exclusions:
            position = {unit.name: at for at, unit in enumerate(problem.units)}
            for names in problem.mutual_exclusions:
                group = sorted({position[name] for name in names if name in position})
                if len(group) > 1:
                    self.exclusions.append(group)

    def plant(self, problem: Problem) -> Plant:
        most = _bound(None, problem.default_flow_rate_upper_bound)
        limits: list[Limits] = [(0.0, most)] * len(self.materials)
        limits[self.raw.start : self.raw.stop] = [(-most, 0.0)] * len(self.raw)
        prices, minimums = [0.0] * len(self.materials), {}
        for material in problem.materials:
            number = self.numbers[material.name]
            prices[number] = float(material.price)
            lower, upper = material.flow_rate_lower_bound, _bound(material.flow_rate_upper_bound, most)
            if material.only_if_used and lower > 0:
                minimums[number], lower = lower, 0.0
            limits[number] = (-upper, -lower) if number in self.raw else (lower, upper)
        capacity = problem.default_capacity_upper_bound
        units = [self._operation(unit, prices, minimums, capacity) for unit in problem.units]
        return Plant(units, self.materials, limits, minimums, self.products, self.raw, self.exclusions)

    def _operation(
        self, unit: Unit, prices: list[float], minimums: dict[int, float], capacity: float | None
    ) -> Operation:
        rates: dict[int, float] = {}
        given, has_zero = unit.output_rates, False
        for name in unit.outputs:
            rate = _rate(given, name)
            rates[self.numbers[name]] = rate
            has_zero = has_zero or rate == 0
        given = unit.input_rates
        for name in unit.inputs:
            rate, material = -_rate(given, name), self.numbers[name]
            if material in rates:  # named twice, or also an output
                rate += _rate(unit.output_rates, name) if name in unit.outputs else 0.0
            rates[material] = rate
            has_zero = has_zero or rate == 0
        triggers = tuple([m for m in rates if m in minimums]) if minimums else ()
        if has_zero:
            rates = {m: net for m, net in rates.items() if net}
        variable = unit.proportional_cost
        turnover = abs(variable)
        for material, rate in rates.items():
            price = prices[material]
            variable -= price * rate
            turnover += abs(price * rate)
        if abs(variable) <= 1e-15 * turnover:
            variable = 0.0  # rounding must not look like a profit, which a bound of 1e9 would multiply
        lower, upper = unit.capacity_lower_bound, _bound(unit.capacity_upper_bound, capacity)
        return Operation(
            unit.name, rates, unit.weight, variable, turnover, lower if lower > 0 else 0.0, upper, triggers
        )


def _rate(rates: Mapping[str, float] | None, name: str) -> float:
    return 1.0 if rates is None else float(rates.get(name, 1.0))


def _bound(own: float | None, default: float | None) -> float:
    return float(own) if own is not None else float(default) if default is not None else math.inf
