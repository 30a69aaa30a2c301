import pytest
from msgspec.structs import replace

from pns import Material, Problem, Unit
from pns.options import Options
from pns.study import answerer
from pns.study.breakpoints import breakpoints_of, point_of, segments_of
from pns.study.sweep import Sweep
from pns_producer.sweeps.ranges import further_results
from tests.sweeping import AUTO, HEATING, built_cost, optimum, random_plant


def searched(problem, parameter, values, options=AUTO):
    sweep = Sweep(problem, options, vary=[(parameter, values)])
    answer = answerer(sweep.study.encoded(), options)

    def solve(instances):
        return [answer(instance, None) for instance in instances]

    ends = solve(sweep.instances())
    results = [*ends, *further_results(sweep.study, ends, solve)]
    return [point_of(result, sweep.study.parameters[0]) for result in results]


def found(*arguments):
    return [(b.value, b.before, b.after) for b in breakpoints_of(segments_of(searched(*arguments)))]


def test_a_breakpoint_takes_one_solve_besides_the_ends():
    assert len(searched(HEATING, "gas.price", "10:50")) == 3
    assert found(HEATING, "gas.price", "10:50") == [(32, ("boiler",), ("heat pump",))]
    assert found(HEATING, "heat pump.weight", "0:1e9") == [(2750, ("heat pump",), ("boiler",))]
    assert found(HEATING, "boiler.proportional_cost", "-5:5") == [(2.5, ("boiler",), ("heat pump",))]


@pytest.mark.parametrize("values", ["32:50", "10:32", "40:50"])
def test_a_tie_at_an_end_is_no_breakpoint(values):
    assert found(HEATING, "gas.price", values) == []


def test_a_structure_that_wins_only_in_a_sliver_is_found():
    hybrid = Unit("hybrid", ["gas"], ["heat"], 3400 - 1e-3, input_rates={"gas": 0.5})
    problem = replace(HEATING, units=[*HEATING.units, hybrid], mutual_exclusions=[["boiler", "hybrid"]])
    (low, _, middle), (high, _, _) = found(problem, "gas.price", "0:1000")
    assert middle == ("hybrid",)
    assert (low, high) == pytest.approx((32 - 1e-3 / 75, 32 + 1e-3 / 50), abs=1e-9)


def test_three_lines_through_one_point_make_one_breakpoint():
    hybrid = Unit("a hybrid", ["gas"], ["heat"], 3400, input_rates={"gas": 0.5})
    problem = replace(HEATING, units=[hybrid, *HEATING.units])
    assert found(problem, "gas.price", "0:100") == [(32, ("boiler",), ("heat pump",))]


def test_weights_have_breakpoints_too():
    options = Options(objective="weight")
    assert found(HEATING, "boiler.weight", "0:5000", options) == [(3000, ("boiler",), ("heat pump",))]


def test_the_search_goes_on_beside_a_part_in_which_the_profit_is_unbounded():
    materials = [Material("ore", 10), Material("steel", 0, flow_rate_lower_bound=1)]
    units = [
        Unit("small", ["ore"], ["steel"], 1, capacity_upper_bound=2),
        Unit("middle", ["ore"], ["steel"], 50, capacity_upper_bound=100, proportional_cost=1),
        Unit("vast", ["ore"], ["steel"], 9000, proportional_cost=20),
    ]
    problem = Problem(products=["steel"], raw_materials=["ore"], units=units, materials=materials)
    segments = segments_of(searched(problem, "steel.price", "0:100"))
    assert [(b.value, b.after) for b in breakpoints_of(segments)] == [(11.5, ("small", "middle"))]
    assert segments[-1].units is None
    assert (segments[-1].low, segments[-1].high) == pytest.approx((30, 100), abs=1e-3)


def test_a_search_that_was_cut_short_claims_nothing():
    (segment,) = segments_of(searched(HEATING, "gas.price", "10:50")[:2])
    assert segment.units is None


@pytest.mark.parametrize("seed", range(9))
def test_each_segment_is_optimal_throughout_by_brute_force(seed):
    plant, parameter = random_plant(seed), ("scrap.price", "part.price", "u3.proportional_cost")[seed % 3]
    segments = segments_of(searched(plant, parameter, "-5:15"))
    ends = [segment.low for segment in segments] + [15]
    assert ends[0] == -5 and ends[1:] == [segment.high for segment in segments]
    optima = {value: optimum(plant.changed({parameter: value})) for value in ends}
    for segment in segments:
        # The optimum is concave, so a line that meets it at both ends and is a cost between them is it.
        assert (segment.objective_low, segment.objective_high) == pytest.approx(
            (optima[segment.low], optima[segment.high]), abs=1e-7
        )
        middle = plant.changed({parameter: (segment.low + segment.high) / 2})
        mean = (segment.objective_low + segment.objective_high) / 2
        assert built_cost(middle, segment.units, segment.units) == pytest.approx(mean, abs=1e-7)
