"""A structure from the relaxation: mend each broken row with the unit that x favours, then thin out."""

from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.pns.kernel.covering.incumbent import offer
from cython.cimports.pns.kernel.covering.model import FREE, Node, Search
from cython.cimports.pns.kernel.covering.vectors import count_in

from pns.kernel.core.hints import Ints


def round_relaxation(search: Search, node: Node) -> int:
    values, taken = search.scratch.column_map, search.scratch.candidates
    lack, broken = search.scratch.row_map, search.scratch.row_list
    start, items = node.columns.start, node.columns.items
    count = size = 0
    for i in range(node.m):
        lack[i] = node.rhs[i]
    for j in range(node.n):
        values[j] = node.x[j] > 0.99 if node.fixed[j] == FREE else node.fixed[j]
        if values[j]:
            count_in(node.columns, j, -1, lack)
            taken[count] = j
            count += node.fixed[j] == FREE
    for i in range(node.first_cut):
        broken[size] = i
        size += lack[i] > 0
    search.clock.work += 2 * (node.n + node.m)

    while size:
        size -= 1
        i = broken[size]
        if lack[i] <= 0:
            continue
        j = _best_for_row(search, node, i, values, lack)
        if j < 0:
            return 0
        values[j], taken[count] = 1, j
        count += 1
        search.clock.work += count_in(node.columns, j, -1, lack)
        # A clause has one negated variable at most, so it breaks only once.
        for at in range(start[2 * j + 1], start[2 * j + 2]):
            if lack[items[at]] == 1 and items[at] < node.first_cut:
                broken[size] = items[at]
                size += 1
    for i in range(node.first_cut):
        if lack[i] > 0:
            return 0
    if search.ranking:
        offer(search, node, values)  # a structure with a unit to spare has its rank too
    _drop_redundant(search, node, values, lack, taken, count)
    offer(search, node, values)
    return 0


def _best_for_row(search: Search, node: Node, i: int, values: Ints, lack: Ints) -> int:
    best, best_score = -1, -INFINITY
    for at in range(node.rows.start[2 * i], node.rows.start[2 * i + 1]):
        j = node.rows.items[at]
        if values[j] or node.fixed[j] != FREE:
            continue
        score = node.x[j] if node.x[j] > 1e-6 else -1 - fabs(node.reduced[j])
        if score > best_score and not _is_excluded(node, j, lack):
            best, best_score = j, score
    search.clock.work += node.rows.start[2 * i + 1] - node.rows.start[2 * i]
    return best


def _is_excluded(node: Node, j: int, lack: Ints) -> bool:
    """Whether taking j would break a row that nothing can mend."""
    for at in range(node.columns.start[2 * j + 1], node.columns.start[2 * j + 2]):
        i = node.columns.items[at]
        if lack[i] >= 0 and node.rows.start[2 * i] == node.rows.start[2 * i + 1]:
            return True
    return False


def _drop_redundant(search: Search, node: Node, values: Ints, lack: Ints, taken: Ints, count: int) -> None:
    """Drop units that no row needs; each may free those that feed it."""
    start, items = node.columns.start, node.columns.items
    for _ in range(20):
        dropped = False
        for place in range(count):
            j = taken[place]
            if not values[j] or node.cost[j] < 0:
                continue
            at = start[2 * j]
            while at < start[2 * j + 1] and (lack[items[at]] < 0 or items[at] >= node.first_cut):
                at += 1
            search.clock.work += at - start[2 * j] + 4
            if at == start[2 * j + 1]:
                values[j], dropped = 0, True
                count_in(node.columns, j, 1, lack)
        if not dropped:
            break
