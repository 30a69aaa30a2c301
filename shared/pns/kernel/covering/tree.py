"""The depth-first branch and bound."""

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.libc.string import memset
from cython.cimports.pns.kernel.covering.bounds import fix_by_reduced_cost, relax
from cython.cimports.pns.kernel.covering.branching import Branch, choose_branch, learn
from cython.cimports.pns.kernel.covering.cliques import write_cliques
from cython.cimports.pns.kernel.covering.components import solve_components
from cython.cimports.pns.kernel.covering.deep_cuts import write_deep_cuts
from cython.cimports.pns.kernel.covering.improvement import improve, keep_root
from cython.cimports.pns.kernel.covering.incumbent import offer
from cython.cimports.pns.kernel.covering.landmarks import write_landmarks
from cython.cimports.pns.kernel.covering.model import (
    CLOSED,
    NARROWED,
    OUT_OF_NODES,
    RUNNING,
    STALLED,
    Node,
    Search,
    Tree,
    must_stop,
)
from cython.cimports.pns.kernel.covering.node import compact, make_child, release
from cython.cimports.pns.kernel.covering.outlets import write_outlets
from cython.cimports.pns.kernel.covering.propagation import fix, propagate_all
from cython.cimports.pns.kernel.covering.rounding import round_relaxation
from cython.cimports.pns.kernel.covering.simplex import evict_fixed, take_up_basis
from cython.cimports.pns.kernel.covering.tree import Step
from cython.cimports.pns.kernel.covering.turns import end_turns, first_turn, is_settled, is_stalled, take_turn
from cython.cimports.pns.kernel.covering.vectors import is_wide

DEEPEST = cython.declare(cython.int, 4000)  # each level takes half a kilobyte of the stack
SMALL = cython.declare(cython.int, 40)  # a root with so few free variables is quickest branched at once
LARGE = cython.declare(cython.int, 500)  # rows
SMALL_COMPONENT = cython.declare(cython.int, 100)  # variables
COMPACT_AT = cython.declare(cython.double, 0.97)  # the share of a node's variables that is still free
BOUND_AGAIN_AT = cython.declare(cython.double, 0.8)  # likewise, after fixing in a Lagrangian node
ROOT_CUT_ROUNDS = cython.declare(cython.int, 20)  # other nodes get one
CUT_PROGRESS = cython.declare(cython.double, 0.01)  # the share of the gap that earns another round
FAR_OFF = cython.declare(cython.double, 0.7)  # a root bound below this share of the limit needs other cuts


def solve_root(search: Search, root: Node) -> int:
    """Search a new tree. `search.tree` tells afterwards how far it got, and its copy of the root is kept."""
    tree = cython.address(search.tree)
    memset(tree, 0, cython.sizeof(Tree))
    tree.began = tree.improved = search.clock.work
    tree.open_bound, tree.next_improvement = INFINITY, 2**62
    tree.next_turn = first_turn(search, root)
    tree.floor = search.floor if search.best.values == search.answer.values else -INFINITY
    search.solve_root, search.explore = solve_root, _explore
    if propagate_all(search, root) and _shed_small_components(search, root):
        _explore(search, root)
    return end_turns(search)


def _shed_small_components(search: Search, root: Node) -> int:
    """They are quicker solved alone than as part of a large basis. Returns whether the root is still open."""
    if not search.one_optimum or root.m < LARGE:
        return True
    result = solve_components(search, root, SMALL_COMPONENT)
    if result == NARROWED:
        compact(search, root)
    return result != CLOSED


def _explore(search: Search, node: Node) -> int:
    """Offer every structure in the node that is within the limit, unless the search is stopped."""
    return _descend(search, node, Step(-1, 0, 0, 0), 1)


def _descend(search: Search, node: Node, step: Step, share: float) -> int:
    branch = cython.declare(Branch)
    depth = search.tree.depth
    while _examine(search, node, step, cython.address(branch)):
        if search.tree.depth >= DEEPEST or search.pool.in_use > search.most_memory:
            search.tree.open_bound, share = min(search.tree.open_bound, node.bound), 0
            break
        j, first = branch.j, branch.first
        share /= 2
        search.tree.depth += 1
        child = node[0]
        make_child(search, cython.address(child), node)
        if fix(search, cython.address(child), j, first):
            step = Step(node.variable[j], first, fabs(first - node.x[j]), node.bound)
            _descend(search, cython.address(child), step, share)
        else:
            search.tree.explored += share
        release(search, cython.address(child))
        # The other branch takes the node over.
        step = Step(node.variable[j], 1 - first, fabs(1 - first - node.x[j]), node.bound)
        if search.stop or node.bound > search.best.limit or not fix(search, node, j, 1 - first):
            break
    search.tree.depth = depth
    if search.stop:
        search.tree.open_bound = min(search.tree.open_bound, node.bound)
    else:
        search.tree.explored += share
    return 0


def _examine(search: Search, node: Node, step: Step, branch: Branch) -> int:
    """Bound, narrow and cut the node. Returns whether it is still open, and then how to branch."""
    search.nodes += 1
    if not search.stop:
        search.stop = _reason_to_stop(search)
    bound, rounds, before = 0.0, 0, node.bound
    while node.free:
        if search.tree.floor > search.best.limit:
            return False
        solved = relax(search, node, cython.address(bound))
        if step.variable >= 0:
            learn(
                search, step.variable, step.value, step.distance, min(bound, search.best.limit) - step.bound
            )
            step.variable = -1
        if node.bound > search.best.limit:
            return False
        if search.tree.depth == 0 and search.best.values == search.answer.values:
            search.bound = max(min(node.bound, search.tree.open_bound), search.tree.floor)
        round_relaxation(search, node)
        free, was_wide = node.free, is_wide(search, node)
        if (
            must_stop(search)
            or node.bound > search.best.limit
            or not fix_by_reduced_cost(search, node, bound)
        ):
            return False
        if node.lagrangian:
            node.moved = node.free < BOUND_AGAIN_AT * free
            if node.free and node.free < COMPACT_AT * node.n:
                compact(search, node)
            if was_wide and node.free and not is_wide(search, node):
                take_up_basis(search, node)
        if node.moved or not node.free:
            continue
        evict_fixed(search, node)
        if search.clock.work >= search.tree.next_turn:
            limit = search.best.limit
            take_turn(search, node)
            if search.best.limit < limit or search.tree.floor > limit or not solved:
                continue
        if solved and _write_cuts(search, node, rounds, (node.bound - before) / (search.best.limit - before)):
            rounds, before = rounds + 1, node.bound
            compact(search, node)
            if not propagate_all(search, node):
                return False
            continue
        if node.free < COMPACT_AT * node.n:
            compact(search, node)
        choice = _look_around(search, node) or choose_branch(search, node, branch)
        if choice != NARROWED:
            return choice != CLOSED and not search.stop
    offer(search, node, node.fixed)
    return False


def _reason_to_stop(search: Search) -> int:
    tree = cython.address(search.tree)
    if tree.node_limit:
        return OUT_OF_NODES if search.nodes > tree.node_limit else RUNNING
    spent = search.clock.work - tree.began
    if (
        spent > search.patience
        and is_stalled(search)
        and (is_settled(search) or spent > 10 * search.patience)
    ):
        return STALLED
    return RUNNING


def _write_cuts(search: Search, node: Node, rounds: int, progress: float) -> int:
    at_root = search.tree.depth == 0
    goes_on = not rounds or (at_root and rounds < ROOT_CUT_ROUNDS and progress >= CUT_PROGRESS)
    if goes_on and (at_root or search.has_cliques) and write_cliques(search, node):
        search.has_cliques = True
    if search.covering:
        return search.new_rows.count
    if goes_on and not node.lagrangian:
        write_landmarks(search, node, 0.2 if at_root else 0.5)
        if search.checks_paths:
            write_outlets(search, node)
    far_off = node.offset + FAR_OFF * (search.best.limit - node.offset)
    if at_root and node.bound < far_off and not search.new_rows.count and not search.tree.tried_deep_cuts:
        search.tree.tried_deep_cuts = True
        write_deep_cuts(search, node)
    return search.new_rows.count


def _look_around(search: Search, node: Node) -> int:
    """What is done before branching: components at the root, and local search when its turn has come."""
    if search.tree.depth == 0 and node.free > SMALL:
        result = solve_components(search, node, node.n) if search.one_optimum else 0
        if result:
            return result
        if not search.tree.has_root:
            keep_root(search, node)
    limit = search.best.limit
    if search.clock.work >= search.tree.next_improvement:
        improve(search)
    return NARROWED if search.best.limit < limit else 0
