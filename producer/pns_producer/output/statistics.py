"""The figures of summary.json, as solver benchmarking computes them."""

import math
from array import array
from collections import defaultdict

import msgspec
from msgspec.structs import replace

from pns_producer.output.rows import OUT_OF_TIME, PROVED, Row

SHIFT = 0.01  # seconds; keeps the quickest instances from ruling the mean
QUANTILES = {"min": 0, "p25": 0.25, "median": 0.5, "p75": 0.75, "p90": 0.9, "p99": 0.99, "max": 1}
LONGEST_PAUSE = 10.0  # seconds; a longer time with no instance running lies between two runs
TRIED = frozenset((*PROVED, *OUT_OF_TIME, "failed"))

Period = tuple[float, float]


class Reduction(msgspec.Struct):
    """From the problems to their maximal structures."""

    instances: int
    instances_reduced: int
    units_before: int
    units_after: int
    share_removed: float


class Times(msgspec.Struct):
    total: float
    min: float
    p25: float
    median: float
    p75: float
    p90: float
    p99: float
    max: float
    shifted_geometric_mean: float
    shift: float


class Throughput(msgspec.Struct):
    seconds: float
    instances_per_second: float


class Work(msgspec.Struct):
    instances: int = 0
    seconds: float = 0.0


def reduced_sizes(rows: list[Row]) -> list[tuple[int, int]]:
    """Units before and after. An infeasible problem may have no maximal structure, so none is counted."""
    return [
        (r.units, r.reduced_units) for r in rows if r.units and r.reduced_units and r.status != "infeasible"
    ]


def working_periods(rows: list[Row]) -> list[Period]:
    """When the batch was being worked on. A resumed batch has several periods."""
    return _joined([(row.started, row.started + row.seconds) for row in rows if row.started is not None])


def _joined(spans: list[Period]) -> list[Period]:
    if not spans:
        return []
    spans.sort()
    periods = []
    begin, end = spans[0]
    for started, ended in spans:
        if started > end + LONGEST_PAUSE:
            periods.append((begin, end))
            begin = started
        if ended > end:
            end = ended
    return [*periods, (begin, end)]


class Totals:
    """Takes the rows in blocks, and keeps eight bytes of each."""

    def __init__(self, time_limit: float | None) -> None:
        self._time_limit = time_limit
        self._sizes = Reduction(0, 0, 0, 0, 0.0)
        self._seconds = array("d")
        self._logarithms = 0.0
        self._periods: list[Period] = []
        self._started = 0
        self._workers: dict[str, Work] = defaultdict(Work)

    def add(self, rows: list[Row]) -> None:
        sizes, pairs = self._sizes, reduced_sizes(rows)
        sizes.instances += len(pairs)
        sizes.instances_reduced += sum([before > after for before, after in pairs])
        sizes.units_before += sum([before for before, _ in pairs])
        sizes.units_after += sum([after for _, after in pairs])

        tried = [row for row in rows if row.status in TRIED]
        self._seconds.extend([row.seconds for row in tried])
        limit = self._time_limit
        counted = [r.seconds if r.status in PROVED else r.time_limit or limit or r.seconds for r in tried]
        self._logarithms += sum([math.log(SHIFT + seconds) for seconds in counted])

        self._periods += working_periods(rows)
        self._started += sum([row.started is not None for row in rows])
        for row in rows:
            if row.worker:
                work = self._workers[row.worker]
                work.instances += 1
                work.seconds += row.seconds

    def reduction(self) -> Reduction | None:
        sizes = self._sizes
        if not sizes.instances:
            return None
        return replace(sizes, share_removed=1 - sizes.units_after / sizes.units_before)

    def times(self) -> Times | None:
        """Over the instances that reached a solver. In the mean, one not proved counts at its limit."""
        seconds = sorted(self._seconds)
        if not seconds:
            return None
        quantiles = {name: seconds[max(math.ceil(q * len(seconds)) - 1, 0)] for name, q in QUANTILES.items()}
        mean = max(math.exp(self._logarithms / len(seconds)) - SHIFT, 0.0)
        return Times(total=sum(seconds), shifted_geometric_mean=mean, shift=SHIFT, **quantiles)

    def throughput(self) -> Throughput | None:
        """By the records and not the collector's clock, since collecting may come a night after the work."""
        seconds = sum(end - begin for begin, end in _joined(self._periods))
        return Throughput(seconds, self._started / seconds) if seconds else None

    def workers(self) -> dict[str, Work]:
        return dict(sorted(self._workers.items()))
