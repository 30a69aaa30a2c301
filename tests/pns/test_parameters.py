import math

import numpy
import pytest

import pns
from pns import Material, Problem, Unit
from pns.parameters import parameter_of

PLANT = Problem(
    products=["heat"],
    raw_materials=["gas", "wood no. 2"],
    units=[
        Unit("boiler", ["gas"], ["heat", "ash"], 100, input_rates={"gas": 1.1}, capacity_upper_bound=50),
        Unit("stove v1.2", ["wood no. 2"], ["heat"], 120),
        Unit("ash", ["ash"], ["heat"], 500),
    ],
    materials=[Material("gas", price=0.7, flow_rate_lower_bound=2, only_if_used=True)],
    default_capacity_upper_bound=1000,
)


@pytest.mark.parametrize(
    ("typed", "name", "own"),
    [
        ("gas.price", "gas.price", 0.7),
        ("wood no. 2.price", "wood no. 2.price", 0),
        ("heat.demand", "heat.flow_rate_lower_bound", 0),
        ("gas.Min", "gas.flow_rate_lower_bound", 2),
        ("gas.max", "gas.flow_rate_upper_bound", None),
        ("boiler.fixed cost", "boiler.weight", 100),
        ("boiler . Proportional cost", "boiler.proportional_cost", 0),
        ("boiler.max", "boiler.capacity_upper_bound", 50),
        ("boiler.capacity", "boiler.capacity_upper_bound", 50),
        ("gas.supply", "gas.flow_rate_upper_bound", None),
        ("stove v1.2.max", "stove v1.2.capacity_upper_bound", 1000),
        ("boiler.input_rates.gas", "boiler.input_rates.gas", 1.1),
        ("stove v1.2.input rate.wood no. 2", "stove v1.2.input_rates.wood no. 2", 1),
        ("ash.price", "ash.price", 0),
        ("ash.weight", "ash.weight", 500),
    ],
)
def test_a_parameter_is_found_read_and_changed(typed, name, own):
    parameter = parameter_of(PLANT, typed)
    assert (parameter.name, parameter.of(PLANT)) == (name, own)
    assert parameter.of(PLANT.changed({typed: 7.5})) == 7.5
    assert parameter.of(PLANT) == own


def test_a_change_leaves_all_else_as_it_was():
    changed = PLANT.changed({"gas.price": 2, "heat.price": 3, "heat.demand": 4, "boiler.output_rates.ash": 5})
    assert changed.materials == (Material("gas", 2, 2, only_if_used=True), Material("heat", 3, 4))
    assert changed.units[0].input_rates == {"gas": 1.1} and changed.units[0].output_rates == {"ash": 5}
    assert changed.units[1:] == PLANT.units[1:]
    assert PLANT.changed({}) == PLANT


@pytest.mark.parametrize(
    ("name", "given", "value"),
    [
        ("boiler.weight", "+10%", 110),
        ("boiler.weight", "−2.5 %", 97.5),
        ("gas.price", "+10%", 0.77),
        ("gas.price", "-3", -3),
        ("gas.price", "0,5", 0.5),
        ("gas.price", "1e3", 1000),
        ("gas.price", numpy.float32(0.5), 0.5),
        ("stove v1.2.max", "-50%", 500),
    ],
)
def test_values_are_absolute_or_relative_and_exact_in_decimals(name, given, value):
    assert parameter_of(PLANT, name).of(PLANT.changed({name: given})) == value


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"gaz.price": 1}, "did you mean 'gas.price'"),
        ({"Gas.price": 1}, "did you mean 'gas.price'"),
        ({"gas.prize": 1}, "did you mean 'gas.price'"),
        ({"boiler.price": 1}, "'boiler' is a unit, which has weight"),
        ({"boiler.input_rates.gass": 1}, "did you mean 'gas'"),
        ({"boilr.input_rates.gas": 1}, "did you mean 'boiler'"),
        ({"gas.demand": 1}, "flow_rate_lower_bound, flow_rate_upper_bound"),
        ({"ash.max": 1}, "can mean 'ash.capacity_upper_bound', 'ash.flow_rate_upper_bound'"),
        ({"gas": 1}, "write MATERIAL.price"),
        ({"gas.min": 1, "gas.flow_rate_lower_bound": 2}, "set twice"),
        ({"gas.price": "10%"}, "needs its sign"),
        ({"gas.price": "1,200"}, "without a comma"),
        ({"gas.price": "cheap"}, "give a number"),
        ({"gas.price": True}, "give a number"),
        ({"gas.price": math.nan}, "finite"),
        ({"gas.price": 10**400}, "finite"),
        ({"gas.max": "+10%"}, "no such bound"),
        ({"boiler.input_rates.gas": -1}, "zero or more"),
    ],
)
def test_a_wrong_name_or_value_is_refused_with_its_remedy(changes, said):
    with pytest.raises(pns.UsageError, match=said):
        PLANT.changed(changes)


@pytest.mark.parametrize("option", ["require", "forbid"])
def test_a_wrong_unit_is_refused_with_the_nearest(option):
    with pytest.raises(pns.UsageError, match=f"cannot {option} 'boilr'.*did you mean 'boiler'"):
        pns.solve(PLANT, **{option: ["boilr"]})


def test_auto_does_not_answer_the_cost_without_an_option_that_only_weights_have():
    with pytest.raises(pns.UsageError, match="--objective weight"):
        pns.solve(PLANT, objective="auto", startable=True)
