"""The methods mip, partition and cover: a program is solved, and cut, until the ranks are proved.

Each solve gives a structure and a bound on all that were not found before. That one loop ranks structures,
removes loops that feed no product, and tells structures apart where the solver's precision cannot.
"""

import bisect
import copy
import math
from array import array
from collections.abc import Callable, Sequence

from pns.covering.formulations import Formulation
from pns.covering.greedy import greedy_structure, starting_structure
from pns.errors import SolverError
from pns.mip.bridge import solve_mip
from pns.mip.program import Solution
from pns.mip.tolerances import GAP, bound_error, cost_scale
from pns.options import Options
from pns.outcome import Outcome, Progress
from pns.structure.clauses import Clause, other_than, path_clauses
from pns.structure.network import Network
from pns.structure.paths import can_start, with_path_to_product
from pns.structure.weights import Weights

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
    required: Sequence[int] = (),
    startable: bool = False,
    progress: Progress | None = None,
) -> Outcome:
    """Rank the lightest structures that hold the `required` units, until the `deadline` on `monotonic()`.

    `start` is what another method has found. If `units` is given, no other unit is in a structure lighter
    than the best of `start`.
    """
    known = start or Outcome(method=method)
    wanted = options.best or 1
    kept: Sequence[int] = range(len(network.units))
    if units is not None and wanted == 1:
        kept = sorted(set(units).union(required, *known.structures))
        network = network.restricted(array("i", kept))
    number = {unit: at for at, unit in enumerate(kept)}
    required = [number[unit] for unit in required]
    ranking = _Ranking([weights.values[unit] for unit in kept], weights.step, wanted, known.bound)
    for chosen in known.structures:
        ranking.add([number[unit] for unit in chosen])

    with_a4 = weights.has_negative or wanted > 1 or bool(required)
    formulation = Formulation(network, ranking.weights, method, with_a4=with_a4)
    formulation.add(Clause((), (unit,)) for unit in required)
    if startable:
        from pns.covering.levels import add_levels  # it loads networkx

        add_levels(formulation.program, network)
    proof = _Proof(network, formulation, ranking, required, startable)

    def outcome(ranking: _Ranking, message: str = "") -> Outcome:
        if not ranking.found and not ranking.is_finished():
            proof.guess(ranking)
        return Outcome(
            method=method,
            structures=[[kept[unit] for unit in chosen] for _, chosen in ranking.found[:wanted]],
            finished=ranking.is_finished(),
            proved=max(ranking.proved(), known.proved),
            bound=min([ranking.floor, *(weight for weight, _ in ranking.found)]),
            nodes=known.nodes + proof.nodes,
            message=message.format(method),
        )

    def listen() -> None:
        if progress and progress.is_due():
            progress.tell(outcome(proof.so_far()))

    try:
        return outcome(ranking, proof.run(options.solver, deadline, listen if progress else None))
    except KeyboardInterrupt:
        if progress:
            progress.tell(outcome(proof.so_far()))
        raise


class _Ranking:
    """The structures found, lightest first. None that is still to be found is lighter than `floor`."""

    def __init__(self, weights: list[float], step: float, wanted: int, floor: float) -> None:
        self.weights, self.step, self.wanted, self.floor = weights, step, wanted, floor
        self.found: list[tuple[float, list[int]]] = []

    def add(self, chosen: list[int]) -> None:
        entry = (math.fsum(self.weights[unit] for unit in chosen), chosen)
        if entry not in self.found:
            bisect.insort(self.found, entry)

    def proved(self) -> int:
        return sum(weight - self.floor < 0.99 * self.step for weight, _ in self.found[: self.wanted])

    def is_finished(self) -> bool:
        return self.floor == math.inf or self.proved() == self.wanted


class _Proof:
    """Raises a ranking's floor until the ranking is finished."""

    def __init__(
        self,
        network: Network,
        formulation: Formulation,
        ranking: _Ranking,
        required: Sequence[int],
        startable: bool,
    ) -> None:
        self.network, self.formulation, self.ranking, self.required = network, formulation, ranking, required
        self.startable = startable
        self.largest = max((abs(column.cost) for column in formulation.program.columns), default=0)
        self.scale = cost_scale(ranking.step, self.largest)
        self.news = Solution("stopped")  # from the solve that is running
        self.nodes = 0

    def run(self, solver: str | None, deadline: float, on_news: Callable[[], None] | None) -> str:
        """Returns why it gave up, if it did so before the deadline."""
        network, formulation, ranking = self.network, self.formulation, self.ranking
        program, gap = formulation.program.scaled(self.scale), GAP * ranking.step * self.scale
        # One known structure serves best as the solver's start. Several are cut off, to get at the next.
        start = formulation.point_of(ranking.found[0][1]) if ranking.found and ranking.wanted == 1 else None
        if start is None:
            formulation.add(other_than(network, chosen) for _, chosen in ranking.found)

        def note(news: Solution) -> None:
            self.news = news
            if on_news:
                on_news()

        near_ties = 0
        while not ranking.is_finished():
            listener = note if on_news else None
            solution = solve_mip(program, solver, deadline=deadline, gap=gap, start=start, listener=listener)
            self.nodes += solution.nodes
            if solution.status == "infeasible" and start is None:
                ranking.floor = math.inf
                break
            chosen = formulation.units_of(solution.values) if solution.values else None
            known = len(ranking.found)
            structure = self.offer(ranking, chosen)
            if structure is not None and (len(ranking.found) > known or start is not None):
                formulation.add([other_than(network, structure)])
            ranking.floor = max(ranking.floor, self._floor(solution))
            cuts = self._cuts(chosen) if chosen is not None and chosen != structure else []
            formulation.add(cuts)
            if ranking.floor > math.fsum(w for w in ranking.weights if w > 0) + ranking.step / 2:
                ranking.floor = math.inf  # how (12)-(18), which always has a solution, says that none is left
            if solution.status == "stopped" or ranking.is_finished():
                break
            if solution.status != "optimal" or chosen is None:
                if not ranking.found:
                    raise SolverError(
                        "the solver ended with neither a structure nor a proof; try another method"
                    )
                return "the solver ended without a proof"
            start = None
            is_precise = self._error(solution) < GAP * ranking.step
            near_ties += len(ranking.found) >= ranking.wanted and not (cuts and is_precise)
            if near_ties > NEAR_TIES:
                return IMPRECISE
        return ""

    def so_far(self) -> _Ranking:
        """The ranking as it would be if the running solve were stopped now."""
        ranking = copy.copy(self.ranking)
        ranking.found = list(ranking.found)
        self.offer(ranking, self.formulation.units_of(self.news.values) if self.news.values else None)
        ranking.floor = max(ranking.floor, self._floor(self.news))
        return ranking

    def offer(self, ranking: _Ranking, chosen: list[int] | None) -> list[int] | None:
        """Rank the structure within a solution of the program, if there is one, and return it."""
        if chosen is None:
            return None
        structure = with_path_to_product(self.network, chosen)  # the repair of Proposition 6
        if not set(structure).issuperset(self.required):
            return None
        if self.startable and not can_start(self.network, structure):
            return None
        ranking.add(structure)
        return structure

    def guess(self, ranking: _Ranking) -> None:
        """Rank some structure, if one is quickly found."""
        find = starting_structure if self.startable else greedy_structure
        self.offer(ranking, find(self.network, ranking.weights, self.required) or None)

    def _cuts(self, chosen: list[int]) -> list[Clause]:
        """Clauses against a solution of the program that is no solution structure."""
        strays = set(chosen).difference(with_path_to_product(self.network, chosen))
        # With no stray unit, the solver's tolerance has let a loop through the levels.
        return list(path_clauses(self.network, strays)) or [other_than(self.network, chosen)]

    def _error(self, solution: Solution) -> float:
        return bound_error(solution.bound / self.scale, self.largest, self.scale)

    def _floor(self, solution: Solution) -> float:
        return solution.bound / self.scale - self.formulation.offset - self._error(solution)
