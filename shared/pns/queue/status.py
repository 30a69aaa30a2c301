"""A batch's counts and times in the ledger, read as its state, rate, time left, and what holds it up."""

from collections.abc import Callable

import msgspec

from pns.queue.messages import BatchStatus, Head, WorkerStatus
from pns.text import counted

BUSY_SECONDS = 5.0  # a shorter wait for a slot is only the taking of turns
UNTAKEN_SECONDS = 30.0  # by then a sweep has made up for any lost message


def status_of(batch: str, head: Head, workers: Callable[[], list[WorkerStatus]]) -> BatchStatus:
    fields = head.fields
    total, done = int(fields["total"]), int(fields["done"])
    rate = _rate(fields, head.now, is_drained=done >= total)
    counts = {
        name.removeprefix("status:"): int(fields[name]) for name in fields if name.startswith("status:")
    }
    is_unattended = done < total and not head.held and "cancelled" not in fields
    hindrance = _hindrance(head, workers()) if is_unattended else ""
    status = {
        "id": batch,
        "state": _state(fields, head.now, is_drained=done >= total),
        "submitted": float(fields["submitted"]),
        "total": total,
        "done": done,
        "statuses": {status: count for status, count in sorted(counts.items()) if count},
        "skipped": int(fields.get("skipped", 0)),
        "rate": rate,
        "seconds_left": (total - done) / rate if rate and "sealed" in fields and not hindrance else None,
        "solving": sorted(head.solving, key=lambda solving: solving.id),
        "hindrance": hindrance,
    }
    return msgspec.convert(status, BatchStatus)


def _hindrance(head: Head, workers: list[WorkerStatus]) -> str:
    """Why no slot is working on the batch, or nothing if that will pass in a moment."""
    able = [
        worker for worker in workers if not worker.hindrance and (head.version == 1 or not worker.outdated)
    ]
    if able:
        waited = head.now - float(head.fields.get("settled", head.fields["submitted"]))
        if all(worker.busy >= worker.slots for worker in able):
            return "every slot is busy with another batch" if waited > BUSY_SECONDS else ""
        if waited > UNTAKEN_SECONDS:
            return "slots are free, but none has taken it up; see the workers' logs"
        return ""
    if hindered := [worker for worker in workers if worker.hindrance]:
        return f"no worker is live: {hindered[0].name} runs, but cannot take work ({hindered[0].hindrance})"
    if workers:
        return (
            f"it needs a newer pnsbatch than release 1.0, which {counted(len(workers), 'worker')} here "
            f"{'has' if len(workers) == 1 else 'have'}; upgrade pnsbatch there, or start another worker"
        )
    return "no worker is live; start one with `pns worker`"


def _state(head: dict[str, bytes], now: float, is_drained: bool) -> str:
    if "cancelled" in head:
        return "cancelled"
    if "sealed" not in head:
        return "submitting" if float(head["alive"]) > now else "incomplete"
    if is_drained:
        return "finished"
    return "running" if "started" in head else "queued"


def _rate(head: dict[str, bytes], now: float, is_drained: bool) -> float:
    if "started" not in head or "cancelled" in head:
        return 0.0
    if is_drained:
        count, seconds = int(head["done"]), float(head["settled"]) - float(head["started"])
    else:
        count, seconds = int(head["done"]) - int(head["older_done"]), now - float(head["older_mark"])
    return max(count, 0) / seconds if seconds > 0 else 0.0
