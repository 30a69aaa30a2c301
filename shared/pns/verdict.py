"""What a result says of its proof or its failure, in the same words wherever it was solved."""

from pns.errors import PnsError
from pns.result import Alternative, Result

OUT_OF_TIME = "the time limit was reached"


def state_verdict(
    result: Result, ranked: list[Alternative], *, proved: int, finished: bool, stop: str, best: int | None
) -> None:
    """`stop` is why an unfinished search ended. If no rank is proved, the bound is left to the caller."""
    if best:
        result.alternatives, result.proved_ranks = ranked, proved
    if ranked:
        result.objective, result.units, result.flows = ranked[0].objective, ranked[0].units, ranked[0].flows
        result.start_order = ranked[0].start_order
    if proved:
        result.status, result.bound = "optimal", ranked[0].objective
        if not finished:
            result.warnings.append(f"{stop}; {proved} of the {best} ranks are proved")
    elif ranked:
        result.status, result.message = "feasible", f"{stop}; the structure is not proved optimal"
    else:
        result.status, result.message = "unknown", f"{stop}; no structure was found"


def failure(error: Exception) -> Result:
    """The record of a solve that broke down."""
    if isinstance(error, PnsError):
        return Result(status="failed", message=str(error), warnings=list(error.warnings))
    if isinstance(error, MemoryError):
        return Result(status="failed", message="out of memory; raise --memory-limit or use a larger machine")
    return Result(status="failed", message=f"{type(error).__name__}: {error}; please report this")
