"""What the record of the cost objective says: flows, causes, warnings, and how far it got in time."""

import itertools
import random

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


def depots(rng, count, customers):
    """Facility location, whose linear relaxation is weak."""
    products = [f"c{c}" for c in range(customers)]
    units = [Unit(f"d{d}", ["ore"], [f"s{d}"], rng.randint(40, 60)) for d in range(count)]
    units += [
        Unit(f"d{d} to {name}", [f"s{d}"], [name], 0, proportional_cost=rng.randint(1, 40))
        for d in range(count)
        for name in products
    ]
    demands = [Material(name, flow_rate_lower_bound=1) for name in products]
    return Problem(products=products, raw_materials=["ore"], units=units, materials=demands)


@pytest.mark.parametrize("method", ["auto", "mip"])
def test_wherever_time_runs_out_the_record_is_true(method, monkeypatch):
    problem = depots(random.Random(1), 6, 8)
    least = cheapest(problem).objective
    statuses = set()
    for looks in (1, 3, 10, 30, 100, 300, 100_000):
        # A clock that advances by 1,000 seconds at each look, so that no real time limit is reached.
        clock = itertools.count(0, 1000).__next__
        for module in ("flow.solve", "flow.programs.linear", "mip.highs", "mip.bridge", "kernel.core.clock"):
            monkeypatch.setattr(f"pns.{module}.monotonic", clock)
        result = cheapest(problem, method=method, time_limit=1000 * looks)
        statuses.add(result.status)
        assert result.bound is None or result.bound <= least
        assert result.objective is None or result.objective >= least
        if result.status == "optimal":
            assert result.objective == least
        else:
            assert result.message.startswith("the time limit was reached")
    assert statuses >= {"unknown", "optimal", *["feasible"] * (method == "mip")}
