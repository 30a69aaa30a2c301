import math

import pytest

from pns import Problem, Unit
from pns.structure.network import network_of
from pns.structure.weights import weights_of


def weights(*given):
    units = [Unit(f"u{at}", [], ["p"], weight) for at, weight in enumerate(given)]
    return weights_of(network_of(Problem(products=["p"], raw_materials=[], units=units)))


@pytest.mark.parametrize("power", [-30, -9, -2, 0, 9, 30])
def test_decimal_weights_become_the_same_whole_numbers_at_any_scale(power):
    scaled = weights(*(float(f"{digits}e{power}") for digits in (15, -35, 0, 1005)))
    assert (scaled.exact, list(scaled.values)) == (True, [3, -7, 0, 201])


def test_decimal_weights_add_up_as_decimals():
    assert weights(0.1, 0.2).total([0, 1]) == 0.3


def test_whole_weights_add_up_to_a_whole_number():
    assert repr(weights(10**15, 1).total([0, 1])) == "1000000000000001"


def test_weights_with_no_common_step_get_a_tolerance():
    scaled = weights(math.pi * 1e-7, math.e * 1e-3)
    assert not scaled.exact
    assert (scaled.values[0], scaled.step) == (1, 1e-9)
    assert scaled.total([0, 1]) == math.pi * 1e-7 + math.e * 1e-3


def test_a_bound_rises_to_the_next_step():
    assert weights(0.25, 0.75).unscaled(2.1) == 0.75


@pytest.mark.parametrize(
    ("given", "sign"), [((1, 2), "positive"), ((0, 2), "nonnegative"), ((-1, 2), "mixed")]
)
def test_the_sign(given, sign):
    assert weights(*given).sign == sign
