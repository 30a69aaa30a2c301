"""Warnings about what the cheapest structure rests on."""

from msgspec.structs import replace

from pns.flow.causes import joined
from pns.flow.methods import cheapest
from pns.options import Options
from pns.problem import Problem, Unit
from pns.result import Flows, Result
from pns.structure.findings import Findings, Structure
from pns.structure.plant import Plant
from pns.text import listed, quoted

NOTHING_RUNS = (
    "nothing is demanded and nothing earns money, so no unit runs; "
    "give a product a flow_rate_lower_bound ('min' in a table) or a price"
)
EARNS_IDLE = (
    "earns its negative fixed cost at size 0; "
    "give it a capacity_lower_bound ('min' in a table) if it must run"
)
NEARLY = 1 - 1e-6


def warnings(
    problem: Problem, plant: Plant, options: Options, findings: Findings, result: Result
) -> list[str]:
    best = findings.structures[0]
    if not best.sizes or result.flows is None:
        earns = any(plant.units[unit].variable < 0 for unit in findings.kept)
        return [NOTHING_RUNS] if result.status == "optimal" and not earns else []
    return _of_default_bounds(problem, plant, options, best, result.flows) + _of_units(problem, plant, best)


def _of_units(problem: Problem, plant: Plant, best: Structure) -> list[str]:
    """Where the answer rests on a unit that P-graph's own solver would leave out."""
    raw, units = set(problem.raw_materials), problem.units
    running = [units[unit] for unit, size in best.sizes.items() if size]
    idle = [units[u].name for u, size in best.sizes.items() if not size and not plant.units[u].required]
    strays = _without_path_to_product(problem, running)
    recycling = [unit.name for unit in running if not raw.isdisjoint(unit.outputs)]
    if not (strays or recycling or idle):
        return []
    beyond = "so P-graph Studio would leave it out and may report a higher cost"
    texts = (
        (strays, f"has no path to a product (S3), {beyond}"),
        (recycling, f"makes a raw material (S2), {beyond}"),
        (idle, EARNS_IDLE),
    )
    return [
        f"{'each of' if len(names) > 1 else 'unit'} {listed(names)} {text}" for names, text in texts if names
    ]


def _without_path_to_product(problem: Problem, units: list[Unit]) -> list[str]:
    makers: dict[str, list[Unit]] = {}
    for unit in units:
        for material in unit.outputs:
            makers.setdefault(material, []).append(unit)
    wanted, serving = [*problem.products, *problem.optional_products], set()
    while wanted:
        for unit in makers.pop(wanted.pop(), ()):
            if unit.name not in serving:
                serving.add(unit.name)
                wanted.extend(unit.inputs)
    return [unit.name for unit in units if unit.name not in serving]


def _of_default_bounds(
    problem: Problem, plant: Plant, options: Options, best: Structure, flows: Flows
) -> list[str]:
    """Warn if the structure would cost less with larger default bounds.

    A bound that equals the default counts as one, as some programs write it out for each unit.
    """
    capacity, flow = problem.default_capacity_upper_bound, problem.default_flow_rate_upper_bound
    full_units = [u for u, size in best.sizes.items() if size > NEARLY * capacity] if capacity else []
    full_flows = {m: net for m, net in flows.net_flows.items() if abs(net) > NEARLY * flow} if flow else {}
    if not (full_units or full_flows):
        return []
    limits, reached = list(plant.limits), []
    for material, name in enumerate(plant.materials):
        (lower, upper), sign = limits[material], -1 if material in plant.raw else 1
        if max(sign * lower, sign * upper) == flow:
            limits[material] = (2 * lower, upper) if sign < 0 else (lower, 2 * upper)
            if sign * full_flows.get(name, 0) > 0:
                reached.append(f"the default flow bound {flow:g} of {quoted(name)}")
    built = plant.restricted(list(best.sizes))
    units = [
        replace(u, required=True, upper=u.upper * (2 if u.upper == capacity else 1)) for u in built.units
    ]
    reached += [
        f"the default capacity {capacity:g} of {quoted(plant.units[unit].name)}"
        for unit in full_units
        if plant.units[unit].upper == capacity
    ]
    wider = cheapest(replace(built, units=units, limits=limits), options).structures if reached else []
    if not wider or wider[0].cost >= best.cost - best.margin:
        return []
    return [f"the profit is held only by {joined(reached)}; state the real supply, sales or capacity"]
