"""Looks for lighter structures near the best one, from time to time, while the tree is searched."""

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.pns.kernel.core.memory import copy_doubles, give_back, ints
from cython.cimports.pns.kernel.covering.bounds import fix_by_reduced_cost, proved_bound
from cython.cimports.pns.kernel.covering.model import FREE, OUT_OF_NODES, RUNNING, Node, Search, draw
from cython.cimports.pns.kernel.covering.node import compact, make_child, release
from cython.cimports.pns.kernel.covering.pricing import keep_cheapest, keep_many
from cython.cimports.pns.kernel.covering.propagation import assign, propagate
from cython.cimports.pns.kernel.covering.subgradient import give_up_basis
from cython.cimports.pns.kernel.covering.swapping import swap_covers
from cython.cimports.pns.kernel.covering.vectors import is_wide
from cython.cimports.pns.kernel.covering.weighting import walk_covers

from pns.kernel.core.hints import Ints, Pointer

# In a network, rounding finds most optima within this much work.
FIRST_WAIT = cython.declare(cython.longlong, 30_000_000)
CORE_PER_ROW = cython.declare(cython.int, 3)  # units, or up to two more
SWAPS_PER_ROW = cython.declare(cython.int, 35)  # units; twice and four times as many in turn
NEIGHBOURHOOD_NODES = cython.declare(cython.int, 30)


def keep_root(search: Search, node: Node) -> int:
    """Copy the root before it branches; all improvement starts from there."""
    root = cython.address(search.tree.root)
    make_child(search, root, node)
    compact(search, root)
    search.tree.has_root, search.tree.region = True, 0.3
    search.tree.next_improvement = search.clock.work + (0 if search.covering else FIRST_WAIT)
    return 0


def improve(search: Search) -> int:
    """Spend a share of the work so far: a small one while the proof is in sight, else most of it."""
    tree, root = cython.address(search.tree), cython.address(search.tree.root)
    blocks = cython.cast(cython.typeof(search.blocks), cython.NULL)
    point = copy_doubles(
        search.pool, cython.address(blocks), search.point, search.variables, search.variables
    )
    spent = search.clock.work - tree.began
    hopeless, walks = spent > 3e8 and tree.explored < 0.02, search.covering and not search.ranking
    # A rival with the better bound needs structures from the tree more than it needs nodes.
    outdone = walks and not hopeless and tree.floor > root.bound and tree.explored < 0.02
    share = 1 if hopeless else 0.3 if tree.improvements < 2 or outdone else 0.1
    end = search.clock.work + cython.cast(cython.longlong, spent * share)
    if walks and is_wide(search, root):
        _walk_core(search, (end - search.clock.work) * 3 // 4, True)
    if walks:
        _walk_core(search, (end - search.clock.work) // (2 if hopeless else 1), False)
    while search.best.found and search.clock.work < end and not search.stop:
        if max(root.bound, tree.floor) > search.best.limit:
            break
        _search_neighbourhood(search)
    tree.improvements += 1
    tree.next_improvement = search.clock.work + (spent // 2 if hopeless or outdone else 2 * spent)
    for variable in range(search.variables):
        search.point[variable] = point[variable]
    give_back(search.pool, cython.address(blocks))
    return 0


def _best_values(search: Search, node: Node, owner: Pointer) -> Ints:
    values, best = ints(search.pool, owner, node.n, 0), cython.address(search.best)
    for at in range(best.count):
        search.local[best.scope[at]] = best.values[at]
    for j in range(node.n):
        values[j] = search.local[node.variable[j]]
    for at in range(best.count):
        search.local[best.scope[at]] = -1
    return values


def _walk_core(search: Search, effort: int, swaps: bool) -> int:
    """Local search among the best structure's units and those of least reduced cost in each row."""
    blocks = cython.cast(cython.typeof(search.blocks), cython.NULL)
    copy = search.tree.root
    core, gain = cython.address(copy), search.scratch.gain
    make_child(search, core, cython.address(search.tree.root))
    give_up_basis(search, core)
    if fix_by_reduced_cost(search, core, proved_bound(search, core)):
        kept = _best_values(search, core, cython.address(blocks))
        if swaps:
            keep_many(search, core, gain, kept, SWAPS_PER_ROW << search.tree.improvements % 3)
        for _ in range(0 if swaps else CORE_PER_ROW + draw(search, 3)):
            keep_cheapest(search, core, gain, kept, INFINITY)
        for j in range(core.n):
            if not kept[j] and core.fixed[j] == FREE:
                assign(search, core, j, 0)
        if propagate(search, core):
            compact(search, core)
            start = _best_values(search, core, cython.address(blocks))
            if swaps:
                swap_covers(search, core, start, effort)
            else:
                walk_covers(search, core, start, effort)
    release(search, core)
    give_back(search.pool, cython.address(blocks))
    return 0


def _search_neighbourhood(search: Search) -> int:
    """Keep the best structure but for one region, and search a small tree for a better way to fill that."""
    blocks = cython.cast(cython.typeof(search.blocks), cython.NULL)
    tree, copy = search.tree, search.tree.root
    node = cython.address(copy)
    make_child(search, node, cython.address(search.tree.root))
    values = _best_values(search, node, cython.address(blocks))
    _free_region(search, node, values)
    for j in range(node.n):
        if values[j] and node.fixed[j] == FREE and node.variable[j] < search.graph.units:
            assign(search, node, j, 1)
    search.tree.node_limit = search.nodes + NEIGHBOURHOOD_NODES
    search.tree.has_root, search.tree.depth = False, 1
    search.tree.next_improvement = search.tree.next_turn = 2**62
    if propagate(search, node):
        compact(search, node)
        search.explore(search, node)
    finished = search.stop != OUT_OF_NODES
    search.stop = search.stop if finished else RUNNING
    tree.improved = search.tree.improved
    search.tree = tree
    search.tree.region = min(max(tree.region * (1.05 if finished else 0.9), 0.001), 0.9)
    release(search, node)
    give_back(search.pool, cython.address(blocks))
    return 0


def _free_region(search: Search, node: Node, values: Ints) -> int:
    """Clear the values of a random, mostly connected, share of the chosen variables."""
    chosen, frontier = search.scratch.column_map, search.scratch.candidates
    count = size = 0
    for j in range(node.n):
        chosen[count] = j
        count += values[j]
    for _ in range(min(count, 2 + cython.cast(cython.int, search.tree.region * count))):
        if not size:
            frontier[0], size = chosen[draw(search, count)], 1
        place = draw(search, size)
        j = frontier[place]
        size -= 1
        frontier[place], values[j] = frontier[size], 0
        for entry in range(node.columns.start[2 * j], node.columns.start[2 * j + 2]):
            i = node.columns.items[entry]
            for at in range(node.rows.start[2 * i], node.rows.start[2 * i + 2] * (i < node.first_cut)):
                if values[node.rows.items[at]] == 1:
                    values[node.rows.items[at]], frontier[size] = 2, node.rows.items[at]
                    size += 1
            search.clock.work += node.rows.start[2 * i + 2] - node.rows.start[2 * i]
    return 0
