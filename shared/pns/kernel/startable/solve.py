"""The face of the startable search: a maximal structure that can start and its weights in, an Outcome out."""

import itertools
import math
from collections.abc import Callable, Sequence

import cython
from cython.cimports.cpython.array import array
from cython.cimports.libc.math import INFINITY
from cython.cimports.pns.kernel.core.memory import Pool, copy_ints, doubles, empty, ints
from cython.cimports.pns.kernel.covering.clauses import write_clauses, write_exclusions
from cython.cimports.pns.kernel.covering.incumbent import limit_below
from cython.cimports.pns.kernel.covering.loading import load_network, make_variables
from cython.cimports.pns.kernel.covering.model import STALLED, Lists, Node, Search
from cython.cimports.pns.kernel.covering.node import make_root
from cython.cimports.pns.kernel.covering.propagation import propagate_all
from cython.cimports.pns.kernel.covering.tree import Step
from cython.cimports.pns.kernel.startable.borders import find_depths
from cython.cimports.pns.kernel.startable.building import build
from cython.cimports.pns.kernel.startable.clauses import write_inputs, write_makers
from cython.cimports.pns.kernel.startable.model import State
from cython.cimports.pns.kernel.startable.presolve import presolve, tidy
from cython.cimports.pns.kernel.startable.tree import descend, remember_cuts

from pns.kernel.core.hints import Ints
from pns.kernel.core.ranking import Ranking
from pns.outcome import Outcome, Progress
from pns.structure.network import Network, zeros
from pns.structure.paths import can_start, first_makers, with_outlets
from pns.structure.weights import Weights

# After so much work of its own, the search asks for the optimum by the axioms alone, and allows that so much.
SECOND_OPINIONS = ((6e7, 4e8), (2e9, 4e9))
TREE_MEMORY = 500_000_000  # bytes for the nodes on one path,
ROOTS_OF_MEMORY = 4  # and this many times what the root takes
ROUNDING = cython.declare(cython.double, 2.3e-16)  # of each term of a sum
TOO_DEEP = "the search tree outgrew its memory"


def search_startable(
    network: Network,
    weights: Weights,
    ranks: int,
    deadline: float,
    *,
    required: Sequence[int] = (),
    start: Outcome | None = None,
    progress: Progress | None = None,
    by_axioms: Callable[[float], Outcome | None] | None = None,
) -> Outcome:
    """Rank the lightest structures that can start, until the `deadline` on `time.monotonic()`.

    `by_axioms` ranks all solution structures, or gives up after the work that it is allowed. In a plant with
    few recycles that is quicker, and its answer can often start.
    """
    run = _Run(network, weights, ranks, progress, by_axioms)
    try:
        run.solve(deadline, required, start.structures if start else [])
    except KeyboardInterrupt:
        if progress:
            progress.tell(run.outcome(is_over=False))
        raise
    return run.outcome(is_over=True)


class _Run:
    """One search. Its C data start as zeros, and are declared in the .pxd file."""

    pool: Pool
    search: Search
    state: State

    def __init__(
        self,
        network: Network,
        weights: Weights,
        ranks: int,
        progress: Progress | None,
        by_axioms: Callable[[float], Outcome | None] | None,
    ) -> None:
        self.network, self.weights, self.progress = network, weights, progress
        self.ranks, self.ranking = ranks, Ranking(ranks)
        self.by_axioms, self.opinions = by_axioms, list(SECOND_OPINIONS)
        self.free = zeros(len(network.units))  # marks the units that the presolve takes for granted
        self.search.pool = cython.address(self.pool)
        self.state.search, self.state.graph = cython.address(self.search), cython.address(self.search.graph)
        self.state.ranking, self.state.floor = cython.cast(cython.p_void, self.ranking), -INFINITY

    def solve(self, deadline: float, required: Sequence[int], known: list[list[int]]) -> None:
        search, state, listener = cython.address(self.search), cython.address(self.state), self._look_up
        state.lean = not (self.ranks > 1 or self.weights.has_negative or required)
        search.ranking = state.ranking if self.ranks > 1 else cython.NULL
        search.clock.deadline = deadline
        search.clock.listener = cython.cast(cython.p_void, listener)
        try:
            self._load(required)
            self._adopt(known)
            seeds = self._marks(with_outlets(self.network, required))
            free = cython.cast(array, self.free).data.as_ints
            with cython.nogil:
                _search(state, seeds, free)
        finally:
            empty(search.pool)

    def outcome(self, is_over: bool) -> Outcome:
        search, floor, ranked = cython.address(self.search), self.state.floor, self.ranking.lightest_first()
        structures = [units for _, units in ranked]
        if self.state.lean and ranked:
            free = itertools.compress(itertools.count(), self.free)
            structures = [first_makers(self.network, sorted({*free, *structures[0]}))]
        outcome = Outcome(method="search", structures=structures, bound=floor, nodes=search.nodes)
        for weight, _ in ranked:
            outcome.bound = min(outcome.bound, weight)
            outcome.proved += limit_below(search, weight) < floor
        outcome.finished = is_over and (not search.stop or floor > search.best.limit)
        if search.stop == STALLED and not outcome.finished:
            outcome.message = TOO_DEEP
        return outcome

    def _look_up(self) -> None:
        """The clock calls this every few milliseconds."""
        if self.progress and self.progress.is_due():
            self.progress.tell(self.outcome(is_over=False))
        if self.by_axioms and self.opinions and self.search.clock.work >= self.opinions[0][0]:
            found = self.by_axioms(self.opinions.pop(0)[1])
            if found is None:
                return
            self.opinions = []
            self._adopt([chosen for chosen in found.structures if can_start(self.network, chosen)])
            floor = found.bound
            if found.finished:  # what it did not list weighs at least as much as its last rank
                floor = (
                    self._weight(found.structures[-1]) if len(found.structures) == self.ranks else math.inf
                )
            self.state.floor = max(self.state.floor, floor)

    def _adopt(self, structures: list[list[int]]) -> None:
        for chosen in structures:
            if (last := self.ranking.add(self._weight(chosen), chosen)) is not None:
                self.search.best.limit = limit_below(cython.address(self.search), last)

    def _weight(self, chosen: list[int]) -> float:
        values = self.weights.values
        return math.fsum([values[unit] for unit in chosen])

    def _load(self, required: Sequence[int]) -> int:
        search, state, graph = cython.address(self.search), cython.address(self.state), self.state.graph
        pool, owner = search.pool, cython.address(search.blocks)
        load_network(search, self.network, self.weights)
        graph.kinds = copy_ints(pool, owner, graph.kinds, graph.materials, graph.materials)
        _own(search, cython.address(graph.inputs))
        _own(search, cython.address(graph.outputs))
        search.required = self._marks(required) if required else cython.NULL
        state.units, state.alive = ints(pool, owner, graph.units + 1, 0), ints(pool, owner, graph.units, 0)
        state.lightest, state.least_weight = ints(pool, owner, graph.units, 0), INFINITY
        heaviest = 0.0
        for unit in range(graph.units):
            state.alive[unit] = True
            heaviest += max(search.weights[unit], 0.0)
        search.best.limit = heaviest * (1 + 1e-9) + 0.5
        return 0

    def _marks(self, units: Sequence[int]) -> Ints:
        marks = ints(self.search.pool, cython.address(self.search.blocks), self.search.graph.units, 0)
        for unit in units:
            marks[unit] = True
        return marks


def _own(search: Search, lists: Lists) -> int:
    """Replace the network's arrays by copies that the search may change."""
    owner, count = cython.address(search.blocks), search.graph.units
    lists.items = copy_ints(search.pool, owner, lists.items, lists.start[count], lists.start[count] + 1)
    lists.start = copy_ints(search.pool, owner, lists.start, count + 1, count + 1)
    return 0


def _search(state: State, seeds: Ints, free: Ints) -> int:
    search, graph = state.search, state.graph
    owner = cython.address(state.search.blocks)
    tidy(state)
    cost = doubles(search.pool, owner, graph.units)
    for unit in range(graph.units):
        cost[unit] = max(search.weights[unit], 0.0)
    state.depth = doubles(search.pool, owner, graph.materials)
    deepest = find_depths(state, cost, state.depth)
    if deepest >= 0 and not search.has_negative:
        state.floor = state.depth[deepest] * (1 if search.exact else 1 - ROUNDING * graph.units)
    for unit in range(graph.units):
        cost[unit] *= 1 - seeds[unit]
    build(state, cost, seeds)
    if state.lean and state.floor <= search.best.limit:
        presolve(state, free)
    if search.stop or state.floor > search.best.limit:
        return 0

    make_variables(search)
    if state.lean:
        # These rows wait in the pool: taken all at once, they would make the basis large.
        write_inputs(state)
        remember_cuts(state)
        write_makers(state)
        write_exclusions(search)
    else:
        write_clauses(search, True)
    # The rows alone do not tell which units a start needs, so nothing may be concluded from their absence.
    search.one_optimum = search.covering = False
    search.keeps_basis = True
    variables, count = (
        copy_ints(search.pool, owner, state.units, state.count, search.variables + 1),
        state.count,
    )
    for variable in range(graph.units, search.variables):
        variables[count] = variable
        count += 1
    root = cython.declare(Node)
    make_root(search, cython.address(root), variables, count)
    with cython.gil:
        search.most_memory = TREE_MEMORY + ROOTS_OF_MEMORY * search.pool.in_use
    if propagate_all(search, cython.address(root)):
        descend(state, cython.address(root), Step(-1, 0, 0, 0))
    return 0
