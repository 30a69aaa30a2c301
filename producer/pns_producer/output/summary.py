"""summary.json, and the same in a few lines for the terminal."""

from collections import Counter
from collections.abc import Iterable
from typing import get_args

import msgspec

from pns.result import Status
from pns.text import counted, printable
from pns_producer.output import statistics
from pns_producer.output.batch import FORMAT_VERSION, Batch
from pns_producer.output.reference import Verdict
from pns_producer.output.rows import UNANSWERED, Row, by_urgency

MOST_FAULTS = 100
MOST_FAULTS_IN_TERMINAL = 5


class Fault(msgspec.Struct):
    id: str
    status: str
    message: str

    def __str__(self) -> str:
        """A reader's message starts with the file already."""
        message = self.message if self.message.startswith(self.id) else f"{self.id}: {self.message}"
        return f"{self.status if self.status in UNANSWERED else 'contradicts':11} {message}"


class Summary(msgspec.Struct, kw_only=True):
    """How a batch went."""

    format_version: int = FORMAT_VERSION
    instances: int
    skipped: int = 0
    statuses: dict[str, int]
    classes: dict[str, int] = {}
    methods: dict[str, int] = {}
    with_warnings: int = 0
    reference: dict[str, int] | None = None  # counts by verdict
    reduction: statistics.Reduction | None = None
    seconds: statistics.Times | None = None
    throughput: statistics.Throughput | None = None
    workers: dict[str, statistics.Work] = {}
    faults: list[Fault] = []  # the first of the records that are unanswered or contradict the reference

    @property
    def has_faults(self) -> bool:
        """Whether the exit status is 1."""
        return bool(self.faults) or any(self.statuses[status] for status in UNANSWERED)

    @property
    def text(self) -> str:
        lines = [f"{counted(self.instances, 'instance')}: {tally(self.statuses) or 'no records'}"]
        if self.skipped:
            lines.append(f"Skipped    {counted(self.skipped, 'file')} with no problem inside")
        if self.with_warnings:
            lines.append(f"Warnings   on {counted(self.with_warnings, 'instance')}")
        if self.reference:
            verdicts = {VERDICT_WORDS[verdict]: count for verdict, count in self.reference.items()}
            lines.append(f"Reference  {tally(verdicts) or 'nothing to check'}")
        if reduction := self.reduction:
            lines.append(
                f"Reduction  {reduction.units_before:,} units to {reduction.units_after:,}"
                f" ({reduction.share_removed:.0%} removed)"
            )
        if times := self.seconds:
            lines.append(
                f"Time       median {duration(times.median)}, longest {duration(times.max)}, shifted"
                f" geometric mean {duration(times.shifted_geometric_mean)} (shift {duration(times.shift)})"
            )
        if throughput := self.throughput:
            lines.append(
                f"Throughput {rate(throughput.instances_per_second)} over {duration(throughput.seconds)}"
            )
        shown = self.faults[:MOST_FAULTS_IN_TERMINAL]
        lines += [printable(f"  {fault}") for fault in shown]
        if len(self.faults) > len(shown):
            lines.append("  The report lists the other faults.")
        return "\n".join(lines)


VERDICT_WORDS = {
    "agrees": "agree",
    "contradicts": "contradict it",
    "improves": "improve on it",
    "open": "undecided",
    "unlisted": "not listed",
}


def count_statuses(statuses: Iterable[str]) -> dict[str, int]:
    return dict.fromkeys(get_args(Status), 0) | Counter(statuses)


def summarise(rows: list[Row], batch: Batch) -> Summary:
    verdicts = Counter(row.verdict for row in rows)
    faults = [row for row in by_urgency(rows) if row.status in UNANSWERED or row.verdict == "contradicts"]
    return Summary(
        instances=len(rows),
        skipped=batch.skipped,
        statuses=count_statuses(row.status for row in rows),
        classes=dict(Counter(row.problem_class for row in rows if row.problem_class).most_common()),
        methods=dict(Counter(row.method for row in rows if row.method).most_common()),
        with_warnings=sum(row.warnings > 0 for row in rows),
        reference={verdict: verdicts[verdict] for verdict in get_args(Verdict)} if batch.reference else None,
        reduction=statistics.reduction_of(rows),
        seconds=statistics.times_of(rows, batch.options.time_limit),
        throughput=statistics.throughput_of(rows),
        workers=statistics.work_of(rows),
        faults=[Fault(row.id, row.status, row.note) for row in faults[:MOST_FAULTS]],
    )


def tally(counts: dict[str, int]) -> str:
    return ", ".join(f"{count:,} {word}" for word, count in counts.items() if count)


def duration(seconds: float) -> str:
    for size, unit, below in ((1e-6, "µs", 999.5), (1e-3, "ms", 999.5), (1, "s", 120), (60, "min", 120)):
        if seconds < size * below:
            return f"{round(seconds / size, 3):.3g} {unit}"
    return f"{seconds / 3600:,.1f} h"


def rate(per_second: float) -> str:
    count, period = (per_second, "a second") if per_second >= 1 else (per_second * 3600, "an hour")
    return f"{count:,.{0 if count >= 100 else 1}f} instances {period}"
