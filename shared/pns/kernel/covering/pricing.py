"""Multipliers for very wide covering problems, from a core of units that pricing keeps filling.

After Caprara, Fischetti and Toth. A step on the core costs a small share of one on all the units.
"""

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.string import memcpy
from cython.cimports.pns.kernel.core.memory import doubles, give_back, ints
from cython.cimports.pns.kernel.covering.model import FREE, Node, Search, must_stop
from cython.cimports.pns.kernel.covering.node import compact, make_child, release
from cython.cimports.pns.kernel.covering.rounding import round_relaxation
from cython.cimports.pns.kernel.covering.subgradient import Volume, climb, evaluate
from cython.cimports.pns.kernel.covering.vectors import is_wide

from pns.kernel.core.hints import Doubles, Ints

LARGE = cython.declare(cython.double, 2e9)  # rows times entries, which is about what the simplex would take
FIRST_ROUNDS = cython.declare(cython.int, 20)
LATER_ROUNDS = cython.declare(cython.int, 3)
FIRST_PACE = cython.declare(cython.double, 5e-3)
LATER_PACE = cython.declare(cython.double, 1e-4)
STEPS = cython.declare(cython.int, 80)  # in each round
FIRST_PER_ROW = cython.declare(cython.int, 4)


def needs_core(search: Search, node: Node) -> bool:
    entries = cython.cast(cython.double, node.rows.start[2 * node.m])
    return is_wide(search, node) and (node.lagrangian or node.m * entries > LARGE)


def ascend_on_core(search: Search, node: Node) -> int:
    """Like `ascend`, for a node without a basis."""
    blocks = cython.cast(cython.typeof(search.blocks), cython.NULL)
    owner = cython.address(blocks)
    kept, lack = ints(search.pool, owner, node.n, 0), doubles(search.pool, owner, node.m)
    best_multipliers, best = doubles(search.pool, owner, node.m), -INFINITY
    rounds, volume = LATER_ROUNDS, Volume(doubles(search.pool, owner, node.m), LATER_PACE, True)
    if node.bound == -INFINITY:
        rounds, volume.pace = FIRST_ROUNDS, FIRST_PACE
        _share_out_costs(node)
    for i in range(node.m):
        node.multiplier[i] *= node.need[i] > 0
    for j in range(node.n):
        kept[j] = node.x[j] > 0.01
    for done in range(rounds + 1):
        bound = evaluate(search, node, lack)
        if bound > best:
            best = bound
            memcpy(best_multipliers, node.multiplier, node.m * cython.sizeof(cython.double))
        if done == rounds or bound > search.best.limit or must_stop(search):
            break
        for _ in range(1 if done else FIRST_PER_ROW):
            keep_cheapest(search, node, node.reduced, kept, 0 if done else INFINITY)
        _ascend_on(search, node, kept, cython.address(volume))
    memcpy(node.multiplier, best_multipliers, node.m * cython.sizeof(cython.double))
    node.moved = False
    give_back(search.pool, owner)
    return 0


def keep_many(search: Search, node: Node, gain: Doubles, kept: Ints, count: int) -> int:
    """For each open row, keep its `count` free units of least reduced cost."""
    blocks = cython.cast(cython.typeof(search.blocks), cython.NULL)
    least = ints(search.pool, cython.address(blocks), count + 1, 0)
    for i in range(node.m):
        size = 0
        for at in range(node.rows.start[2 * i], node.rows.start[2 * i + 1] if node.need[i] > 0 else 0):
            j, place = node.rows.items[at], size
            if node.fixed[j] == FREE:
                while place and gain[least[place - 1]] > gain[j]:
                    least[place], place = least[place - 1], place - 1
                least[place], size = j, min(size + 1, count)
        for at in range(size):
            kept[least[at]] = True
    search.clock.work += node.rows.start[2 * node.m] + cython.cast(cython.longlong, node.m) * count * count
    give_back(search.pool, cython.address(blocks))
    return 0


def keep_cheapest(search: Search, node: Node, gain: Doubles, kept: Ints, below: float) -> None:
    """For each open row, keep one more free unit: that of least reduced cost, if this is `below`."""
    for i in range(node.m):
        if node.need[i] <= 0:
            continue
        best, least = -1, below
        for at in range(node.rows.start[2 * i], node.rows.start[2 * i + 1]):
            j = node.rows.items[at]
            if gain[j] < least and not kept[j] and node.fixed[j] == FREE:
                best, least = j, gain[j]
        if best >= 0:
            kept[best] = True
    search.clock.work += node.rows.start[2 * node.m]


def _share_out_costs(node: Node) -> None:
    """Multipliers that leave no reduced cost negative."""
    start = node.columns.start
    for i in range(node.m):
        node.multiplier[i] = INFINITY if node.need[i] > 0 else 0
    for j in range(node.n):
        for at in range(start[2 * j], start[2 * j + 1]):
            share = max(node.cost[j], 0.0) / (start[2 * j + 1] - start[2 * j])
            node.multiplier[node.columns.items[at]] = min(node.multiplier[node.columns.items[at]], share)


def _ascend_on(search: Search, node: Node, kept: Ints, volume: Volume) -> int:
    copy = node[0]
    core = cython.address(copy)
    make_child(search, core, node)
    for j in range(node.n):
        if core.fixed[j] == FREE and not kept[j]:
            core.fixed[j] = 0  # not propagated, so that the core has every open row
    compact(search, core)
    climb(search, core, volume, STEPS)
    round_relaxation(search, core)
    at = 0
    for i in range(node.m):
        if node.need[i] > 0:
            node.multiplier[i] = core.multiplier[at]
            at += 1
    at = 0
    for j in range(node.n):
        if node.fixed[j] == FREE:
            node.x[j] = core.x[at] if kept[j] else 0
            at += kept[j]
    release(search, core)
    return 0
