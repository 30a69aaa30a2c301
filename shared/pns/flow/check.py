"""The independent check of flows. It reads the problem by its names, and shares no code with the search."""

import math
from collections.abc import Collection, Mapping, Sequence

from pns.errors import SolverError
from pns.problem import Material, Problem, Unit
from pns.result import Cost, Flows
from pns.text import listed, quoted

TOLERANCE = 1e-7  # of a size, and of all that is made and used of a material
ROUNDING = 1e-12  # a net flow below this share of the material's turnover is written as 0
PLAIN = Material("")  # what holds for a material that the problem does not list


def checked_flows(
    problem: Problem,
    sizes: Mapping[str, float],
    cost: float,
    require: Collection[str] = (),
    forbid: Collection[str] = (),
) -> Flows:
    """The flows of the units with these sizes. Raises SolverError unless they are feasible and cost this.

    Only the named units carry flow, and each of them is charged its fixed cost.
    """
    units = [unit for unit in problem.units if unit.name in sizes]
    _check_choice(problem, units, sizes, require, forbid)
    made: dict[str, float] = {}
    used: dict[str, float] = {}
    touched: dict[str, None] = {}
    ordered, fixed, proportional = {}, {}, {}
    turnover = 0.0
    for unit in units:
        size = ordered[unit.name] = sizes[unit.name]
        upper = _first(unit.capacity_upper_bound, problem.default_capacity_upper_bound)
        _require_within("size", unit.name, size, max(unit.capacity_lower_bound, 0), upper, size)
        _add_flows(used, touched, unit.inputs, unit.input_rates, size)
        _add_flows(made, touched, unit.outputs, unit.output_rates, size)
        weight, running = float(unit.weight), unit.proportional_cost * size
        if weight:
            fixed[unit.name] = weight
        if running:
            proportional[unit.name] = running
        turnover += abs(weight) + abs(running)

    raw, given = set(problem.raw_materials), {material.name: material for material in problem.materials}
    net_flows, material_costs, consumed = {}, {}, {}
    bought: list[float] = []
    sold: list[float] = []
    for name in touched | given:
        material, is_raw, is_touched = given.get(name, PLAIN), name in raw, name in touched
        output, intake = made.get(name, 0.0), used.get(name, 0.0)
        net, gross = output - intake, output + intake
        lower = material.flow_rate_lower_bound
        if material.only_if_used and not is_touched:
            lower = min(lower, 0.0)
        upper = _first(material.flow_rate_upper_bound, problem.default_flow_rate_upper_bound)
        _require_within("flow", name, -net if is_raw else net, lower, upper, gross)
        if is_touched:
            price = material.price
            net_flows[name] = net = net if abs(net) > ROUNDING * gross else 0.0
            if price and net:
                material_costs[name] = -price * net
                (bought if is_raw else sold).append(-price * net)
            if output and intake:
                consumed[name] = intake
            turnover += abs(price) * gross

    parts = [math.fsum(part) for part in (fixed.values(), proportional.values(), bought, sold)]
    if not abs(math.fsum(parts) - cost) <= 2 * ROUNDING * turnover:
        _reject(f"it costs {math.fsum(parts)} and not {cost}")
    split = Cost(parts[0], parts[1], parts[2], 0.0 - parts[3])
    return Flows(ordered, net_flows, split, fixed, proportional, material_costs, consumed)


def _check_choice(
    problem: Problem,
    units: list[Unit],
    sizes: Mapping[str, float],
    require: Collection[str],
    forbid: Collection[str],
) -> None:
    if len(units) != len(sizes):
        _reject("it names a unit that the problem lacks")
    for group in problem.mutual_exclusions:
        if len(together := {name for name in group if name in sizes}) > 1:
            _reject(f"{listed(sorted(together))} exclude each other")
    for name in require:
        if name not in sizes:
            _reject(f"it lacks the required unit {quoted(name)}")
    for name in forbid:
        if name in sizes:
            _reject(f"it holds the forbidden unit {quoted(name)}")


def _add_flows(
    totals: dict[str, float],
    touched: dict[str, None],
    names: Sequence[str],
    rates: Mapping[str, float] | None,
    size: float,
) -> None:
    for name in names if len(names) < 2 else dict.fromkeys(names):
        total, rate = totals.get(name, 0.0), 1.0 if rates is None else rates.get(name, 1.0)
        totals[name] = total + size * rate
        touched[name] = None


def _first(own: float | None, default: float | None) -> float:
    return own if own is not None else default if default is not None else math.inf


def _require_within(what: str, name: str, value: float, lower: float, upper: float, scale: float) -> None:
    slack = TOLERANCE * scale
    if not lower - slack <= value <= upper + slack:
        _reject(
            f"the {what} of {quoted(name)} is {value:.9g}, outside its bounds {lower:.9g} and {upper:.9g}"
        )


def _reject(fault: str) -> None:
    raise SolverError(
        f"the structure found failed the check, as {fault}; "
        "the model's numbers may lie too far apart, so give realistic bounds and measurement units"
    )
