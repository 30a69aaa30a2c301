"""Picks the route to the least annual cost."""

import math
from collections.abc import Sequence
from time import monotonic

from msgspec.structs import replace

from pns import kernel
from pns.options import Options
from pns.structure.findings import Audience, Findings
from pns.structure.plant import Plant

if kernel.COMPILED:
    from pns.kernel.flow.solve import Run


def uses_kernel(options: Options) -> bool:
    return kernel.COMPILED and (
        options.method == "search" or (options.method == "auto" and not options.solver)
    )


def cheapest(
    plant: Plant,
    options: Options,
    deadline: float = math.inf,
    wanted: int = 1,
    starts: Sequence[Sequence[int]] = (),
    audience: Audience | None = None,
) -> Findings:
    """Rank `wanted` structures by the options' method. `starts` are sets of units to try first."""
    if uses_kernel(options):
        return Run(plant, wanted, deadline).cheapest(starts, audience)
    from pns.flow.programs import route

    mixed_first = options.method == "mip" or options.solver is not None
    return route.search(
        plant, wanted, deadline, starts, audience, solver=options.solver, mixed_first=mixed_first
    )


def built_costs(plant: Plant, options: Options, structures: Sequence[Sequence[int]]) -> list[float]:
    """For each set of units, the cost if all are paid for and any that is not required may stand still."""
    limit = options.time_limit or math.inf
    costs = [math.nan] * len(structures)
    if uses_kernel(options):
        costs = Run(plant, 1, monotonic() + limit).built_costs(structures)
    for at, cost in enumerate(costs):
        if math.isnan(cost):
            built = plant.restricted(structures[at])
            paid = replace(built, units=[replace(unit, fixed=0.0) for unit in built.units])
            findings = cheapest(paid, options, monotonic() + limit)
            if findings.ray is not None:
                costs[at] = -math.inf
            elif findings.proved():
                costs[at] = findings.structures[0].cost + math.fsum(unit.fixed for unit in built.units)
            elif findings.is_infeasible:
                costs[at] = math.inf
    return costs
