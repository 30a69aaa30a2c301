"""Which method solves a maximal structure under the weight objective."""

from collections.abc import Sequence
from time import monotonic

from pns import kernel
from pns.errors import UsageError
from pns.options import Options
from pns.outcome import Outcome, Progress
from pns.structure.network import Network
from pns.structure.weights import Weights


def run_method(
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
    units = None
    if options.method == "search" and not kernel.COMPILED:
        raise UsageError(f"method search cannot run: {kernel.NOT_COMPILED}")
    if options.method in ("auto", "search") and kernel.COMPILED and not required:
        from pns.kernel.covering.solve import search

        start, units = search(network, weights, cyclic, options.best or 1, deadline, options.method == "auto")
        if start.finished or options.method == "search" or monotonic() >= deadline:
            return start
    if options.solver is not None:
        from pns.mip.bridge import require_solver

        require_solver(options.solver)
    from pns.covering.routes import solve_program

    method = "mip" if options.method in ("auto", "search") else options.method
    return solve_program(
        network,
        weights,
        options,
        method=method,
        deadline=deadline,
        start=start,
        units=units,
        required=required,
        progress=progress,
    )
