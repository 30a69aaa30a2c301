"""The depth-first branch and bound."""

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.string import memset
from cython.cimports.pns.kernel.components import solve_components
from cython.cimports.pns.kernel.improvement import improve, keep_root
from cython.cimports.libc.math import fabs
from cython.cimports.pns.kernel.bounds import fix_by_reduced_cost, relax
from cython.cimports.pns.kernel.branching import Branch, choose_branch, learn
from cython.cimports.pns.kernel.clock import must_stop
from cython.cimports.pns.kernel.incumbent import offer
from cython.cimports.pns.kernel.landmarks import write_landmarks
from cython.cimports.pns.kernel.model import CLOSED, NARROWED, OUT_OF_WORK, Node, Search, Tree
from cython.cimports.pns.kernel.node import compact, make_child, release
from cython.cimports.pns.kernel.outlets import write_outlets
from cython.cimports.pns.kernel.propagation import fix, propagate_all
from cython.cimports.pns.kernel.rounding import round_relaxation
from cython.cimports.pns.kernel.simplex import evict_fixed


def solve_root(search: Search, root: Node) -> int:
    """Search a new tree. `search.tree` tells afterwards how far it got."""
    tree = cython.address(search.tree)
    memset(tree, 0, cython.sizeof(Tree))
    tree.began, tree.open_bound = search.work, INFINITY
    tree.node_limit = tree.next_improvement = 2**62
    search.solve_root, search.explore = solve_root, _explore
    if propagate_all(search, root):
        _explore(search, root)
    if tree.has_root:
        release(search, cython.address(tree.root))
    return 0


def _explore(search: Search, node: Node) -> int:
    """Offer every structure in the node that is within the limit, unless the search is stopped."""
    return _descend(search, node, Step(-1, 0, 0, 0), 1)


def _descend(search: Search, node: Node, step: Step, share: float) -> int:
    branch = cython.declare(Branch)
    depth = search.tree.depth
    while _examine(search, node, step, cython.address(branch)):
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
    if search.nodes > search.tree.node_limit and not search.stop:
        search.stop = OUT_OF_WORK
    bound, rounds, before = 0.0, 0, node.bound
    while node.free:
        solved = relax(search, node, cython.address(bound))
        if step.variable >= 0:
            learn(search, step.variable, step.value, step.distance, min(bound, search.best.limit) - step.bound)
            step.variable = -1
        if node.bound > search.best.limit:
            return False
        round_relaxation(search, node)
        free = node.free
        if must_stop(search) or node.bound > search.best.limit or not fix_by_reduced_cost(search, node, bound):
            return False
        if node.lagrangian:
            node.moved = node.free < search.tune[32] * free
            if node.free and node.free < search.tune[15] * node.n:
                compact(search, node)
        if node.moved or not node.free:
            continue
        if search.tune[14]:
            evict_fixed(search, node)
        if solved and _write_cuts(search, node, rounds, (node.bound - before) / (search.best.limit - before)):
            rounds, before = rounds + 1, node.bound
            compact(search, node)
            if not propagate_all(search, node):
                return False
            continue
        if node.free < search.tune[15] * node.n:
            compact(search, node)
        search.stat[4] += 1
        search.stat[5] += node.basis.k
        search.stat[6] += node.n
        search.stat[7] += node.m
        choice = 0
        if search.tree.depth <= search.tune[46] and search.one_optimum and node.free > 40:
            choice = solve_components(search, node)
        if not choice and search.tree.depth == 0 and not search.tree.has_root and node.free > 40:
            keep_root(search, node)
        if not choice and search.work >= search.tree.next_improvement:
            limit = search.best.limit
            improve(search)
            choice = NARROWED if search.best.limit < limit else 0
        if not choice:
            choice = choose_branch(search, node, branch)
        if choice != NARROWED:
            return choice != CLOSED and not search.stop
    offer(search, node, node.fixed)
    return False


def _write_cuts(search: Search, node: Node, rounds: int, progress: float) -> int:
    if search.covering:
        return 0
    most = search.tune[16] if search.tree.depth == 0 else search.tune[17]
    if node.lagrangian:
        most = search.tune[37] if search.tree.depth == 0 else search.tune[38]
    if rounds >= most or (rounds and progress < search.tune[18]):
        return 0
    write_landmarks(search, node, search.tune[19] if search.tree.depth == 0 else search.tune[20])
    if search.checks_paths:
        write_outlets(search, node)
    search.stat[8] += search.new_rows.count
    return search.new_rows.count
