"""Making, copying and compacting nodes."""

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.string import memset
from cython.cimports.pns.kernel.core.memory import copy_doubles, copy_ints, doubles, give_back, ints
from cython.cimports.pns.kernel.covering.basis import move_basis
from cython.cimports.pns.kernel.covering.model import FREE, Node, Search
from cython.cimports.pns.kernel.covering.vectors import count_in, nudged

from pns.kernel.core.hints import Ints

NUDGE = cython.declare(cython.double, 1e-7)
IDLE = cython.declare(cython.double, 1e-6)  # a cut with more slack than this is dropped


def make_root(search: Search, node: Node, variables: Ints, n: int) -> int:
    """A node of these variables, with the new rows as its own. Other variables are as in `search.point`."""
    memset(node, 0, cython.sizeof(Node))
    node.n = node.free = n
    node.nudge, node.bound = NUDGE, -INFINITY
    node.variable, node.cost = variables, doubles(search.pool, cython.address(node.matrix_blocks), n)
    _own_state(search, node, 0, 0)
    for j in range(n):
        node.cost[j], node.fixed[j], node.column_place[j] = search.weights[variables[j]], FREE, -1
        node.reduced[j] = nudged(node, j)
        node.x[j] = node.reduced[j] < 0
        node.side[j] = 1 - 2 * node.x[j]
    node.first_cut = -1
    compact(search, node)
    return 0


def make_child(search: Search, node: Node, parent: Node) -> int:
    """A copy that borrows the parent's matrix; the parent must not compact while it lives."""
    node[0] = parent[0]
    node.matrix_blocks = cython.NULL
    _own_state(search, node, node.n, node.m)
    move_basis(search, cython.address(node.basis))
    search.clock.work += 2 * (node.n + node.m)
    return 0


def release(search: Search, node: Node) -> None:
    give_back(search.pool, cython.address(node.matrix_blocks))
    give_back(search.pool, cython.address(node.state_blocks))
    give_back(search.pool, cython.address(node.basis.blocks))


def publish(search: Search, node: Node) -> None:
    """Complete `search.point` with the node's x."""
    for j in range(node.n):
        search.point[node.variable[j]] = node.x[j] if node.fixed[j] == FREE else node.fixed[j]


def compact(search: Search, node: Node) -> int:
    """Drop fixed variables, satisfied rows and idle cuts, and take in the new rows. The basis stays."""
    old = node[0]
    new_rows = cython.address(search.new_rows)
    _reserve_scratch(search, old.m + new_rows.count)
    n, m, size = 0, 0, new_rows.size
    for j in range(old.n):
        stays = old.fixed[j] == FREE or old.column_place[j] >= 0
        search.scratch.column_map[j] = n if stays else -1
        n += stays
    for i in range(old.m):
        idle = i >= old.first_cut and old.slack[i] > IDLE
        stays = old.row_place[i] >= 0 or (old.need[i] > 0 and not idle)
        search.scratch.row_map[i] = m if stays else -1
        m += stays
        size += stays * (old.rows.start[2 * i + 2] - old.rows.start[2 * i])

    node.n, node.m, node.matrix_blocks = n, m + new_rows.count, cython.NULL
    owner = cython.address(node.matrix_blocks)
    node.variable = copy_ints(search.pool, owner, cython.NULL, 0, n)
    node.cost = copy_doubles(search.pool, owner, cython.NULL, 0, n)
    node.rhs = copy_ints(search.pool, owner, cython.NULL, 0, node.m)
    node.rows.start = copy_ints(search.pool, owner, cython.NULL, 0, 2 * node.m + 1)
    node.rows.items = copy_ints(search.pool, owner, cython.NULL, 0, size + 1)
    _own_state(search, node, 0, 0)
    _keep_columns(search, node, cython.address(old))
    _keep_rows(search, node, cython.address(old))
    _add_new_rows(search, node)
    if old.first_cut < 0:
        node.first_cut = node.m
    _index_columns(search, node)
    give_back(search.pool, cython.address(old.matrix_blocks))
    give_back(search.pool, cython.address(old.state_blocks))
    search.clock.work += 4 * size + 10 * (old.n + old.m)
    return 0


def _own_state(search: Search, node: Node, n: int, m: int) -> int:
    """New state arrays, which take over the first n variables and m rows."""
    node.state_blocks = cython.NULL
    owner = cython.address(node.state_blocks)
    node.fixed = copy_ints(search.pool, owner, node.fixed, n, node.n)
    node.uses = copy_ints(search.pool, owner, node.uses, 2 * n, 2 * node.n)
    node.column_place = copy_ints(search.pool, owner, node.column_place, n, node.n)
    node.x = copy_doubles(search.pool, owner, node.x, n, node.n)
    node.reduced = copy_doubles(search.pool, owner, node.reduced, n, node.n)
    node.side = copy_doubles(search.pool, owner, node.side, n, node.n)
    node.room = copy_ints(search.pool, owner, node.room, m, node.m)
    node.need = copy_ints(search.pool, owner, node.need, m, node.m)
    node.row_place = copy_ints(search.pool, owner, node.row_place, m, node.m)
    node.slack = copy_doubles(search.pool, owner, node.slack, m, node.m)
    node.row_norm = copy_doubles(search.pool, owner, node.row_norm, m, node.m)
    node.multiplier = copy_doubles(search.pool, owner, node.multiplier, m, node.m)
    return 0


def _reserve_scratch(search: Search, m: int) -> int:
    scratch = cython.address(search.scratch)
    if m < scratch.m:
        return 0
    owner = cython.address(scratch.blocks)
    give_back(search.pool, owner)
    n, scratch.m = search.variables + 1, m + m // 2 + 16
    scratch.alpha, scratch.gain = doubles(search.pool, owner, n), doubles(search.pool, owner, n)
    scratch.queue, scratch.candidates = ints(search.pool, owner, n, 0), ints(search.pool, owner, n, 0)
    scratch.column_map = ints(search.pool, owner, n, 0)
    k = min(n, scratch.m) + 8
    scratch.rho, scratch.column = doubles(search.pool, owner, k), doubles(search.pool, owner, k)
    scratch.tau, scratch.ones = doubles(search.pool, owner, k), doubles(search.pool, owner, k)
    scratch.touched = ints(search.pool, owner, k, 0)
    for q in range(k):
        scratch.ones[q] = 1
    scratch.row_change = doubles(search.pool, owner, 2 * scratch.m)
    scratch.row_map, scratch.row_list = (
        ints(search.pool, owner, scratch.m, 0),
        ints(search.pool, owner, scratch.m, 0),
    )
    return 0


def _keep_columns(search: Search, node: Node, old: Node) -> None:
    rhs = search.scratch.row_list
    for i in range(old.m):
        rhs[i] = old.rhs[i]
    for j in range(old.n):
        new = search.scratch.column_map[j]
        if new < 0:
            search.point[old.variable[j]] = old.fixed[j]
            if old.fixed[j]:
                node.offset += old.cost[j]
                count_in(old.columns, j, -1, rhs)
            continue
        node.variable[new], node.cost[new], node.fixed[new] = old.variable[j], old.cost[j], old.fixed[j]
        node.x[new], node.reduced[new], node.side[new] = old.x[j], old.reduced[j], old.side[j]
        node.column_place[new] = old.column_place[j]
        if old.column_place[j] >= 0:
            node.basis.basic[old.column_place[j]] = new


def _keep_rows(search: Search, node: Node, old: Node) -> None:
    column_map, items, old_items = search.scratch.column_map, node.rows.items, old.rows.items
    size = node.rows.start[0] = node.first_cut = 0
    for i in range(old.m):
        new = search.scratch.row_map[i]
        if new < 0:
            continue
        for half in range(2):
            for at in range(old.rows.start[2 * i + half], old.rows.start[2 * i + half + 1]):
                j = column_map[old_items[at]]
                items[size] = j
                size += j >= 0
            node.rows.start[2 * new + half + 1] = size
        node.first_cut += i < old.first_cut
        node.rhs[new], node.room[new], node.need[new] = search.scratch.row_list[i], old.room[i], old.need[i]
        node.slack[new], node.row_norm[new] = old.slack[i], old.row_norm[i]
        node.row_place[new], node.multiplier[new] = old.row_place[i], old.multiplier[i]
        if old.row_place[i] >= 0:
            node.basis.tight[old.row_place[i]] = new


def _add_new_rows(search: Search, node: Node) -> None:
    new_rows = cython.address(search.new_rows)
    if not new_rows.count:
        return
    for j in range(node.n):
        search.local[node.variable[j]] = j
    for new in range(new_rows.count):
        i = node.m - new_rows.count + new
        size, rhs, activity, free_negated = node.rows.start[2 * i], new_rows.rhs[new], 0.0, 0
        for half in range(2):
            sign = 1 - 2 * half
            for at in range(new_rows.start[2 * new + half], new_rows.start[2 * new + half + 1]):
                j = search.local[new_rows.items[at]]
                if j < 0:
                    rhs -= sign * (search.point[new_rows.items[at]] > 0.5)
                elif node.fixed[j] != FREE:
                    rhs -= sign * node.fixed[j]
                else:
                    node.rows.items[size] = j
                    size += 1
                    activity += sign * node.x[j]
                    free_negated += half
            node.rows.start[2 * i + half + 1] = size
        node.rhs[i], node.need[i] = rhs, rhs + free_negated
        node.room[i] = size - node.rows.start[2 * i] - node.need[i]
        node.slack[i], node.row_norm[i], node.row_place[i] = activity - rhs, 1, -1
        node.multiplier[i] = 0
    for j in range(node.n):
        search.local[node.variable[j]] = -1
    new_rows.count = new_rows.size = 0


def _index_columns(search: Search, node: Node) -> int:
    owner = cython.address(node.matrix_blocks)
    row_start, row_items = node.rows.start, node.rows.items
    start = node.columns.start = ints(search.pool, owner, 2 * node.n + 1, 0)
    items = node.columns.items = copy_ints(search.pool, owner, cython.NULL, 0, row_start[2 * node.m])
    for half in range(2 * node.m):
        for at in range(row_start[half], row_start[half + 1]):
            start[2 * row_items[at] + (half & 1)] += 1
    for literal in range(2 * node.n):
        node.uses[literal] = start[literal]
    for literal in range(2 * node.n):
        start[literal + 1] += start[literal]
    for half in range(2 * node.m - 1, -1, -1):
        i = half >> 1
        for at in range(row_start[half], row_start[half + 1]):
            literal = 2 * row_items[at] + (half & 1)
            start[literal] -= 1
            items[start[literal]] = i
        if i >= node.first_cut or node.need[i] <= 0:
            for at in range(row_start[half], row_start[half + 1]):
                node.uses[2 * row_items[at] + (half & 1)] -= 1
    return 0
