"""Row-weighting local search for set covering (Gao, Yao, Weise and Li), with weights on the units.

The chosen units stay within the limit, and rows that stay uncovered grow more urgent until all are covered.
"""

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.pns.kernel.core.memory import doubles, give_back, ints
from cython.cimports.pns.kernel.covering.incumbent import offer
from cython.cimports.pns.kernel.covering.model import Node, Search, draw, must_stop
from cython.cimports.pns.kernel.covering.vectors import scatter
from cython.cimports.pns.kernel.covering.weighting import Walk

from pns.kernel.core.hints import Ints

HEAD_START = cython.declare(cython.double, 10)  # urgency for each unit of a row's multiplier


def walk_covers(search: Search, node: Node, start: Ints, effort: int) -> int:
    """All variables of the node must be free, and all of its rows plain and not empty."""
    blocks = cython.cast(cython.typeof(search.blocks), cython.NULL)
    owner, n, m = cython.address(blocks), node.n, node.m
    state = cython.declare(Walk)
    walk = cython.address(state)
    walk.values, walk.chosen = ints(search.pool, owner, n, 0), ints(search.pool, owner, n, 0)
    walk.changed, walk.may_return = ints(search.pool, owner, n, 0), ints(search.pool, owner, n, -1)
    walk.score, walk.per_cost = doubles(search.pool, owner, n), doubles(search.pool, owner, n)
    walk.cover, walk.coverers = ints(search.pool, owner, m, 0), ints(search.pool, owner, m, 0)
    walk.open_rows, walk.open_place = ints(search.pool, owner, m, 0), ints(search.pool, owner, m, 0)
    walk.urgency = doubles(search.pool, owner, m)
    walk.chosen_count, walk.open_count, walk.weight, walk.step = 0, m, node.offset, 0
    for i in range(m):
        walk.open_rows[i] = walk.open_place[i] = i
        walk.urgency[i] = 1 + HEAD_START * node.multiplier[i]
        _add_to_scores(search, node, walk, i, walk.urgency[i])
    for j in range(n):
        walk.per_cost[j] = 1 / (node.cost[j] + 1e-9)
        if start[j]:
            _take(search, node, walk, j)

    end, taken = search.clock.work + effort, -1
    while (
        search.clock.work < end
        and max(node.bound, search.tree.floor) <= search.best.limit
        and not must_stop(search)
    ):
        walk.step += 1
        if not walk.open_count:
            offer(search, node, walk.values)
        if not walk.open_count or walk.weight > search.best.limit:
            if not walk.chosen_count:
                break
            _drop(search, node, walk, _best_to_drop(search, walk, taken))
            continue
        for at in range(walk.open_count):
            walk.urgency[walk.open_rows[at]] += 1
            search.clock.work += scatter(node.rows, walk.open_rows[at], 1, walk.score) + 8
        taken = _best_to_take(search, node, walk, walk.open_rows[draw(search, walk.open_count)])
        _take(search, node, walk, taken)
    give_back(search.pool, owner)
    return 0


def _best_to_take(search: Search, node: Node, walk: Walk, i: int) -> int:
    best, best_value = node.rows.items[node.rows.start[2 * i]], -1.0
    for at in range(node.rows.start[2 * i], node.rows.start[2 * i + 1]):
        j = node.rows.items[at]
        value = walk.score[j] * walk.per_cost[j] * (walk.may_return[j] & 1)
        if value >= best_value and (value > best_value or walk.changed[j] < walk.changed[best]):
            best, best_value = j, value
    search.clock.work += 2 * (node.rows.start[2 * i + 1] - node.rows.start[2 * i]) + 40
    return best


def _best_to_drop(search: Search, walk: Walk, spared: int) -> int:
    """The place in `chosen` of the unit that covers least for its weight; on a tie, the oldest."""
    best, best_value = 0, cython.cast(cython.double, INFINITY)
    for place in range(walk.chosen_count):
        j = walk.chosen[place]
        value = walk.score[j] * walk.per_cost[j]
        if value > best_value or j == spared:
            continue
        if value < best_value or walk.changed[j] < walk.changed[walk.chosen[best]]:
            best, best_value = place, value
    search.clock.work += 2 * walk.chosen_count + 40
    return best


def _take(search: Search, node: Node, walk: Walk, j: int) -> None:
    score = walk.score[j]
    for at in range(node.columns.start[2 * j], node.columns.start[2 * j + 1]):
        i = node.columns.items[at]
        if walk.cover[i] == 0:
            walk.open_count -= 1
            last = walk.open_rows[walk.open_place[i]] = walk.open_rows[walk.open_count]
            walk.open_place[last] = walk.open_place[i]
            _add_to_scores(search, node, walk, i, -walk.urgency[i])
        elif walk.cover[i] == 1:
            walk.score[walk.coverers[i]] -= walk.urgency[i]
        walk.cover[i] += 1
        walk.coverers[i] ^= j
    walk.score[j], walk.values[j], walk.changed[j], walk.chosen[walk.chosen_count] = score, 1, walk.step, j
    walk.chosen_count += 1
    walk.weight += node.cost[j]
    search.clock.work += 6 * (node.columns.start[2 * j + 1] - node.columns.start[2 * j])


def _drop(search: Search, node: Node, walk: Walk, place: int) -> None:
    j = walk.chosen[place]
    walk.chosen_count -= 1
    walk.chosen[place] = walk.chosen[walk.chosen_count]
    walk.score[j] = 0
    for at in range(node.columns.start[2 * j], node.columns.start[2 * j + 1]):
        i = node.columns.items[at]
        walk.cover[i] -= 1
        walk.coverers[i] ^= j
        if walk.cover[i] == 0:
            walk.open_rows[walk.open_count], walk.open_place[i] = i, walk.open_count
            walk.open_count += 1
            _add_to_scores(search, node, walk, i, walk.urgency[i])
        elif walk.cover[i] == 1:
            walk.score[walk.coverers[i]] += walk.urgency[i]
    walk.values[j], walk.changed[j], walk.may_return[j] = 0, walk.step, False
    walk.weight -= node.cost[j]
    search.clock.work += 6 * (node.columns.start[2 * j + 1] - node.columns.start[2 * j])


def _add_to_scores(search: Search, node: Node, walk: Walk, i: int, by: float) -> None:
    items, score, may_return = node.rows.items, walk.score, walk.may_return
    for at in range(node.rows.start[2 * i], node.rows.start[2 * i + 1]):
        score[items[at]] += by
        may_return[items[at]] = True
    search.clock.work += node.rows.start[2 * i + 1] - node.rows.start[2 * i] + 8
