"""Core-guided search against trying every assignment."""

import itertools
import math
from random import Random

import pytest

from pns.kernel.core.cores import CoreSearch
from pns.kernel.core.sat import Sat


def holds(clause, model):
    return any(literal in model for literal in clause)


def cost_of(model, costs):
    return sum(costs.get(literal, 0) for literal in model)


@pytest.mark.parametrize("heaviest", [1, 4, 10**18])
def test_the_cheapest_model_is_found_with_clauses_that_come_late(heaviest):
    rng = Random(heaviest)
    for _ in range(120):
        count = rng.randint(3, 9)
        variables = range(1, count + 1)

        def some(most, variables=variables):
            return [v if rng.random() < 0.8 else -v for v in rng.sample(variables, rng.randint(2, most))]

        costs = {v if rng.random() < 0.9 else -v: rng.randint(1, heaviest) for v in variables}
        early, late = [some(3) for _ in range(2 * count)], [some(3) for _ in range(count)]
        exclusive = [-literal for literal in some(count)] if rng.random() < 0.4 else []
        models = [
            model
            for model in itertools.product(*[(v, -v) for v in variables])
            if all(holds(clause, model) for clause in early + late) and len({*model} & {*exclusive}) < 2
        ]
        cheapest = min((cost_of(model, costs) for model in models), default=math.inf)

        with Sat(count) as sat:
            sat.add_clauses(early)
            sat.add_at_most_one(exclusive)
            search, best = CoreSearch(sat, costs), math.inf
            if len(exclusive) > 2:
                search.add_clique([-literal for literal in exclusive])
            for clause in early[:3]:
                search.add_core(clause)
            while not search.is_exhausted:
                assert search.bound <= cheapest or best == cheapest
                if model := search.advance(rng.choice([1, 10**6])):
                    broken = [clause for clause in late if not holds(clause, model)]
                    sat.add_clauses(broken[:1])
                    if not broken:
                        best = min(best, cost_of(model, costs))
                        search.set_limit(best - 1)
        assert best == cheapest


def test_a_hard_question_is_given_up_after_about_the_effort():
    holes = 12
    with Sat(holes * (holes + 1)) as sat:
        pigeons = [list(range(1 + holes * at, 1 + holes * (at + 1))) for at in range(holes + 1)]
        sat.add_clauses(pigeons)
        for hole in zip(*pigeons, strict=True):
            sat.add_at_most_one(hole)
        assert sat.solve([], 10**6) is None
        assert sat.work < 10**8
