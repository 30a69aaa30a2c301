"""The rounds of solves that settle a range P=a:b, once its two ends are solved."""

from collections.abc import Callable, Iterable, Iterator

from pns.formats.files.sources import Instance
from pns.result import Result
from pns.study.breakpoints import next_values, point_of
from pns.study.messages import Study
from pns.study.sweep import range_instances


def further_results(
    study: Study, ends: Iterable[Result], solve: Callable[[list[Instance]], list[Result]]
) -> Iterator[Result]:
    """The same ends give the same scenarios under the same numbers, so a search can be resumed."""
    parameter = study.parameters[0]
    points = [point_of(result, parameter) for result in ends]
    while (values := next_values(points)) and all(point.status != "cancelled" for point in points):
        results = solve(range_instances(study, values, first=len(points) + 1))
        points += [point_of(result, parameter) for result in results]
        yield from results
