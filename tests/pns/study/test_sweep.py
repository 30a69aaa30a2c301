import math
import statistics
from random import Random

import numpy as np
import pytest
from msgspec.structs import replace

import pns
from pns.options import Options
from pns.study import answerer, scenario_of
from pns.study.sweep import Sweep
from tests.sweeping import AUTO, HEATING, random_plant, swept


def scenarios(vary, earlier=(), **request):
    sweep = Sweep(HEATING, AUTO, vary=vary.items(), **request)
    sweep.study = replace(sweep.study, samples=(*earlier, *sweep.study.samples))
    found = {instance.id: scenario_of(instance) for instance in sweep.instances()}
    assert len(found) == sweep.count
    return found


def column(values, name="gas.price", **request):
    return [scenario[name] for scenario in scenarios({name: values}, **request).values()]


@pytest.mark.parametrize(
    ("typed", "values"),
    [
        ("10,20, 35", [10, 20, 35]),
        ("1,5; 2,5", [1.5, 2.5]),
        ("-10%,0%,+10%", [27, 30, 33]),
        ("0:1:11", [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1]),
        ("50:10:3", [50, 30, 10]),
        ("-50%:+50%:3", [15, 30, 45]),
        ("50:10", [10, 50]),
        (range(5, 20, 5), [5, 10, 15]),
        (np.linspace(0, 1, 3), [0, 0.5, 1]),
        ([12, "+100%"], [12, 60]),
        (7, [7]),
    ],
)
def test_values_are_those_that_were_typed(typed, values):
    assert column(typed) == values


@pytest.mark.parametrize(
    ("vary", "more", "message"),
    [
        ({}, {}, "nothing to sweep"),
        ({"gaz.price": "1,2"}, {}, "did you mean 'gas.price'"),
        ({"gas.price": "1,two"}, {}, "'two'"),
        ({"gas.price": "1,000,2,000"}, {}, "thousands"),
        ({"gas.price": []}, {}, "no values"),
        ({"gas.price": "10:50:0.5"}, {}, "how many values"),
        ({"heat.demand": "10:50"}, {}, "10:50:21"),
        ({"gas.price": "10:50", "power.price": "1,2"}, {}, "stand alone"),
        ({"gas.price": "10:50"}, {"samples": 5}, r"uniform\(10,50\)"),
        ({"gas.price": "uniform(1,2)"}, {}, "--samples"),
        ({"gas.price": "1,2"}, {"samples": 5}, "needs a distribution"),
        ({"gas.price": "unifrom(1,2)"}, {"samples": 5}, "did you mean 'uniform'"),
        ({"gas.price": "triangular(1,5,3)"}, {"samples": 5}, "a <= mode <= b"),
        ({"gas.price": "normal(30,-1)"}, {"samples": 5}, "standard deviation"),
        ({"gas.price": "lognormal(0,1)"}, {"samples": 5}, "logarithm"),
        ({"gas.price": "uniform(1,2)"}, {"samples": 2.5}, "whole number"),
        ({"boiler.weight": "1,2", "boiler.fixed cost": "3"}, {}, "varied twice"),
        ({"gas.price": "0:1:100000", "power.price": "0:1:100000"}, {}, "10,000,000,000 scenarios"),
        ({"gas.price": range(10**12)}, {}, "1,000,000,000,000 scenarios"),
    ],
)
def test_a_wrong_request_is_refused_with_its_remedy(vary, more, message):
    with pytest.raises(pns.UsageError, match=message):
        Sweep(HEATING, AUTO, vary=vary.items(), **more)


def test_a_grid_varies_its_last_parameter_fastest():
    grid = scenarios({"gas.price": "1,2", "heat.demand": "5,6"})
    assert list(grid) == ["1", "2", "3", "4"]
    assert grid["2"] == {"gas.price": 1, "heat.flow_rate_lower_bound": 6}


def test_a_table_combines_with_a_grid():
    table = [{"scenario": "cold", "heat.demand": 150}, {"heat.demand": 50}]
    found = scenarios({"gas.price": "1,2"}, scenarios=table)
    assert {id: list(values.values()) for id, values in found.items()} == {
        "cold/1": [150, 1],
        "cold/2": [150, 2],
        "2/1": [50, 1],
        "2/2": [50, 2],
    }


LOG_VARIANCE = math.log(1 + (12 / 30) ** 2)
LOGARITHM = statistics.NormalDist(math.log(30) - LOG_VARIANCE / 2, math.sqrt(LOG_VARIANCE))


@pytest.mark.parametrize(
    ("typed", "share_below"),
    [
        ("uniform(10,50)", lambda x: (x - 10) / 40),
        ("uniform(-50%, +50%)", lambda x: (x - 15) / 30),
        ("normal(30,5)", statistics.NormalDist(30, 5).cdf),
        ("Normal(+0%,10%)", statistics.NormalDist(30, 3).cdf),
        ("lognormal(30,12)", lambda x: LOGARITHM.cdf(math.log(x))),
        ("triangular(0,1,4)", lambda x: x * x / 4 if x < 1 else 1 - (4 - x) ** 2 / 12),
    ],
)
def test_each_equally_likely_slice_has_one_sample(typed, share_below):
    assert sorted(int(200 * share_below(x)) for x in column(typed, samples=200)) == list(range(200))


def test_samples_follow_the_seed_and_not_the_order_of_the_flags():
    vary = {"gas.price": "uniform(0,1)", "power.price": "uniform(0,1)"}
    drawn = scenarios(vary, samples=500, seed=3)
    assert drawn == scenarios(dict(reversed(vary.items())), samples=500, seed=3)
    assert drawn != scenarios(vary, samples=500, seed=4)
    assert (
        abs(statistics.correlation(*zip(*(values.values() for values in drawn.values()), strict=True))) < 0.15
    )


def test_more_samples_keep_the_earlier_ones():
    first = column("uniform(0,1)", samples=50)
    tripled = column("uniform(0,1)", earlier=[50], samples=150)
    assert tripled[:50] == first
    assert sorted(int(150 * x) for x in tripled) == list(range(150))
    more = column("uniform(0,1)", earlier=[50, 150], samples=170)
    assert more[:150] == tripled
    assert sorted(int(20 * x) for x in more[150:]) == list(range(20))


@pytest.mark.parametrize("objective", ["cost", "weight"])
@pytest.mark.parametrize("seed", range(3))
def test_each_answer_is_that_of_the_changed_problem_in_any_order(seed, objective):
    plant, options = random_plant(seed), Options(objective=objective, best=2 if seed == 2 else None)
    vary = {
        "ore.price": "0,2",
        "u1.weight": "-10,20",
        "part.demand": "6,20,40",
        "u3.input_rates.metal": "0,1",
    }
    sweep = Sweep(plant, options, vary=vary.items(), scenarios=[{}, {"require": "u2", "forbid": "u5"}])
    instances = list(sweep.instances())
    Random(seed).shuffle(instances)
    answer = answerer(sweep.study.encoded(), options)
    for instance in instances:
        result = answer(instance, None)
        rules = {"require": result.required or (), "forbid": result.forbidden or ()}
        alone = pns.solve(plant.changed(result.scenario), objective=objective, best=options.best, **rules)
        for field in ("status", "objective", "units", "flows", "alternatives", "message", "warnings"):
            assert getattr(result, field) == getattr(alone, field), (result.scenario, field)


def test_auto_chooses_one_objective_for_all_scenarios():
    units = [pns.Unit("mill", ["corn"], ["sugar"], 4)]
    bare = pns.Problem(products=["sugar"], raw_materials=["corn"], units=units)
    assert [(r.minimised, r.objective) for r in swept(bare, vary={"mill.weight": "1,2"})] == [
        ("weight", 1),
        ("weight", 2),
    ]
    assert [r.minimised for r in swept(bare, vary={"sugar.demand": "0,5"})] == ["cost", "cost"]


def test_a_sample_that_is_no_valid_number_costs_only_its_own_record():
    results = swept(HEATING, vary={"boiler.input_rates.gas": "normal(0,1)"}, samples=6)
    for result in results:
        is_negative = result.scenario["boiler.input_rates.gas"] < 0
        assert result.status == ("invalid" if is_negative else "optimal")
