"""The figures of summary.json, as solver benchmarking computes them."""

import math
from collections import defaultdict

import msgspec

from pns_producer.output.rows import OUT_OF_TIME, PROVED, Row

SHIFT = 0.01  # seconds; keeps the quickest instances from ruling the mean
QUANTILES = {"min": 0, "p25": 0.25, "median": 0.5, "p75": 0.75, "p90": 0.9, "p99": 0.99, "max": 1}
LONGEST_PAUSE = 10.0  # seconds; a longer time with no instance running lies between two runs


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


def reduction_of(rows: list[Row]) -> Reduction | None:
    sizes = reduced_sizes(rows)
    if not sizes:
        return None
    before, after = sum(size for size, _ in sizes), sum(size for _, size in sizes)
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
    quantiles = {name: seconds[max(math.ceil(q * len(seconds)) - 1, 0)] for name, q in QUANTILES.items()}
    mean = max(math.exp(logarithms / len(seconds)) - SHIFT, 0.0)
    return Times(total=sum(seconds), shifted_geometric_mean=mean, shift=SHIFT, **quantiles)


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
