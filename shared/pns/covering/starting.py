"""Which method finds the lightest structure that can start, in a maximal structure with cycles."""

from collections.abc import Sequence

from pns import kernel
from pns.errors import UsageError
from pns.options import Options
from pns.outcome import Outcome, Progress
from pns.structure.network import Network
from pns.structure.weights import Weights


def run_startable(
    network: Network,
    weights: Weights,
    cyclic: bool,
    options: Options,
    deadline: float,
    *,
    required: Sequence[int] = (),
    start: Outcome | None = None,
    progress: Progress | None = None,
) -> Outcome:
    if options.method == "search" and not kernel.COMPILED:
        raise UsageError(f"method search cannot run: {kernel.NOT_COMPILED}")
    if options.method != "mip" and kernel.COMPILED:
        from pns.kernel.startable.solve import search_startable

        start = search_startable(
            network, weights, options.best or 1, deadline, required=required, start=start, progress=progress
        )
        if options.method == "search" or not start.message:
            return start
    from pns.covering.routes import solve_program

    return solve_program(
        network,
        weights,
        options,
        method="mip",
        deadline=deadline,
        startable=True,
        start=start,
        required=required,
        progress=progress,
    )
