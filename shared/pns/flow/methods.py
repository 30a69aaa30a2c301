"""Picks the route to the least annual cost."""

import math
from collections.abc import Sequence

from pns.options import Options
from pns.structure.findings import Audience, Findings
from pns.structure.plant import Plant


def uses_kernel(options: Options) -> bool:
    return False


def cheapest(
    plant: Plant,
    options: Options,
    deadline: float = math.inf,
    wanted: int = 1,
    starts: Sequence[Sequence[int]] = (),
    audience: Audience | None = None,
) -> Findings:
    """Rank `wanted` structures by the options' method. `starts` are sets of units to try first."""
    from pns.flow.programs import route

    mixed_first = options.method == "mip" or options.solver is not None
    return route.search(
        plant, wanted, deadline, starts, audience, solver=options.solver, mixed_first=mixed_first
    )
