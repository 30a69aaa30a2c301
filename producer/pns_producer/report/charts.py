"""The geometry of the charts, in percent of their area; charts.html draws it.

No plotting library is used, as importing one takes longer than the whole report of a large batch may.
"""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

from pns.text import figure, figures
from pns_producer.output.rows import Row
from pns_producer.output.statistics import reduced_sizes, working_periods
from pns_producer.output.summary import duration

SHORTEST = 1e-6  # seconds; a log scale has no zero
TIME_SLICES = 200


class Axis(NamedTuple):
    title: str
    position: Callable[[float], float]
    ticks: list[tuple[float, str]]


class Plot(NamedTuple):
    x: Axis
    y: Axis
    curves: dict[str, str]  # an SVG path for each label


class Timeline(NamedTuple):
    axis: Axis
    lanes: dict[str, str]  # an SVG path for each worker
    pauses: list[float]


def linear_axis(title: str, top: float, label: Callable[[float], str], least_step: float = 0) -> Axis:
    power = 10.0 ** math.floor(math.log10(top / 5))
    step = max(next(power * factor for factor in (1, 2, 5, 10) if top / (power * factor) <= 5), least_step)
    ticks = [(100 * step * n / top, label(step * n)) for n in range(int(top / step + 1e-9) + 1)]
    return Axis(title, lambda value: 100 * value / top, ticks)


def log_axis(title: str, low: float, high: float, base: int, label: Callable[[float], str]) -> Axis:
    first = math.floor(math.log(low, base) + 1e-9)
    span = max(math.ceil(math.log(high, base) - 1e-9) - first, 1)
    ticks = [(100 * n / span, label(base ** (first + n))) for n in range(0, span + 1, math.ceil(span / 7))]
    return Axis(title, lambda value: 100 * (math.log(value, base) - first) / span, ticks)


def value_axis(title: str, low: float, high: float) -> Axis:
    """From low to high, which need not include 0. Long labels are few, so that they fit on a phone."""
    if high - low <= 1e-12 * max(abs(low), abs(high)):
        return Axis(title, lambda value: 50, [(50, figure(low))])
    span = high - low
    most = 6 if len(figure(float(f"{max(abs(low), abs(high)):.2g}"))) < 6 else 4
    power = 10.0 ** math.floor(math.log10(span / most))
    step = next(power * factor for factor in (1, 2, 2.5, 5, 10) if span / (power * factor) <= most)
    marks = [step * n for n in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]
    ticks = [(100 * (mark - low) / span, label) for mark, label in zip(marks, figures(marks), strict=True)]
    return Axis(title, lambda value: 100 * (value - low) / span, ticks)


def percent(share: float) -> str:
    """Only none reads 0%, and only all reads 100%."""
    return "<1%" if 0 < share < 0.01 else ">99%" if 0.99 < share < 1 else f"{share:.0%}"


def thinned(count: int) -> list[int]:
    """Positions in a sorted list that are enough to draw it: evenly spread, and both ends in full."""
    ends = min(count, 40)
    return sorted({*range(ends), *range(0, count, count // 400 + 1), *range(count - ends, count)})


def path_of(points: Iterable[tuple[float, float]]) -> str:
    steps = [f"{x:.2f},{100 - y:.2f}" for x, y in points]
    return f"M{steps[0]} {' '.join(steps)}" if steps else ""  # the repeat shows a single point as a dot


def cactus_plot(times: Mapping[str, Iterable[float]]) -> Plot | None:
    """For each label, the times of its proved instances in rising order."""
    ordered = {label: sorted(seconds) for label, seconds in times.items()}
    extremes = [max(seconds[end], SHORTEST) for seconds in ordered.values() if seconds for end in (0, -1)]
    if not extremes:
        return None
    x = linear_axis("Instances proved", max(map(len, ordered.values())), lambda n: f"{n:,.0f}", least_step=1)
    y = log_axis("Time for one instance", min(extremes), max(extremes), 10, power_of_ten_seconds)
    curves = {
        label: path_of(
            (x.position(n + 1), y.position(max(seconds[n], SHORTEST))) for n in thinned(len(seconds))
        )
        for label, seconds in ordered.items()
    }
    return Plot(x, y, curves)


def power_of_ten_seconds(seconds: float) -> str:
    return duration(seconds) if seconds < 1 else f"{seconds:,.0f} s"


def performance_profile(ratios: Mapping[str, Iterable[float]], instances: int) -> Plot | None:
    """Dolan and Moré's profile, from each label's times over the fastest, on the instances that it proved."""
    ordered = {label: sorted(values) for label, values in ratios.items()}
    largest = max((values[-1] for values in ordered.values() if values), default=None)
    if largest is None:
        return None
    x = log_axis("Within this factor of the fastest run", 1, largest * 1.05, 2, lambda factor: f"{factor:,}×")
    y = linear_axis("Instances proved", 1, lambda share: f"{share:.0%}")
    curves = {}
    for label, values in ordered.items():
        points, share = [], y.position(bisect_right(values, 1) / instances)
        for n in thinned(len(values)):
            points.append((x.position(values[n]), share))
            share = y.position(bisect_right(values, values[n]) / instances)
            points.append((x.position(values[n]), share))
        curves[label] = path_of([(0, points[0][1] if points else 0), *points, (100, share)])
    return Plot(x, y, curves)


def reduction_histogram(rows: list[Row]) -> list[tuple[str, int]]:
    """How many instances lost which share of their units."""
    counts = [0] * 6
    for before, after in reduced_sizes(rows):
        counts[-(5 * (after - before) // before)] += 1
    labels = ["none", "up to 20%", *(f"{low} to {low + 20}%" for low in (20, 40, 60)), "over 80%"]
    return list(zip(labels, counts, strict=True))


def timeline(rows: list[Row], workers: Sequence[str]) -> Timeline | None:
    """How busy each of the workers was over time, with the pauses between runs cut out."""
    periods = working_periods(rows)
    *offsets, total = accumulate((end - begin for begin, end in periods), initial=0.0)
    if not total or not workers:
        return None
    begins = [begin for begin, _ in periods]
    scale = TIME_SLICES / total
    busy: dict[str | None, list[float]] = defaultdict(lambda: [0.0] * (TIME_SLICES + 2))
    for row in rows:
        if row.started is not None:
            period = bisect_right(begins, row.started) - 1
            start = (row.started - begins[period] + offsets[period]) * scale
            spread(busy[row.worker], start, min(start + row.seconds * scale, TIME_SLICES))
    lanes = {worker: lane_path(busy[worker][:TIME_SLICES]) for worker in workers}
    unit, size = next(
        pair
        for pair in (("hours", 3600), ("minutes", 60), ("seconds", 1), ("milliseconds", 1e-3))
        if total >= 2 * pair[1] or pair[1] < 1
    )
    axis = linear_axis(f"Working time in {unit}", total / size, lambda value: f"{value:,g}")
    return Timeline(axis, lanes, [100 * offset / total for offset in offsets[1:]])


def spread(slices: list[float], start: float, end: float) -> None:
    """Add to each slice the part of it that lies between start and end."""
    index = int(start)
    while index + 1 < end:
        slices[index] += index + 1 - start
        start = index = index + 1
    slices[index] += end - start


def lane_path(slices: list[float]) -> str:
    full = max(*slices, 1)  # a worker with several slots runs several instances at once
    steps = (f"V{100 - 100 * busy / full:.0f}h{100 / TIME_SLICES}" for busy in slices)
    return f"M0,100{''.join(steps)}V100Z"
