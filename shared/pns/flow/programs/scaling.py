"""Measurement units in which a solver's tolerances suit the plant."""

import math

from msgspec.structs import replace

from pns.mip.program import power_of_two
from pns.structure.plant import Plant

LARGEST_COST = 1e7  # of a scaled unit of size 1


def scaled(plant: Plant) -> Plant:
    """The same plant with rates near 1, and its smallest bound and cost well above a solver's tolerance.

    All factors are powers of two. So the answer does not depend on the model's measurement units.
    """
    by_material = plant.rates_by_material()
    sizes, flows = [1.0] * len(plant.units), [1.0] * len(plant.materials)
    for _ in range(4):
        flows = [_middle([rate * sizes[u] for u, rate in row.items()]) for row in by_material]
        sizes = [1 / _middle([rate / flows[m] for m, rate in unit.rates.items()]) for unit in plant.units]
    bounds = [b / size for u, size in zip(plant.units, sizes, strict=True) for b in (u.lower, u.upper)]
    bounds += [b / flow for limits, flow in zip(plant.limits, flows, strict=True) for b in limits]
    bounds += [least / flows[material] for material, least in plant.minimums.items()]
    amount = _least(bounds)
    sizes, flows = [size * amount for size in sizes], [flow * amount for flow in flows]
    variable = [unit.variable * size for unit, size in zip(plant.units, sizes, strict=True)]
    least = _least(variable if any(variable) else [unit.fixed for unit in plant.units])
    money = power_of_two(max(least, max(map(abs, variable), default=0) / LARGEST_COST))
    units = [
        replace(
            unit,
            rates={material: rate * size / flows[material] for material, rate in unit.rates.items()},
            fixed=unit.fixed / money,
            variable=unit.variable * size / money,
            turnover=unit.turnover * size / money,
            lower=unit.lower / size,
            upper=unit.upper / size,
            scale=size,
        )
        for unit, size in zip(plant.units, sizes, strict=True)
    ]
    limits = [(lower / f, upper / f) for (lower, upper), f in zip(plant.limits, flows, strict=True)]
    minimums = {material: least / flows[material] for material, least in plant.minimums.items()}
    return replace(plant, units=units, limits=limits, minimums=minimums, money=money)


def _middle(numbers: list[float]) -> float:
    sizes = [abs(number) for number in numbers] or [1.0]
    return power_of_two(math.sqrt(min(sizes)) * math.sqrt(max(sizes)))


def _least(numbers: list[float]) -> float:
    return power_of_two(min((abs(number) for number in numbers if 0 < abs(number) < math.inf), default=1.0))
