"""What the record of the cost objective says: flows, causes and warnings."""

import pytest
from msgspec.structs import replace

from pns import InvalidProblemError, Material, Problem, SolverError, Unit, solve
from pns.flow.check import checked_flows
from pns.result import Cost

KILN = Unit("kiln", ["ore"], ["P"], 10, input_rates={"ore": 2}, proportional_cost=3)
DEMAND = Material("P", flow_rate_lower_bound=5)


def plant(units, *materials, **fields):
    return Problem(products=["P"], raw_materials=["ore"], units=units, materials=materials, **fields)


def cheapest(problem, **options):
    return solve(problem, objective="cost", **options)


def test_sizes_net_flows_and_the_parts_of_the_cost():
    result = cheapest(plant([KILN], replace(DEMAND, price=4), Material("ore", price=1.5)))
    assert (result.status, result.objective, result.bound, result.warnings) == ("optimal", 20, 20, [])
    assert result.flows.sizes == {"kiln": 5}
    assert result.flows.net_flows == {"ore": -10, "P": 5}
    assert result.flows.cost == Cost(fixed=10, proportional=15, raw_materials=15, revenue=20)


@pytest.mark.parametrize("method", ["auto", "mip"])
def test_no_flow_passes_through_a_unit_that_is_not_paid_for(method):
    units = [Unit("dear", ["ore"], ["P"], 1000), Unit("cheap", ["ore"], ["P"], 1e-6, proportional_cost=1)]
    result = cheapest(plant(units, DEMAND, default_capacity_upper_bound=1e9), method=method)
    assert (result.units, result.objective) == (["cheap"], 5.000001)


def test_an_idle_unit_makes_no_alternative():
    units = [KILN, replace(KILN, name="furnace", proportional_cost=4)]
    result = cheapest(plant(units, DEMAND), best=5)
    assert [(a.objective, a.flows.sizes) for a in result.alternatives] == [
        (25, {"kiln": 5}),
        (30, {"furnace": 5}),
    ]


@pytest.mark.parametrize("method", ["auto", "mip"])
def test_a_unit_that_costs_nothing_to_run_is_no_larger_than_needed(method):
    units = [Unit("well", ["ore"], ["X", "Y"]), Unit("mill", ["X"], ["P"]), Unit("press", ["Y"], ["P"], 2)]
    result = cheapest(plant(units, DEMAND, default_capacity_upper_bound=1e9), method=method)
    assert result.flows.sizes == {"well": 5, "mill": 5}


def test_a_unit_that_only_disposes_of_a_by_product_is_kept():
    units = [Unit("kiln", ["ore"], ["P", "slag"]), Unit("landfill", ["slag"], [])]
    result = cheapest(plant(units, DEMAND, Material("slag", flow_rate_upper_bound=0)))
    assert result.flows.sizes == {"kiln": 5, "landfill": 5}
    assert "'landfill' has no path to a product" in result.warnings[0]


def test_an_alternative_may_need_a_unit_that_serves_no_product():
    units = [KILN, Unit("smelter", ["ore"], ["P", "slag"], 40), Unit("landfill", ["slag"], [], 0)]
    units += [Unit("quarry", ["ore"], ["Q", "slag"], 30)]
    materials = DEMAND, Material("slag", flow_rate_upper_bound=0), Material("Q", 1, 0, 4)
    result = cheapest(plant(units, *materials, optional_products=["Q"]), best=3)
    assert [(a.objective, a.units) for a in result.alternatives] == [
        (25, ["kiln"]),
        (40, ["smelter", "landfill"]),
        (51, ["kiln", "landfill", "quarry"]),
    ]


def test_a_model_with_no_demand_and_no_price_is_told_so():
    result = cheapest(plant([KILN]))
    assert (result.status, result.objective, result.units) == ("optimal", 0, [])
    assert "nothing is demanded" in result.warnings[0]


@pytest.mark.parametrize(
    ("problem", "cause"),
    [
        (plant([replace(KILN, capacity_upper_bound=4)], DEMAND), "with the capacity 4 of 'kiln'"),
        (
            plant([KILN], DEMAND, Material("ore", flow_rate_upper_bound=9)),
            "with the supply of at most 9 of 'ore'",
        ),
        (
            plant([replace(KILN, capacity_lower_bound=8)], replace(DEMAND, flow_rate_upper_bound=6)),
            "with a net flow of at most 6 of 'P' and the least size 8 of 'kiln'",
        ),
        (plant([Unit("kiln", ["coke"], ["P"])], DEMAND), ": the units cannot make it from the raw materials"),
    ],
)
def test_an_infeasible_model_names_the_demand_and_what_bars_it(problem, cause):
    result = cheapest(replace(problem, default_capacity_upper_bound=1e9, default_flow_rate_upper_bound=1e9))
    assert (result.status, result.objective) == ("infeasible", None)
    assert result.message.startswith("the demand for 5 of 'P' cannot be met")
    assert result.message.endswith(cause)


def test_an_unbounded_model_names_the_material_and_the_units():
    result = cheapest(plant([KILN, Unit("pump", ["ore"], ["mud"])], Material("P", price=9)))
    assert (result.status, result.objective) == ("invalid", None)
    assert "the flow of 'P' earns without limit through 'kiln';" in result.message


@pytest.mark.parametrize(
    ("default", "holder"),
    [
        ("default_capacity_upper_bound", "the default capacity 1e+07 of 'kiln'"),
        ("default_flow_rate_upper_bound", "the default flow bound 1e+07 of 'ore'"),
    ],
)
def test_a_profit_that_only_a_default_bound_holds_gets_a_warning(default, holder):
    result = cheapest(plant([KILN], Material("P", price=9), **{default: 1e7}))
    assert result.status == "optimal"
    assert [holder in warning for warning in result.warnings] == [True]
    assert cheapest(plant([KILN], Material("P", 9, 0, 100), **{default: 1e7})).warnings == []


def test_a_profit_too_faint_for_the_solver_is_not_overlooked():
    units = [Unit("sieve", ["ore"], ["P"], 1), Unit("kiln", ["ore"], ["P"], 1, proportional_cost=1e15)]
    result = cheapest(plant(units, Material("P", price=1e-6), default_capacity_upper_bound=1e9))
    assert result.bound <= -999
    assert result.status == "feasible" or result.objective == pytest.approx(-999)


def test_rates_that_no_scaling_brings_together_get_a_warning_or_are_refused():
    def with_rate(rate):
        return cheapest(plant([KILN, replace(KILN, name="furnace", input_rates={"ore": rate})], DEMAND))

    assert with_rate(1e-12).warnings == []
    assert "rounding may have misled the solver" in with_rate(1e-24).warnings[0]
    with pytest.raises(InvalidProblemError, match=r"the rates of unit .* too far to be solved"):
        with_rate(1e-60)


@pytest.mark.parametrize(
    ("sizes", "cost", "fault"),
    [
        ({"kiln": 4}, 22, "the flow of 'P' is 4"),
        ({"kiln": 7}, 31, "the size of 'kiln' is 7"),
        ({"kiln": 5}, 15, "it costs 25.0 and not 15"),
        ({"kiln": 5, "furnace": 0}, 35, "exclude each other"),
        ({"oven": 5}, 25, "a unit that the problem lacks"),
    ],
)
def test_the_check_rejects(sizes, cost, fault):
    units = [replace(KILN, capacity_upper_bound=6), replace(KILN, name="furnace")]
    with pytest.raises(SolverError, match=fault):
        checked_flows(plant(units, DEMAND, mutual_exclusions=[["kiln", "furnace"]]), sizes, cost)


def test_the_check_holds_minimums_and_the_users_choices():
    problem = plant([KILN, Unit("still", ["peat"], ["P"])], DEMAND, Material("ore", 0, 12, None, True))
    problem = replace(problem, raw_materials=["ore", "peat"])
    assert checked_flows(problem, {"still": 5}, 1).net_flows == {"peat": -5, "P": 5}
    with pytest.raises(SolverError, match="the flow of 'ore' is 10"):
        checked_flows(problem, {"kiln": 5}, 25)
    with pytest.raises(SolverError, match="lacks the required unit 'kiln'"):
        checked_flows(problem, {"still": 5}, 1, require=["kiln"])
    with pytest.raises(SolverError, match="holds the forbidden unit 'still'"):
        checked_flows(problem, {"still": 5}, 1, forbid=["still"])


def test_costs_by_unit_and_by_material():
    units = [Unit("mine", ["ore"], ["X"], 0), replace(KILN, inputs=["X"], input_rates={"X": 2})]
    flows = cheapest(plant(units, replace(DEMAND, price=4), Material("ore", price=1.5))).flows
    assert (flows.fixed_costs, flows.proportional_costs) == ({"kiln": 10}, {"kiln": 15})
    assert (flows.material_costs, flows.consumed) == ({"ore": 15, "P": -20}, {"X": 10})


def test_a_required_unit_is_paid_for_and_listed_though_it_stands_still():
    result = cheapest(
        plant([KILN, replace(KILN, name="furnace", proportional_cost=2)], DEMAND), require=["kiln"]
    )
    assert (result.objective, result.flows.sizes, result.warnings) == (25, {"kiln": 5}, [])
    dear = replace(KILN, name="furnace", proportional_cost=9)
    result = cheapest(plant([KILN, dear], DEMAND), require=["furnace"])
    assert (result.objective, result.flows.sizes, result.warnings) == (35, {"kiln": 5, "furnace": 0}, [])


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        (
            {"forbid": ["kiln", "small"]},
            "the demand for 5 of 'P' cannot be met while 'kiln', 'small' are forbidden",
        ),
        ({"forbid": ["kiln"]}, "with the capacity 4 of 'small' while 'kiln' is forbidden"),
        (
            {"require": ["kiln", "small"]},
            "mutual exclusion {'kiln', 'small'} while 'kiln', 'small' are required",
        ),
    ],
)
def test_a_choice_that_makes_a_model_infeasible_is_named(choices, message):
    units = [KILN, replace(KILN, name="small", capacity_upper_bound=4)]
    result = cheapest(plant(units, DEMAND, mutual_exclusions=[["kiln", "small"]]), **choices)
    assert result.status == "infeasible"
    assert result.message.endswith(message)


def test_a_minimum_that_cannot_be_used_up_is_named():
    result = cheapest(plant([KILN], Material("P", 0, 5, 5), Material("ore", 0, 12, None, True)))
    assert result.message.endswith("at most 5 of 'P' and the minimum 12 of 'ore' if it is used")
