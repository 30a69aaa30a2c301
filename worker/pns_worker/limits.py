"""The limits that stand behind the solver's own, enforced from outside the process that solves."""

import math
from contextlib import suppress

import psutil

from pns.queue.messages import Death
from pns_worker.holds import Hold

# The kill loses what was found since the last checkpoint, so a solver gets ample time to stop by itself.
OVERRUN_SECONDS = 5.0
OVERRUN_SHARE = 0.25


def breach(
    process: psutil.Process | None, hold: Hold, seconds: float, worker_memory_limit: int | None
) -> Death | None:
    """The death that the slot has earned, if any, after running for that many seconds."""
    if not hold.is_solving:
        return None
    limit = hold.time_limit
    if limit is not None and seconds > limit * (1 + OVERRUN_SHARE) + OVERRUN_SECONDS:
        cause = (
            f"the solver did not stop at the time limit of {limit:g} s, and was killed after {seconds:.0f} s"
        )
        return Death(cause, "unknown")
    most = min(hold.memory_limit or math.inf, worker_memory_limit or math.inf)
    if most < math.inf and _resident_bytes(process) - hold.memory > most:
        return Death(f"it needed more than {most / 2**20:,.0f} MB of memory; raise --memory-limit", "failed")
    return None


def _resident_bytes(process: psutil.Process | None) -> int:
    """Resident memory, which macOS has no resource limit for, and which counts a solver's own process too."""
    total = 0
    for member in family(process):
        with suppress(psutil.Error):
            total += member.memory_info().rss
    return total


def family(process: psutil.Process | None) -> list[psutil.Process]:
    try:
        return [process, *process.children(recursive=True)] if process else []
    except psutil.Error:
        return []


def kill(processes: list[psutil.Process]) -> None:
    for process in processes:
        with suppress(psutil.Error):
            process.kill()
