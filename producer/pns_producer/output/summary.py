"""summary.json: how a batch went."""

from collections import Counter
from collections.abc import Iterable
from operator import attrgetter
from typing import Self, get_args

import msgspec
from msgspec.structs import asdict

from pns.result import Result, Status
from pns.solver import FLOW_DATA_IGNORED
from pns_producer.output import statistics
from pns_producer.output.batch import Batch
from pns_producer.output.reference import Verdict
from pns_producer.output.rows import UNANSWERED, Row, by_urgency
from pns_producer.sweeps.findings import Breakpoint, Findings, Structure

FORMAT_VERSION = 1
MOST_FAULTS = 100
MOST_WARNINGS, MOST_COUNTED_WARNINGS = 20, 10_000
KIND = attrgetter("status", "problem_class", "method", "minimised", "verdict")


class Fault(msgspec.Struct):
    id: str
    status: str
    message: str
    warnings: list[str] = []  # that may explain it

    def __str__(self) -> str:
        """A reader's message starts with the file already."""
        message = self.message if self.message.startswith(self.id) else f"{self.id}: {self.message}"
        return f"{self.status if self.status in UNANSWERED else 'contradicts':11} {message}"


class Repeated(msgspec.Struct, gc=False):
    message: str
    count: int
    id: str  # of the first instance that has it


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
    minimised: dict[str, int] = {}
    warnings: list[Repeated] = []  # the commonest
    remarks: list[str] = []  # what the reader must know to understand the rest

    @property
    def findings(self) -> Findings | None:
        """Of a sweep."""
        return None

    @property
    def has_faults(self) -> bool:
        """Whether the exit status is 1."""
        return bool(self.faults) or any(self.statuses[status] for status in UNANSWERED)

    @property
    def text(self) -> str:
        from pns_producer.output.terminal import closing_text

        return closing_text(self)


class SweepSummary(Summary, kw_only=True, dict=True):
    """The attribute `findings` is for the terminal and the report, and is not stored."""

    structures: list[Structure]
    breakpoints: list[Breakpoint]

    @classmethod
    def of(cls, summary: Summary, findings: Findings) -> Self:
        made = cls(**asdict(summary), structures=findings.structures, breakpoints=findings.breakpoints)
        made.__dict__["findings"] = findings
        return made

    @property
    def findings(self) -> Findings | None:
        return self.__dict__.get("findings")


VERDICT_WORDS = {
    "agrees": "agree",
    "contradicts": "contradict it",
    "improves": "improve on it",
    "open": "undecided",
    "unlisted": "not listed",
}


def count_statuses(statuses: Iterable[str]) -> dict[str, int]:
    return dict.fromkeys(get_args(Status), 0) | Counter(statuses)


class Census:
    """Builds the summary from blocks of rows, without keeping them."""

    def __init__(self, batch: Batch) -> None:
        self._batch = batch
        self._totals = statistics.Totals(batch.options.time_limit)
        self._kinds: Counter[tuple[str, str | None, str | None, str | None, str | None]] = Counter()
        self._with_warnings = 0
        self._faults: list[Row] = []
        self._warnings: dict[str, Repeated] = {}

    def add(self, rows: list[Row]) -> None:
        self._totals.add(rows)
        self._kinds.update(map(KIND, rows))
        self._with_warnings += sum([row.warnings > 0 for row in rows])
        if faults := [row for row in rows if row.status in UNANSWERED or row.verdict == "contradicts"]:
            self._faults = by_urgency(self._faults + faults)[:MOST_FAULTS]

    def add_warnings(self, result: Result) -> None:
        for message in dict.fromkeys(result.warnings):
            if known := self._warnings.get(message):
                known.count += 1
            elif len(self._warnings) < MOST_COUNTED_WARNINGS or message == FLOW_DATA_IGNORED:
                self._warnings[message] = Repeated(message, 1, result.id)

    def _counts(self, position: int) -> dict[str, int]:
        counts: Counter[str] = Counter()
        for kind, count in self._kinds.items():
            if word := kind[position]:
                counts[word] += count
        return dict(counts.most_common())

    def _leading_warnings(self) -> list[Repeated]:
        """The commonest first, and among equals one of each instance before the second of any."""
        seen: Counter[str] = Counter()

        def key(warning: Repeated) -> tuple[bool, int, int]:
            seen[warning.id] += 1
            return warning.message != FLOW_DATA_IGNORED, -warning.count, seen[warning.id]

        return sorted(self._warnings.values(), key=key)[:MOST_WARNINGS]

    def summary(self) -> Summary:
        statuses, classes, methods, minimised, verdicts = map(self._counts, range(5))
        has_reference = bool(self._batch.reference)
        return Summary(
            instances=sum(statuses.values()),
            skipped=self._batch.skipped,
            statuses=count_statuses(()) | statuses,
            classes=classes,
            methods=methods,
            with_warnings=self._with_warnings,
            reference=dict.fromkeys(get_args(Verdict), 0) | verdicts if has_reference else None,
            reduction=self._totals.reduction(),
            seconds=self._totals.times(),
            throughput=self._totals.throughput(),
            workers=self._totals.workers(),
            faults=[Fault(row.id, row.status, row.note) for row in self._faults],
            minimised=minimised,
            warnings=self._leading_warnings(),
        )


def summarise(rows: list[Row], batch: Batch) -> Summary:
    census = Census(batch)
    census.add(rows)
    return census.summary()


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
