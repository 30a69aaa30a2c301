"""A problem's way to a checked result under the cost objective."""

import math
from time import monotonic

from pns.flow import causes
from pns.flow.check import checked_flows
from pns.flow.plant import Plant, plant_of
from pns.flow.ranking import Structure, Unbounded
from pns.flow.reduction import reduced
from pns.flow.scaling import rate_warnings, scaled
from pns.flow.search import Search
from pns.options import Options
from pns.problem import Problem
from pns.result import Alternative, Result, Size
from pns.structure.classes import class_of
from pns.structure.network import Network
from pns.structure.paths import with_path_to_product
from pns.text import listed
from pns.verdict import OUT_OF_TIME, state_verdict
from pns.watch import Watch

NOTHING_RUNS = (
    "nothing is demanded and nothing earns money, so no unit runs; "
    "give a product a flow_rate_lower_bound or a price"
)


def solve_cost(network: Network, options: Options, watch: Watch | None = None) -> Result:
    problem, began = network.problem, monotonic()
    deadline = began + (options.time_limit or math.inf)
    whole = plant_of(problem)
    plant = scaled(reduced(whole))
    lightest = min((unit.fixed for unit in plant.units), default=1)
    result = Result(
        status="infeasible",
        warnings=rate_warnings(plant),
        method="mip",
        problem_class=class_of(network),
        weight_sign="mixed" if lightest < 0 else "positive" if lightest > 0 else "nonnegative",
        size=Size(len(whole.units), len(whole.materials)),
        reduced_size=Size(len(plant.units), sum(map(bool, plant.rates_by_material()))),
    )
    prepared = monotonic()
    search = Search(plant, options.best or 1, options.solver, deadline)
    try:
        search.run(mixed_first=options.method == "mip" or options.solver is not None)
    except Unbounded as unbounded:
        result.status, result.message = "invalid", causes.why_unbounded(problem, plant, unbounded.ray)
    solved = monotonic()
    if result.status != "invalid":
        if search.floor == math.inf and not search.ranking.found:
            result.message = causes.why_infeasible(whole, deadline)
        else:
            _report(result, network, plant, search, options)
    result.nodes = search.nodes
    result.seconds.reduce, result.seconds.solve = prepared - began, solved - prepared
    result.seconds.check = monotonic() - solved
    return result


def _report(result: Result, network: Network, plant: Plant, search: Search, options: Options) -> None:
    problem, found = network.problem, search.ranking.found
    ranked = [_checked(problem, plant, structure) for structure in found]
    proved = search.ranking.proved(search.floor)
    finished = proved >= search.ranking.wanted or search.floor == math.inf
    stop = OUT_OF_TIME if search.out_of_time else "the model's numbers lie too far apart"
    state_verdict(result, ranked, proved=proved, finished=finished, stop=stop, best=options.best)
    if not proved:
        result.bound = search.floor * plant.money if math.isfinite(search.floor) else None
    if ranked:
        result.warnings += causes.default_bound_warnings(problem, plant, found[0])
        result.warnings += _structure_warnings(network, plant, found[0])
        if proved and not result.units and all(unit.variable >= 0 for unit in plant.units):
            result.warnings.append(NOTHING_RUNS)


def _checked(problem: Problem, plant: Plant, structure: Structure) -> Alternative:
    sizes = {plant.units[u].name: structure.sizes[u] * plant.units[u].scale for u in structure.units}
    cost = structure.cost * plant.money
    flows = checked_flows(problem, sizes, cost)
    return Alternative(float(f"{cost:.14g}") + 0.0, list(sizes), flows)


def _structure_warnings(network: Network, plant: Plant, best: Structure) -> list[str]:
    """Where the answer rests on a unit that P-graph's own solver would leave out."""
    problem = network.problem
    names, raw = {plant.units[unit].name for unit in best.units}, set(problem.raw_materials)
    idle = [plant.units[unit].name for unit in best.units if not best.sizes[unit]]
    chosen = [number for number, unit in enumerate(problem.units) if unit.name in names.difference(idle)]
    serving = set(with_path_to_product(network, chosen))
    strays = [problem.units[unit].name for unit in chosen if unit not in serving]
    recycling = [problem.units[unit].name for unit in chosen if raw.intersection(problem.units[unit].outputs)]
    beyond = "so P-graph Studio would leave it out and may report a higher cost"
    texts = (
        (strays, f"has no path to a product (S3), {beyond}"),
        (recycling, f"makes a raw material (S2), {beyond}"),
        (idle, "earns its negative fixed cost at size 0; give it a capacity_lower_bound if it must run"),
    )
    return [
        f"{'each of' if len(units) > 1 else 'unit'} {listed(units)} {text}" for units, text in texts if units
    ]
