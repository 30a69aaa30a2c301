"""The relaxation's rows, and the cuts that tie one unit's size to its switch or to its neighbours'."""

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.pns.kernel.core.memory import Block, doubles, give_back, ints, take
from cython.cimports.pns.kernel.core.rows import add_row, keep_rows
from cython.cimports.pns.kernel.flow.layout import new_program
from cython.cimports.pns.kernel.flow.model import OFF, OPEN, Cut, Search

from pns.kernel.core.hints import Pointer

WIDEST = cython.declare(cython.double, 1e6)  # a cut's coefficients stay within this factor of 1
LEAST = cython.declare(cython.double, 1e-3)  # a cut must move a switch by about this much
UNPAID = cython.declare(cython.double, 0.02)  # or find this share of a capacity used and not paid for


def set_up_relaxation(search: Search) -> int:
    pool, owner = cython.address(search.pool), cython.address(search.blocks)
    lp, groups, row = (
        cython.address(search.relaxation),
        cython.address(search.groups),
        cython.address(search.row),
    )
    new_program(search, lp, search.switches, groups.count + search.n + search.switches + 20)
    row.index, row.value = ints(pool, owner, 2 * lp.n + lp.most_rows, 0), doubles(pool, owner, lp.n)
    row.place, search.age = row.index + lp.n, row.index + 2 * lp.n
    memory = take(pool, owner, lp.most_rows * cython.sizeof(cython.p_void))
    search.cuts = cython.cast(cython.pointer[cython.pointer[Cut]], memory)
    for u in range(search.n):
        unit = search.unit + u
        if unit.switch >= 0:
            lp.cost[unit.switch], lp.turnover[unit.switch] = unit.fixed, fabs(unit.fixed)
    for group in range(groups.count):
        count = 0
        for at in range(groups.start[group], groups.start[group + 1]):
            row.index[count], row.value[count] = search.unit[groups.index[at]].switch, 1
            count += row.index[count] >= 0
        if count > 1:
            add_row(lp, count, row.index, row.value, -INFINITY, 1)
    search.base_rows = lp.m
    return 0


def put(search: Search, column: int, value: float) -> None:
    """Add a term to the cut that is being written."""
    row = cython.address(search.row)
    if not row.place[column]:
        row.index[row.count], row.value[row.count] = column, 0
        row.count = row.place[column] = row.count + 1
    row.value[row.place[column] - 1] += value


def close_cut(search: Search, low: float, least_violation: float) -> int:
    """The terms add up to at least `low`. Returns whether the cut was violated enough, and so added."""
    lp, row = cython.address(search.relaxation), cython.address(search.row)
    count, total, is_sound = 0, 0.0, lp.m < lp.most_rows
    for at in range(row.count):
        column, value = row.index[at], row.value[at]
        row.place[column] = 0
        if value != 0:
            # No column is negative, so a larger coefficient only weakens the cut.
            value = max(value, 1 / WIDEST) if value > 0 else value
            is_sound &= 0.1 / WIDEST < fabs(value) < WIDEST
            row.index[count], row.value[count] = column, value
            total += value * lp.basis.x[column]
            count += 1
    row.count = 0
    if not (is_sound and total < low - least_violation):
        return False
    blocks = cython.declare(cython.pointer[Block], cython.NULL)
    memory = take(cython.address(search.pool), cython.address(blocks), cython.sizeof(Cut) + 12 * count)
    cut = cython.cast(cython.pointer[Cut], memory)
    cut.blocks, cut.users, cut.count, cut.low = blocks, 0, count, low
    cut.value = cython.cast(cython.p_double, cut + 1)
    cut.index = cython.cast(cython.p_int, cut.value + count)
    for at in range(count):
        cut.index[at], cut.value[at] = row.index[at], row.value[at]
    load_cut(search, cut)
    return True


def load_cut(search: Search, cut: Pointer) -> int:
    lp = cython.address(search.relaxation)
    search.cuts[lp.m], search.age[lp.m] = cut, 0
    cut.users += 1
    return add_row(lp, cut.count, cut.index, cut.value, cut.low, INFINITY)


def release(search: Search, cut: Pointer) -> None:
    cut.users -= 1
    if not cut.users:
        blocks = cut.blocks
        give_back(cython.address(search.pool), cython.address(blocks))


def drop_cuts(search: Search, oldest: int) -> None:
    """Those that have been slack for more than this many solves. With -1, all."""
    lp, count = cython.address(search.relaxation), search.base_rows
    keep = lp.row_list
    for i in range(lp.m):
        keep[i] = i < search.base_rows or search.age[i] <= oldest
        if not keep[i]:
            release(search, search.cuts[i])
        elif i >= search.base_rows:
            search.cuts[count], search.age[count] = search.cuts[i], search.age[i]
            count += 1
    keep_rows(lp, keep)


def separate(search: Search) -> int:
    """Add the violated cuts, and count them."""
    arcs, x, added = cython.address(search.arcs), search.relaxation.basis.x, 0
    for u in range(search.n):
        unit, state = search.unit + u, search.state[u]
        if state == OFF or unit.gate < 0:
            continue
        paid = x[search.unit[unit.gate].switch]
        if x[u] <= 0 and (paid <= 0 or unit.switch < 0):
            continue
        is_linked = search.state[unit.gate] == OPEN and _link(search, u)
        added += is_linked
        if unit.switch < 0:
            continue
        for at in range(arcs.start[u], arcs.start[u + 1]):
            if state == OPEN and x[u] > 0 and paid < 1 and not is_linked:
                added += _limit_by_neighbours(search, u, arcs.index[at], arcs.value[at])
            if arcs.value[at] < 0 and paid > LEAST and not unit.stays_idle:
                added += _need_maker(search, u, arcs.index[at])
        for at in range(search.triggers.start[u], search.triggers.start[u + 1] if state == OPEN else 0):
            added += _need_minimum(search, u, search.triggers.index[at])
    search.clock.work += 4 * search.n
    return added


def _link(search: Search, u: int) -> int:
    """lower * y <= x <= most * y"""
    unit, x = search.unit + u, search.relaxation.basis.x
    switch = search.unit[unit.gate].switch
    if x[u] < unit.lower * (x[switch] - LEAST):
        put(search, u, 1 / unit.lower)
        put(search, switch, -1)
    elif x[u] > unit.most * (x[switch] + UNPAID) and unit.most > 0:
        put(search, u, -1 / unit.most)
        put(search, switch, 1)
    else:
        return False
    return close_cut(search, 0, 0)


def _limit_by_neighbours(search: Search, u: int, m: int, rate: float) -> int:
    """What u takes of m comes from others, each of which gives at most its flow, and its capacity times y(u).

    The same holds for what it makes.
    """
    flows, x, switch = cython.address(search.flows), search.relaxation.basis.x, search.unit[u].switch
    room = max(search.material[m].high if rate > 0 else -search.material[m].low, 0.0)
    total, paid, flow = room * x[switch], x[switch], fabs(rate) * x[u]
    if not total < flow or room > WIDEST:
        return False
    for at in range(flows.start[m], flows.start[m + 1]):
        other = flows.index[at]
        if flows.value[at] * rate < 0 and x[other] > 0:
            most = search.unit[other].most
            is_capped = most * (paid + UNPAID) < x[other]
            total += fabs(flows.value[at]) * (most * paid if is_capped else x[other])
    if total > 0.98 * flow:
        return False
    put(search, u, -fabs(rate) / flow)
    put(search, switch, room / flow)
    for at in range(flows.start[m], flows.start[m + 1]):
        other, share = flows.index[at], fabs(flows.value[at]) / flow
        if flows.value[at] * rate < 0 and search.state[other] != OFF:
            if search.unit[other].most * (paid + UNPAID) < x[other]:
                put(search, switch, share * search.unit[other].most)
            else:
                put(search, other, share)
    return close_cut(search, 0, 0)


def _need_maker(search: Search, u: int, m: int) -> int:
    """The clause A3: a unit that runs needs a maker of each input that cannot be bought."""
    flows, x, switch = cython.address(search.flows), search.relaxation.basis.x, search.unit[u].switch
    if search.material[m].low < 0:
        return False
    total = LEAST
    for at in range(flows.start[m], flows.start[m + 1]):
        gate = search.unit[flows.index[at]].gate
        if flows.value[at] > 0 and search.state[flows.index[at]] != OFF:
            total += x[search.unit[gate].switch] if gate >= 0 else 1.0
    if total >= x[switch]:
        return False
    put(search, switch, -1)
    for at in range(flows.start[m], flows.start[m + 1]):
        if flows.value[at] > 0 and search.state[flows.index[at]] != OFF:
            put(search, search.unit[search.unit[flows.index[at]].gate].switch, 1)
    return close_cut(search, 0, 0)


def _need_minimum(search: Search, u: int, m: int) -> int:
    """The flow is at least its own lower bound, plus y times what the minimum adds to that."""
    flows, material = cython.address(search.flows), search.material + m
    sign = 1.0 if material.used_low > material.low else -1.0
    base = material.low if sign > 0 else -material.high
    rise = (material.used_low if sign > 0 else -material.used_high) - base
    if not 0 < rise < INFINITY:
        return False
    put(search, search.unit[u].switch, -1)
    for at in range(flows.start[m], flows.start[m + 1]):
        if search.state[flows.index[at]] != OFF:
            put(search, flows.index[at], sign * flows.value[at] / rise)
    return close_cut(search, base / rise, LEAST)
