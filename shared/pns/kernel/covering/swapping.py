"""Local search for wide covering problems, such as choosing routes, whose good covers are nearly partitions.

An open row costs a penalty, at first its multiplier. A step takes a unit for an open row, and drops the
units that are then worth less than their weight. If no unit gains by that, it raises the row's penalty
until one does. After the penalty weights of Yagiura, Kishida and Ibaraki.
"""

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.pns.kernel.core.memory import copy_doubles, doubles, give_back, ints
from cython.cimports.pns.kernel.covering.incumbent import offer
from cython.cimports.pns.kernel.covering.model import Node, Search, draw, must_stop
from cython.cimports.pns.kernel.covering.swapping import Swaps

from pns.kernel.core.hints import Ints

RAISE = cython.declare(cython.double, 0.02)  # of the mean multiplier, on top of what the best unit lacks
FADING = cython.declare(cython.double, 0.1)  # how far penalties go back toward the multipliers,
FIRST_FADE = cython.declare(cython.int, 1000)  # at each cover, and after this many steps without one
REST = cython.declare(cython.int, 3)  # steps before a unit may come back


def swap_covers(search: Search, node: Node, start: Ints, effort: int) -> int:
    """All variables of the node must be free, and all of its rows plain and not empty."""
    blocks = cython.cast(cython.typeof(search.blocks), cython.NULL)
    pool, owner, n, m = search.pool, cython.address(blocks), node.n, node.m
    state = cython.declare(Swaps)
    swaps = cython.address(state)
    swaps.values, swaps.touched = ints(pool, owner, n, 0), ints(pool, owner, m, 0)
    swaps.cover, swaps.coverers = ints(pool, owner, m, 0), ints(pool, owner, m, 0)
    swaps.open_rows, swaps.open_place = ints(pool, owner, m, 0), ints(pool, owner, m, 0)
    swaps.loss, swaps.relief = doubles(pool, owner, n), doubles(pool, owner, n)
    swaps.changed = cython.cast(cython.p_longlong, doubles(pool, owner, n))
    swaps.penalty = copy_doubles(pool, owner, node.multiplier, m, m)
    swaps.open_count, swaps.weight, swaps.step = m, node.offset, 0
    least_raise = 1e-9
    for i in range(m):
        swaps.open_rows[i] = swaps.open_place[i] = i
        least_raise += RAISE * node.multiplier[i] / m
    for j in range(n):
        if start[j]:
            _take(node, swaps, j)

    end, since_cover, fade_at = search.clock.work + effort, 0, FIRST_FADE
    while (
        m
        and search.clock.work < end
        and max(node.bound, search.tree.floor) <= search.best.limit
        and not must_stop(search)
    ):
        swaps.step += 1
        since_cover += 1
        if not swaps.open_count or since_cover > fade_at:
            _fade(node, swaps)
            search.clock.work += 2 * m
            fade_at = since_cover + FIRST_FADE + since_cover // 8
        if not swaps.open_count:
            if swaps.weight <= search.best.limit + 0.5 * search.step:
                offer(search, node, swaps.values)
            since_cover, fade_at, i = 0, FIRST_FADE, draw(search, m)
            if swaps.cover[i] == 1:
                _drop(node, swaps, swaps.coverers[i])
            continue
        i, best, best_gain = swaps.open_rows[draw(search, swaps.open_count)], -1, -INFINITY
        for at in range(node.rows.start[2 * i], node.rows.start[2 * i + 1]):
            j = node.rows.items[at]
            gain = _gain(node, swaps, j) if swaps.step - swaps.changed[j] > REST else -INFINITY
            search.clock.work += 4 * (node.columns.start[2 * j + 1] - node.columns.start[2 * j]) + 12
            if gain > best_gain:
                best, best_gain = j, gain
        if best_gain > 0:
            _swap_in(node, swaps, best)
        elif best >= 0:
            swaps.penalty[i] += least_raise - best_gain
    give_back(pool, owner)
    return 0


def _gain(node: Node, swaps: Swaps, j: int) -> float:
    """What taking the unit would save, with the units that could then go each judged alone."""
    gain, count = -node.cost[j], 0
    for at in range(node.columns.start[2 * j], node.columns.start[2 * j + 1]):
        i = node.columns.items[at]
        if swaps.cover[i] == 0:
            gain += swaps.penalty[i]
        elif swaps.cover[i] == 1:
            swaps.touched[count] = swaps.coverers[i]
            count += swaps.relief[swaps.coverers[i]] == 0
            swaps.relief[swaps.coverers[i]] += swaps.penalty[i] + 1e-300
    for at in range(count):
        other = swaps.touched[at]
        gain += max(node.cost[other] - swaps.loss[other] + swaps.relief[other], 0.0)
        swaps.relief[other] = 0
    return gain


def _swap_in(node: Node, swaps: Swaps, j: int) -> None:
    count = _take(node, swaps, j)
    while True:
        best, best_gain = -1, 0.0
        for at in range(count):
            other = swaps.touched[at]
            if swaps.values[other] and node.cost[other] - swaps.loss[other] > best_gain:
                best, best_gain = other, node.cost[other] - swaps.loss[other]
        if best < 0:
            break
        _drop(node, swaps, best)


def _take(node: Node, swaps: Swaps, j: int) -> int:
    """Lists the units that lose a row of their own in `touched`, and returns their count."""
    swaps.values[j], swaps.changed[j], swaps.loss[j] = 1, swaps.step, 0
    swaps.weight += node.cost[j]
    count = 0
    for at in range(node.columns.start[2 * j], node.columns.start[2 * j + 1]):
        i = node.columns.items[at]
        if swaps.cover[i] == 0:
            swaps.open_count -= 1
            last = swaps.open_rows[swaps.open_place[i]] = swaps.open_rows[swaps.open_count]
            swaps.open_place[last] = swaps.open_place[i]
            swaps.loss[j] += swaps.penalty[i]
        elif swaps.cover[i] == 1:
            swaps.loss[swaps.coverers[i]] -= swaps.penalty[i]
            swaps.touched[count] = swaps.coverers[i]
            count += 1
        swaps.cover[i] += 1
        swaps.coverers[i] ^= j
    return count


def _drop(node: Node, swaps: Swaps, j: int) -> None:
    swaps.values[j], swaps.changed[j] = 0, swaps.step
    swaps.weight -= node.cost[j]
    for at in range(node.columns.start[2 * j], node.columns.start[2 * j + 1]):
        i = node.columns.items[at]
        swaps.cover[i] -= 1
        swaps.coverers[i] ^= j
        if swaps.cover[i] == 0:
            swaps.open_rows[swaps.open_count], swaps.open_place[i] = i, swaps.open_count
            swaps.open_count += 1
        elif swaps.cover[i] == 1:
            swaps.loss[swaps.coverers[i]] += swaps.penalty[i]


def _fade(node: Node, swaps: Swaps) -> None:
    for i in range(node.m):
        change = FADING * (node.multiplier[i] - swaps.penalty[i])
        swaps.penalty[i] += change
        if swaps.cover[i] == 1:
            swaps.loss[swaps.coverers[i]] += change
