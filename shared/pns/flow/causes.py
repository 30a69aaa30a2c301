"""Why a flow model has no solution or no least cost, and what holds its profit."""

import math
from collections.abc import Sequence
from dataclasses import replace
from time import monotonic
from typing import Literal, NamedTuple

from pns.flow.linear import Linear
from pns.flow.plant import Limits, Plant
from pns.flow.ranking import Structure
from pns.flow.reduction import reduced
from pns.flow.scaling import scaled
from pns.flow.search import Search
from pns.problem import Problem
from pns.text import listed, quoted

MOST_SECONDS = 10.0  # for narrowing down a conflict
MOST_NAMED = 8


class Rule(NamedTuple):
    """One thing that the model asks, of the material, unit or exclusion with this number."""

    kind: Literal["demand", "limit", "capacity", "least size", "exclusion"]
    number: int


def why_infeasible(plant: Plant, deadline: float) -> str:
    """Name demands and limits that cannot all hold, none of which can be left out. `plant` is not reduced."""
    for material, (lower, upper) in enumerate(plant.limits):
        name = plant.materials[material]
        if lower > upper:
            least, most = (-upper, -lower) if material in plant.raw else (lower, upper)
            return (
                f"the flow of {quoted(name)} must be at least {least:g} and at most {most:g}; mend its bounds"
            )
    deadline = min(deadline, monotonic() + MOST_SECONDS)
    rules = _conflict(plant.costless(), [], _rules(plant), deadline)
    demands = [_in_words(rule, plant) for rule in rules if rule.kind == "demand"]
    others = [_in_words(rule, plant) for rule in rules if rule.kind != "demand"]
    text = f"{_joined(demands)} cannot be met"
    if monotonic() >= deadline:
        return f"{text}; time ran out to narrow down the cause"
    if others:
        return f"{text} with {_joined(others)}"
    if any(rule.number in plant.raw for rule in rules):
        return f"{text}: no unit that can run uses it"
    return f"{text}: the units cannot make it from the raw materials"


def _rules(plant: Plant) -> list[Rule]:
    """Those that come first are preferred as causes."""
    limits, units = list(enumerate(plant.limits)), list(enumerate(plant.units))
    return [
        *(Rule("demand", m) for m, (lower, upper) in limits if lower > 0 or upper < 0),
        *(Rule("exclusion", group) for group in range(len(plant.exclusions))),
        *(Rule("limit", m) for m, pair in limits if math.isfinite(pair.lower) and math.isfinite(pair.upper)),
        *(Rule("capacity", u) for u, unit in units if unit.upper < math.inf),
        *(Rule("least size", u) for u, unit in units if unit.lower > 0),
    ]


def _conflict(plant: Plant, sure: list[Rule], rules: list[Rule], deadline: float) -> list[Rule]:
    """A minimal part of `rules` that is infeasible together with `sure`: Junker's QuickXplain."""
    if len(rules) <= 1 or monotonic() >= deadline:
        return rules
    first, second = rules[: len(rules) // 2], rules[len(rules) // 2 :]
    if _is_infeasible(plant, sure + first, deadline):
        return _conflict(plant, sure, first, deadline)
    needed = _conflict(plant, sure + first, second, deadline)
    if _is_infeasible(plant, sure + needed, deadline):
        return needed
    return _conflict(plant, sure + needed, first, deadline) + needed


def _is_infeasible(plant: Plant, rules: Sequence[Rule], deadline: float) -> bool:
    holds = set(rules).__contains__
    limits = []
    for material, (lower, upper) in enumerate(plant.limits):
        if not holds(Rule("demand", material)):
            lower, upper = min(lower, 0), max(upper, 0)
        if not holds(Rule("limit", material)):
            lower, upper = (-math.inf, upper) if material in plant.raw else (lower, math.inf)
        limits.append(Limits(lower, upper))
    units = [
        unit._replace(
            lower=unit.lower if holds(Rule("least size", number)) else 0,
            upper=unit.upper if holds(Rule("capacity", number)) else math.inf,
        )
        for number, unit in enumerate(plant.units)
    ]
    groups = [group for number, group in enumerate(plant.exclusions) if holds(Rule("exclusion", number))]
    search = Search(
        scaled(reduced(replace(plant, units=units, limits=limits, exclusions=groups))), 1, None, deadline
    )
    search.run()
    return search.floor == math.inf and not search.ranking.found


def _in_words(rule: Rule, plant: Plant) -> str:
    if rule.kind == "exclusion":
        return (
            f"the mutual exclusion {{{listed([plant.units[u].name for u in plant.exclusions[rule.number]])}}}"
        )
    if rule.kind in ("capacity", "least size"):
        unit = plant.units[rule.number]
        size = unit.upper if rule.kind == "capacity" else unit.lower
        return f"the {rule.kind} {size:g} of {quoted(unit.name)}"
    name, (lower, upper) = quoted(plant.materials[rule.number]), plant.limits[rule.number]
    if rule.number in plant.raw:
        use, supply = (
            f"the required use of {-upper:g} of {name}",
            f"the supply of at most {-lower + 0:g} of {name}",
        )
        return use if rule.kind == "demand" else supply
    return (
        f"the demand for {lower:g} of {name}"
        if rule.kind == "demand"
        else f"a net flow of at most {upper:g} of {name}"
    )


def _joined(parts: list[str]) -> str:
    if len(parts) > MOST_NAMED:
        parts = [*parts[:MOST_NAMED], f"{len(parts) - MOST_NAMED:,} more"]
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def why_unbounded(problem: Problem, plant: Plant, ray: list[float]) -> str:
    prices = {material.name: material.price for material in problem.materials}
    earners = [
        name
        for name, rates in zip(plant.materials, plant.rates_by_material(), strict=True)
        if math.copysign(1, prices.get(name, 0)) * sum(rate * ray[u] for u, rate in rates.items()) > 1e-9
        and prices.get(name)
    ]
    units = listed([unit.name for unit, size in zip(plant.units, ray, strict=True) if size])
    source = f"the flow of {listed(earners)}" if earners else "a negative proportional cost"
    return (
        f"the cost is unbounded: {source} earns without limit through {units}; "
        "give the material a flow_rate_upper_bound, or a unit a capacity_upper_bound"
    )


def default_bound_warnings(problem: Problem, plant: Plant, best: Structure) -> list[str]:
    """Warn if the structure would cost less with larger default bounds.

    A bound that equals the default counts as one, as some programs write it out for each unit.
    """
    capacity, flow = problem.default_capacity_upper_bound, problem.default_flow_rate_upper_bound
    own_capacity = {unit.name: unit.capacity_upper_bound for unit in problem.units}
    own_flow = {material.name: material.flow_rate_upper_bound for material in problem.materials}
    units, limits, reached = list(plant.units), list(plant.limits), []
    for material, rates in enumerate(plant.rates_by_material()):
        name, (lower, upper) = plant.materials[material], limits[material]
        if flow and own_flow.get(name) in (None, flow):
            is_raw = material in plant.raw
            limits[material] = Limits(2 * lower, upper) if is_raw else Limits(lower, 2 * upper)
            if sum(r * best.sizes[u] for u, r in rates.items()) / (lower if is_raw else upper) > 1 - 1e-6:
                reached.append(f"the default flow bound {flow:g} of {quoted(name)}")
    for number in best.units:
        unit = units[number]
        if capacity and own_capacity[unit.name] in (None, capacity):
            units[number] = unit._replace(upper=2 * unit.upper)
            if best.sizes[number] / unit.upper > 1 - 1e-6:
                reached.append(f"the default capacity {capacity:g} of {quoted(unit.name)}")
    if not reached:
        return []
    wider = Linear(replace(plant, units=units, limits=limits), math.inf).operate(best.units)
    if wider.bound + sum(units[unit].fixed for unit in best.units) >= best.cost - best.margin:
        return []
    return [f"the profit is held only by {_joined(reached)}; state the real supply, sales or capacity"]
