"""Measurement units in which a solver's tolerances suit the plant."""

import math
from dataclasses import replace

from pns.errors import InvalidProblemError
from pns.flow.plant import Limits, Operation, Plant
from pns.mip.program import power_of_two
from pns.text import quoted

LARGEST_COST = 1e7  # of a scaled unit of size 1
SAFE_RATE = 3e4  # of a scaled unit; beyond it two rates may differ by more than the solver's precision
WIDEST_RATE = 1e9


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
    amount = _least(bounds)
    sizes, flows = [size * amount for size in sizes], [flow * amount for flow in flows]
    variable = [unit.variable * size for unit, size in zip(plant.units, sizes, strict=True)]
    least = _least(variable if any(variable) else [unit.fixed for unit in plant.units])
    money = power_of_two(max(least, max(map(abs, variable), default=0) / LARGEST_COST))
    units = [
        Operation(
            unit.name,
            {material: rate * size / flows[material] for material, rate in unit.rates.items()},
            unit.fixed / money,
            unit.variable * size / money,
            unit.lower / size,
            unit.upper / size,
            size,
        )
        for unit, size in zip(plant.units, sizes, strict=True)
    ]
    limits = [Limits(lower / f, upper / f) for (lower, upper), f in zip(plant.limits, flows, strict=True)]
    return replace(plant, units=units, limits=limits, money=money)


def rate_warnings(plant: Plant) -> list[str]:
    """Of a scaled plant. Raises InvalidProblemError where a solver would not even load the rates.

    HiGHS takes a tiny rate for 0, and PuLP 3 leaves out a row with a vast one. Neither says so.
    """
    spreads = ((max(abs(r), 1 / abs(r)), unit.name) for unit in plant.units for r in unit.rates.values())
    spread, name = max(spreads, default=(1, ""))
    fault = f"the rates of unit {quoted(name)} and of those around it lie far apart in any measurement units"
    remedy = "check them, and drop the arcs that are negligible"
    if spread > WIDEST_RATE:
        raise InvalidProblemError(f"{fault}, too far to be solved; {remedy}")
    return [f"{fault}, so rounding may have misled the solver; {remedy}"] if spread > SAFE_RATE else []


def _middle(numbers: list[float]) -> float:
    sizes = [abs(number) for number in numbers] or [1.0]
    return power_of_two(math.sqrt(min(sizes)) * math.sqrt(max(sizes)))


def _least(numbers: list[float]) -> float:
    return power_of_two(min((abs(number) for number in numbers if 0 < abs(number) < math.inf), default=1.0))
