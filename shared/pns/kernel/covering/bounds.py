"""Bounds that hold whatever rounding did to the simplex: any multipliers of zero or more give one."""

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.pns.kernel.covering.model import FREE, Node, Search
from cython.cimports.pns.kernel.covering.pricing import ascend_on_core, needs_core
from cython.cimports.pns.kernel.covering.propagation import assign, propagate
from cython.cimports.pns.kernel.covering.simplex import (
    CUT_OFF,
    INACCURATE,
    SOLVED,
    TOO_DENSE,
    dual_simplex,
    reset_basis,
    reset_duals,
)
from cython.cimports.pns.kernel.covering.subgradient import ascend, give_up_basis
from cython.cimports.pns.kernel.covering.vectors import scatter

from pns.kernel.core.hints import Doubles

ROUNDING = cython.declare(cython.double, 1e-14)  # of the sum of the sizes of a bound's terms


def proved_bound(search: Search, node: Node) -> float:
    """The Lagrangian bound of the node's duals, for the true costs. Leaves the reduced costs in `gain`."""
    gain = search.scratch.gain
    for j in range(node.n):
        gain[j] = node.cost[j]
    total, size = node.offset, fabs(node.offset)
    for i in range(node.m):
        dual = node.multiplier[i]
        if dual > 0 and node.need[i] > 0:  # the dual of a row that holds in any case could only weaken it
            length = scatter(node.rows, i, -dual, gain)
            total += dual * node.rhs[i]
            size += dual * (length + fabs(node.rhs[i]))
            search.clock.work += length
    for j in range(node.n):
        if node.fixed[j] == 1 or (node.fixed[j] == FREE and gain[j] < 0):
            total += gain[j]
            size += fabs(node.cost[j])
    search.clock.work += 3 * node.n
    bound = total - ROUNDING * size
    return bound if bound < INFINITY else -INFINITY  # false for NaN too


def cutoff(search: Search, node: Node) -> float:
    """The objective of the nudged costs past which the true costs are likely to pass the limit too."""
    limit = search.best.limit
    nudges = 4 * node.nudge * (fabs(limit - node.offset) + node.basis.k + 1)
    return limit + nudges + 0.01 * search.step + 30 * ROUNDING * fabs(limit)


def relax(search: Search, node: Node, bound: Doubles) -> int:
    """Solve the node's relaxation as far as needed, and raise its bound. Returns whether x is optimal."""
    if needs_core(search, node):
        give_up_basis(search, node)
        ascend_on_core(search, node)
    elif node.lagrangian:
        ascend(search, node)
    if node.lagrangian:
        bound[0] = proved_bound(search, node)
        node.bound = max(node.bound, bound[0])
        return True
    objective = 0.0
    stop_at = cutoff(search, node)
    status = SOLVED
    for attempt in range(3):
        status = dual_simplex(search, node, stop_at, 20 * (node.n + node.m), cython.address(objective))
        if status == TOO_DENSE:
            give_up_basis(search, node)
            return relax(search, node, bound)
        bound[0] = proved_bound(search, node)
        node.bound = max(node.bound, bound[0])
        if node.bound > search.best.limit or attempt == 2:
            break
        if status == INACCURATE or objective == INFINITY:
            reset_basis(search, node)
        elif node.nudge and objective > search.best.limit and objective - bound[0] > 0.25 * search.step:
            # The nudge is too coarse for these weights, and stands between this node and its end.
            node.nudge, stop_at = 0, 2 * fabs(stop_at) + 1
            reset_duals(search, node)
        elif status == CUT_OFF:
            stop_at = 2 * fabs(stop_at) + 1
        else:
            break
    return status == SOLVED


def fix_by_reduced_cost(search: Search, node: Node, bound: float) -> bool:
    """Fix each variable whose other value would lift `bound`, the last one proved, past the limit."""
    gain, room = search.scratch.gain, search.best.limit - bound
    for j in range(node.n):
        if fabs(gain[j]) * (1 - ROUNDING) > room and node.fixed[j] == FREE:
            assign(search, node, j, gain[j] < 0)
    if not propagate(search, node):
        return False
    return _fix_by_weight(search, node) if search.ranking else True


def _fix_by_weight(search: Search, node: Node) -> bool:
    """Once a structure is fixed, rule out each spare unit that is too heavy with one that it would need.

    The duals hide most of those, and the tree would try them one by one.
    """
    least, size = node.offset, fabs(node.offset)
    for j in range(node.n):
        if node.fixed[j] == 1 or (node.fixed[j] == FREE and node.cost[j] < 0):
            least, size = least + node.cost[j], size + fabs(node.cost[j])
    if node.bound > least + 0.5 * search.step:
        return True
    room, rows = search.best.limit - least + ROUNDING * size, node.rows
    for j in range(node.n):
        if node.fixed[j] != FREE or node.cost[j] < 0:
            continue
        most = 0.0
        for entry in range(node.columns.start[2 * j + 1], node.columns.start[2 * j + 2]):
            i, lightest = node.columns.items[entry], cython.cast(cython.double, INFINITY)
            if node.need[i] > 0 and rows.start[2 * i + 2] - rows.start[2 * i + 1] == 1:
                for at in range(rows.start[2 * i], rows.start[2 * i + 1]):
                    if node.fixed[rows.items[at]] == FREE:
                        lightest = min(lightest, node.cost[rows.items[at]])
                most = max(most, lightest)
        if (node.cost[j] + most) * (1 - ROUNDING) > room:
            assign(search, node, j, 0)
    search.clock.work += rows.start[2 * node.m]
    return propagate(search, node)
