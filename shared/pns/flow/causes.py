"""Why a flow model has no solution, or no least cost."""

import math
from collections.abc import Callable, Sequence
from time import monotonic
from typing import Literal, NamedTuple

from msgspec.structs import replace

from pns.flow.methods import cheapest
from pns.options import Options
from pns.problem import Problem
from pns.structure.plant import Plant
from pns.text import listed, quoted

MOST_SECONDS = 10.0  # for narrowing down a conflict
MOST_NAMED = 8
CHOICES = ("required", "forbidden")


class Rule(NamedTuple):
    """One thing that the model or the user asks, of the material, unit or exclusion with this number."""

    kind: Literal[
        "demand", "minimum", "limit", "capacity", "least size", "exclusion", "required", "forbidden"
    ]
    number: int


def why_infeasible(plant: Plant, options: Options, deadline: float) -> str:
    """Name demands and limits that cannot all hold, none of which can be left out."""
    for material, (lower, upper) in enumerate(plant.limits):
        if lower > upper:
            least, most = (-upper, -lower) if material in plant.raw else (lower, upper)
            name = quoted(plant.materials[material])
            return f"the flow of {name} must be at least {least + 0:g} and at most {most:g}; mend its bounds"
    deadline = min(deadline, monotonic() + MOST_SECONDS)
    quickest = replace(options, method="auto", solver=None)

    def is_infeasible(rules: Sequence[Rule]) -> bool:
        return cheapest(_with_only(plant, rules), quickest, deadline).is_infeasible

    rules = _rules(plant)
    # The user's choices are blamed only if the model can do without them.
    own = [rule for rule in rules if rule.kind not in CHOICES]
    rules = _conflict(is_infeasible, [], own if own != rules and is_infeasible(own) else rules, deadline)
    demands = [_in_words(rule, plant) for rule in rules if rule.kind == "demand"]
    choices = " and ".join(
        f"{listed(names)} {'are' if len(names) > 1 else 'is'} {kind}"
        for kind in CHOICES
        if (names := [plant.units[rule.number].name for rule in rules if rule.kind == kind])
    )
    others = [_in_words(r, plant) for r in rules if r.kind not in ("demand", *CHOICES)]
    text = f"{joined(demands)} cannot be met" if demands else "no structure exists"
    condition = f" while {choices}" if choices else ""
    if monotonic() >= deadline:
        return f"{text}{condition}; time ran out to narrow down the cause"
    if others:
        return f"{text} with {joined(others)}{condition}"
    if choices:
        return f"{text}{condition}"
    if any(rule.number in plant.raw for rule in rules):
        return f"{text}: no unit that can run uses it"
    return f"{text}: the units cannot make it from the raw materials"


def _rules(plant: Plant) -> list[Rule]:
    """Those that come first are preferred as causes."""
    limits, units = list(enumerate(plant.limits)), list(enumerate(plant.units))
    return [
        *(Rule("demand", m) for m, (lower, upper) in limits if lower > 0 or upper < 0),
        *(Rule("required", u) for u, unit in units if unit.required),
        *(Rule("forbidden", u) for u, unit in units if unit.forbidden),
        *(Rule("exclusion", group) for group in range(len(plant.exclusions))),
        *(Rule("limit", m) for m, pair in limits if all(map(math.isfinite, pair))),
        *(Rule("capacity", u) for u, unit in units if unit.upper < math.inf),
        *(Rule("least size", u) for u, unit in units if unit.lower > 0),
        *(Rule("minimum", material) for material in plant.minimums),
    ]


def _conflict(
    is_infeasible: Callable[[list[Rule]], bool], sure: list[Rule], rules: list[Rule], deadline: float
) -> list[Rule]:
    """A minimal part of `rules` that is infeasible together with `sure`: Junker's QuickXplain."""
    if len(rules) <= 1 or monotonic() >= deadline:
        return rules
    first, second = rules[: len(rules) // 2], rules[len(rules) // 2 :]
    if is_infeasible(sure + first):
        return _conflict(is_infeasible, sure, first, deadline)
    needed = _conflict(is_infeasible, sure + first, second, deadline)
    if is_infeasible(sure + needed):
        return needed
    return _conflict(is_infeasible, sure + needed, first, deadline) + needed


def _with_only(plant: Plant, rules: Sequence[Rule]) -> Plant:
    """The plant with no costs, and no rules but these."""
    holds = set(rules).__contains__
    limits = []
    for material, (lower, upper) in enumerate(plant.limits):
        if not holds(("demand", material)):
            lower, upper = min(lower, 0), max(upper, 0)
        if not holds(("limit", material)):
            lower, upper = (-math.inf, upper) if material in plant.raw else (lower, math.inf)
        limits.append((lower, upper))
    minimums = {m: least for m, least in plant.minimums.items() if holds(("minimum", m))}
    units = [
        replace(
            unit,
            fixed=0.0,
            variable=0.0,
            turnover=0.0,
            lower=unit.lower if holds(("least size", number)) else 0.0,
            upper=unit.upper if holds(("capacity", number)) else math.inf,
            triggers=unit.triggers and tuple(m for m in unit.triggers if m in minimums),
            required=holds(("required", number)),
            forbidden=holds(("forbidden", number)),
        )
        for number, unit in enumerate(plant.units)
    ]
    groups = [group for number, group in enumerate(plant.exclusions) if holds(("exclusion", number))]
    return replace(plant, units=units, limits=limits, minimums=minimums, exclusions=groups)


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
    if rule.kind == "minimum":
        return f"the minimum {plant.minimums[rule.number]:g} of {name} if it is used"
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


def joined(parts: list[str]) -> str:
    if len(parts) > MOST_NAMED:
        parts = [*parts[:MOST_NAMED], f"{len(parts) - MOST_NAMED:,} more"]
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def why_unbounded(problem: Problem, plant: Plant, ray: dict[int, float]) -> str:
    prices = {material.name: material.price for material in problem.materials}
    earners = []
    for name, rates in zip(plant.materials, plant.rates_by_material(), strict=True):
        earnings = [prices.get(name, 0) * rate * ray.get(unit, 0) for unit, rate in rates.items()]
        if sum(earnings) > 1e-9 * sum(map(abs, earnings)):
            earners.append(name)
    units = listed([plant.units[unit].name for unit in ray])
    source = f"the flow of {listed(earners)}" if earners else "a negative proportional cost"
    return (
        f"the cost is unbounded: {source} earns without limit through {units}; "
        "give the material a flow_rate_upper_bound, or a unit a capacity_upper_bound ('max' in a table)"
    )
