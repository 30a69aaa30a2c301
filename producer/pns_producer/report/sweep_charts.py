"""The geometry of a sweep's charts, in percent of their area; sweep.html draws it.

A winner is a structure's number, from 1, or 0 where no optimum is proved.
"""

from collections import Counter, defaultdict
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pns.text import figure
from pns_producer.report.charts import Axis, linear_axis, path_of, value_axis
from pns_producer.report.decision import shares_of
from pns_producer.sweeps.findings import Findings

COLOURS = 8  # the structures after these share one
BINS = 30
MOST_POINTS, MOST_DOTS = 500, 3000  # of a curve, and of a map
MOST_GRID_LINES, CELLS = 200, 40  # an axis with more values is cut into this many cells
MOST_TABLED, MOST_UNITS, MOST_CHANGES = 4, 200, 50

Numbers = NDArray[np.float64]
Winners = NDArray[np.int64]
Point = tuple[float, float, int]  # a value, the optimum there, and its winner
Change = tuple[float, float, int, int]  # between two values, from one winner to another


class Picture(NamedTuple):
    x: Axis
    y: Axis
    style: str  # how the paths are painted: "areas", "lines" or "dots"
    paths: dict[int, str]  # by colour
    labels: list[tuple[float, float, int]]  # where a structure's number stands
    marks: list[tuple[float, float]]  # the breakpoints of a curve, or the model's own values on a map


class Charts(NamedTuple):
    varied: int  # parameters with more than one value
    curve: Picture | None
    changes: list[Change]  # along a curve
    map: Picture | None
    is_majority: bool  # a cell of the map holds scenarios with different winners
    histogram: Picture | None
    quantiles: dict[str, str]
    unit_shares: list[tuple[str, float]]
    never_chosen: list[str]
    colours: int = COLOURS


def tabled_parameters(findings: Findings) -> list[str]:
    """Those that matter most, in their own order."""
    first = _by_importance(findings)[:MOST_TABLED]
    return [name for name in findings.parameters if name in first]


def charts_of(findings: Findings) -> Charts:
    measure = "Annual cost" if findings.minimised == "cost" else "Weight"
    optimum, winners = (
        findings.optimum[findings.sampled],
        findings.winner[findings.sampled].astype(np.int64) + 1,
    )
    columns = dict(zip(findings.parameters, findings.values.T, strict=True))
    varied = [name for name in _by_importance(findings) if _varies(columns[name])]
    curve, winners_map, is_majority = None, None, False
    changes: list[Change] = []
    if findings.segments is not None:
        curve = _exact_curve(findings, measure)
    elif len(varied) == 1:
        curve, changes = _sampled_curve(varied[0], measure, columns[varied[0]], optimum, winners)
    elif varied:
        pair = {name: column for name, column in columns.items() if name in varied[:2]}
        winners_map, is_majority = _map(findings, pair, winners)
    solved = findings.winner >= 0
    has_spread = findings.segments is None and solved.any()
    shares: dict[str, float] = defaultdict(float)
    for structure, share in zip(findings.structures, shares_of(findings), strict=True):
        for unit in structure.units:
            shares[unit] += share
    return Charts(
        len(varied),
        curve,
        changes,
        winners_map,
        is_majority,
        _histogram(measure, findings.optimum[solved], findings.winner[solved] + 1) if has_spread else None,
        _quantiles(findings.optimum[solved]) if has_spread else {},
        [(unit, round(share, 12)) for unit, share in Counter(shares).most_common(MOST_UNITS)],
        [unit.name for unit in findings.problem.units if unit.name not in shares],
    )


def _by_importance(findings: Findings) -> list[str]:
    return sorted(findings.parameters, key=lambda name: -findings.importance.get(name, 0))


def _varies(values: Numbers) -> bool:
    finite = values[np.isfinite(values)]
    return bool(finite.size and finite.min() < finite.max())


def _colour(winner: int) -> int:
    return min(winner, COLOURS + 1)


def _padded_axis(title: str, low: float, high: float) -> Axis:
    margin = (high - low) * 0.06
    return value_axis(title, low - margin, high + margin)


def _quantiles(optimum: Numbers) -> dict[str, str]:
    least, low, median, high, most = np.quantile(optimum, [0, 0.05, 0.5, 0.95, 1], method="inverted_cdf")
    named = {
        "lowest": least,
        "5th percentile": low,
        "median": median,
        "95th percentile": high,
        "highest": most,
    }
    return {name: figure(float(value)) for name, value in (named | {"mean": optimum.mean()}).items()}


def _histogram(measure: str, optimum: Numbers, winners: NDArray[np.int32]) -> Picture | None:
    """Each bar is stacked by the structures that win in it."""
    low, high = float(optimum.min()), float(optimum.max())
    if high - low <= 1e-9 * max(abs(low), abs(high)):
        return None
    bins = int(min(BINS, max(5, 2 * optimum.size**0.5)))
    bar = np.minimum(((optimum - low) / (high - low) * bins).astype(np.int64), bins - 1)
    kinds = COLOURS + 2
    counts = np.bincount(bar * kinds + np.minimum(winners, COLOURS + 1), minlength=bins * kinds)
    tops = counts.reshape(bins, kinds).cumsum(axis=1)
    y = linear_axis("Scenarios", float(tops.max()), lambda count: f"{count:,.0f}", least_step=1)
    paths: dict[int, str] = defaultdict(str)
    for place, stack in enumerate(tops.tolist()):
        for colour, (bottom, top) in enumerate(pairwise(stack), 1):
            if top > bottom:
                left, right = 100 * (place + 0.04) / bins, 100 * (place + 0.96) / bins
                paths[colour] += _box(left, right, y.position(bottom), y.position(top))
    return Picture(value_axis(measure, low, high), y, "areas", paths, [], [])


def _box(left: float, right: float, bottom: float, top: float) -> str:
    return f"M{left:.2f},{100 - bottom:.2f}H{right:.2f}V{100 - top:.2f}H{left:.2f}Z"


def _exact_curve(findings: Findings, measure: str) -> Picture | None:
    numbers = {structure.units: place + 1 for place, structure in enumerate(findings.structures)}
    segments = findings.segments or []
    points = [
        (value, objective, numbers.get(segment.units, 0))
        for segment in segments
        for value, objective in ((segment.low, segment.objective_low), (segment.high, segment.objective_high))
        if segment.units is not None and objective is not None
    ]
    if not points:
        return None
    x = value_axis(next(iter(findings.parameters)), segments[0].low, segments[-1].high)
    y = _padded_axis(measure, min(point[1] for point in points), max(point[1] for point in points))
    marks = [(x.position(point.value), y.position(point.objective)) for point in findings.breakpoints]
    lines = [points[place : place + 2] for place in range(0, len(points), 2)]
    return _curve(x, y, "lines", lines, points)._replace(marks=marks)


def _sampled_curve(
    name: str, measure: str, values: Numbers, optimum: Numbers, winners: Winners
) -> tuple[Picture | None, list[Change]]:
    known = np.flatnonzero(np.isfinite(values))
    order = known[np.argsort(values[known], kind="stable")]
    values, optimum, winners = values[order], optimum[order], winners[order]
    if not winners.any():
        return None, []
    turns = np.flatnonzero(np.diff(winners))
    changes = [
        (float(values[n]), float(values[n + 1]), int(winners[n]), int(winners[n + 1]))
        for n in turns[:MOST_CHANGES]
    ]
    spread = np.linspace(0, values.size - 1, MOST_POINTS).astype(np.int64)
    kept = np.unique(np.concatenate([spread, turns[:MOST_POINTS], turns[:MOST_POINTS] + 1]))
    points = list(zip(values[kept].tolist(), optimum[kept].tolist(), winners[kept].tolist(), strict=True))
    x = value_axis(name, float(values[0]), float(values[-1]))
    y = _padded_axis(measure, float(np.nanmin(optimum)), float(np.nanmax(optimum)))
    # Nothing is known between two values, so no line joins them.
    dots = [[point] for point in points if point[2]]
    return _curve(x, y, "dots", dots, points), changes if turns.size <= MOST_CHANGES else []


def _curve(x: Axis, y: Axis, style: str, strokes: list[list[Point]], points: list[Point]) -> Picture:
    paths: dict[int, str] = defaultdict(str)
    for stroke in strokes:
        paths[_colour(stroke[0][2])] += path_of((x.position(a), y.position(b)) for a, b, _ in stroke)
    labels = []
    for winner, run in groupby(points, key=lambda point: point[2]):
        across, up, _ = np.array(list(run)).T
        if winner and x.position(across[-1]) - x.position(across[0]) >= 4:
            middle = (across[0] + across[-1]) / 2
            labels.append((x.position(middle), y.position(np.interp(middle, across, up)), winner))
    return Picture(x, y, style, paths, labels, [])


def _map(findings: Findings, pair: dict[str, Numbers], winners: Winners) -> tuple[Picture | None, bool]:
    (x_name, across), (y_name, up) = pair.items()
    known = np.isfinite(across) & np.isfinite(up)
    across, up, winners = across[known], up[known], winners[known]
    if not (_varies(across) and _varies(up)):
        return None, False
    (x_edges, columns), (y_edges, rows) = _cells(across), _cells(up)
    width, height = len(x_edges) - 1, len(y_edges) - 1
    x, y = value_axis(x_name, x_edges[0], x_edges[-1]), value_axis(y_name, y_edges[0], y_edges[-1])
    cells, kinds = rows * width + columns, int(winners.max()) + 1
    pairs, counts = np.unique(cells * kinds + winners, return_counts=True)
    # Of each cell's winners the commonest is entered last.
    commonest = dict(divmod(code, kinds) for code in pairs[np.argsort(counts, kind="stable")].tolist())

    paths: dict[int, str] = defaultdict(str)
    places: dict[int, list[tuple[float, float]]] = defaultdict(list)
    is_sparse = len(commonest) < width * height and winners.size <= MOST_DOTS
    if is_sparse:
        for a, b, winner in zip(across.tolist(), up.tolist(), winners.tolist(), strict=True):
            places[winner].append((x.position(a), y.position(b)))
            paths[_colour(winner)] += path_of(places[winner][-1:])
    else:
        lefts, bottoms = list(map(x.position, x_edges)), list(map(y.position, y_edges))
        for row, (bottom, top) in enumerate(pairwise(bottoms)):
            line = [(column, commonest.get(row * width + column)) for column in range(width)]
            for shown, run in groupby(line, key=lambda cell: cell[1]):
                span = [column for column, _ in run]
                if shown is not None:
                    paths[_colour(shown)] += _box(lefts[span[0]], lefts[span[-1] + 1], bottom, top)
                    places[shown] += [((lefts[c] + lefts[c + 1]) / 2, (bottom + top) / 2) for c in span]
    least = sum(map(len, places.values())) / (25 if is_sparse else 200)
    labels = [(*_middle(spots), winner) for winner, spots in places.items() if winner and len(spots) >= least]
    own_x, own_y = findings.parameters[x_name], findings.parameters[y_name]
    own = [] if own_x is None or own_y is None else [(x.position(own_x), y.position(own_y))]
    marks = [mark for mark in own if 0 <= min(mark) <= max(mark) <= 100]
    picture = Picture(x, y, "dots" if is_sparse else "areas", paths, labels, marks)
    return picture, not is_sparse and pairs.size > len(commonest)


def _cells(values: Numbers) -> tuple[list[float], NDArray[np.intp]]:
    """The edges of an axis's cells, and the cell of each value. Each value of a grid has its own."""
    lines = np.unique(values)
    if lines.size > MOST_GRID_LINES:
        edges = np.linspace(lines[0], lines[-1], CELLS + 1)
    else:
        middles = (lines[1:] + lines[:-1]) / 2
        edges = np.concatenate([[2 * lines[0] - middles[0]], middles, [2 * lines[-1] - middles[-1]]])
    return edges.tolist(), np.searchsorted(edges[1:-1], values, side="right")


def _middle(spots: list[tuple[float, float]]) -> tuple[float, float]:
    """One of the spots, since a region may bend around its own centre."""
    points = np.array(spots)
    return spots[int(np.square(points - points.mean(axis=0)).sum(axis=1).argmin())]
