"""What follows from switching a unit on or off: the paper's clauses A1, A3 and A4, where flows allow them.

A unit that is ON runs, unless it `stays_idle`: otherwise the structure without it would be as good.
Each function that returns a truth value says whether a structure is still possible.
"""

import cython
from cython.cimports.pns.kernel.flow.layout import limit_rows
from cython.cimports.pns.kernel.flow.model import OFF, ON, OPEN, Search


def decide(search: Search, u: int, choice: int) -> bool:
    return _follow(search, _set(search, u, choice))


def decide_at_root(search: Search) -> bool:
    holds = True
    for m in range(search.materials):
        search.queue[m], search.queued[m] = m, True
    search.queue_size = search.materials
    for u in range(search.n):
        search.state[u] = OPEN if search.unit[u].kept else OFF
    for u in range(search.n):
        if search.unit[u].required:
            holds &= _set(search, u, ON)
    return _follow(search, holds)


def bound_columns(search: Search) -> None:
    """Give the relaxation the bounds of the present state."""
    lp = cython.address(search.relaxation)
    for u in range(search.n):
        unit, state = search.unit + u, search.state[u]
        lp.lower[u], lp.upper[u] = unit.lower if state == ON else 0.0, unit.upper if state != OFF else 0.0
        if unit.switch >= 0:
            lp.lower[unit.switch], lp.upper[unit.switch] = state == ON, state != OFF
    limit_rows(search, lp, search.state)


def _set(search: Search, u: int, choice: int) -> bool:
    if search.state[u] != OPEN:
        return search.state[u] == choice
    search.state[u] = choice
    for at in range(search.arcs.start[u], search.arcs.start[u + 1]):
        m = search.arcs.index[at]
        if not search.queued[m]:
            search.queue[search.queue_size], search.queued[m] = m, True
            search.queue_size += 1
    groups, groups_of = cython.address(search.groups), cython.address(search.groups_of)
    for k in range(groups_of.start[u], groups_of.start[u + 1] if choice == ON else 0):
        for at in range(groups.start[groups_of.index[k]], groups.start[groups_of.index[k] + 1]):
            if groups.index[at] != u and not _set(search, groups.index[at], OFF):
                return False
    return True


def _follow(search: Search, holds: bool) -> bool:
    while search.queue_size:
        search.queue_size -= 1
        m = search.queue[search.queue_size]
        search.queued[m] = False
        holds = holds and _examine(search, m)
    return holds


def _examine(search: Search, m: int) -> bool:
    flows, material, state = cython.address(search.flows), search.material + m, search.state
    makers, consumers, maker, consumer = 0, 0, 0, 0
    needs_maker, needs_consumer = material.low > 0, material.high < 0
    for at in range(flows.start[m], flows.start[m + 1]):
        u = flows.index[at]
        if state[u] != OFF:
            runs = state[u] == ON and not search.unit[u].stays_idle
            if flows.value[at] > 0:
                makers, maker = makers + 1, u
                needs_consumer |= runs and material.high <= 0
            else:
                consumers, consumer = consumers + 1, u
                needs_maker |= runs and material.low >= 0
    search.clock.work += 2 * (flows.start[m + 1] - flows.start[m])
    if needs_maker and makers <= 1 and not (makers and _set(search, maker, ON)):
        return False
    if needs_consumer and consumers <= 1 and not (consumers and _set(search, consumer, ON)):
        return False
    if makers and consumers:
        return True
    is_blocked = material.high <= 0 if makers else material.low >= 0
    for at in range(flows.start[m], flows.start[m + 1] if makers or is_blocked else 0):
        u = flows.index[at]
        unit = search.unit + u
        if state[u] == OFF or unit.stays_idle:
            continue
        if (is_blocked or (unit.only_serves and not _is_wanted(search, u))) and not _set(search, u, OFF):
            return False
    return True


def _is_wanted(search: Search, u: int) -> bool:
    """Whether an output of the unit is demanded, or has a consumer left."""
    arcs, flows = cython.address(search.arcs), cython.address(search.flows)
    for k in range(arcs.start[u], arcs.start[u + 1]):
        m = arcs.index[k]
        if arcs.value[k] > 0:
            if search.material[m].used_low > 0:
                return True
            for at in range(flows.start[m], flows.start[m + 1]):
                if flows.value[at] < 0 and search.state[flows.index[at]] != OFF:
                    return True
    return False
