"""The kernel's face: a maximal structure and its weights in, an Outcome out."""

from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.libc.math import INFINITY, ceil, fabs
from cython.cimports.libc.string import memset
from cython.cimports.pns.kernel.core.memory import Pool, empty, give_back, ints
from cython.cimports.pns.kernel.covering.bounds import fix_by_reduced_cost, proved_bound
from cython.cimports.pns.kernel.covering.clauses import write_clauses
from cython.cimports.pns.kernel.covering.incumbent import drop_strays, limit_below, new_incumbent, rank_limit
from cython.cimports.pns.kernel.covering.loading import load_network, make_variables
from cython.cimports.pns.kernel.covering.model import RUNNING, STALLED, Node, Search
from cython.cimports.pns.kernel.covering.node import make_child, make_root, release
from cython.cimports.pns.kernel.covering.reductions.draft import restore
from cython.cimports.pns.kernel.covering.reductions.fixpoint import reduce_network
from cython.cimports.pns.kernel.covering.rounding import round_relaxation
from cython.cimports.pns.kernel.covering.tree import solve_root

from pns.kernel.core.ranking import Ranking
from pns.options import Options
from pns.outcome import Outcome, Progress
from pns.structure.network import Network
from pns.structure.weights import Weights

PATIENCE = 1e9  # of work, which is a second or two: the least before the search may count as stalled
TREE_MEMORY = 500_000_000  # bytes for the nodes on one path,
ROOTS_OF_MEMORY = 4  # and this many times what the root takes
TIED_PASSES = cython.declare(cython.int, 2)  # weights that get a tree of their own
TOO_DEEP = "the search tree outgrew its memory"


def search(
    network: Network,
    weights: Weights,
    cyclic: bool,
    options: Options,
    deadline: float,
    required: Sequence[int] = (),
    start: Outcome | None = None,
    progress: Progress | None = None,
) -> tuple[Outcome, list[int] | None]:
    """Rank the lightest structures until the `deadline` on `time.monotonic()`, or until the search stalls.

    The structures hold the `required` units. The search begins near those of `start`, but may end with worse.

    It stalls only under `auto`, and only where HiGHS cannot take turns with it or a solver is named.
    After a stall it also lists the units among which a lighter structure lies, if there is one.
    """
    ranks, is_auto = options.best or 1, options.method == "auto"
    state = cython.declare(Search)
    memset(cython.address(state), 0, cython.sizeof(Search))
    pool = cython.declare(Pool)
    state.pool = cython.cast(cython.pointer[Pool], memset(cython.address(pool), 0, cython.sizeof(Pool)))
    run = cython.declare(_Run, _Run(Ranking(ranks) if ranks > 1 else None, progress))
    run.search = cython.address(state)
    if ranks > 1:
        state.ranking = cython.cast(cython.p_void, run.ranking)
    rivals: list[Any] = []
    if is_auto:
        state.rivals = cython.cast(cython.p_void, rivals)
    if progress is not None:
        state.clock.listener = cython.cast(cython.p_void, run)
    # A MIP solver needs longer to catch up on a larger matrix, and starts anew for each rank.
    arcs = cython.cast(cython.double, len(network.inputs.items) + len(network.outputs.items))
    state.patience = PATIENCE * ranks * max(1.0, arcs * arcs / 1e9) if is_auto else INFINITY
    state.clock.deadline, state.floor, state.bound = deadline, -INFINITY, -INFINITY
    try:
        load_network(cython.address(state), network, weights)
        state.whole = state.graph
        if required:
            state.required = ints(state.pool, cython.address(state.blocks), state.graph.units, 0)
            for unit in required:
                state.required[unit] = True
        if start is not None:
            _take_start(cython.address(state), start, run.ranking)
        is_cyclic, has_solver = (
            cython.cast(cython.bint, cyclic),
            cython.cast(cython.bint, options.solver is not None),
        )
        with cython.nogil:
            _run(cython.address(state), is_cyclic, has_solver)
        return run.outcome(True), _units_left(cython.address(state))
    except KeyboardInterrupt:
        if progress is not None:
            progress.tell(run.outcome(False))
        raise
    finally:
        empty(state.pool)
        for of_one_tree in rivals:
            for rival in of_one_tree:
                rival.close()


class _Run:
    """What Python sees of a search. The clock calls it, so that it can tell of progress."""

    def __init__(self, ranking: Ranking | None, progress: Progress | None) -> None:
        self.search, self.ranking, self.progress = cython.NULL, ranking, progress
        self.told_weight, self.told_bound = INFINITY, -INFINITY

    def __call__(self) -> None:
        if self.progress is not None and self.progress.is_due():
            outcome = self.outcome(False)
            weight = self.search.answer.weight if self.search.answer.found else INFINITY
            if weight < self.told_weight or outcome.bound > self.told_bound:
                self.told_weight, self.told_bound = weight, outcome.bound
                self.progress.tell(outcome)

    def outcome(self, has_ended: bool) -> Outcome:
        search = self.search
        if self.ranking is not None:
            ranked = self.ranking.lightest_first()
        else:
            ranked = [(search.answer.weight, _best_structure(search))] if search.answer.found else []
        # While ranks are open, the tree's bound holds only for the structures that it has not yet found.
        bound = max(search.bound, search.floor)
        proved = 0
        for weight, _ in ranked:
            proved += has_ended and limit_below(search, weight) < bound
        limit = rank_limit(search) if search.ranking else search.best.limit
        finished = has_ended and (bound > limit or bound == INFINITY)
        return Outcome(
            method="search",
            structures=[units for _, units in ranked],
            finished=finished,
            proved=proved,
            bound=search.trail.offset + (min(bound, ranked[0][0]) if ranked else bound),
            nodes=search.nodes,
            message=TOO_DEEP if has_ended and not finished and search.stop == RUNNING else "",
        )


def _take_start(search: Search, start: Outcome, ranking: Ranking | None) -> int:
    search.floor = start.bound
    if start.structures:
        search.hint = ints(search.pool, cython.address(search.blocks), search.graph.units, 0)
        for unit in start.structures[0]:
            search.hint[unit] = True
    for units in start.structures:
        if ranking is not None and units != start.structures[0]:  # the first comes in as the hint
            ranking.add(sum([search.weights[unit] for unit in units]), units)
    return 0


def _run(search: Search, cyclic: bool, has_solver: bool) -> int:
    floor, search.floor = search.floor, -INFINITY  # while the offset grows, progress must not add it to this
    if not (search.ranking or search.has_negative or search.required) and not reduce_network(search):
        search.bound = INFINITY
        return 0
    search.floor = floor - search.trail.offset
    make_variables(search)
    # Where many structures tie, a tree that knows no close limit gets lost among the heavier ones.
    for _ in range(TIED_PASSES if _has_many_ties(search) else 0):
        level = ceil(search.floor - 1e-6)
        _search_tree(search, cyclic, has_solver, level)
        if search.bound <= search.best.limit:
            return 0
        search.floor = search.bound = level + 1  # for the structures that have no rank yet
        with cython.gil:
            if rank_limit(search) < search.floor:
                return 0
    return _search_tree(search, cyclic, has_solver, INFINITY)


def _has_many_ties(search: Search) -> bool:
    """Whether ranks are asked for, a bound is known, and most units weigh one step or nothing."""
    if not search.ranking or not search.exact or search.floor == -INFINITY:
        return False
    light = 0
    for unit in range(search.graph.units):
        light += fabs(search.weights[unit]) <= 1
    return 2 * light > search.graph.units


def _search_tree(search: Search, cyclic: bool, has_solver: bool, most: float) -> int:
    """Look for the structures that weigh at most `most`."""
    root = cython.declare(Node)
    write_clauses(search, cyclic)
    if search.one_optimum and not has_solver:
        search.patience = INFINITY  # HiGHS takes turns instead
    variables = ints(search.pool, cython.address(search.blocks), search.variables, 0)
    for variable in range(search.variables):
        variables[variable] = variable
    make_root(search, cython.address(root), variables, search.variables)
    new_incumbent(search, cython.address(root), cython.address(search.blocks))
    search.answer = search.best
    with cython.gil:
        search.most_memory = TREE_MEMORY + ROOTS_OF_MEMORY * search.pool.in_use
    if search.hint:
        _try_hint(search, cython.address(root))
    with cython.gil:
        search.best.limit = min(search.best.limit, rank_limit(search), most)
    solve_root(search, cython.address(root))
    search.bound = max(search.tree.open_bound, search.tree.floor)
    return 0


def _try_hint(search: Search, root: Node) -> int:
    """Complete what the reductions have left of the starting structure."""
    copy = root[0]
    make_child(search, cython.address(copy), root)
    for unit in range(search.graph.units):
        copy.x[unit] = search.hint[search.trail.kept[unit] if search.trail.kept else unit]
    round_relaxation(search, cython.address(copy))
    release(search, cython.address(copy))
    return 0


def _best_structure(search: Search) -> list[int]:
    blocks = cython.cast(cython.typeof(search.blocks), cython.NULL)
    values = ints(search.pool, cython.address(blocks), search.whole.units, 0)
    restore(search, search.answer.values, values)
    drop_strays(search, cython.address(search.whole), values)  # where A4 was left out: Proposition 6
    units = [unit for unit in range(search.whole.units) if values[unit]]
    give_back(search.pool, cython.address(blocks))
    return units


def _units_left(search: Search) -> list[int] | None:
    root = cython.address(search.tree.root)
    if search.stop != STALLED or not search.tree.has_root or search.tree.guessed or search.trail.kept:
        return None
    if not fix_by_reduced_cost(search, root, proved_bound(search, root)):
        return None
    for j in range(root.n):
        search.point[root.variable[j]] = root.fixed[j] != 0
    return [unit for unit in range(search.graph.units) if search.point[unit]]
