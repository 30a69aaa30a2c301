"""A batch's counts and times in the ledger, read as its state, rate and time left."""

import msgspec

from pns.queue.messages import BatchStatus


def status_of(batch: str, head: dict[str, bytes], now: float) -> BatchStatus:
    total, done = int(head["total"]), int(head["done"])
    rate = _rate(head, now, is_drained=done >= total)
    counts = {
        field.removeprefix("status:"): int(head[field]) for field in head if field.startswith("status:")
    }
    fields = {
        "id": batch,
        "state": _state(head, now, is_drained=done >= total),
        "submitted": float(head["submitted"]),
        "total": total,
        "done": done,
        "statuses": {status: count for status, count in sorted(counts.items()) if count},
        "skipped": int(head.get("skipped", 0)),
        "rate": rate,
        "seconds_left": (total - done) / rate if rate and "sealed" in head else None,
    }
    return msgspec.convert(fields, BatchStatus)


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
