"""Weights on the scale that the solvers work on, which is the same in whatever unit they were given."""

import math
from array import array
from collections.abc import Sequence

from pns.structure.network import Network

DIGITS = 15  # what a double holds for certain
ROUNDING = 6e-16  # a few roundings: of a decimal weight, and of the powers of ten that scale it
LARGEST_SUM = 2.0**53  # below it, sums of whole numbers are exact
TOLERANCE = 1e-9  # of the lightest weight, where the weights share no step


class Weights:
    """`values` times `factor` times ten to the `exponent` are the units' weights.

    If `exact`, the values are whole numbers with no common divisor, and `step` is 1. Otherwise the lightest
    value is about 1, and structures that differ by less than `step` count as equal.
    """

    def __init__(self, given: Sequence[float], values: "array[float]", factor: float, exponent: int | None):
        self._given = given
        self._factor = factor
        self._exponent = exponent or 0
        self.values = values
        self.exact = exponent is not None
        self.step = 1.0 if self.exact else TOLERANCE
        lightest = min(given) if given else 1
        self.has_negative = lightest < 0
        self.sign = sign_of(lightest)

    def unscaled(self, value: float) -> float:
        """A bound on the scale of the values, on that of the problem."""
        if not self.exact:
            return value * self._factor
        whole = math.ceil(value) * int(self._factor)
        power: int = 10 ** abs(self._exponent)
        return whole / power if self._exponent < 0 else _storable(whole * power)

    def total(self, chosen: Sequence[int]) -> float:
        """The weight of these units. Decimal weights add up as decimals: 0.1 and 0.2 make 0.3."""
        if self.exact:
            return self.unscaled(sum([self.values[unit] for unit in chosen]))
        weights = [self._given[unit] for unit in chosen]
        whole = all(isinstance(weight, int) for weight in weights)
        return _storable(sum(weights)) if whole else math.fsum(weights)


def sign_of(lightest: float) -> str:
    """The record's `weight_sign`, from the least of the weights."""
    return "mixed" if lightest < 0 else "positive" if lightest > 0 else "nonnegative"


def weights_of(network: Network) -> Weights:
    units = network.problem.units
    given = [units[unit].weight for unit in network.units]
    values = array("d", given)
    largest = _largest(values)
    if not largest:
        return no_weights(network)
    first = math.floor(math.log10(largest))
    # Whole numbers need no scaling, which spares the common case its rounding and its trials.
    exponents = [0] if 0 <= first <= DIGITS and _are_whole(values) else range(first, first - DIGITS, -1)
    for exponent in exponents if first > -280 else ():
        divisor = _make_whole(values, 10.0**-exponent)
        if divisor:
            return Weights(given, values, divisor, exponent)
    factor = max(min([abs(weight) for weight in given if weight]), largest * 1e-30)
    return Weights(given, array("d", [weight / factor for weight in given]), factor, None)


def no_weights(network: Network) -> Weights:
    """Zero for every unit, so that any solution structure is a lightest one."""
    values = array("d", [0]) * len(network.units)
    return Weights(values, values, 1, 0)


def _storable(number: float) -> float:
    return number if abs(number) < 2**63 else float(number)


def _largest(values: "array[float]") -> float:
    largest = 0.0
    for unit in range(len(values)):
        largest = max(largest, abs(values[unit]))
    return largest


def _are_whole(values: "array[float]") -> bool:
    for unit in range(len(values)):  # noqa: SIM110 - the plain loop compiles to C
        if values[unit] != int(values[unit]):
            return False
    return True


def _make_whole(values: "array[float]", scale: float) -> int:
    """If the scaled values are whole, store them over their common divisor and return it. Otherwise 0."""
    divisor, total, rounding = 0, 0.0, ROUNDING
    for unit in range(len(values)):
        scaled = abs(values[unit]) * scale
        whole = int(scaled)
        whole += scaled - whole > 0.5
        if abs(scaled - whole) > rounding * scaled:
            return 0
        total += whole
        while whole:
            divisor, whole = whole, divisor % whole
    if total / divisor >= LARGEST_SUM:
        return 0
    for unit in range(len(values)):
        scaled = abs(values[unit]) * scale
        whole = int(scaled)
        whole += scaled - whole > 0.5
        values[unit] = (whole if values[unit] > 0 else -whole) // divisor
    return divisor
