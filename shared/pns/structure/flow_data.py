"""Whether a problem holds numbers that only the annual cost reads."""

from collections.abc import Mapping

from pns.problem import Problem


def has_flow_data(problem: Problem) -> bool:
    """Rates of 1 and the default upper bounds do not count: the P-graph tools write them into every file."""
    for material in problem.materials:
        if material.price or material.flow_rate_lower_bound:
            return True
        if _differs(material.flow_rate_upper_bound, problem.default_flow_rate_upper_bound):
            return True
    most = problem.default_capacity_upper_bound
    for unit in problem.units:
        if unit.proportional_cost or unit.capacity_lower_bound:
            return True
        if _differs(unit.capacity_upper_bound, most):
            return True
        if _has_rates(unit.input_rates) or _has_rates(unit.output_rates):
            return True
    return False


def _has_rates(rates: Mapping[str, float] | None) -> bool:
    return rates is not None and bool(set(rates.values()) - {1})


def _differs(bound: float | None, default: float | None) -> bool:
    return bound is not None and bound != default
