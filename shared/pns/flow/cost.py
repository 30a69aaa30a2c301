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
from pns.structure.network import network_of
from pns.structure.paths import with_path_to_product
from pns.text import listed

NOTHING_RUNS = (
    "nothing is demanded and nothing earns money, so no unit runs; "
    "give a product a flow_rate_lower_bound or a price"
)


def solve_cost(problem: Problem, options: Options) -> Result:
    began = monotonic()
    deadline = began + (options.time_limit or math.inf)
    whole = plant_of(problem)
    plant = scaled(reduced(whole))
    lightest = min((unit.fixed for unit in plant.units), default=1)
    result = Result(
        status="infeasible",
        warnings=rate_warnings(plant),
        method="mip",
        problem_class=class_of(network_of(problem)),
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
            _report(result, problem, plant, search, options)
    result.nodes = search.nodes
    result.seconds.reduce, result.seconds.solve = prepared - began, solved - prepared
    result.seconds.check = monotonic() - solved
    return result


def _report(result: Result, problem: Problem, plant: Plant, search: Search, options: Options) -> None:
    found = search.ranking.found
    ranked = [_checked(problem, plant, structure) for structure in found]
    proved = search.ranking.proved(search.floor)
    if options.best:
        result.alternatives, result.proved_ranks = ranked, proved
    stop = "the time limit was reached" if search.out_of_time else "the model's numbers lie too far apart"
    if proved:
        result.status, result.bound = "optimal", ranked[0].objective
        if proved < search.ranking.wanted and search.floor < math.inf:
            result.warnings.append(f"{stop}; {proved} of the {options.best} ranks are proved")
    else:
        result.status = "feasible" if ranked else "unknown"
        result.message = f"{stop}; " + (
            "the structure is not proved optimal" if ranked else "no structure was found"
        )
        result.bound = search.floor * plant.money if math.isfinite(search.floor) else None
    if ranked:
        result.objective, result.units, result.flows = ranked[0].objective, ranked[0].units, ranked[0].flows
        result.warnings += causes.default_bound_warnings(problem, plant, found[0])
        result.warnings += _structure_warnings(problem, plant, found[0])
        if proved and not result.units and all(unit.variable >= 0 for unit in plant.units):
            result.warnings.append(NOTHING_RUNS)


def _checked(problem: Problem, plant: Plant, structure: Structure) -> Alternative:
    sizes = {plant.units[u].name: structure.sizes[u] * plant.units[u].scale for u in structure.units}
    cost = structure.cost * plant.money
    flows = checked_flows(problem, sizes, cost)
    return Alternative(float(f"{cost:.14g}") + 0.0, list(sizes), flows)


def _structure_warnings(problem: Problem, plant: Plant, best: Structure) -> list[str]:
    """Where the answer rests on a unit that P-graph's own solver would leave out."""
    names, raw = {plant.units[unit].name for unit in best.units}, set(problem.raw_materials)
    idle = [plant.units[unit].name for unit in best.units if not best.sizes[unit]]
    chosen = [number for number, unit in enumerate(problem.units) if unit.name in names.difference(idle)]
    serving = set(with_path_to_product(network_of(problem), chosen))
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
