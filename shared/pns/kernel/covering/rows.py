"""Writes new rows: open one, push its variables, then close or discard it. `compact` takes them in."""

import cython
from cython.cimports.pns.kernel.core.memory import copy_ints, give_back
from cython.cimports.pns.kernel.covering.model import FREE, Node, Search
from cython.cimports.pns.kernel.covering.rows import push


def open_row(search: Search, most: int) -> int:
    """Make room for a row of up to `most` variables and a trigger."""
    rows = cython.address(search.new_rows)
    if rows.count < rows.count_room and rows.size + most < rows.size_room:
        return 0
    old_blocks, rows.blocks = rows.blocks, cython.NULL
    owner = cython.address(rows.blocks)
    rows.count_room = max(rows.count_room, 2 * rows.count + 64)
    rows.size_room = max(rows.size_room, rows.size + rows.size // 2 + most + 256)
    rows.start = copy_ints(search.pool, owner, rows.start, 2 * rows.count, 2 * rows.count_room + 1)
    rows.start[2 * rows.count] = rows.size
    rows.items = copy_ints(search.pool, owner, rows.items, rows.size, rows.size_room)
    rows.rhs = copy_ints(search.pool, owner, rows.rhs, rows.count, rows.count_room)
    give_back(search.pool, cython.address(old_blocks))
    return 0


def close_clause(search: Search, trigger: int) -> None:
    """One of the pushed variables must be 1 if `trigger` is, or always if `trigger` is -1."""
    rows = cython.address(search.new_rows)
    for at in range(rows.start[2 * rows.count], rows.size):
        if rows.items[at] == trigger:
            rows.size = rows.start[2 * rows.count]  # it always holds
            return
    rows.start[2 * rows.count + 1] = rows.size
    rows.rhs[rows.count] = trigger < 0
    if trigger >= 0:
        rows.items[rows.size] = trigger
        rows.size += 1
    rows.count += 1
    rows.start[2 * rows.count] = rows.size


def close_exclusion(search: Search) -> None:
    """At most one of the pushed variables may be 1."""
    rows = cython.address(search.new_rows)
    rows.start[2 * rows.count + 1] = rows.start[2 * rows.count]
    rows.rhs[rows.count] = -1
    rows.count += 1
    rows.start[2 * rows.count] = rows.size


def copy_row(search: Search, node: Node, i: int) -> int:
    """What row i still asks of the node's free variables."""
    rows = cython.address(search.new_rows)
    open_row(search, node.rows.start[2 * i + 2] - node.rows.start[2 * i])
    for half in range(2):
        for at in range(node.rows.start[2 * i + half], node.rows.start[2 * i + half + 1]):
            if node.fixed[node.rows.items[at]] == FREE:
                push(search, node.variable[node.rows.items[at]])
        rows.start[2 * rows.count + half + 1] = rows.size
    rows.rhs[rows.count] = node.need[i] - (rows.size - rows.start[2 * rows.count + 1])
    rows.count += 1
    return 0
