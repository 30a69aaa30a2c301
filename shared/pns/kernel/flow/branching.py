"""Which unit a node is split on: by pseudocosts, which a few pivots on each side start off."""

import cython
from cython.cimports.libc.math import fabs
from cython.cimports.libc.string import memcpy
from cython.cimports.pns.kernel.core.lp import CUT_OFF, INFEASIBLE
from cython.cimports.pns.kernel.core.simplex import keep_basis, probe
from cython.cimports.pns.kernel.flow.model import CLOSED, FIXED, NONE, OFF, ON, OPEN, Search
from cython.cimports.pns.kernel.flow.nodes import postpone
from cython.cimports.pns.kernel.flow.propagation import bound_columns, decide

from pns.kernel.core.hints import Doubles

WHOLE = cython.declare(cython.double, 1e-7)  # a switch this near to 0 or 1 counts as there
PATIENCE = cython.declare(cython.int, 2)  # candidates in a row that are no better
PIVOTS = cython.declare(cython.int, 10)  # for each probe
PROBE_AFTER = cython.declare(
    cython.longlong, 1_000_000
)  # of work: a smaller search is over before probes pay


def fix_by_reduced_cost(search: Search) -> int:
    """Decide the units whose other choice costs too much. NONE if the relaxation's point is still allowed."""
    lp, has_fixed = cython.address(search.relaxation), False
    x, reduced, room = lp.basis.x, lp.basis.reduced, search.cutoff - lp.bound
    for u in range(search.n):
        unit = search.unit + u
        if unit.switch >= 0 and search.state[u] == OPEN:
            if_on = max(reduced[unit.switch], 0.0) + max(reduced[u], 0.0) * unit.lower
            if if_on >= room or -reduced[unit.switch] >= room:
                has_fixed = True
                if not decide(search, u, OFF if if_on >= room else ON):
                    return CLOSED
    if has_fixed:
        bound_columns(search)
        for j in range(lp.n + search.base_rows):
            if not lp.lower[j] - 1e-9 <= x[j] <= lp.upper[j] + 1e-9:
                return FIXED
    return NONE


def list_violated(search: Search) -> int:
    """Put in `unit_list` the open units that the relaxation has neither on nor off, and count them."""
    x, count = search.relaxation.basis.x, 0
    for u in range(search.n):
        unit = search.unit + u
        if unit.switch >= 0 and search.state[u] == OPEN:
            paid = x[unit.switch]
            is_off = paid < WHOLE and x[u] < 1e-9
            search.unit_list[count] = u
            count += not (is_off or (paid > 1 - WHOLE and x[u] >= unit.lower * (1 - WHOLE)))
    return count


def distance(search: Search, u: int, choice: int) -> float:
    """How far the choice moves the relaxation. A unit that runs unpaid is moved by switching it off, too."""
    unit, x = search.unit + u, search.relaxation.basis.x
    return max(1 - x[unit.switch], 0.01) if choice == ON else max(x[unit.switch], 0.1)


def learn(search: Search, u: int, choice: int, gain: float) -> None:
    """`gain` is the rise of the bound for a distance of 1."""
    for everyone in range(2):
        k = 2 * (search.n if everyone else u) + choice - ON
        search.gains[k] += max(gain, 0.0)
        search.samples[k] += 1


def _expected(search: Search, u: int, choice: int) -> float:
    k = 2 * u + choice - ON
    if not search.samples[k]:
        k = 2 * search.n + choice - ON
    rate = search.gains[k] / search.samples[k] if search.samples[k] else fabs(search.unit[u].fixed)
    return rate * distance(search, u, choice)


def most_telling(search: Search, count: int) -> int:
    """The one of `unit_list` that raises the bound most on both sides."""
    lp, listed, scores = cython.address(search.relaxation), search.unit_list, search.unit_scratch
    least, bound = 1e-7 * fabs(search.bound) + 1e-100, lp.objective
    for k in range(count):
        u = listed[k]
        scores[k] = max(_expected(search, u, ON), least) * max(_expected(search, u, OFF), least)
    best, best_score, probes, idle = listed[0], -1.0, 0, 0
    gains = cython.declare(cython.double[2])
    while count and idle < PATIENCE:
        top = 0
        for k in range(1, count):
            top = k if scores[k] > scores[top] else top
        u, score = listed[top], scores[top]
        count -= 1
        listed[top], scores[top] = listed[count], scores[count]
        is_new = min(search.samples[2 * u], search.samples[2 * u + 1]) == 0
        if is_new and (count or best_score >= 0) and search.clock.work > PROBE_AFTER:
            if not probes:
                keep_basis(lp)
            probes += 1
            for choice in range(ON, OFF + 1):
                lp.objective = bound
                if not _try(search, u, choice, cython.address(gains[choice - ON]), False):
                    return FIXED if decide(search, u, ON + OFF - choice) else CLOSED
            score = max(gains[0], least) * max(gains[1], least)
        idle += 1
        if score > best_score:
            best, best_score, idle = u, score, 0
    if probes:
        bound_columns(search)
    return best


def _try(search: Search, u: int, choice: int, gain: Doubles, proved: bool) -> int:
    """Estimate the rise of the bound. Returns False if the choice is proved to be of no interest."""
    lp, before = cython.address(search.relaxation), search.relaxation.objective
    memcpy(search.chosen, search.state, search.n)
    status = INFEASIBLE
    if decide(search, u, choice):
        bound_columns(search)
        status = probe(lp, search.cutoff, PIVOTS, proved)
        gain[0] = min(lp.objective, search.cutoff) - before
        if status != INFEASIBLE and not proved:
            learn(search, u, choice, gain[0] / distance(search, u, choice))
    memcpy(search.state, search.chosen, search.n)
    return status not in (INFEASIBLE, CUT_OFF)


def split_off_running(search: Search) -> int:
    """For ranking, where the relaxation's point is a structure: postpone those that lack one of its units."""
    lp, gain = cython.address(search.relaxation), cython.declare(cython.double, 0)
    keep_basis(lp)
    for free in range(2):
        for u in range(search.n):
            if search.state[u] == OPEN and lp.basis.x[u] > 0 and (free or search.unit[u].switch >= 0):
                lp.objective = 0
                if _try(search, u, OFF, cython.address(gain), True):
                    postpone(search, u, OFF, 0, gain)
                if not decide(search, u, ON):
                    return CLOSED
    return FIXED


def split_off_forced(search: Search, paid: float) -> int:
    """Postpone the structures with one more unit that earns its fixed cost, or that is made to run.

    `operation` has just shown that no open unit lowers the variable cost, so no other unit can join.
    """
    lp = cython.address(search.operation)
    for u in range(search.n):
        unit = search.unit + u
        is_forced = unit.lower > 0 or search.triggers.start[u] < search.triggers.start[u + 1]
        if search.state[u] == OPEN and (unit.fixed < 0 or (is_forced and search.wanted > 1)):
            bound = lp.bound + paid + max(unit.fixed, 0.0) + max(lp.basis.reduced[u], 0.0) * unit.lower
            if bound < search.cutoff:
                postpone(search, u, ON, 0, bound)
            if not decide(search, u, OFF):
                break
    return CLOSED


def first_open(search: Search, x: Doubles, switched: bool) -> int:
    """An open unit: one that runs if sizes are given, and one with a switch if `switched`."""
    for u in range(search.n):
        if search.state[u] == OPEN and (not x or x[u] > 0) and (search.unit[u].switch >= 0 or not switched):
            return u
    return NONE
