"""Parts of a node that share no row are solved one by one, so that their trees add up and do not multiply."""

import cython
from cython.cimports.pns.kernel.core.memory import give_back, ints
from cython.cimports.pns.kernel.covering.incumbent import new_incumbent
from cython.cimports.pns.kernel.covering.model import CLOSED, FREE, NARROWED, UNDECIDED, Node, Search
from cython.cimports.pns.kernel.covering.node import make_root, publish, release
from cython.cimports.pns.kernel.covering.propagation import assign, propagate
from cython.cimports.pns.kernel.covering.rows import copy_row

from pns.kernel.core.hints import Ints


def solve_components(search: Search, node: Node, most: int) -> int:
    """Fix the components of up to `most` variables, but for the largest, at their optimum. 0 if none."""
    blocks = cython.cast(cython.typeof(search.blocks), cython.NULL)
    owner = cython.address(blocks)
    members, start = ints(search.pool, owner, node.n, 0), ints(search.pool, owner, node.n + 1, 0)
    seen = ints(search.pool, owner, node.n + node.m, 0)
    count = largest = 0
    for j in range(node.n):
        if node.fixed[j] == FREE and not seen[j]:
            start[count + 1] = start[count] + _list_component(node, j, seen, members + start[count])
            if start[count + 1] - start[count] > start[largest + 1] - start[largest]:
                largest = count
            count += 1
    search.clock.work += 2 * node.rows.start[2 * node.m]
    result = cython.cast(cython.int, 0)
    for part in range(count):
        if part != largest and start[part + 1] - start[part] <= most:
            result = NARROWED
    if result:
        publish(search, node)
        for at in range(start[count]):
            search.point[node.variable[members[at]]] = UNDECIDED
        written = ints(search.pool, owner, node.m, 0)
        for part in range(count):
            size = start[part + 1] - start[part]
            if part != largest and size <= most and not search.stop and result != CLOSED:
                result = _solve_component(search, node, members + start[part], size, written)
        for at in range(start[count]):
            value = search.point[node.variable[members[at]]]
            if value != UNDECIDED and result != CLOSED:
                assign(search, node, members[at], value > 0.5)
        result = result if propagate(search, node) else CLOSED
    give_back(search.pool, owner)
    return result


def _list_component(node: Node, first: int, seen: Ints, members: Ints) -> int:
    """`seen` has a mark for each variable, and after those for each row."""
    members[0], seen[first] = first, True
    count, done = 1, 0
    while done < count:
        j = members[done]
        done += 1
        for entry in range(node.columns.start[2 * j], node.columns.start[2 * j + 2]):
            i = node.columns.items[entry]
            if i >= node.first_cut or node.need[i] <= 0 or seen[node.n + i]:
                continue
            seen[node.n + i] = True
            for at in range(node.rows.start[2 * i], node.rows.start[2 * i + 2]):
                other = node.rows.items[at]
                if node.fixed[other] == FREE and not seen[other]:
                    members[count], seen[other] = other, True
                    count += 1
    return count


def _solve_component(search: Search, node: Node, members: Ints, count: int, written: Ints) -> int:
    """Leaves the best values in `search.point`. Returns CLOSED if there are none, and else NARROWED."""
    blocks = cython.cast(cython.typeof(search.blocks), cython.NULL)
    variables = ints(search.pool, cython.address(blocks), count, 0)
    for member in range(count):
        j = members[member]
        variables[member] = node.variable[j]
        for entry in range(node.columns.start[2 * j], node.columns.start[2 * j + 2]):
            i = node.columns.items[entry]
            if i < node.first_cut and node.need[i] > 0 and not written[i]:
                written[i] = True
                copy_row(search, node, i)

    outer_best, outer_tree, root = search.best, search.tree, node[0]
    make_root(search, cython.address(root), variables, count)
    new_incumbent(search, cython.address(root), cython.address(blocks))
    search.solve_root(search, cython.address(root))
    release(search, cython.address(root))
    if search.tree.has_root:
        release(search, cython.address(search.tree.root))
    found, unproved = search.best.found, search.tree.open_bound <= search.best.limit
    for member in range(count):
        search.point[variables[member]] = search.best.values[member] if found else UNDECIDED
    search.best, search.tree = outer_best, outer_tree
    if unproved:  # then no later bound of this node holds for the problem
        search.tree.open_bound, search.tree.guessed = min(search.tree.open_bound, node.bound), True
    give_back(search.pool, cython.address(blocks))
    return NARROWED if found or search.stop else CLOSED
