"""Which method solves a maximal structure under the weight objective."""

from collections.abc import Sequence
from time import monotonic

from msgspec.structs import replace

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
    if options.method in ("auto", "search") and kernel.COMPILED:
        from pns.kernel.covering.solve import search

        found, units = search(network, weights, cyclic, options, deadline, required, start, progress)
        start = found if start is None else _no_worse(found, start, weights, options.best or 1)
        if start.finished or options.method == "search" or monotonic() >= deadline:
            return start
    if options.solver is not None:
        from pns.mip.bridge import require_solver

        require_solver(options.solver)
    from pns.covering.routes import solve_program

    method = "mip" if options.method == "auto" else options.method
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


def _no_worse(found: Outcome, start: Outcome, weights: Weights, ranks: int) -> Outcome:
    """The reductions may have cost the search its starting structure."""
    if ranks > 1 or not start.structures or found.finished:
        return found
    lightest = min([*found.structures, start.structures[0]], key=weights.total)
    weight = sum(weights.values[unit] for unit in lightest)
    finished = weight - found.bound < 0.99 * weights.step
    message = "" if finished else found.message
    return replace(found, structures=[lightest], finished=finished, proved=int(finished), message=message)
