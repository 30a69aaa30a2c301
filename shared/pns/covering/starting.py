"""Which method finds the lightest structure that can start, in a maximal structure with cycles."""

from collections.abc import Sequence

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
