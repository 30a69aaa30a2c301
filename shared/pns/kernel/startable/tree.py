"""The depth-first branch and cut."""

import cython
from cython.cimports.libc.math import fabs
from cython.cimports.pns.kernel.covering.bounds import fix_by_reduced_cost, relax
from cython.cimports.pns.kernel.covering.branching import Branch, choose_branch, learn
from cython.cimports.pns.kernel.covering.landmarks import write_landmarks
from cython.cimports.pns.kernel.covering.model import (
    CLOSED,
    NARROWED,
    STALLED,
    NewRows,
    Node,
    Search,
    must_stop,
)
from cython.cimports.pns.kernel.covering.node import compact, make_child, publish, release
from cython.cimports.pns.kernel.covering.outlets import write_outlets
from cython.cimports.pns.kernel.covering.propagation import fix, propagate_all
from cython.cimports.pns.kernel.covering.rows import open_row, push
from cython.cimports.pns.kernel.covering.simplex import evict_fixed
from cython.cimports.pns.kernel.covering.tree import Step
from cython.cimports.pns.kernel.covering.vectors import is_fractional
from cython.cimports.pns.kernel.startable.borders import write_deep_borders
from cython.cimports.pns.kernel.startable.building import build_from, offer_point, rebuild
from cython.cimports.pns.kernel.startable.model import State, close_row, negate
from cython.cimports.pns.kernel.startable.zones import SHUFFLED, write_zones

DEEPEST = cython.declare(cython.int, 4000)  # each level takes half a kilobyte of the stack
COMPACT_AT = cython.declare(cython.double, 0.97)  # the share of a node's variables that is still free
PROGRESS = cython.declare(cython.double, 0.02)  # the share of the gap that counts as a gain
ROOT_PATIENCE = cython.declare(cython.int, 30)  # rounds of cuts without a gain, before it is branched
NODE_PATIENCE = cython.declare(cython.int, 2)
VIOLATION = cython.declare(cython.double, 0.02)  # the least that makes a cut worth a row
ENOUGH_CUTS = cython.declare(cython.int, 20)  # from the pool, to spare a round the search for new ones
LARGEST_POOL = cython.declare(cython.int, 1_000_000)  # entries
BUILD_PAUSE = cython.declare(cython.int, 6)  # times the work that the last structures took
REBUILDS = cython.declare(cython.int, 10)  # at a time,
REBUILD_FROM = cython.declare(cython.longlong, 5_000_000)  # once the search has taken this much work


def descend(state: State, node: Node, step: Step) -> int:
    """Offer every structure in the node that is within the limit, unless the search is stopped."""
    search = state.search
    branch = cython.declare(Branch)
    while _examine(state, node, step, cython.address(branch)):
        if search.tree.depth >= DEEPEST or search.pool.in_use > search.most_memory:
            search.stop = STALLED
            break
        j, first = branch.j, branch.first
        search.tree.depth += 1
        child = node[0]
        make_child(search, cython.address(child), node)
        if fix(search, cython.address(child), j, first):
            descend(
                state,
                cython.address(child),
                Step(node.variable[j], first, fabs(first - node.x[j]), node.bound),
            )
        release(search, cython.address(child))
        search.tree.depth -= 1
        # The other branch takes the node over.
        step = Step(node.variable[j], 1 - first, fabs(1 - first - node.x[j]), node.bound)
        if search.stop or _is_closed(state, node) or not fix(search, node, j, 1 - first):
            break
    return 0


def _is_closed(state: State, node: Node) -> bool:
    return max(node.bound, state.floor) > state.search.best.limit


def _examine(state: State, node: Node, step: Step, branch: Branch) -> int:
    """Bound, narrow and cut the node. Returns whether it is still open, and then how to branch."""
    search = state.search
    search.nodes += 1
    patience = NODE_PATIENCE if search.tree.depth else ROOT_PATIENCE
    bound, before, idle = 0.0, node.bound, 0
    while node.free:
        solved = relax(search, node, cython.address(bound))
        if step.variable >= 0:
            learn(
                search, step.variable, step.value, step.distance, min(bound, search.best.limit) - step.bound
            )
            step.variable = -1
        if not search.tree.depth:
            state.floor = max(state.floor, node.bound)
        if _is_closed(state, node):
            return False
        _build_if_due(state, node)
        if must_stop(search) or _is_closed(state, node) or not fix_by_reduced_cost(search, node, bound):
            return False
        if node.lagrangian:
            node.moved = False
        if node.moved or not node.free:
            continue
        evict_fixed(search, node)
        idle += 1
        if node.bound - before >= PROGRESS * (search.best.limit - before):
            idle, before = 0, node.bound
        is_whole = not node.lagrangian and _is_whole(node)
        if solved and (idle <= patience or is_whole) and _write_cuts(state, node):
            compact(search, node)
            if not propagate_all(search, node):
                return False
            continue
        if is_whole:
            offer_point(state, node)
            if _is_closed(state, node):
                return False
        if node.free < COMPACT_AT * node.n:
            compact(search, node)
        choice = choose_branch(search, node, branch)
        if choice != NARROWED:
            return choice != CLOSED and not search.stop
    offer_point(state, node)
    return False


def _build_if_due(state: State, node: Node) -> int:
    clock = cython.address(state.search.clock)
    if clock.work >= state.next_build:
        began = clock.work
        build_from(state, node)
        for _ in range(REBUILDS if state.lean and began > REBUILD_FROM else 0):
            rebuild(state)
        state.next_build = clock.work + BUILD_PAUSE * (clock.work - began)
    return 0


def _write_cuts(state: State, node: Node) -> int:
    """Returns how many it wrote."""
    search, rows = state.search, cython.address(state.search.new_rows)
    publish(search, node)
    if not search.tree.tried_deep_cuts:
        search.tree.tried_deep_cuts = True
        write_deep_borders(state)
        remember_cuts(state)
    if _recall_cuts(state) > ENOUGH_CUTS:
        return rows.count
    rows.count = rows.size = 0
    write_landmarks(search, node, 0.2)
    if not state.lean:
        write_outlets(search, node)
    others = rows.count
    for bonds in range(SHUFFLED + 1):
        if rows.count == others:
            write_zones(state, node, bonds)
    remember_cuts(state)
    return _recall_cuts(state)


def _recall_cuts(state: State) -> int:
    """Write the pool's cuts that x breaks. Returns how many there are."""
    search, pool = state.search, cython.address(state.pool)
    for i in range(pool.count):
        lack = cython.cast(cython.double, pool.rhs[i])
        for at in range(pool.start[2 * i], pool.start[2 * i + 1]):
            lack -= search.point[pool.items[at]]
        for at in range(pool.start[2 * i + 1], pool.start[2 * i + 2]):
            lack += search.point[pool.items[at]]
        if lack > VIOLATION:
            _copy_row(search, pool, i)
    search.clock.work += pool.size
    return search.new_rows.count


def remember_cuts(state: State) -> int:
    """Move the new rows to the pool."""
    search = state.search
    if state.pool.size > LARGEST_POOL:
        state.pool.count = state.pool.size = 0
    # Rows are written to `new_rows`, so the pool takes its place for a moment.
    cuts = search.new_rows
    search.new_rows = state.pool
    for i in range(cuts.count):
        _copy_row(search, cython.address(cuts), i)
    state.pool = search.new_rows
    search.new_rows = cuts
    search.new_rows.count = search.new_rows.size = 0
    return 0


def _copy_row(search: Search, source: NewRows, i: int) -> int:
    open_row(search, source.start[2 * i + 2] - source.start[2 * i])
    for at in range(source.start[2 * i], source.start[2 * i + 1]):
        push(search, source.items[at])
    negate(search)
    for at in range(source.start[2 * i + 1], source.start[2 * i + 2]):
        push(search, source.items[at])
    close_row(search, source.rhs[i])
    return 0


def _is_whole(node: Node) -> bool:
    fractions = 0
    for p in range(node.basis.k):
        fractions += is_fractional(node.x[node.basis.basic[p]])
    return fractions == 0
