"""A child process: `SOLVER LIMIT FILE` prints a timed result for the lightest structure that can start.

The peers get the maximal structure that can start, with a variable for each unit and each material. Reducing
and stating the first model are free; finding cuts is not. They take no negative weight.
"""

import sys
import time
from collections.abc import Callable, Iterator
from functools import partial

import msgspec
import networkx as nx

from pns.formats.reading import read
from pns.options import Options
from pns.problem import Problem
from pns.result import Result
from pns.solver import solve_with
from pns.structure.check import check_structure
from pns.structure.maximal import maximal_structure
from pns.structure.network import PRODUCT, RAW, network_of
from pns.structure.paths import first_makers, start_order
from pns.structure.weights import weights_of

QUICK = 0.2  # seconds; a quicker solve is noisy, so the median of three is taken, for every solver alike


class Graph:
    """Unit u is variable u + 1, and material m is variable `len(inputs) + m + 1`."""

    def __init__(self, problem: Problem) -> None:
        network = self.network = maximal_structure(network_of(problem), startable=True).network
        self.weights = weights_of(network)
        self.inputs = [[m for m in row if network.kinds[m] != RAW] for row in network.inputs]
        self.outputs, self.makers = list(map(list, network.outputs)), list(map(list, network.makers))
        self.consumers = list(map(list, network.consumers))
        self.products = {m for m, kind in enumerate(network.kinds) if kind == PRODUCT}

    def needed(self, material: int) -> int:
        return len(self.inputs) + material + 1

    def clauses(self) -> Iterator[list[int]]:
        yield from ([self.needed(product)] for product in self.products)
        for material, makers in enumerate(self.makers):
            yield [-self.needed(material), *(unit + 1 for unit in makers)]
        for unit, inputs in enumerate(self.inputs):
            yield from ([-unit - 1, self.needed(material)] for material in inputs)
        for group in self.network.exclusions:
            yield from ([-a - 1, -b - 1] for a in group for b in group if a < b)

    def made_by(self, chosen: list[int]) -> set[int]:
        return {m for unit in start_order(self.network, chosen) for m in self.outputs[unit]}

    def cycles(self, units: list[int], without: set[int]) -> Iterator[set[int]]:
        arcs = (
            (a, b) for u in units for a in self.inputs[u] for b in self.outputs[u] if not {a, b} & without
        )
        graph = nx.DiGraph(arc for arc in arcs if without.isdisjoint(arc))
        for loop in nx.strongly_connected_components(graph):
            if len(loop) > 1 or graph.has_edge(*[next(iter(loop))] * 2):
                yield loop


def loop_cuts(graph: Graph, chosen: list[int], made: set[int]) -> Iterator[list[int]]:
    """If a material of a loop is needed, some maker of the loop has no input in it."""
    for loop in graph.cycles(chosen, made):
        border = {unit + 1 for m in loop for unit in graph.makers[m] if loop.isdisjoint(graph.inputs[unit])}
        yield from ([-graph.needed(material), *border] for material in loop)


def landmarks(graph: Graph, chosen: list[int], made: set[int]) -> Iterator[list[int]]:
    """What lies outside a maximal set of units that cannot start a product. They share no unit."""
    taken = list(chosen)
    while lacking := graph.products - made:
        landmark = minimal_landmark(graph, taken, min(lacking))
        yield [unit + 1 for unit in landmark]
        taken += landmark
        made = graph.made_by(taken)


def minimal_landmark(graph: Graph, taken: list[int], product: int) -> list[int]:
    missing = [len(inputs) + 1 for inputs in graph.inputs]
    at_hand: set[int] = set()
    landmark = []
    for unit in dict.fromkeys([*taken, *range(len(missing))]):
        missing[unit] -= 1
        ready, fresh = [] if missing[unit] else [unit], []
        while ready and product not in at_hand:
            for material in graph.outputs[ready.pop()]:
                if material not in at_hand:
                    at_hand.add(material)
                    fresh.append(material)
                    for consumer in graph.consumers[material]:
                        missing[consumer] -= 1
                        if not missing[consumer]:
                            ready.append(consumer)
        if product in at_hand:
            landmark.append(unit)
            missing[unit] += 1
            at_hand.difference_update(fresh)
            for material in fresh:
                for consumer in graph.consumers[material]:
                    missing[consumer] += 1
    return landmark


def solve_with_rc2(
    cuts: Callable[..., Iterator[list[int]]], graph: Graph, _: float
) -> tuple[list[int], float]:
    """It has no time limit of its own, and is killed."""
    from pysat.examples.rc2 import RC2
    from pysat.formula import WCNF

    formula = WCNF()
    formula.extend(graph.clauses())
    for unit, weight in enumerate(graph.weights.values):
        if weight:
            formula.append([-unit - 1], weight=int(weight))
    began = time.perf_counter()
    with RC2(formula, solver="g4", exhaust=True, minz=True) as solver:
        while True:
            chosen = [literal - 1 for literal in solver.compute() if 0 < literal <= len(graph.inputs)]
            made = graph.made_by(chosen)
            if graph.products <= made:
                return chosen, time.perf_counter() - began
            for clause in cuts(graph, chosen, made):
                solver.add_clause(clause)


def solve_with_levels(graph: Graph, limit: float) -> tuple[list[int], float]:
    """CP-SAT, with a level for each material of a cycle. No units unless they are proved optimal."""
    from ortools.sat.python import cp_model

    model, units = cp_model.CpModel(), list(range(len(graph.inputs)))
    x = [model.new_bool_var("") for _ in range(graph.needed(len(graph.makers)))]
    model.minimize(sum(int(weight) * x[unit + 1] for unit, weight in enumerate(graph.weights.values)))
    for clause in graph.clauses():
        model.add_bool_or([x[literal] if literal > 0 else ~x[-literal] for literal in clause])
    for loop in graph.cycles(units, set()):
        level = {material: model.new_int_var(0, len(loop) - 1, "") for material in loop}
        for material in loop:
            firsts = []
            for unit in graph.makers[material]:
                firsts.append(x[unit + 1] if len(graph.outputs[unit]) == 1 else model.new_bool_var(""))
                model.add_implication(firsts[-1], x[unit + 1])
                for used in loop.intersection(graph.inputs[unit]):
                    model.add(level[material] > level[used]).only_enforce_if(firsts[-1])
            model.add_bool_or([~x[graph.needed(material)], *firsts])
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    solver.parameters.max_time_in_seconds = limit
    began = time.perf_counter()
    is_proved = solver.solve(model) == cp_model.OPTIMAL
    seconds = time.perf_counter() - began
    return [unit for unit in units if is_proved and solver.boolean_value(x[unit + 1])], seconds


PEERS = {
    "rc2-loops": partial(solve_with_rc2, loop_cuts),
    "rc2-marks": partial(solve_with_rc2, landmarks),
    "cp-levels": solve_with_levels,
}


def solve(name: str, problem: Problem, limit: float) -> Result:
    if name == "pns":
        return solve_with(problem, Options(time_limit=limit, startable=True))
    graph, result = Graph(problem), Result(status="unknown")
    chosen, result.seconds.total = PEERS[name](graph, limit)
    if chosen:
        network, kept = graph.network, first_makers(graph.network, chosen)
        result.status, result.objective = "optimal", graph.weights.total(kept)
        order = network.unit_names(start_order(network, kept))
        check_structure(problem, network.unit_names(kept), result.objective, start_order=order)
    return result


if __name__ == "__main__":
    name, limit, problem = sys.argv[1], float(sys.argv[2]), read(sys.argv[3])
    results = [solve(name, problem, limit)]
    if results[0].seconds.total < QUICK:
        results += [solve(name, problem, limit), solve(name, problem, limit)]
    results.sort(key=lambda result: result.seconds.total)
    print(msgspec.json.encode(results[len(results) // 2]).decode())
