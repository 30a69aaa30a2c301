"""Whether a problem holds numbers that only the annual cost reads."""

from pns.problem import Problem


def has_flow_data(problem: Problem) -> bool:
    """Rates of 1 and the default upper bounds do not count: the P-graph tools write them into every file."""
    for material in problem.materials:
        if material.price or material.flow_rate_lower_bound:
            return True
        if _differs(material.flow_rate_upper_bound, problem.default_flow_rate_upper_bound):
            return True
    for unit in problem.units:
        if unit.proportional_cost or unit.capacity_lower_bound:
            return True
        if _differs(unit.capacity_upper_bound, problem.default_capacity_upper_bound):
            return True
        for rates in (unit.input_rates, unit.output_rates):
            if rates and set(rates.values()) != {1}:
                return True
    return False


def _differs(bound: float | None, default: float | None) -> bool:
    return bound is not None and bound != default
