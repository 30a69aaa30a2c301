"""A problem from a 0/1 program whose rows are clauses, or allow at most one of their variables.

A variable becomes a unit. A clause becomes a product that its variables make, or an input of the one variable
that it negates. The unit 'not x' stands for x = 0 where that is not enough.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pns.errors import InvalidProblemError
from pns.problem import Note, Problem, Unit
from pns.text import listed, quoted

Literal = int  # a variable's index if it is 1, and ~index if it is 0
SLACK = 1e-9  # for the rounding of coefficients such as 0.1


class Condition(NamedTuple):
    row: str
    literals: Sequence[Literal]
    is_clause: bool  # at least one of the literals holds; otherwise at most one


def conditions_of(
    row: str, variables: Sequence[int], factors: Sequence[float], lower: float, upper: float
) -> Iterator[Condition]:
    """What the row lower <= sum(factor * variable) <= upper says of variables that are 0 or 1."""
    for sign, least in ((1, lower), (-1, -upper)):
        # With a negative factor turned into a positive one of the opposite literal.
        literals = [v if sign * factor > 0 else ~v for v, factor in zip(variables, factors, strict=True)]
        needed = least - sum(sign * factor for factor in factors if sign * factor < 0)
        sizes = sorted(map(abs, factors))
        slack = SLACK * min(sizes[0] if sizes else 1, 1)
        if needed <= slack:
            continue
        spare = sum(sizes) - needed + slack
        if spare < 0:
            yield Condition(row, (), is_clause=True)
        elif sizes[0] >= needed - slack:
            yield Condition(row, literals, is_clause=True)
        elif sizes[0] > spare:
            yield from (Condition(row, [literal], is_clause=True) for literal in literals)
        elif sizes[-1] <= spare < sizes[0] + sizes[1]:
            yield Condition(row, [~literal for literal in literals], is_clause=False)
        else:
            raise InvalidProblemError(
                f"row {quoted(row)} is neither a clause, such as x + y >= 1 or x - y >= 0, nor an "
                "at-most-one, such as x + y + z <= 1; only programs of such rows are covering problems"
            )


class Translation:
    def __init__(self, names: Sequence[str], costs: Sequence[float]) -> None:
        self.costs = costs
        self.names: dict[Literal, str] = dict(enumerate(names))
        self.inputs: dict[Literal, list[str]] = {variable: [] for variable in self.names}
        self.outputs: dict[Literal, list[str]] = {variable: [] for variable in self.names}
        self.products: list[str] = []
        self.exclusions: list[list[str]] = []
        self._units, self._materials = set(names), set[str]()
        self._decided: set[int] = set()

    def add(self, condition: Condition) -> None:
        row, literals, is_clause = condition
        negated = [literal for literal in literals if literal < 0]
        if not is_clause:
            for literal in negated:  # 'not x' must be in the structure whenever x is not
                if literal not in self._decided:
                    self._decided.add(literal)
                    self._add_product(f"{self.names[~literal]} is decided", [literal, ~literal])
            self.exclusions.append([self._unit(literal) for literal in literals])
        elif len(negated) == len(literals) == 2:
            self.exclusions.append([self.names[~literal] for literal in literals])
        elif len(negated) == 1 and len(literals) > 1:
            self.inputs[~negated[0]].append(
                self._made(row, [literal for literal in literals if literal >= 0])
            )
        else:
            self._add_product(row, literals)

    def _add_product(self, name: str, makers: Sequence[Literal]) -> None:
        self.products.append(self._made(name, makers))

    def _made(self, name: str, makers: Sequence[Literal]) -> str:
        name = _new(name, self._materials)
        for literal in makers:
            self._unit(literal)
            self.outputs[literal].append(name)
        return name

    def _unit(self, literal: Literal) -> str:
        if literal not in self.names:
            self.names[literal] = _new(f"not {self.names[~literal]}", self._units)
            self.inputs[literal], self.outputs[literal] = [], []
            self.exclusions.append([self.names[~literal], self.names[literal]])
        return self.names[literal]

    def problem(self, constant: float, notes: list[Note]) -> Problem:
        # A variable that earns is worth taking for itself, and a unit needs a path to some product.
        optional = [
            self._made(f"gain of {self.names[v]}", [v]) for v, cost in enumerate(self.costs) if cost < 0
        ]
        feed = (_new("raw", self._materials),)
        units = [
            Unit(
                name,
                tuple(self.inputs[at]) or feed,
                tuple(self.outputs[at]),
                self.costs[at] if at >= 0 else 0,
            )
            for at, name in self.names.items()
        ]
        if constant or not self.products:
            self.products.append(_new("constant", self._materials))
            units.append(Unit(_new("constant", self._units), feed, (self.products[-1],), constant))
        if added := [name for literal, name in self.names.items() if literal < 0]:
            notes.append(Note(f"unit {listed(added, 3)} was added, of weight 0, to say that a variable is 0"))
        return Problem(
            products=self.products,
            raw_materials=feed,
            optional_products=optional,
            units=units,
            mutual_exclusions=self.exclusions,
        )


def _new(name: str, taken: set[str]) -> str:
    if name in taken:
        name = f"{name} ({len(taken)})"
    while name in taken:
        name += "_"
    taken.add(name)
    return name
