"""The tree lets a core-guided search take turns with it. They share structures, bounds and fixed units."""

from typing import Any

import cython
from cython.cimports.libc.math import fabs
from cython.cimports.libc.string import memcpy
from cython.cimports.pns.kernel.core.memory import copy_doubles, give_back
from cython.cimports.pns.kernel.covering.bounds import proved_bound
from cython.cimports.pns.kernel.covering.incumbent import offer_point
from cython.cimports.pns.kernel.covering.model import FREE, Node, Search, must_stop

NEVER = cython.declare(cython.longlong, 2**62)
PER_ROW = cython.declare(cython.int, 1000)  # the work of handing the rival a row,
PER_ENTRY = cython.declare(cython.int, 100)  # and an entry
LONG_WAIT = cython.declare(cython.int, 40)  # times that work, before a rival that is not promising begins
LONGEST_ROWS = cython.declare(cython.int, 12)  # the mean, for a rival to be promising
MOST_WEIGHTS = cython.declare(cython.int, 4)  # likewise, of different ones
FAR_OFF = cython.declare(cython.double, 0.6)  # likewise, the root's bound as a share of the limit
MOST_ENTRIES = cython.declare(cython.int, 2_000_000)  # as Python lists, they take 100 MB


def first_turn(search: Search, root: Node) -> int:
    """The work at which the rival may begin: when setting it up costs no more than has been spent."""
    entries = root.rows.start[2 * root.m]
    if not search.rivals or not search.one_optimum or entries > MOST_ENTRIES:
        return NEVER
    return search.clock.work + PER_ROW * cython.cast(cython.longlong, root.m) + PER_ENTRY * entries


def take_turn(search: Search, node: Node) -> int:
    tree = cython.address(search.tree)
    if tree.guessed or (tree.depth and not tree.has_root):
        tree.next_turn = NEVER
        return 0
    root = cython.address(tree.root) if tree.has_root else node
    spent = search.clock.work - tree.began
    tree.next_turn = search.clock.work + spent // 4
    set_up = first_turn(search, root) - search.clock.work
    if not tree.rivals and spent < LONG_WAIT * set_up and not _is_promising(search, root):
        return 0
    blocks = cython.cast(cython.typeof(search.blocks), cython.NULL)
    point = copy_doubles(
        search.pool, cython.address(blocks), search.point, search.variables, search.variables
    )
    with cython.gil:
        _play(search, root)
    tree.next_turn = search.clock.work + (search.clock.work - tree.began) // 8
    memcpy(search.point, point, search.variables * cython.sizeof(cython.double))
    give_back(search.pool, cython.address(blocks))
    return 0


def end_turns(search: Search) -> int:
    if search.tree.rivals:
        with cython.gil:
            cython.cast(list, search.rivals).pop().close()
        search.tree.rivals = cython.NULL
    return 0


def _is_promising(search: Search, root: Node) -> bool:
    """Cores do well on short clauses with few different weights, and where the tree's bound is of no use."""
    if root.rows.start[2 * root.first_cut] > LONGEST_ROWS * root.first_cut:
        return False
    if search.tree.explored < 0.01 and search.tree.depth > 20:
        if root.bound - root.offset < FAR_OFF * (search.best.limit - root.offset):
            return True
    weights, count = search.scratch.tau, 0
    for j in range(root.n):
        at = 0
        while at < count and weights[at] != root.cost[j]:
            at += 1
        if at == count and root.cost[j] != 0:
            if count == MOST_WEIGHTS:
                return False
            weights[count] = root.cost[j]
            count += 1
    return True


def _play(search: Search, root: Node) -> int:
    tree = cython.address(search.tree)
    if not tree.rivals:
        cython.cast(list, search.rivals).append(_new_rival(search, root))
        tree.rivals = cython.cast(cython.p_void, cython.cast(list, search.rivals)[-1])
    rival = cython.cast(object, tree.rivals)
    spent, is_promising = search.clock.work - tree.began, _is_promising(search, root)
    end = search.clock.work + rival.allowance(spent, root.bound, is_promising)
    if search.clock.work < end:
        rival.rule_out(_ruled_out(search, root, rival), search.best.limit)
    while search.clock.work < end and tree.floor <= search.best.limit and not must_stop(search):
        before = rival.work
        model = rival.advance(end - search.clock.work, search.best.limit)
        search.clock.work += rival.work - before
        if model:
            for variable, literal in zip(rival.variables, model):  # noqa: B905 - the counters follow
                search.point[variable] = literal > 0
            offer_point(search)
        tree.floor = max(tree.floor, rival.bound(search.best.limit))
    return 0


def _new_rival(search: Search, root: Node) -> Any:
    from pns.kernel.covering.rival import Rival

    clauses, exclusions, start, items = [], [], root.rows.start, root.rows.items
    for i in range(root.m):
        if root.need[i] == 1 or (root.need[i] > 1 and i < root.first_cut):
            literals = []
            for at in range(start[2 * i], start[2 * i + 2]):
                if root.fixed[items[at]] == FREE:
                    literals.append(items[at] + 1 if at < start[2 * i + 1] else -1 - items[at])
            (clauses if root.need[i] == 1 else exclusions).append(literals)
    offset, costs = root.offset, [0.0] * root.n
    for j in range(root.n):
        if root.fixed[j] == FREE:
            costs[j] = root.cost[j]
        else:
            clauses.append([j + 1 if root.fixed[j] else -1 - j])
            offset += root.cost[j] * root.fixed[j]
    variables = [root.variable[j] for j in range(root.n)]
    return Rival(variables, costs, offset, 0 if search.exact else search.step, clauses, exclusions)


def _ruled_out(search: Search, root: Node, rival: Any) -> list[int]:
    """The rival's literals whose reduced cost would lift the root's bound past the limit."""
    if rival.ruled_out_at == search.best.limit:
        return []
    room, gain = search.best.limit - proved_bound(search, root), search.scratch.gain
    number = {variable: at for at, variable in enumerate(rival.variables, 1)}
    return [
        number[root.variable[j]] * (1 if gain[j] > 0 else -1)
        for j in range(root.n)
        if root.fixed[j] == FREE and fabs(gain[j]) * (1 - 1e-14) > room
    ]
