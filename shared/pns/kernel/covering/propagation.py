"""What follows from fixing a variable: forced units, and units that nothing asks for any more."""

from cython.cimports.libc.math import fabs
from cython.cimports.pns.kernel.covering.model import FREE, Node, Search
from cython.cimports.pns.kernel.covering.vectors import shift


def assign(search: Search, node: Node, j: int, value: int) -> None:
    """Fix a free variable. The rows learn of it in `propagate`, which must follow."""
    node.fixed[j], node.side[j] = value, 0
    node.free -= 1
    if node.column_place[j] < 0:
        shift(node, j, value)
    elif fabs(node.x[j] - value) > 1e-7:
        node.moved = True
    search.scratch.queue[search.scratch.queued] = j
    search.scratch.queued += 1


def propagate(search: Search, node: Node) -> bool:
    """Returns False if a row cannot hold; the node is then of no further use."""
    start, items = node.columns.start, node.columns.items
    while search.scratch.queued:
        search.scratch.queued -= 1
        j = search.scratch.queue[search.scratch.queued]
        holds, fails = 2 * j + 1 - node.fixed[j], 2 * j + node.fixed[j]
        search.clock.work += start[2 * j + 2] - start[2 * j] + 8
        for at in range(start[holds], start[holds + 1]):
            i = items[at]
            node.need[i] -= 1
            if node.need[i] == 0 and i < node.first_cut and search.one_optimum:
                _retire_row(search, node, i)
        for at in range(start[fails], start[fails + 1]):
            i = items[at]
            node.room[i] -= 1
            if node.room[i] < 0:
                search.scratch.queued = 0
                return False
            if node.room[i] == 0 and node.need[i] > 0:
                _force_row(search, node, i)
    return True


def fix(search: Search, node: Node, j: int, value: int) -> bool:
    assign(search, node, j, value)
    return propagate(search, node)


def propagate_all(search: Search, node: Node) -> bool:
    """The same for rows that are new."""
    for i in range(node.m):
        if node.room[i] < 0:
            return False
    for i in range(node.m):
        if node.room[i] == 0 and node.need[i] > 0:
            _force_row(search, node, i)
    if search.one_optimum:
        for literal in range(2 * node.n):
            _drop_if_unused(search, node, literal)
    return propagate(search, node)


def _force_row(search: Search, node: Node, i: int) -> None:
    for at in range(node.rows.start[2 * i], node.rows.start[2 * i + 2]):
        if node.fixed[node.rows.items[at]] == FREE:
            assign(search, node, node.rows.items[at], at < node.rows.start[2 * i + 1])


def _retire_row(search: Search, node: Node, i: int) -> None:
    for half in range(2):
        for at in range(node.rows.start[2 * i + half], node.rows.start[2 * i + half + 1]):
            literal = 2 * node.rows.items[at] + half
            node.uses[literal] -= 1
            if node.uses[literal] == 0:
                _drop_if_unused(search, node, literal)
    search.clock.work += node.rows.start[2 * i + 2] - node.rows.start[2 * i]


def _drop_if_unused(search: Search, node: Node, literal: int) -> None:
    """A literal that helps no row and saves no weight can fail at no loss."""
    j, negated = literal >> 1, literal & 1
    if (
        node.uses[literal] == 0
        and node.fixed[j] == FREE
        and (node.cost[j] <= 0 if negated else node.cost[j] >= 0)
    ):
        assign(search, node, j, negated)
