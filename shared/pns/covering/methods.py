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
    """Rank the lightest structures that hold the `required` units. The outcome is no worse than `start`."""
    units = None
    if options.method == "search" and not kernel.COMPILED:
        raise UsageError(f"method search cannot run: {kernel.NOT_COMPILED}")
    if options.method in ("auto", "search") and kernel.COMPILED:
        from pns.kernel.covering.solve import search

        nodes = 0
        if (options.best or 1) > 1 and not weights.has_negative and not required:
            # The reductions make one optimum quick to find, and the other ranks mostly lie near it.
            first, _ = search(
                network, weights, cyclic, replace(options, best=None), deadline, (), start, progress
            )
            if first.finished and not first.structures:
                return first
            known = first.structures + (start.structures if start else [])
            start, nodes = replace(first, structures=sorted(known, key=weights.total)), first.nodes
        found, units = search(network, weights, cyclic, options, deadline, required, start, progress)
        found.nodes += nodes
        start = _no_worse(found, start, weights) if start and (options.best or 1) == 1 else found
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


def _no_worse(found: Outcome, start: Outcome, weights: Weights) -> Outcome:
    """The reductions may have cost the search its starting structure."""
    if not start.structures or found.finished:
        return found
    lightest = min([*found.structures, start.structures[0]], key=weights.total)
    weight = sum(weights.values[unit] for unit in lightest)
    finished = weight - found.bound < 0.99 * weights.step
    message = "" if finished else found.message
    return replace(found, structures=[lightest], finished=finished, proved=int(finished), message=message)
