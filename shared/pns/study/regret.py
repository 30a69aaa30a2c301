"""Regret: what a plant that has been built costs in a scenario, less that scenario's optimum."""

import math
from collections.abc import Sequence

from pns.study.messages import Regret
from pns.study.variations import Number

# As shares of the costs. The second is what an optimum may be off by, so a plant can seem to beat it.
ROUNDING = 1e-13
PROOF = 1e-8


def regret_of(costs: Sequence[Number], optima: Sequence[Number], fixed_costs: float) -> Regret:
    """Of one structure. A cost is inf where it cannot run, and nan where that could not be proved."""
    regrets: list[Number] = []
    for cost, optimum in zip(costs, optima, strict=True):
        if math.isfinite(cost):
            regret, scale = cost - optimum, abs(optimum) + fixed_costs
            is_noise = -PROOF * scale <= regret <= ROUNDING * scale and type(regret) is not int
            regrets.append(0.0 if is_noise else regret)
    infeasible = costs.count(math.inf)
    unproved = len(costs) - len(regrets) - infeasible
    return Regret(math.fsum(regrets), max(regrets, default=None), len(regrets), infeasible, unproved)


def combined(parts: Sequence[Regret]) -> Regret:
    """One structure's regrets over several sets of scenarios. Their order changes nothing."""
    return Regret(
        math.fsum(part.total for part in parts),
        max((part.worst for part in parts if part.worst is not None), default=None),
        sum(part.runs_in for part in parts),
        sum(part.infeasible_in for part in parts),
        sum(part.unproved_in for part in parts),
    )
