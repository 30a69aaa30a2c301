import math
from decimal import Decimal
from fractions import Fraction

import pytest

from pns import InvalidProblemError, Material, Problem, Unit

MILL = Unit("mill", ["corn"], ["sugar"], 4)


def plant(**changes):
    return Problem(**{"products": ["sugar"], "raw_materials": ["corn"], "units": [MILL]} | changes)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"units": [MILL, MILL]}, "'mill' is named twice"),
        ({"raw_materials": ["corn", "sugar"]}, "both a product and a raw material"),
        ({"optional_products": ["sugar"]}, "both a product and an optional product"),
        ({"products": []}, "no product"),
        ({"products": "sugar"}, "is no list"),
        ({"products": [""]}, "empty or is not text"),
        ({"units": [Unit("mill", "corn", ["sugar"])]}, "inputs of unit 'mill'"),
        ({"units": [Unit("", ["corn"], ["sugar"])]}, "give each unit a name"),
        ({"units": [{"name": "mill", "input": []}]}, "unknown field"),
        ({"units": [Unit("mill", ["corn"], ["sugar"], input_rates={"oats": 1})]}, "not among its inputs"),
        ({"units": [Unit("mill", ["corn"], ["sugar"], output_rates={"sugar": -1})]}, "zero or more"),
        ({"materials": [Material("corn", price=math.nan)]}, "finite"),
        ({"materials": [Material("corn"), Material("corn")]}, "named twice"),
    ],
)
def test_a_broken_rule_is_named(changes, said):
    with pytest.raises(InvalidProblemError, match=said):
        plant(**changes)


@pytest.mark.parametrize("weight", [math.inf, math.nan, 1e101, True, "4", None, 1j])
def test_a_weight_is_a_finite_number(weight):
    with pytest.raises(InvalidProblemError, match="unit 'mill': the weight"):
        plant(units=[Unit("mill", ["corn"], ["sugar"], weight)])


@pytest.mark.parametrize("weight", [Decimal(4), Fraction(4), 4.0])
def test_any_kind_of_number_and_of_list_will_do(weight):
    assert plant(units=iter([Unit("mill", {"corn"}, iter(["sugar"]), weight)]), products={"sugar"}) == plant()


def test_a_unit_may_be_the_dictionary_of_the_json_file():
    assert plant(units=[{"name": "mill", "inputs": ["corn"], "outputs": ["sugar"], "weight": 4}]) == plant()


def test_a_problem_does_not_change_with_the_lists_that_it_was_made_from():
    inputs = ["corn"]
    problem = plant(units=[Unit("mill", inputs, ["sugar"], 4)])
    inputs.append("water")
    assert problem == plant()
