"""The kernel's face: a maximal structure and its weights in, an Outcome out."""

from typing import Any

import cython
from cython.cimports.cpython.array import array
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.string import memset
from cython.cimports.pns.kernel.core.memory import Pool, doubles, empty, ints
from cython.cimports.pns.kernel.covering.bounds import fix_by_reduced_cost, proved_bound
from cython.cimports.pns.kernel.covering.clauses import (
    number_materials,
    write_supply_clauses,
    write_use_clauses,
)
from cython.cimports.pns.kernel.covering.dominance import mark_dominated
from cython.cimports.pns.kernel.covering.incumbent import drop_strays, limit_below, new_incumbent
from cython.cimports.pns.kernel.covering.model import RUNNING, STALLED, Lists, Node, Search
from cython.cimports.pns.kernel.covering.node import make_root
from cython.cimports.pns.kernel.covering.rows import close_exclusion, open_row, push
from cython.cimports.pns.kernel.covering.tree import solve_root

from pns.kernel.core.hints import Ints
from pns.kernel.core.ranking import Ranking
from pns.outcome import Outcome
from pns.structure.network import Network, Rows
from pns.structure.weights import Weights

PATIENCE = 1e9  # of work, which is a second or two: the least before the search may count as stalled
TREE_MEMORY = 500_000_000  # bytes for the nodes on one path,
ROOTS_OF_MEMORY = 4  # and this many times what the root takes
TOO_DEEP = "the search tree outgrew its memory"


def search(
    network: Network, weights: Weights, cyclic: bool, ranks: int, deadline: float, may_stall: bool
) -> tuple[Outcome, list[int] | None]:
    """Rank the lightest structures until the `deadline` on `time.monotonic()`, or until the search stalls.

    After a stall it also lists the units among which a lighter structure lies, if there is one.
    """
    state = cython.declare(Search)
    memset(cython.address(state), 0, cython.sizeof(Search))
    pool = cython.declare(Pool)
    state.pool = cython.cast(cython.pointer[Pool], memset(cython.address(pool), 0, cython.sizeof(Pool)))
    ranking = Ranking(ranks) if ranks > 1 else None
    if ranking is not None:
        state.ranking = cython.cast(cython.p_void, ranking)
    # A MIP solver needs longer to catch up on a larger matrix, and starts anew for each rank.
    arcs = cython.cast(cython.double, len(network.inputs.items) + len(network.outputs.items))
    state.patience = PATIENCE * ranks * max(1.0, arcs * arcs / 1e9) if may_stall else INFINITY
    state.clock.deadline = deadline
    try:
        _set_up(cython.address(state), network, weights, cyclic)
        with cython.nogil:
            _run(cython.address(state))
        return _outcome(cython.address(state), ranking), _units_left(cython.address(state))
    finally:
        empty(state.pool)


def _address(numbers: Any) -> Ints:
    return cython.cast(array, numbers).data.as_ints


def _lists(rows: Rows) -> Lists:
    return Lists(_address(rows.start), _address(rows.items))


def _set_up(search: Search, network: Network, weights: Weights, cyclic: bool) -> int:
    graph, owner = cython.address(search.graph), cython.address(search.blocks)
    graph.units, graph.materials, graph.kinds = (
        len(network.units),
        len(network.kinds),
        _address(network.kinds),
    )
    graph.inputs, graph.outputs = _lists(network.inputs), _lists(network.outputs)
    graph.makers, graph.consumers = _lists(network.makers), _lists(network.consumers)
    number_materials(search)
    count = search.variables
    search.weights, search.point = doubles(search.pool, owner, count), doubles(search.pool, owner, count)
    search.local = ints(search.pool, owner, count, -1)
    search.pseudo_sum, search.pseudo_count = (
        doubles(search.pool, owner, 2 * count),
        ints(search.pool, owner, 2 * count, 0),
    )
    values = cython.cast(array, weights.values)
    for unit in range(graph.units):
        search.weights[unit] = values.data.as_doubles[unit]
    search.exact, search.step = weights.exact, weights.step
    search.excluded = ints(search.pool, owner, graph.units, 0)
    search.has_negative = weights.has_negative

    write_supply_clauses(search)
    if search.ranking != cython.NULL or weights.has_negative:
        search.checks_paths = write_use_clauses(search) or cyclic
    for group in network.exclusions:
        open_row(search, len(group))
        for member in group:
            push(search, member)
            search.excluded[member] = True
        close_exclusion(search)
    search.one_optimum = not search.ranking and not search.checks_paths
    search.covering = not search.checks_paths
    for i in range(search.new_rows.count):
        search.covering &= search.new_rows.rhs[i] == 1
    return 0


def _run(search: Search) -> int:
    root = cython.declare(Node)
    variables, count = ints(search.pool, cython.address(search.blocks), search.variables, 0), 0
    if search.one_optimum and not search.has_negative:
        mark_dominated(search, search.excluded, variables)
    for variable in range(search.variables):
        if not variables[variable]:  # the marks turn into the list, in place
            variables[count] = variable
            count += 1
    make_root(search, cython.address(root), variables, count)
    new_incumbent(search, cython.address(root), cython.address(search.blocks))
    with cython.gil:
        search.most_memory = TREE_MEMORY + ROOTS_OF_MEMORY * search.pool.in_use
    solve_root(search, cython.address(root))
    return 0


def _outcome(search: Search, ranking: Ranking | None) -> Outcome:
    if ranking is not None:
        ranked = ranking.lightest_first()
    elif search.best.found:
        values = ints(search.pool, cython.address(search.blocks), search.variables, 0)
        for at in range(search.best.count):
            values[search.best.scope[at]] = search.best.values[at]
        drop_strays(search, values)  # where A4 was left out: Proposition 6
        ranked = [(search.best.weight, [unit for unit in range(search.graph.units) if values[unit]])]
    else:
        ranked = []
    proved = 0
    for weight, _ in ranked:
        proved += limit_below(search, weight) < search.tree.open_bound
    finished = search.tree.open_bound > search.best.limit
    return Outcome(
        method="search",
        structures=[units for _, units in ranked],
        finished=finished,
        proved=proved,
        bound=min(search.tree.open_bound, ranked[0][0]) if ranked else search.tree.open_bound,
        nodes=search.nodes,
        message="" if finished or search.stop != RUNNING else TOO_DEEP,
    )


def _units_left(search: Search) -> list[int] | None:
    root = cython.address(search.tree.root)
    if search.stop != STALLED or not search.tree.has_root or search.tree.guessed:
        return None
    if not fix_by_reduced_cost(search, root, proved_bound(search, root)):
        return None
    for j in range(root.n):
        search.point[root.variable[j]] = root.fixed[j] != 0
    return [unit for unit in range(search.graph.units) if search.point[unit]]
