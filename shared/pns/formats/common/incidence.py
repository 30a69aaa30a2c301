"""A covering problem from its named rows and columns."""

from collections import Counter
from collections.abc import Iterable, Sequence

from pns.errors import InvalidProblemError
from pns.problem import Problem, Unit
from pns.text import listed


def covering_problem(
    rows: Sequence[str],
    columns: Sequence[str],
    covered: Iterable[Iterable[str]],
    costs: Iterable[float],
    name: str = "",
) -> Problem:
    """The rows are products. Each column is a unit that makes those it covers, from one raw material."""
    for kind, names in (("row", rows), ("column", columns)):
        if len(set(names)) < len(names):
            twice = [name for name, count in Counter(names).items() if count > 1]
            raise InvalidProblemError(f"{kind} {listed(twice)} is named twice; give each {kind} its own name")
    feed, taken = ("raw",), set(rows)
    while feed[0] in taken:
        feed = (f"{feed[0]}_",)
    units = [
        Unit(name, feed, tuple(own), cost) for name, own, cost in zip(columns, covered, costs, strict=True)
    ]
    return Problem(name=name, products=rows, raw_materials=feed, units=units)
