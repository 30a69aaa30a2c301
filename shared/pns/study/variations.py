"""The values that one parameter takes, as they are typed after --vary."""

import re
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

import msgspec

from pns.errors import UsageError
from pns.parameters import Parameter
from pns.problem import Problem
from pns.spelling import no_such
from pns.text import quoted

Number = int | float

SHAPES = {
    "uniform": ("a", "b"),
    "normal": ("mean", "sd"),
    "lognormal": ("mean", "sd"),
    "triangular": ("a", "mode", "b"),
}
LARGEST_WHOLE = 2**62
COSTS = ("price", "weight", "proportional_cost")  # the optimum is concave and piecewise linear in each
FORMS = "write 10,20,35 or 10:50:41 or 10:50 or uniform(10,50)"


class Listed(msgspec.Struct, frozen=True, tag="listed"):
    values: tuple[Number, ...]

    @property
    def count(self) -> int:
        return len(self.values)


class Steps(msgspec.Struct, frozen=True, tag="steps"):
    first: Number
    last: Number
    count: int

    @property
    def values(self) -> Sequence[Number]:
        """Worked out in whole numbers, so that 0:1:11 holds the 0.3 that a user would type."""
        first, last = Fraction(str(self.first)), Fraction(str(self.last))
        start, end = first.numerator * last.denominator, last.numerator * first.denominator
        steps = self.count - 1
        divisor = first.denominator * last.denominator * steps
        sums = (start * (steps - step) + end * step for step in range(self.count))
        return [
            sum / divisor if sum % divisor or abs(sum) > LARGEST_WHOLE * divisor else sum // divisor
            for sum in sums
        ]


class Range(msgspec.Struct, frozen=True, tag="range"):
    """Every value between the two."""

    low: Number
    high: Number


class Distribution(msgspec.Struct, frozen=True, tag="distribution"):
    shape: str
    arguments: tuple[float, ...]


Variation = Listed | Steps | Range | Distribution


def value_of(problem: Problem, parameter: Parameter, given: object) -> Number:
    """Like `Parameter.value`, but a whole number too large for msgpack becomes a float."""
    is_no_change = isinstance(given, str) and re.fullmatch(r"\s*±?0(?:[.,]0+)?\s*%\s*", given)
    value = parameter.value(problem, "+0%" if is_no_change else given)
    return float(value) if abs(value) > LARGEST_WHOLE else value


def variation_of(problem: Problem, parameter: Parameter, given: object) -> Variation:
    """`given` is text, a number, or a list of values. Raises UsageError."""
    if not isinstance(given, str):
        if isinstance(given, Mapping | bytes) or not isinstance(given, Iterable):
            given = [given]
        if isinstance(given, range) and len(given) > 1:
            return Steps(
                value_of(problem, parameter, given[0]), value_of(problem, parameter, given[-1]), len(given)
            )
        values = [value_of(problem, parameter, value) for value in given]
        if not values:
            raise UsageError(f"{quoted(parameter.name)} is given no values; give it one or more")
        return Listed(tuple(sorted(values) if isinstance(given, set | frozenset) else values))
    typed = _Typed(problem, parameter, given.strip())
    if "(" in given or given.strip().lower() in SHAPES:
        return typed.distribution()
    return typed.interval() if ":" in given else Listed(typed.numbers(typed.items(typed.text)))


class _Typed:
    def __init__(self, problem: Problem, parameter: Parameter, text: str) -> None:
        self._problem, self._parameter, self.text = problem, parameter, text

    def _refusal(self, remedy: str) -> UsageError:
        return UsageError(f"cannot vary {quoted(self._parameter.name)} over {quoted(self.text)}: {remedy}")

    def items(self, text: str) -> list[str]:
        """Between semicolons, a comma is a decimal mark."""
        items = [item.strip() for item in text.strip(",; ").split(";" if ";" in text else ",")]
        if any(re.fullmatch(r"0[0-9]{2}(\.[0-9]*)?", item) for item in items[1:]):
            raise self._refusal("a comma separates values here, so write thousands without one")
        return items

    def numbers(self, items: Iterable[str]) -> tuple[Number, ...]:
        return tuple(value_of(self._problem, self._parameter, item) for item in items)

    def interval(self) -> Variation:
        parts = self.text.split(":")
        if len(parts) > 3:
            raise self._refusal(FORMS)
        first, last = self.numbers(parts[:2])
        if len(parts) == 3:
            if not re.fullmatch(r"[0-9]{1,18}", count := parts[2].strip()) or int(count) < 2:
                raise self._refusal("the third number says how many values there are; give 2 or more")
            return Steps(first, last, int(count))
        if self._parameter.field not in COSTS:
            raise self._refusal(
                "exact breakpoints exist only in a price, a weight or a proportional cost; "
                f"add the number of values, as in {self.text}:21"
            )
        if first == last:
            raise self._refusal("give two different ends")
        return Range(min(first, last), max(first, last))

    def distribution(self) -> Distribution:
        match = re.fullmatch(r"(\w+)\s*(?:\((.*)\))?", self.text)
        if not match:
            raise self._refusal(FORMS)
        shape, items = match[1].lower(), self.items(match[2] or "")
        if shape not in SHAPES:
            raise self._refusal(no_such("distribution", shape, SHAPES))
        if len(items) != len(SHAPES[shape]):
            raise self._refusal(f"write {shape}({','.join(SHAPES[shape])})")
        if SHAPES[shape][-1] == "sd":
            return Distribution(shape, self._mean_and_deviation(shape, *items))
        numbers = self.numbers(items)
        # Of a negative price, -10% is the higher end.
        if numbers[0] > numbers[-1] and "%" in self.text:
            numbers = numbers[::-1]
        if list(numbers) != sorted(numbers):
            raise self._refusal(f"give {' <= '.join(SHAPES[shape])}")
        return Distribution(shape, tuple(map(float, numbers)))

    def _mean_and_deviation(self, shape: str, typed_mean: str, typed_deviation: str) -> tuple[float, float]:
        if typed_deviation.startswith("-"):
            raise self._refusal("give a standard deviation of 0 or more")
        mean, deviation = self.numbers([typed_mean, typed_deviation.removesuffix("%")])
        if typed_deviation.endswith("%"):
            deviation *= abs(mean) / 100
        if shape == "lognormal" and mean <= 0:
            raise self._refusal("give the mean of the values, which is above 0, not that of their logarithm")
        return float(mean), float(deviation)
