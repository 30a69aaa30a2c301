"""Branch and cut: a dive from the waiting node of least bound, again and again.

A node holds the structures with all of its units that are ON and none that is OFF. It is closed only by a
proved bound, or once its own structure has been costed and no open unit could make another of it.
"""

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.libc.string import memcpy
from cython.cimports.pns.kernel.core.clock import is_late
from cython.cimports.pns.kernel.core.lp import CUT_OFF, FAILED, INFEASIBLE, OPTIMAL, STOPPED, UNBOUNDED
from cython.cimports.pns.kernel.core.memory import doubles, ints
from cython.cimports.pns.kernel.core.simplex import solve
from cython.cimports.pns.kernel.flow.branching import (
    distance,
    first_open,
    fix_by_reduced_cost,
    learn,
    list_violated,
    most_telling,
    split_off_forced,
    split_off_running,
)
from cython.cimports.pns.kernel.flow.cuts import drop_cuts, separate, set_up_relaxation
from cython.cimports.pns.kernel.flow.dicuts import separate_dicuts, set_up_support
from cython.cimports.pns.kernel.flow.improvement import improve, round_relaxation, set_up_walk
from cython.cimports.pns.kernel.flow.model import CLOSED, FIXED, NONE, OFF, ON, OPEN, Search
from cython.cimports.pns.kernel.flow.nodes import (
    discard,
    is_crowded,
    least_waiting,
    postpone,
    resume,
    take_next,
)
from cython.cimports.pns.kernel.flow.operation import offer, solve_sizes
from cython.cimports.pns.kernel.flow.propagation import bound_columns, decide, decide_at_root

NEWS_EVERY = cython.declare(cython.longlong, 20_000_000)  # of work
ROOT_ROUNDS = cython.declare(cython.int, 200)  # of cuts
NODE_ROUNDS = cython.declare(cython.int, 2)
PROGRESS = cython.declare(cython.double, 0.01)  # the share of the gap that a round must close


def proved_floor(search: Search) -> float:
    """No structure that belongs among the ranks, and is not there yet, costs less."""
    floor = min(search.bound, search.unsettled, least_waiting(search))
    return floor if floor < search.cutoff else INFINITY


def explore(search: Search) -> int:
    """Returns whether it finished before the deadline."""
    if not decide_at_root(search):
        search.bound = INFINITY
        return True
    is_going = _dive(search, NONE, OPEN, 0)
    while is_going and not search.unbounded:
        node = take_next(search)
        search.bound = node.bound if node else INFINITY
        if not node:
            break
        u, choice, moved = node.unit, node.choice, node.distance
        if node.bound < search.cutoff:
            resume(search, node)
        discard(search, node)
        if search.bound < search.cutoff:
            is_going = _dive(search, u, choice, moved)
    return is_going


def _set_up(search: Search) -> int:
    pool, owner = cython.address(search.pool), cython.address(search.blocks)
    set_up_relaxation(search)
    set_up_support(search)
    set_up_walk(search)
    search.gains, search.samples = (
        doubles(pool, owner, 2 * search.n + 2),
        ints(pool, owner, 2 * search.n + 2, 0),
    )
    return 0


def _dive(search: Search, u: int, choice: int, moved: float) -> int:
    """From the node in hand, with this decision made first. Returns False at the deadline."""
    while u == NONE or decide(search, u, choice):
        search.nodes += 1
        u = CLOSED if is_late(cython.address(search.clock)) else _work_on(search, u, choice, moved)
        if search.clock.late:
            return False
        if u == CLOSED or search.unbounded or search.bound >= search.cutoff:
            break
        teaches = search.unit[u].switch >= 0 and search.is_fractional
        choice, moved = ON, distance(search, u, ON) if teaches else 0.0
        postpone(search, u, OFF, distance(search, u, OFF) if teaches else 0.0, search.bound)
        least = least_waiting(search)
        # With no cutoff yet a dive pays only for the first structure, and with one while it stays low.
        room = (search.cutoff - least) * 0.5 if search.cutoff < INFINITY else 0.0
        if search.found_count and search.bound > least + room and teaches and not is_crowded(search):
            postpone(search, u, ON, moved, search.bound)
            break
        search.depth += 1
    return True


def _work_on(search: Search, u: int, choice: int, moved: float) -> int:
    """The unit to split the node on, or CLOSED."""
    while True:
        search.is_fractional = False
        if search.wanted == 1 and first_open(search, cython.NULL, True) == NONE:
            return _settle(search)
        if not search.gains:
            _set_up(search)
        status = _tighten(search, u, choice, moved)
        if status in (INFEASIBLE, CUT_OFF, STOPPED):
            return CLOSED
        if status != OPTIMAL:
            return _split_blindly(search, status == UNBOUNDED)
        is_behind = search.bound > least_waiting(search) + 1e-3 * fabs(search.bound)
        if is_behind and search.wanted > 1 and search.found_count and not is_crowded(search):
            postpone(search, NONE, OPEN, 0, search.bound)  # a cheaper node may bring the cutoff down first
            return CLOSED
        count, moved = list_violated(search), 0
        if not count or not search.depth:
            round_relaxation(search)
        if search.bound >= search.cutoff or search.unbounded:
            return CLOSED
        search.is_fractional = count > 0
        split = most_telling(search, list_violated(search)) if count else _split_whole(search)
        if split != FIXED:
            return split


def _tighten(search: Search, u: int, choice: int, moved: float) -> int:
    """Solve the relaxation, and add cuts while they pay. Returns how the last solve ended."""
    lp, rounds, stalls = cython.address(search.relaxation), 0, 0
    most_rounds = NODE_ROUNDS if search.depth else ROOT_ROUNDS
    while True:
        if search.tell and search.clock.work > search.next_news:
            search.next_news = search.clock.work + NEWS_EVERY
            with cython.gil:
                cython.cast(object, search.tell)()
        bound_columns(search)
        before, status = search.bound, solve(lp, search.cutoff)
        if status in (OPTIMAL, CUT_OFF):
            search.bound = max(search.bound, lp.bound)
        if moved and status in (OPTIMAL, CUT_OFF) and before > -INFINITY:
            learn(search, u, choice, (min(search.bound, search.cutoff) - before) / moved)
        if status != OPTIMAL:
            return status
        improve(search, min(search.bound, least_waiting(search)))
        if search.unbounded or search.bound >= search.cutoff:
            return CUT_OFF
        moved, fixed = 0, fix_by_reduced_cost(search)
        if fixed == CLOSED:
            return CUT_OFF
        if fixed == FIXED:
            continue
        for i in range(search.base_rows, lp.m):
            search.age[i] = search.age[i] + 1 if lp.basis.side[lp.n + i] == 0 else 0
        gap = search.cutoff - search.bound if search.cutoff < INFINITY else 0.1 * fabs(search.bound)
        stalls = stalls + 1 if search.bound - before < PROGRESS * gap else 0
        if rounds >= most_rounds or stalls > (0 if search.depth and rounds else 3):
            return OPTIMAL
        if not list_violated(search) and not search.touchers.start[search.materials]:
            return OPTIMAL
        if not separate(search) + separate_dicuts(search):
            return OPTIMAL
        drop_cuts(search, 1)
        rounds += 1


def _split_whole(search: Search) -> int:
    """The relaxation's point is a structure, yet the node is not closed."""
    lp = cython.address(search.relaxation)
    u = first_open(search, lp.basis.x, search.wanted == 1)
    if u != NONE and search.wanted > 1:
        return split_off_running(search)
    if u == NONE and search.wanted == 1 and not lp.exact:
        lp.exact = True  # a small flow may have passed for none
        return FIXED
    return _split_blindly(search, False) if u == NONE else u


def _split_blindly(search: Search, has_ray: bool) -> int:
    """With no help from the relaxation's bound."""
    lp = cython.address(search.relaxation)
    if has_ray:
        # Whether the profit is real depends on the units that earn it and those that meet the demands.
        for u in range(search.n):
            lp.basis.x[u] += lp.ray[u]
        round_relaxation(search)
        u = first_open(search, lp.ray, True)
        if u != NONE:
            return u
    return _settle(search)


def _settle(search: Search) -> int:
    """Cost the units that are ON, and return an open unit that could make another structure of them."""
    lp = cython.address(search.operation)
    memcpy(search.chosen, search.state, search.n)
    if offer(search, True) == FAILED:
        search.unsettled = min(search.unsettled, search.bound)
    if search.unbounded or first_open(search, cython.NULL, search.wanted == 1) == NONE:
        return CLOSED
    paid = 0.0
    for u in range(search.n):
        fixed = search.unit[u].fixed
        paid += fixed if search.state[u] == ON else min(fixed, 0.0) if search.state[u] == OPEN else 0.0
    status = solve_sizes(search, search.state, search.cutoff - paid)
    if status in (INFEASIBLE, CUT_OFF, STOPPED):
        return CLOSED
    if status != OPTIMAL:
        return first_open(search, cython.NULL, search.wanted == 1)
    search.bound = max(search.bound, lp.bound + paid)
    u = first_open(search, lp.basis.x, search.wanted == 1)
    return split_off_forced(search, paid) if u == NONE else u
