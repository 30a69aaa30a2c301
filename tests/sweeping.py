"""Small flow models, and their costs by a plain linear program that shares no code with the product."""

import itertools
import math
from random import Random

import highspy
import numpy as np

from pns import Material, Problem, Unit
from pns.options import Options
from pns.study import answerer
from pns.study.sweep import Sweep

AUTO = Options(objective="auto")

# With a demand of 100, the boiler costs 1000 + 125 gas and the heat pump 3000 + 25 power.
HEATING = Problem(
    name="heating",
    products=["heat"],
    raw_materials=["gas", "power"],
    units=[
        Unit("boiler", ["gas"], ["heat"], 1000, input_rates={"gas": 1.25}),
        Unit("heat pump", ["power"], ["heat"], 3000, input_rates={"power": 0.25}, capacity_upper_bound=120),
    ],
    materials=[Material("gas", 30), Material("power", 80), Material("heat", flow_rate_lower_bound=100)],
)


def random_plant(seed):
    """Six units in two stages. Small whole numbers make exact ties common."""
    rng = Random(seed)
    arcs = [("ore", "metal"), ("scrap", "metal"), ("ore", "metal"), ("metal", "part"), ("metal", "part")]
    units = [
        Unit(
            f"u{number}",
            [source],
            [target],
            rng.choice([10, 20, 20, 40]),
            input_rates={source: rng.choice([1, 1, 2])},
            proportional_cost=rng.choice([0, 1, 2]),
            capacity_lower_bound=rng.choice([0, 0, 0, 6]),
            capacity_upper_bound=rng.choice([6, 10, 20]),
        )
        for number, (source, target) in enumerate([*arcs, ("scrap", "part")])
    ]
    materials = [
        Material("ore", rng.randint(1, 4)),
        Material("scrap", rng.randint(1, 4), flow_rate_upper_bound=12),
        Material("part", rng.choice([0, 6]), flow_rate_lower_bound=10, flow_rate_upper_bound=20),
    ]
    return Problem(products=["part"], raw_materials=["ore", "scrap"], units=units, materials=materials)


def built_cost(problem, names, required=()):
    """All fixed costs are paid, and each size is 0 or within its bounds."""
    units = [unit for unit in problem.units if unit.name in names]
    may_rest = [unit.capacity_lower_bound > 0 and unit.name not in required for unit in units]
    states = itertools.product(*([True, False] if rests else [True] for rests in may_rest))
    return sum(unit.weight for unit in units) + min(running_cost(problem, units, on) for on in states)


def optimum(problem):
    subsets = itertools.product([False, True], repeat=len(problem.units))
    chosen = (list(itertools.compress(problem.units, subset)) for subset in subsets)
    return min(
        sum(u.weight for u in units) + running_cost(problem, units, [True] * len(units)) for units in chosen
    )


_HIGHS = highspy.Highs()
_HIGHS.silent()


def running_cost(problem, units, on):
    given = {material.name: material for material in problem.materials}
    names = sorted({*given, *(name for unit in units for name in (*unit.inputs, *unit.outputs))})
    materials = [given.get(name, Material(name)) for name in names]
    if not units:
        return math.inf if any(material.flow_rate_lower_bound > 0 for material in materials) else 0
    net = np.zeros((len(names), len(units)))
    for column, unit in enumerate(units):
        for name in unit.inputs:
            net[names.index(name), column] -= (unit.input_rates or {}).get(name, 1)
        for name in unit.outputs:
            net[names.index(name), column] += (unit.output_rates or {}).get(name, 1)
    costs = [unit.proportional_cost for unit in units] - np.array([m.price for m in materials]) @ net
    _HIGHS.clearModel()
    for unit, is_on, cost in zip(units, on, costs, strict=True):
        bounds = (unit.capacity_lower_bound, _bound(unit.capacity_upper_bound)) if is_on else (0, 0)
        _HIGHS.addCol(cost, *bounds, 0, [], [])
    for material, row in zip(materials, net, strict=True):
        bounds = material.flow_rate_lower_bound, _bound(material.flow_rate_upper_bound)
        sign = -1 if material.name in problem.raw_materials else 1
        _HIGHS.addRow(*bounds, len(units), range(len(units)), sign * row)
    _HIGHS.run()
    return (
        _HIGHS.getObjectiveValue()
        if _HIGHS.getModelStatus() == highspy.HighsModelStatus.kOptimal
        else math.inf
    )


def _bound(upper):
    return math.inf if upper is None else upper


def swept(problem, options=AUTO, vary=None, **request):
    """The records of a sweep's scenarios, solved in this process."""
    sweep = Sweep(problem, options, vary=(vary or {}).items(), **request)
    answer = answerer(sweep.study.encoded(), options)
    return [answer(instance, None) for instance in sweep.instances()]
