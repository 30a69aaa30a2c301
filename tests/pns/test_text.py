import math
import random

import pytest

from pns.text import figure, figures, gap, relative_gap, without_figures

FIGURES = [
    (333935.0, "333,935"),
    (28666.666666667, "28,666.67"),
    (-122.19312, "-122.193"),
    (21.0001, "21.0001"),
    (1234567.891, "1,234,568"),
    (21500.5, "21,500.50"),
    (98765432109.87, "98,765,432,110"),
    (49999.99999999, "50,000"),
    (40000000015, "40,000,000,015"),
    (0.00004, "0.00004"),
    (-3e-9, "-3e-09"),
    (2.5e20, "2.5e+20"),
    (-0.0, "0"),
]


@pytest.mark.parametrize(("number", "text"), FIGURES)
def test_a_figure_has_separators_and_sensible_digits(number, text):
    assert figure(number) == text


def test_an_exact_figure_keeps_what_was_typed():
    assert [figure(x, exact=True) for x in (1234.56789012, 0.1 + 0.2)] == ["1,234.56789012", "0.3"]


def test_different_numbers_keep_their_order_and_only_zero_reads_as_zero():
    chance = random.Random(1)
    for _ in range(500):
        low = chance.choice((-1, 1)) * 10 ** chance.uniform(-12, 18)
        high = max(low + abs(low) * 10 ** chance.uniform(-17, -3), math.nextafter(low, math.inf))
        first, tie, second = (float(text.replace(",", "")) for text in figures([low, low, high]))
        assert 0 != first == tie < second


@pytest.mark.parametrize(
    ("objective", "bound", "text"),
    [
        (200, 193, "3.5%"),
        (1000, 999, "0.1%"),
        (3, 2, "33.4%"),
        (10**12, 10**12 - 1, "<0.01%"),
        (-90, -100, "10%"),
        (0, -4, "100%"),
        (0, 0, "0%"),
        (None, 3, ""),
        (3, None, ""),
    ],
)
def test_a_gap_is_never_shown_smaller_than_it_is(objective, bound, text):
    assert gap(objective, bound) == text
    assert (relative_gap(objective, bound) is None) == (text == "")


def test_messages_that_differ_in_their_numbers_are_one_but_not_those_that_differ_in_a_name():
    message = "row {}: 'u{}.weight' is '{}'"
    first, same, other = (message.format(*parts) for parts in ((1, 1, -2), (12, 1, "+5%"), (1, 2, -2)))
    assert without_figures(first) == without_figures(same) != without_figures(other)
