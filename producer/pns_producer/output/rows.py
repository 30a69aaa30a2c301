"""What is kept in memory of each record: no structure, and so a fixed size."""

import sys

import msgspec

from pns.result import Result
from pns.solver import FLOW_DATA_IGNORED
from pns_producer.output.reference import Known, Verdict

PROVED = ("optimal", "infeasible")
OUT_OF_TIME = ("feasible", "unknown")
UNANSWERED = ("invalid", "failed", "cancelled")
TRIED_AGAIN = ("failed", "cancelled")
LONGEST_NOTE = 400


class Row(msgspec.Struct, array_like=True, gc=False):
    id: str
    name: str
    status: str
    objective: int | float | None
    bound: int | float | None
    chosen: int  # the number of units in the structure
    units: int | None
    reduced_units: int | None
    problem_class: str | None
    method: str | None
    seconds: float
    started: float | None
    worker: str | None
    warnings: int
    verdict: Verdict | None
    note: str  # why it needs attention; empty if it needs none
    minimised: str | None = None
    time_limit: float | None = None


def row_of(result: Result, verdict: Verdict | None, known: Known | None) -> Row:
    note = ""
    if verdict == "contradicts":
        bound = f"bound {result.bound}" if result.status != "optimal" and result.bound is not None else ""
        ours = ", ".join(
            filter(None, (result.status, "" if result.objective is None else str(result.objective), bound))
        )
        note = f"{ours}, but the reference has {known}"
        if result.minimised == "cost":
            note += " (this answer is an annual cost)"
        elif FLOW_DATA_IGNORED in result.warnings:
            note += " (this answer is a weight: prices and rates were ignored)"
    elif result.status not in PROVED:
        note = result.message[:LONGEST_NOTE] or result.status
    return Row(
        result.id,
        result.name,
        result.status,
        result.objective,
        result.bound,
        len(result.units),
        result.size.units if result.size else None,
        result.reduced_size.units if result.reduced_size else None,
        result.problem_class and sys.intern(result.problem_class),
        result.method and sys.intern(result.method),
        result.seconds.total,
        result.started,
        result.worker and sys.intern(result.worker),
        len(result.warnings),
        verdict,
        note,
        result.minimised,
        result.time_limit,
    )


def by_urgency(rows: list[Row]) -> list[Row]:
    """The rows that need attention: contradictions, then errors, then what ran out of time."""
    order = ("failed", "invalid", "cancelled", "unknown", "feasible")
    noted = [row for row in rows if row.note]
    return sorted(noted, key=lambda row: -1 if row.verdict == "contradicts" else order.index(row.status))
