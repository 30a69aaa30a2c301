"""The tree lets its rivals take turns with it. They share structures, bounds and fixed units."""

from typing import Any

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.libc.string import memcpy
from cython.cimports.pns.kernel.core.memory import copy_doubles, give_back
from cython.cimports.pns.kernel.covering.bounds import proved_bound
from cython.cimports.pns.kernel.covering.incumbent import offer_point
from cython.cimports.pns.kernel.covering.model import FREE, Node, Search, must_stop

NEVER = cython.declare(cython.longlong, 2**62)
PER_ROW = cython.declare(cython.int, 1000)  # the work of handing a rival a row,
PER_ENTRY = cython.declare(cython.int, 100)  # and an entry
LONG_WAIT = cython.declare(cython.int, 100)  # times that work, before cores begin on a problem unsuited,
IN_SIGHT = cython.declare(cython.double, 0.05)  # unless this share of the tree is closed by then
LONGEST_ROWS = cython.declare(cython.int, 12)  # the mean, for a problem to suit cores
MOST_WEIGHTS = cython.declare(cython.int, 4)  # likewise, of different ones
FAR_OFF = cython.declare(cython.double, 0.6)  # likewise, the root's bound as a share of the limit
STALLED_AT = cython.declare(cython.double, 3e11)  # the work that the whole tree would take at its pace
CLOSE = cython.declare(cython.double, 0.005)  # a gap, as a share of the limit
MOST_ENTRIES = cython.declare(cython.int, 600_000)  # with more, setting up would overrun a time limit


def first_turn(search: Search, root: Node) -> int:
    """The work at which a rival may begin: when setting it up costs no more than has been spent."""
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
    is_early = spent < LONG_WAIT * set_up or tree.explored > IN_SIGHT
    if not tree.rivals and is_early and not _suits_cores(search, root):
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
            for rival in cython.cast(list, search.rivals).pop():
                rival.close()
        search.tree.rivals = cython.NULL
    return 0


def is_stalled(search: Search) -> bool:
    """At its pace so far, the tree would not end for minutes."""
    return search.tree.explored < min(0.02, (search.clock.work - search.tree.began) / STALLED_AT)


def is_settled(search: Search) -> bool:
    """The best structure has stood for most of the time."""
    return 3 * (search.tree.improved - search.tree.began) < search.clock.work - search.tree.began


def _suits_cores(search: Search, root: Node) -> bool:
    """Cores do well on short clauses with few different weights, and where the tree's bound is of no use."""
    if root.rows.start[2 * root.first_cut] > LONGEST_ROWS * root.first_cut:
        return False
    is_lost = search.tree.explored < 0.01 and search.tree.depth > 20
    if is_lost and root.bound - root.offset < FAR_OFF * (search.best.limit - root.offset):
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
    from pns.kernel.covering.rivals import CoreRival, MipRival, Standing

    tree = cython.address(search.tree)
    if not tree.rivals:
        rivals = [CoreRival(_formula(search, root))]
        cython.cast(list, search.rivals).append(rivals)
        tree.rivals = cython.cast(cython.p_void, rivals)
    rivals = cython.cast(list, tree.rivals)
    work = search.clock.work - tree.began - sum([rival.work for rival in rivals])
    gap = search.best.limit - max(root.bound, tree.floor)
    standing = Standing(
        work,
        work + rivals[0].work,
        root.bound,
        root.rows.start[2 * root.m],
        _suits_cores(search, root),
        is_stalled(search),
        is_settled(search) or gap < CLOSE * fabs(search.best.limit),
    )
    if len(rivals) == 1 and search.patience == INFINITY and MipRival.is_due(standing):
        rivals.append(MipRival(_formula(search, root), search.best.limit))
    if rivals[0].allowance(standing) > 0 and rivals[0].ruled_out_at != search.best.limit:
        rivals[0].rule_out(_ruled_out(search, root, rivals[0].variables), search.best.limit)
    for rival in rivals:
        _let_run(search, rival, search.clock.work + rival.allowance(standing))
    return 0


def _let_run(search: Search, rival: Any, end: int) -> int:
    while search.clock.work < end and search.tree.floor <= search.best.limit and not must_stop(search):
        before = rival.work
        model = rival.advance(end - search.clock.work, search.best.limit)
        search.clock.work += rival.work - before
        if rival.work == before:  # it is in the midst of a step, which may outlast the time limit
            search.clock.next_poll = 0
        if model:
            for variable, literal in zip(rival.variables, model):  # noqa: B905 - the counters follow
                search.point[variable] = literal > 0
            offer_point(search)
        _raise_floor(search, rival.bound(search.best.limit))
    return 0


def _raise_floor(search: Search, bound: float) -> None:
    search.tree.floor = max(search.tree.floor, bound)
    if search.best.values == search.answer.values:
        search.bound = max(search.bound, min(bound, search.best.limit + search.step))


def _formula(search: Search, root: Node) -> Any:
    from pns.kernel.covering.rivals import Formula

    clauses: list[list[int]] = []
    exclusions: list[list[int]] = []
    start, items = root.rows.start, root.rows.items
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
    return Formula(variables, costs, offset, 0 if search.exact else search.step, clauses, exclusions)


def _ruled_out(search: Search, root: Node, variables: list[int]) -> list[int]:
    """The literals of a formula whose reduced cost would lift the root's bound past the limit."""
    room, gain = search.best.limit - proved_bound(search, root), search.scratch.gain
    number = {variable: at for at, variable in enumerate(variables, 1)}
    return [
        number[root.variable[j]] * (1 if gain[j] > 0 else -1)
        for j in range(root.n)
        if root.fixed[j] == FREE and fabs(gain[j]) * (1 - 1e-14) > room
    ]
