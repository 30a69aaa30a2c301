"""The independent check of flows. It reads the problem by its names, and shares no code with the search."""

import math
from collections import defaultdict
from collections.abc import Mapping

from pns.errors import SolverError
from pns.problem import Material, Problem
from pns.result import Cost, Flows
from pns.text import listed, quoted

TOLERANCE = 1e-7  # of a size, and of all that is made and used of a material
ROUNDING = 1e-12  # a net flow below this share of the material's turnover is written as 0


def checked_flows(problem: Problem, sizes: Mapping[str, float], cost: float) -> Flows:
    """The flows of the units with these sizes. Raises SolverError unless they are feasible and cost this.

    Only the named units carry flow, and each of them is charged its fixed cost.
    """
    units = [unit for unit in problem.units if unit.name in sizes]
    if len(units) != len(sizes):
        _reject("it names a unit that the problem lacks")
    for group in problem.mutual_exclusions:
        if len(together := sorted(set(group).intersection(sizes))) > 1:
            _reject(f"{listed(together)} exclude each other")
    terms: defaultdict[str, list[float]] = defaultdict(list)
    for unit in units:
        size, lower = sizes[unit.name], max(unit.capacity_lower_bound, 0)
        uppers = (unit.capacity_upper_bound, problem.default_capacity_upper_bound)
        _require_within(f"the size of {quoted(unit.name)}", size, lower, uppers, size)
        for sign, names, rates in ((-1, unit.inputs, unit.input_rates), (1, unit.outputs, unit.output_rates)):
            for name in dict.fromkeys(names):
                terms[name].append(sign * size * (rates or {}).get(name, 1))

    raw, given = set(problem.raw_materials), {material.name: material for material in problem.materials}
    net_flows = {}
    bought: list[float] = []
    sold: list[float] = []
    turnover = 0.0
    for name in dict.fromkeys([*terms, *given]):
        material, parts = given.get(name) or Material(name), terms.get(name, [])
        net, gross = math.fsum(parts), math.fsum(map(abs, parts))
        amount = -net if name in raw else net
        uppers = (material.flow_rate_upper_bound, problem.default_flow_rate_upper_bound)
        _require_within(f"the flow of {quoted(name)}", amount, material.flow_rate_lower_bound, uppers, gross)
        if parts:
            net_flows[name] = net if abs(net) > ROUNDING * gross else 0.0
            (bought if name in raw else sold).append(material.price * amount if net_flows[name] else 0.0)
            turnover += abs(material.price) * gross

    fixed = [unit.weight for unit in units]
    proportional = [unit.proportional_cost * sizes[unit.name] for unit in units]
    split = Cost(*(math.fsum(part) + 0.0 for part in (fixed, proportional, bought, sold)))
    total = math.fsum([split.fixed, split.proportional, split.raw_materials, -split.revenue])
    if not abs(total - cost) <= 2 * ROUNDING * (turnover + math.fsum(map(abs, fixed + proportional))):
        _reject(f"it costs {total} and not {cost}")
    return Flows({unit.name: sizes[unit.name] for unit in units}, net_flows, split)


def _require_within(
    what: str, value: float, lower: float, uppers: tuple[float | None, ...], scale: float
) -> None:
    """The first of `uppers` that is given holds."""
    upper = next((bound for bound in uppers if bound is not None), math.inf)
    if not lower - TOLERANCE * scale <= value <= upper + TOLERANCE * scale:
        _reject(f"{what} is {value:.9g}, outside its bounds {lower:.9g} and {upper:.9g}")


def _reject(fault: str) -> None:
    raise SolverError(
        f"the structure found failed the check, as {fault}; "
        "the model's numbers may lie too far apart, so give realistic bounds and measurement units"
    )
