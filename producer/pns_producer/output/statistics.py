"""The figures of summary.json, as solver benchmarking computes them."""

import math
from collections import defaultdict

import msgspec

from pns_producer.output.rows import OUT_OF_TIME, PROVED, Row

SHIFT = 0.01  # seconds; keeps the quickest instances from ruling the mean
LONGEST_PAUSE = 10.0  # seconds; a longer time with no instance running lies between two runs


class Reduction(msgspec.Struct):
    """Over the instances that have a maximal structure."""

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


def reduction_of(rows: list[Row]) -> Reduction | None:
    sizes = [(row.units, row.reduced_units) for row in rows if row.units and row.reduced_units]
    if not sizes:
        return None
    before, after = map(sum, zip(*sizes, strict=True))
    return Reduction(len(sizes), sum(b > a for b, a in sizes), before, after, 1 - after / before)


def times_of(rows: list[Row], time_limit: float | None) -> Times | None:
    """Over the instances that reached a solver. In the mean, one that is not proved counts at the limit."""
    tried = (*PROVED, *OUT_OF_TIME, "failed")
    seconds = sorted(row.seconds for row in rows if row.status in tried)
    if not seconds:
        return None
    logarithms = sum(
        math.log(SHIFT + (row.seconds if row.status in PROVED else time_limit or row.seconds))
        for row in rows
        if row.status in tried
    )
    quantiles = [seconds[max(math.ceil(q * len(seconds)) - 1, 0)] for q in (0, 0.25, 0.5, 0.75, 0.9, 0.99, 1)]
    return Times(sum(seconds), *quantiles, max(math.exp(logarithms / len(seconds)) - SHIFT, 0.0), SHIFT)  # type: ignore[call-arg]


def working_periods(rows: list[Row]) -> list[tuple[float, float]]:
    """When the batch was being worked on. A resumed batch has several periods."""
    spans = sorted((row.started, row.seconds) for row in rows if row.started is not None)
    if not spans:
        return []
    periods = []
    begin = end = spans[0][0]
    for started, seconds in spans:
        if started > end + LONGEST_PAUSE:
            periods.append((begin, end))
            begin = started
        if started + seconds > end:
            end = started + seconds
    return [*periods, (begin, end)]


def throughput_of(rows: list[Row]) -> Throughput | None:
    """From the records and not the collector's clock, since collecting may come a night after the work."""
    seconds = sum(end - begin for begin, end in working_periods(rows))
    return Throughput(seconds, sum(row.started is not None for row in rows) / seconds) if seconds else None


def work_of(rows: list[Row]) -> dict[str, Work]:
    workers: dict[str, Work] = defaultdict(Work)
    for row in rows:
        if row.worker:
            work = workers[row.worker]
            work.instances += 1
            work.seconds += row.seconds
    return dict(sorted(workers.items()))
