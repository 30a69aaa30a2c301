"""A mixed-integer program as plain data, and what a solver made of it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple


class Column(NamedTuple):
    name: str
    cost: float
    lower: float = 0
    upper: float = 1
    integer: bool = True


class Row(NamedTuple):
    columns: Sequence[int]  # each at most once
    coefficients: Sequence[float]
    lower: float = -math.inf
    upper: float = math.inf


def clause_row(negated: Sequence[int], positive: Sequence[int]) -> Row:
    """A clause over 0-1 columns: one of the `negated` is 0, or one of the `positive` is 1."""
    return Row([*negated, *positive], [-1] * len(negated) + [1] * len(positive), 1 - len(negated))


@dataclass
class Program:
    """Minimise the cost of the columns, subject to the rows."""

    columns: list[Column] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)

    def add_column(self, column: Column) -> int:
        self.columns.append(column)
        return len(self.columns) - 1

    def scaled(self, factor: float) -> "Program":
        """The same program with every cost times `factor`. The two share their list of rows."""
        return Program([column._replace(cost=column.cost * factor) for column in self.columns], self.rows)


class Solution(NamedTuple):
    """`stopped` is the time limit. `failed` is any other end without a proof."""

    status: Literal["optimal", "infeasible", "unbounded", "stopped", "failed"]
    values: list[float] | None = None  # the best feasible point
    bound: float = -math.inf  # within the solver's tolerances, no feasible point costs less
    nodes: int = 0


# Is called every so often while a solver runs, with what it would return if it were stopped then.
Listener = Callable[[Solution], None]


def power_of_two(number: float) -> float:
    """The largest one that is not above the number. Scaling by it rounds nothing."""
    return math.ldexp(0.5, math.frexp(number)[1])
