"""Multipliers by deflected subgradient steps, for nodes whose basis would be too large to keep."""

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.libc.string import memcpy
from cython.cimports.pns.kernel.core.memory import copy_doubles, doubles, give_back
from cython.cimports.pns.kernel.core.native import deflect, step_multipliers
from cython.cimports.pns.kernel.covering.model import FREE, Node, Search, must_stop
from cython.cimports.pns.kernel.covering.subgradient import Volume
from cython.cimports.pns.kernel.covering.vectors import scatter

from pns.kernel.core.hints import Doubles

FIRST_STEPS = cython.declare(cython.int, 300)  # for a node that has no bound yet
ROOT_STEPS = cython.declare(cython.int, 100)
NODE_STEPS = cython.declare(cython.int, 35)
DEFLECTION = cython.declare(cython.double, 0.3)  # the new direction's share
SLOWDOWN = cython.declare(cython.double, 0.7)  # after a tenth of the steps without a better bound
AVERAGING = cython.declare(cython.double, 0.05)  # the newest solution's share in x


def give_up_basis(search: Search, node: Node) -> None:
    """From here on, subgradient steps bound the node. They start from its duals."""
    node.lagrangian, node.basis.k = True, 0
    for i in range(node.m):
        node.row_place[i] = -1
    for j in range(node.n):
        node.column_place[j], node.x[j] = -1, min(max(node.x[j], 0.0), 1.0)


def ascend(search: Search, node: Node) -> int:
    """Improve the node's multipliers. x becomes a running mean of the Lagrangian solutions."""
    blocks = cython.cast(cython.typeof(search.blocks), cython.NULL)
    owner = cython.address(blocks)
    for i in range(node.m):
        node.multiplier[i] *= node.need[i] > 0
    best_multipliers = copy_doubles(search.pool, owner, node.multiplier, node.m, node.m)
    direction, lack = doubles(search.pool, owner, node.m), doubles(search.pool, owner, node.m)
    steps, pace = ROOT_STEPS if search.tree.depth == 0 else NODE_STEPS, 0.3
    if node.bound == -INFINITY:
        steps, pace = FIRST_STEPS, 1.0
    best, idle = -INFINITY, 0
    for _ in range(steps):
        bound = evaluate(search, node, lack)
        idle += 1
        if bound > best:
            best, idle = bound, 0
            memcpy(best_multipliers, node.multiplier, node.m * cython.sizeof(cython.double))
        elif 10 * idle > steps:
            pace, idle = pace * SLOWDOWN, 0
        if bound > search.best.limit + 1e-9 * fabs(bound) or must_stop(search):
            break
        norm = deflect(direction, lack, node.multiplier, DEFLECTION, node.m)
        if norm < 1e-12:
            break
        # Aim a little past the best structure, unless that is still far off.
        gap, size = search.best.limit + search.step - best, fabs(best - node.offset)
        target = best + min(gap, 0.3 * size + 0.01 * gap) + 0.01 * size
        step_multipliers(node.multiplier, direction, pace * (target - bound) / norm, node.m)
    memcpy(node.multiplier, best_multipliers, node.m * cython.sizeof(cython.double))
    for i in range(node.m):
        node.slack[i] = node.multiplier[i] == 0  # which cuts are idle
    node.moved = False
    give_back(search.pool, owner)
    return 0


def climb(search: Search, node: Node, volume: Volume, steps: int) -> int:
    """Barahona and Anbil's volume algorithm: each step starts from the best multipliers, along the mean lack.

    It takes more steps than `ascend`, and ends much nearer the linear program's bound.
    """
    blocks = cython.cast(cython.typeof(search.blocks), cython.NULL)
    owner, direction = cython.address(blocks), volume.direction
    centre = copy_doubles(search.pool, owner, node.multiplier, node.m, node.m)
    lack, best, idle = doubles(search.pool, owner, node.m), -INFINITY, 0
    for step in range(steps):
        bound, along, ahead, apart = evaluate(search, node, lack), 0.0, 0.0, 1e-12
        for i in range(node.m):
            along += lack[i] * direction[i]
            ahead += direction[i] * (direction[i] - lack[i])
            apart += (direction[i] - lack[i]) * (direction[i] - lack[i])
        idle += 1
        if bound > best:
            best, idle = bound, 0
            memcpy(centre, node.multiplier, node.m * cython.sizeof(cython.double))
            volume.pace = min(volume.pace * (1.0 if not step else 1.3 if along >= 0 else 1.05), 0.1)
        elif idle % 10 == 0:
            volume.pace *= SLOWDOWN
        # The share that makes the direction shortest, within limits.
        share, norm = 1.0 if volume.is_new else min(max(ahead / apart, 0.01), 0.1), 0.0
        volume.is_new = False
        for i in range(node.m):
            direction[i] += share * (lack[i] - direction[i])
            norm += direction[i] * direction[i] if centre[i] > 0 or direction[i] > 0 else 0
        memcpy(node.multiplier, centre, node.m * cython.sizeof(cython.double))
        search.clock.work += 4 * node.m
        if norm < 1e-12 or step == steps - 1 or must_stop(search):
            break
        step_multipliers(
            node.multiplier, direction, volume.pace * (1 + fabs(best - node.offset)) / norm, node.m
        )
    give_back(search.pool, owner)
    return 0


def evaluate(search: Search, node: Node, lack: Doubles) -> float:
    """The Lagrangian's value. `lack` is by how much its solution misses each row."""
    gain, multiplier, x, fixed = node.reduced, node.multiplier, node.x, node.fixed
    rows, chosen = search.scratch.row_list, search.scratch.candidates
    memcpy(gain, node.cost, node.n * cython.sizeof(cython.double))
    total, count, work, share = node.offset, 0, node.n + node.m, AVERAGING
    for i in range(node.m):
        lack[i] = node.rhs[i]
    for i in range(node.m):
        rows[count] = i
        count += multiplier[i] > 0
    for at in range(count):
        i = rows[at]
        work += scatter(node.rows, i, -multiplier[i], gain) + 8
        total += multiplier[i] * node.rhs[i]
    count = 0
    for j in range(node.n):
        x[j] -= share * x[j]
    for j in range(node.n):
        chosen[count] = j
        count += (fixed[j] == 1) | ((fixed[j] == FREE) & (gain[j] < 0))
    for at in range(count):
        j = chosen[at]
        total += gain[j]
        x[j] += share
        work += scatter(node.columns, j, -1, lack) + 8
    search.clock.work += work
    return total
