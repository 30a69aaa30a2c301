"""The cheapest way to run a set of units, and the ranking of such structures.

The linear program here has the balances and nothing else, and tolerates only ties.
"""

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.libc.string import memcmp, memcpy
from cython.cimports.pns.kernel.core.clock import is_late
from cython.cimports.pns.kernel.core.factor import solve_column
from cython.cimports.pns.kernel.core.lp import CUT_OFF, FAILED, INFEASIBLE, OPTIMAL, STOPPED, UNBOUNDED
from cython.cimports.pns.kernel.core.memory import doubles, take
from cython.cimports.pns.kernel.core.proof import mend_ties
from cython.cimports.pns.kernel.core.simplex import solve
from cython.cimports.pns.kernel.flow.layout import limit_rows, new_program
from cython.cimports.pns.kernel.flow.model import OFF, ON, Search, Structure, sum_margin

from pns.kernel.core.hints import Pointer

REMEMBERED = cython.declare(cython.int, 256)  # sets of units that need not be tried again
MIXER = cython.declare(cython.ulonglong, 1099511628211)


def set_up_operation(search: Search) -> int:
    pool, owner = cython.address(search.pool), cython.address(search.blocks)
    new_program(search, cython.address(search.operation), 0, 0)
    search.operation.exact = True
    search.state = cython.cast(cython.p_char, take(pool, owner, 4 * search.n))
    search.chosen, search.stray = search.state + search.n, search.state + 2 * search.n
    search.droppable = search.state + 3 * search.n
    search.tried = cython.cast(cython.p_ulonglong, doubles(pool, owner, REMEMBERED))
    search.trial, search.rest, search.cutoff = new_structure(search), new_structure(search), INFINITY
    return 0


def new_structure(search: Search) -> Pointer:
    size = cython.sizeof(Structure) + 9 * search.n
    memory = take(cython.address(search.pool), cython.address(search.blocks), size)
    structure = cython.cast(cython.pointer[Structure], memory)
    structure.sizes = cython.cast(cython.p_double, structure + 1)
    structure.holds = cython.cast(cython.p_char, structure.sizes + search.n)
    return structure


def copy_structure(search: Search, source: Structure, target: Structure) -> None:
    target.cost, target.turnover, target.running = source.cost, source.turnover, source.running
    target.key = source.key
    memcpy(target.sizes, source.sizes, 9 * search.n)


def solve_sizes(search: Search, state: Pointer, cutoff: float) -> int:
    """A unit that is OPEN may have any size up to its capacity. The cutoff is on the variable cost."""
    lp = cython.address(search.operation)
    for u in range(search.n):
        lp.lower[u] = search.unit[u].lower if state[u] == ON else 0.0
        lp.upper[u] = search.unit[u].upper if state[u] != OFF else 0.0
    limit_rows(search, lp, state)
    return solve(lp, cutoff)


def operate(search: Search, structure: Structure, cutoff: float) -> int:
    """Work out its sizes and cost, and switch off the units that then stand idle."""
    lp, failures = cython.address(search.operation), 0
    while failures < 2:
        status = solve_sizes(search, structure.holds, cutoff)
        search.unbounded |= status == UNBOUNDED
        if status != OPTIMAL:
            return status
        if not mend_ties(lp):
            lp.factorised, failures = False, failures + 1
        elif _read_sizes(search, structure):
            return OPTIMAL
    return FAILED


def _read_sizes(search: Search, structure: Structure) -> bool:
    """Returns False if a unit that stood idle took a minimum with it, so that other sizes may be cheaper."""
    fixed, running, turnover, is_final = 0.0, 0.0, 0.0, True
    for u in range(search.n):
        unit = search.unit + u
        size = structure.sizes[u] = search.operation.basis.x[u]
        if structure.holds[u] == ON and size == 0 and unit.may_idle:
            structure.holds[u] = OFF
            is_final &= search.triggers.start[u] == search.triggers.start[u + 1]
        elif structure.holds[u] == ON:
            fixed += unit.fixed
            running += unit.variable * size
            turnover += fabs(unit.fixed) + fabs(unit.variable * size)
    structure.cost, structure.running, structure.turnover = fixed + running, running, turnover
    structure.key = _key(search, structure.holds)
    return is_final


def _key(search: Search, holds: Pointer) -> int:
    key = cython.declare(cython.ulonglong, 1)
    for u in range(search.n):
        if holds[u] == ON:
            key = (key + u) * MIXER
            key ^= key >> 29
    return key


def make_lean(search: Search, structure: Structure) -> int:
    """Drop what it holds for nothing. `operate` has just left its basis. Returns False if time ran out."""
    # These are the two tests under "Rank alternatives" in docs/cost.md.
    strays = _mark_strays(search, structure)
    _mark_loose(search, structure)
    u = -1 if strays > 1 else 0
    while u < search.n:
        if u < 0 or (structure.holds[u] == ON and (search.stray[u] or search.droppable[u])):
            status = _drops(search, structure, u)
            if status == STOPPED:
                return False
            if status == OPTIMAL:
                strays = _mark_strays(search, structure)
                _mark_loose(search, structure)
                u = -1 if strays > 1 else 0
                continue
        u += 1
    return not search.clock.late


def _drops(search: Search, structure: Structure, dropped: int) -> int:
    """Drop this unit, or with -1 all strays, if the structure is as good without. OPTIMAL if it is."""
    rest, limit = search.rest, structure.running + 1e-13 * structure.turnover
    memcpy(rest.holds, structure.holds, search.n)
    for u in range(max(dropped, 0), search.n if dropped < 0 else dropped + 1):
        if search.stray[u] or u == dropped:
            rest.holds[u] = OFF
            limit += search.unit[u].fixed * search.stray[u]
    status = operate(search, rest, limit + 1e-12 * fabs(limit) + 1e-300)
    if status == OPTIMAL and rest.running > limit:
        return CUT_OFF
    if status == OPTIMAL:
        copy_structure(search, rest, structure)
    return status


def _mark_loose(search: Search, structure: Structure) -> bool:
    """Mark as `droppable` the units that another cheapest operation may spare. Returns whether one exists."""
    lp, loose, has_other = cython.address(search.operation), search.droppable, False
    for u in range(search.n):
        is_faint = structure.sizes[u] < 1e-10 * lp.magnitude
        loose[u] = not lp.priced or is_faint or search.triggers.start[u] < search.triggers.start[u + 1]
    for j in range(lp.n + lp.m if lp.priced else 0):
        can_move = (
            lp.basis.side[j] != 0 and lp.lower[j] < lp.upper[j] and (j >= lp.n or structure.holds[j] == ON)
        )
        if can_move and lp.basis.reduced[j] == 0:
            has_other = True
            if is_late(lp.clock) and not lp.patient:
                break
            if j < lp.n:
                loose[j] = True
            solve_column(lp, j)
            for i in range(lp.m):
                if lp.column[i] * lp.basis.side[j] > 0 and lp.basis.head[i] < lp.n:
                    loose[lp.basis.head[i]] = True
    for u in range(search.n):
        loose[u] &= search.unit[u].may_idle
    return has_other or not lp.priced


def _mark_strays(search: Search, structure: Structure) -> int:
    """Count the units that are not required and have no path to a product."""
    arcs, flows, stray = cython.address(search.arcs), cython.address(search.flows), search.stray
    wanted, seen, size, count = search.material_list, search.material_list + search.materials, 0, 0
    for u in range(search.n):
        stray[u] = structure.holds[u] == ON
    for m in range(search.materials):
        wanted[m], seen[m] = m, m < search.products
    size = search.products
    while size:
        size -= 1
        m = wanted[size]
        for at in range(flows.start[m], flows.start[m + 1]):
            u = flows.index[at]
            if stray[u] and flows.value[at] > 0:
                stray[u] = False
                for k in range(arcs.start[u], arcs.start[u + 1]):
                    if arcs.value[k] < 0 and not seen[arcs.index[k]]:
                        wanted[size], seen[arcs.index[k]] = arcs.index[k], True
                        size += 1
    for u in range(search.n):
        stray[u] &= not search.unit[u].required
        count += stray[u]
    return count


def polish(search: Search, structure: Structure) -> int:
    """Sizes to report. A unit that costs nothing may sit at a default bound, and shrinks to fit."""
    lp, trial = cython.address(search.operation), search.trial
    copy_structure(search, structure, trial)
    lp.factorised &= not lp.updates  # fresh factors give round numbers where the data have them
    lp.patient = True
    status = operate(search, trial, INFINITY)
    lp.patient = False
    if status != OPTIMAL:
        return 0
    if search.wanted == 1:
        make_lean(search, trial)
    copy_structure(search, trial, structure)
    is_free = False
    for u in range(search.n):
        is_free |= trial.holds[u] == ON and search.unit[u].variable == 0
    lp.patient = True
    if is_free and operate(search, trial, INFINITY) == OPTIMAL and _mark_loose(search, trial):
        for u in range(search.n):
            lp.cost[u] = lp.turnover[u] = 1
            if search.unit[u].variable != 0 or trial.holds[u] == OFF:
                lp.lower[u] = lp.upper[u] = trial.sizes[u]
        lp.priced = False
        if solve(lp, INFINITY) == OPTIMAL and mend_ties(lp):
            _read_sizes(search, trial)
            if trial.key == structure.key or search.wanted == 1:
                copy_structure(search, trial, structure)
        for u in range(search.n):
            lp.cost[u], lp.turnover[u] = search.unit[u].variable, search.unit[u].turnover
        lp.priced = False
    lp.patient = False
    return 0


def offer(search: Search, again: bool) -> int:
    """Rank the `chosen` units, or the part of them that is worth running. Returns how their program ended.

    Unless `again`, a set that seems to have been tried is skipped.
    """
    trial, groups = search.trial, cython.address(search.groups)
    for u in range(search.n):
        unit = search.unit + u
        # Where only the cheapest counts, a free unit can do no harm.
        is_in = search.chosen[u] == ON or unit.required or (search.wanted == 1 and unit.switch < 0)
        trial.holds[u] = ON if is_in and unit.kept else OFF
    for group in range(groups.count):
        members = 0
        for at in range(groups.start[group], groups.start[group + 1]):
            members += trial.holds[groups.index[at]] == ON
        if members > 1:
            return INFEASIBLE
    key = _key(search, trial.holds)
    if (not again and search.tried[key % REMEMBERED] == key) or _is_ranked(search, trial.holds, key):
        return CUT_OFF
    search.tried[key % REMEMBERED] = key
    status = operate(search, trial, INFINITY)
    if status != OPTIMAL or trial.cost >= search.cutoff or _is_ranked(search, trial.holds, trial.key):
        return status
    if search.wanted > 1 and not make_lean(search, trial) and search.found_count:
        return STOPPED
    if not _is_ranked(search, trial.holds, trial.key):
        _rank(search, trial)
    return OPTIMAL


def _is_ranked(search: Search, holds: Pointer, key: int) -> bool:
    for k in range(search.found_count):
        if search.found[k].key == key and not memcmp(search.found[k].holds, holds, search.n):
            return True
    return False


def _rank(search: Search, structure: Structure) -> int:
    place, pointer = search.found_count, cython.sizeof(cython.p_void)
    if place == search.found_room:
        room = 2 * place + 8
        memory = take(cython.address(search.pool), cython.address(search.blocks), room * pointer)
        if place:
            memcpy(memory, search.found, place * pointer)
        search.found, search.found_room = cython.cast(cython.pointer[cython.pointer[Structure]], memory), room
    is_full = place == search.wanted
    place -= is_full
    entry = search.found[place] if is_full else new_structure(search)
    copy_structure(search, structure, entry)
    while place and search.found[place - 1].cost > entry.cost:
        search.found[place] = search.found[place - 1]
        place -= 1
    search.found[place] = entry
    search.found_count += not is_full
    if search.found_count == search.wanted:
        last = search.found[search.wanted - 1]
        search.cutoff = last.cost - 0.99 * sum_margin(last.cost, last.turnover)
    return 0
