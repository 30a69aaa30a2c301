from pns import Material, Problem, Unit, solve
from pns.result import Alternative, Result
from pns_producer.cli.display import described

UNITS = [
    Unit("boiler", ["gas"], ["steam"], 20000, input_rates={"gas": 1.25}, proportional_cost=2),
    Unit("dryer", ["steam"], ["chips"], 3500.5, input_rates={"steam": 3}),
]
MATERIALS = [
    Material("gas", price=8),
    Material("chips", price=40, flow_rate_lower_bound=500, flow_rate_upper_bound=500),
]
PLANT = Problem(name="mill", products=["chips"], raw_materials=["gas"], units=UNITS, materials=MATERIALS)


def lines(result, measure):
    return [" ".join(line.split()) for line in described(PLANT, result, measure)]


def test_a_cost_is_split_by_unit_and_by_material():
    assert {
        "mill: optimal, annual cost 21,500.50",
        "boiler 1,500 20,000 3,000 gas -> steam",
        "gas 1,875 -1,875 15,000 raw material",
        "steam 1,500 1,500 0 intermediate",
        "chips 500 500 -20,000 product",
    } <= set(lines(solve(PLANT, objective="cost"), "annual cost"))


def test_an_unproved_answer_has_its_gap_and_a_startable_one_its_order():
    units = ["boiler", "dryer"]
    result = Result(
        name="mill", status="feasible", objective=23500.5, bound=20000, units=units, start_order=units
    )
    shown = lines(result, "weight")
    assert shown[0] == "mill: feasible, weight 23500.5, lower bound 20000, gap 14.9%"
    assert "Start order: boiler, dryer" in shown


def test_close_ranks_read_differently():
    ranks = [Alternative(1e6 + 0.001, ["boiler"]), Alternative(1e6 + 0.002, ["dryer"])]
    result = Result(
        status="optimal", objective=1e6 + 0.001, units=["boiler"], alternatives=ranks, proved_ranks=2
    )
    assert lines(result, "annual cost")[-2:] == ["1 1,000,000.001 boiler", "2 1,000,000.002 dryer"]
