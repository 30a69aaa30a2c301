"""The methods mip, partition and cover: a program is solved, and cut, until the ranks are proved.

Each solve gives a structure and a bound on all that were not found before. That one loop ranks structures,
removes loops that feed no product, and tells structures apart where the solver's precision cannot.
"""

import bisect
import math
from array import array
from collections.abc import Sequence

from pns.covering.formulations import Formulation
from pns.errors import SolverError
from pns.mip.bridge import solve_mip
from pns.mip.program import power_of_two
from pns.options import Options
from pns.outcome import Outcome
from pns.structure.clauses import other_than, path_clauses
from pns.structure.network import PRODUCT, RAW, Network
from pns.structure.paths import with_path_to_product
from pns.structure.weights import Weights

GAP = 0.4  # of a step: the solver's gap and its error must together stay below one
SOLVER_STEP = 1e-3  # a step is scaled to this at least, well above the solvers' tolerances,
LARGEST_COST = 1e9  # unless that would take a cost above this
ABSOLUTE_ERROR = 1e-5  # allowed for in a solver's bound, on its own scale
RELATIVE_ERROR = 1e-13  # likewise, as a share of the objective and the largest cost
NEAR_TIES = 40  # how many more structures are tried that the solver cannot tell from the last rank

IMPRECISE = "the weights need more digits than the program of method {} leaves the solver"


def solve_program(
    network: Network,
    weights: Weights,
    options: Options,
    *,
    method: str,
    deadline: float,
    start: Outcome | None = None,
    units: Sequence[int] | None = None,
) -> Outcome:
    """Rank the lightest structures of a maximal structure, until the `deadline` on `time.monotonic()`.

    `start` is what another method has found. If `units` is given, no other unit is in a structure lighter
    than the best of `start`.
    """
    start = start or Outcome(method=method)
    wanted = options.best or 1
    kept: Sequence[int] = range(len(network.units))
    if units is not None and wanted == 1:
        kept = sorted(set(units).union(*start.structures))
        network = network.restricted(array("i", kept))
    number = {unit: at for at, unit in enumerate(kept)}
    ranking = _Ranking([weights.values[unit] for unit in kept], weights.step, wanted, start.bound)
    for chosen in start.structures:
        ranking.add([number[unit] for unit in chosen])

    formulation = Formulation(network, ranking.weights, method, with_a4=weights.has_negative or wanted > 1)
    nodes, message = _prove(network, formulation, ranking, options.solver, deadline)
    if not ranking.found and not ranking.is_finished() and (chosen := _greedy(network, ranking.weights)):
        ranking.add(chosen)
    return Outcome(
        method=method,
        structures=[[kept[unit] for unit in chosen] for _, chosen in ranking.found[:wanted]],
        finished=ranking.is_finished(),
        proved=max(ranking.proved(), start.proved),
        bound=min([ranking.floor, *(weight for weight, _ in ranking.found)]),
        nodes=start.nodes + nodes,
        message=message.format(method),
    )


def _greedy(network: Network, weights: Sequence[float]) -> list[int]:
    """Some structure, for a solver that ran out of time with none. Empty if exclusions bar the way."""
    groups: dict[int, list[list[int]]] = {}
    for group in network.exclusions:
        for unit in group:
            groups.setdefault(unit, []).append(group)
    chosen: list[int] = []
    barred: set[int] = set()
    at_hand = {material for material, kind in enumerate(network.kinds) if kind == RAW}
    wanted = [material for material, kind in enumerate(network.kinds) if kind == PRODUCT]
    while wanted:
        material = wanted.pop()
        if material in at_hand:
            continue
        makers = [unit for unit in network.makers[material] if unit not in barred]
        if not makers:
            return []
        unit = min(makers, key=lambda unit: weights[unit] / len(set(network.outputs[unit]) - at_hand))
        chosen.append(unit)
        barred.update(*groups.get(unit, ()))
        at_hand.update(network.outputs[unit])
        wanted.extend(network.inputs[unit])
    return sorted(chosen)


class _Ranking:
    """The structures found, lightest first. None that is still to be found is lighter than `floor`."""

    def __init__(self, weights: list[float], step: float, wanted: int, floor: float) -> None:
        self.weights, self.step, self.wanted, self.floor = weights, step, wanted, floor
        self.found: list[tuple[float, list[int]]] = []

    def add(self, chosen: list[int]) -> bool:
        """Returns whether the structure is new."""
        entry = (math.fsum(self.weights[unit] for unit in chosen), chosen)
        if entry in self.found:
            return False
        bisect.insort(self.found, entry)
        return True

    def proved(self) -> int:
        return sum(weight - self.floor < 0.99 * self.step for weight, _ in self.found[: self.wanted])

    def is_finished(self) -> bool:
        return self.floor == math.inf or self.proved() == self.wanted


def _prove(
    network: Network, formulation: Formulation, ranking: _Ranking, solver: str | None, deadline: float
) -> tuple[int, str]:
    """Raise the ranking's floor until it is finished. Returns the nodes, and why it gave up if it did."""
    largest = max((abs(column.cost) for column in formulation.program.columns), default=0)
    scale = power_of_two(min(max(1, SOLVER_STEP / ranking.step), LARGEST_COST / (largest or 1)))
    program, gap = formulation.program.scaled(scale), GAP * ranking.step * scale
    # One known structure serves best as the solver's start. Several are cut off, to get at the next.
    start = formulation.point_of(ranking.found[0][1]) if ranking.found and ranking.wanted == 1 else None
    if start is None:
        formulation.add(other_than(network, chosen) for _, chosen in ranking.found)
    nodes = near_ties = 0
    while not ranking.is_finished():
        solution = solve_mip(program, solver, deadline=deadline, gap=gap, start=start)
        nodes += solution.nodes
        if solution.status == "infeasible" and start is None:
            ranking.floor = math.inf
            break
        error = ABSOLUTE_ERROR / scale + RELATIVE_ERROR * (abs(solution.bound) / scale + largest)
        ranking.floor = max(ranking.floor, solution.bound / scale - formulation.offset - error)
        strays: set[int] = set()
        chosen = formulation.units_of(solution.values) if solution.values else None
        if chosen is not None:
            structure = with_path_to_product(network, chosen)  # the repair of Proposition 6
            strays = set(chosen).difference(structure)
            if ranking.add(structure) or start is not None:
                formulation.add([other_than(network, structure)])
            formulation.add(path_clauses(network, strays))
        if ranking.floor > math.fsum(w for w in ranking.weights if w > 0) + ranking.step / 2:
            ranking.floor = math.inf  # how (12)-(18), which always has a solution, says that none is left
        if solution.status == "stopped" or ranking.is_finished():
            break
        if solution.status != "optimal" or chosen is None:
            if not ranking.found:
                raise SolverError("the solver ended with neither a structure nor a proof; try another method")
            return nodes, "the solver ended without a proof"
        start = None
        near_ties += len(ranking.found) >= ranking.wanted and not (strays and error < GAP * ranking.step)
        if near_ties > NEAR_TIES:
            return nodes, IMPRECISE
    return nodes, ""
