"""One network with many sets of numbers."""

import math
import random

import pytest
from msgspec.structs import replace

from pns import InvalidProblemError, solve
from pns.flow.prepared import Prepared
from pns.options import Options
from pns.parameters import parameter_of
from pns.structure.network import network_of
from pns.structure.slips import input_warnings
from tests.pns.flow.plants import cost_of_each_subset, random_plant, routes, with_minimums


def random_values(problem, rng):
    unit, material = rng.choice(problem.units), rng.choice([*problem.products, *problem.raw_materials])
    names = [f"{material}.{field}" for field in ("price", "flow_rate_lower_bound", "flow_rate_upper_bound")]
    names += [f"{unit.name}.{field}" for field in ("weight", "proportional_cost", "capacity_upper_bound")]
    names += [f"{unit.name}.input_rates.{unit.inputs[0]}", f"{unit.name}.capacity_lower_bound"]
    return {name: rng.choice([0, 1, 2.5, 40]) for name in rng.sample(names, 3)}


def changed(prepared, values):
    return prepared.changed({parameter_of(prepared.problem, name): value for name, value in values.items()})


def test_each_answer_is_that_of_the_changed_problem():
    rng = random.Random(1)
    for problem in [routes(rng) for _ in range(6)] + [
        with_minimums(random_plant(rng), rng) for _ in range(6)
    ]:
        best = rng.choice([None, 3])
        prepared = Prepared(problem, Options(objective="cost", best=best))
        for _ in range(8):
            values, names = random_values(problem, rng), rng.sample([u.name for u in problem.units], 2)
            choices = {"require": names[: rng.randint(0, 1)], "forbid": names[rng.randint(1, 2) :]}
            expected = solve(problem.changed(values), objective="cost", best=best, **choices)
            result = changed(prepared, values).solve(**choices)
            result.warnings = input_warnings(network_of(problem.changed(values)), "cost") + result.warnings
            assert replace(result, seconds=expected.seconds) == expected


@pytest.mark.parametrize(("method", "models"), [("auto", 25), ("mip", 5)])
def test_a_built_plant_pays_for_all_its_units_and_runs_the_best_part_of_them(method, models):
    rng = random.Random(2)
    for _ in range(models):
        problem = with_minimums(random_plant(rng, most_units=4), rng)
        values = random_values(problem, rng)
        require = [unit.name for unit in rng.sample(problem.units, rng.randint(0, 1))]
        scenario = problem.changed(values)
        weights = {unit.name: unit.weight for unit in scenario.units}
        running = cost_of_each_subset(replace(scenario, units=[replace(u, weight=0) for u in scenario.units]))
        built = [tuple(rng.sample(list(weights), rng.randint(0, len(weights)))) for _ in range(6)]
        built = [
            tuple(names)
            for names in ({*names, *require} for names in built)
            if all(len(names.intersection(group)) < 2 for group in problem.mutual_exclusions)
        ]
        expected = [
            sum(weights[name] for name in names)
            + min((c for part, c in running.items() if {*require} <= part <= {*names}), default=math.inf)
            for names in built
        ]
        case = changed(Prepared(problem, Options(objective="cost", method=method)), values)
        assert case.built_costs(built, require) == pytest.approx(expected, rel=1e-9, abs=1e-12)


@pytest.mark.parametrize(("name", "value"), [("u0.weight", math.nan), ("u0.weight", None), ("u0.rate", -1)])
def test_a_value_that_no_problem_may_have_is_refused(name, value):
    problem = random_plant(random.Random(3))
    name = name.replace("rate", f"input_rates.{problem.units[0].inputs[0]}")
    with pytest.raises(InvalidProblemError, match="give a finite number"):
        changed(Prepared(problem, Options(objective="cost")), {name: value})
