"""The optimum over a range of one price or cost, exactly (Eisner and Severance, 1976).

A structure with its sizes costs a straight line in the parameter, and the optimum is the lowest of all
these lines. So solve where the lines of two neighbouring answers cross. If nothing is cheaper there, the
two are optimal all the way to that point. Otherwise there is a new line, and the search goes on either side.
"""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import msgspec

from pns.parameters import Parameter
from pns.result import Result
from pns.study.messages import Units
from pns.text import significant

DIGITS = 13  # of a crossing, so that it reads 22.5 and not 22.499999999999996
ROUNDING = 1e-13  # of the terms of a cost
NARROWEST = 1e-10  # of the value: a shorter segment is a tie of three lines, blurred by rounding
EDGE = 1e-6  # of the range: how closely the point is sought beyond which the cost is unbounded


class Point(NamedTuple):
    """A solved value. The rest is the line of its answer, if that is optimal."""

    value: float
    status: str
    units: Units = ()
    objective: float = 0.0
    slope: float = 0.0
    terms: float = 0.0  # the sum of the cost's parts, whatever their sign

    def covers(self, other: "Point") -> bool:
        """Whether this answer is still optimal at the other's value."""
        steepest = max(abs(self.slope), abs(other.slope))
        blur = 10.0 ** (1 - DIGITS) * steepest * max(abs(self.value), abs(other.value))
        excess = self.objective + self.slope * (other.value - self.value) - other.objective
        return excess <= ROUNDING * (self.terms + other.terms) + blur


class Segment(msgspec.Struct):
    """A part of the range over which the optimum is a straight line. `units` is None if none is proved."""

    low: float
    high: float
    units: Units | None
    objective_low: float | None = None
    objective_high: float | None = None


class Breakpoint(msgspec.Struct):
    """A value at which the optimal structure changes, and the optimum there."""

    value: float
    before: Units
    after: Units
    objective: float


def point_of(result: Result, parameter: Parameter) -> Point:
    value = (result.scenario or {})[parameter.name]
    assert value is not None
    if result.status != "optimal" or result.objective is None:
        return Point(value, result.status)
    slope, terms, flows = 0.0, abs(result.objective), result.flows
    if parameter.field == "weight":
        slope = float(parameter.owner in result.units)
    elif flows and parameter.field == "price":
        slope = -flows.net_flows.get(parameter.owner, 0.0)
    elif flows:
        slope = flows.sizes.get(parameter.owner, 0.0)
    if flows:
        terms = sum(map(abs, msgspec.structs.astuple(flows.cost)))
    return Point(value, result.status, tuple(result.units), result.objective, slope, terms)


def next_values(points: Iterable[Point]) -> list[float]:
    """The values to solve next, in order. There are none once the points settle the whole range."""
    known = sorted(points)
    values = []
    for left, right in pairwise(known):
        if left.status == right.status == "optimal":
            value = _crossing(left, right)
        elif {left.status, right.status} == {"optimal", "invalid"}:
            is_near = right.value - left.value <= EDGE * (known[-1].value - known[0].value)
            value = None if is_near else _rounded((left.value + right.value) / 2)
        else:
            value = None
        if value is not None and left.value < value < right.value:
            values.append(value)
    return values


def _crossing(left: Point, right: Point) -> float | None:
    if left.covers(right) or right.covers(left) or left.slope <= right.slope:
        return None
    intercepts = [point.objective - point.slope * point.value for point in (left, right)]
    return _rounded((intercepts[1] - intercepts[0]) / (left.slope - right.slope))


def _rounded(value: float) -> float:
    return significant(value, DIGITS)


def segments_of(points: Iterable[Point]) -> list[Segment]:
    """The range in order. What a search that was cut short has not settled has no units."""
    segments: list[Segment] = []
    line: Point | None = None  # of the last segment
    for left, right, covering in _intervals(sorted(points)):
        # Of structures that tie all along, the one in use stays.
        is_blurred = right.value - left.value <= NARROWEST * abs(right.value)
        if line and covering and (line.covers(right) or is_blurred):
            segments[-1].high, segments[-1].objective_high = right.value, right.objective
        elif covering:
            line = covering
            segments.append(Segment(left.value, right.value, line.units, left.objective, right.objective))
        elif segments and not line:
            segments[-1].high = right.value
        else:
            line = None
            segments.append(Segment(left.value, right.value, None))
    return segments


def _intervals(points: list[Point]) -> Iterator[tuple[Point, Point, Point | None]]:
    """Each two neighbours, and the one whose answer is optimal all the way between them."""
    for left, right in pairwise(points):
        if not left.status == right.status == "optimal":
            yield left, right, None
        elif left.covers(right) or right.covers(left):
            yield left, right, left if left.covers(right) else right
        else:
            # Lines that cross outside the interval differ by no more than the solver's tolerance.
            crossing = _crossing(left, right)
            is_open = crossing is not None and left.value < crossing < right.value
            yield left, right, None if is_open else right if (crossing or 0) <= left.value else left


def breakpoints_of(segments: Iterable[Segment]) -> list[Breakpoint]:
    """Where only the sizes change, the optimum bends, but that is no breakpoint."""
    return [
        Breakpoint(after.low, before.units, after.units, after.objective_low or 0)
        for before, after in pairwise(segments)
        if before.units is not None and after.units is not None and before.units != after.units
    ]
