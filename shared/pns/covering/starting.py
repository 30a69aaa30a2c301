"""Which method finds the lightest structure that can start, in a maximal structure with cycles."""

from collections.abc import Sequence

from msgspec.structs import replace

from pns import kernel
from pns.covering.methods import run_method
from pns.errors import UsageError
from pns.options import Options
from pns.outcome import Outcome, Progress
from pns.structure.network import Network
from pns.structure.weights import Weights

POLL_WORK = 1e7  # what the kernel does between two looks at its clock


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
    """Takes and returns the same as `run_method`."""

    def by_axioms(work: float) -> Outcome | None:
        search, allowance = replace(options, method="search"), _Allowance(work)
        try:
            return run_method(
                network, weights, cyclic, search, deadline, required=required, progress=allowance
            )
        except _SpentError:
            return None

    if options.method == "search" and not kernel.COMPILED:
        raise UsageError(f"method search cannot run: {kernel.NOT_COMPILED}")
    if options.method != "mip" and kernel.COMPILED:
        from pns.kernel.startable.solve import search_startable

        start = search_startable(
            network,
            weights,
            options.best or 1,
            deadline,
            required=required,
            start=start,
            progress=progress,
            by_axioms=by_axioms,
        )
        is_out_of_memory = bool(start.message)
        if options.method == "search" or not is_out_of_memory:
            return start
    from pns.covering.routes import solve_program

    return solve_program(
        network,
        weights,
        options,
        method="mip",
        deadline=deadline,
        start=start,
        required=required,
        startable=True,
        progress=progress,
    )


class _SpentError(Exception):
    pass


class _Allowance:
    """Ends a search after an amount of work. Unlike seconds, that is the same on every machine."""

    def __init__(self, work: float) -> None:
        self._left = work

    def is_due(self) -> bool:
        self._left -= POLL_WORK
        if self._left < 0:
            raise _SpentError
        return False

    def tell(self, outcome: Outcome) -> None:
        """Its structures may not be able to start, so nobody hears of them."""
