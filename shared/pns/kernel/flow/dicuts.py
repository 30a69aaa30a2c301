"""Cuts that make the relaxation pay for the units between the raw materials and the demands.

Give some materials a potential p >= 0. Unit u then gains g(u) = the sum of p times its net rates, and the
balances add up to: the sum of g(u) x(u) is at least D, the potential of the demands. Leave out the units
that lose. If a unit is paid for, it need not count for more than all of D, so

    the sum of min(g(u) x(u) / D, y(u)) is at least 1,

and it stays so whichever side is taken of each minimum. This holds for any potentials, recycles or not.
With y on every side it is a landmark of the covering problem, and on a plain network a dicut (Rardin and
Wolsey).

The potentials tried are the contents of one source material in all that is made from it. Then the units on
the way gain nothing, and the source's makers must share the demands with the routes that pass it by.
"""

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.pns.kernel.core.clock import is_late
from cython.cimports.pns.kernel.core.lp import minus
from cython.cimports.pns.kernel.core.memory import doubles, ints
from cython.cimports.pns.kernel.flow.cuts import close_cut, put
from cython.cimports.pns.kernel.flow.layout import new_lists
from cython.cimports.pns.kernel.flow.model import OFF, OPEN, Search

RUNS = cython.declare(cython.double, 1e-9)  # the least size that counts
VIOLATION = cython.declare(cython.double, 0.15)  # weaker cuts cost more pivots than they save nodes


def set_up_support(search: Search) -> int:
    pool, owner, support = (
        cython.address(search.pool),
        cython.address(search.blocks),
        cython.address(search.support),
    )
    n, materials, arcs = search.n, search.materials, search.arcs.start[search.n]
    new_lists(search, cython.address(support.flows), materials, arcs)
    at = doubles(pool, owner, 2 * n + 5 * materials)
    support.paid, support.gain, support.made = at, at + n, at + 2 * n
    at += 2 * n + materials
    support.net, support.demand, support.potential = at, at + materials, at + 2 * materials
    support.serves = cython.cast(cython.p_ulonglong, at + 3 * materials)
    to = ints(pool, owner, 3 * n + 4 * materials + arcs + 1, 0)
    support.main, support.crossing, support.is_crossing = to, to + n, to + 2 * n
    to += 3 * n
    support.order, support.mark, support.inside = to, to + materials, to + 2 * materials
    support.stack = to + 3 * materials
    return 0


def separate_dicuts(search: Search) -> int:
    """Add the violated cuts, and count them."""
    support, added = cython.address(search.support), 0
    _find_support(search)
    for sales in range(2):
        if _find_demands(search, sales == 1):
            _order_materials(search)
            for place in range(support.count):
                if not is_late(cython.address(search.clock)):
                    added += _separate_from(search, place)
    return added


def _find_support(search: Search) -> None:
    support, arcs, x = cython.address(search.support), cython.address(search.arcs), search.relaxation.basis.x
    flows, running, to = cython.address(search.flows), cython.address(support.flows), 0
    for m in range(search.materials):
        made, net = 0.0, 0.0
        for at in range(flows.start[m], flows.start[m + 1] if search.material[m].low >= 0 else 0):
            if x[flows.index[at]] > RUNS:
                running.index[to], running.value[to] = flows.index[at], flows.value[at]
                to += 1
                made += max(flows.value[at], 0.0) * x[flows.index[at]]
                net += flows.value[at] * x[flows.index[at]]
        running.start[m + 1], support.made[m], support.net[m] = to, made, net
    for u in range(search.n):
        gate, best = search.unit[u].gate, 0.0
        support.paid[u], support.main[u] = x[search.unit[gate].switch] if gate >= 0 else 1.0, -1
        for at in range(arcs.start[u], arcs.start[u + 1] if x[u] > RUNS else 0):
            m = arcs.index[at]
            if arcs.value[at] > 0 and support.made[m] > 0:
                spare = support.net[m] - search.material[m].low
                is_sold = support.net[m] > 0 and search.material[m].high < 1e3 * support.net[m]
                wanted = 1.0 if is_sold else 1 - spare / support.made[m]
                score = (wanted + 1e-6) * (arcs.value[at] * x[u] / support.made[m] + 0.1 * arcs.value[at])
                if score > best:
                    support.main[u], best = m, score
    search.clock.work += 2 * flows.start[search.materials]


def _find_demands(search: Search, sales: bool) -> bool:
    """With `sales`, a limit on what is sold counts as a demand, and what is left unsold as one more route."""
    support, lp, has_any = cython.address(search.support), cython.address(search.relaxation), False
    for m in range(search.materials):
        material = search.material + m
        low = -lp.upper[lp.n + material.row] if material.row >= 0 and material.low >= 0 else 0.0
        is_sold = sales and low < material.high < 50 * (support.net[m] - low) + low
        support.demand[m] = material.high if is_sold else max(low, 0.0)
        has_any |= is_sold if sales else low > 0
    return has_any


def _order_materials(search: Search) -> None:
    """Those on the way to a demand, by a depth-first search back from there. A recycle is broken anywhere."""
    support, arcs = cython.address(search.support), cython.address(search.arcs)
    running, stack, mark = cython.address(support.flows), support.stack, support.mark
    size, count, demands = 0, 0, 0
    for m in range(search.materials):
        mark[m], support.serves[m] = 0, 0
        if support.demand[m] > 0:
            support.serves[m], stack[size] = cython.cast(cython.ulonglong, 1) << demands % 64, m
            size, demands = size + 1, demands + 1
    while size:
        m = stack[size - 1]
        if mark[m]:
            size -= 1
            if mark[m] == 1:
                support.order[count], mark[m] = m, 2
                count += 1
            continue
        mark[m] = 1
        for at in range(running.start[m], running.start[m + 1]):
            u = running.index[at]
            for k in range(arcs.start[u], arcs.start[u + 1] if support.main[u] == m else 0):
                if arcs.value[k] < 0 and not mark[arcs.index[k]] and support.made[arcs.index[k]] > 0:
                    stack[size] = arcs.index[k]
                    size += 1
    support.count = count
    for place in range(count - 1, -1, -1):
        m = support.order[place]
        for at in range(running.start[m], running.start[m + 1]):
            if running.value[at] < 0 and support.main[running.index[at]] >= 0:
                support.serves[m] |= support.serves[support.main[running.index[at]]]
    for m in range(search.materials):
        mark[m] = 0


def _separate_from(search: Search, place: int) -> int:
    """Add the most violated cut that has this material of the order as its source."""
    support = cython.address(search.support)
    running, source, is_unpaid = cython.address(support.flows), support.order[place], False
    for at in range(running.start[source], running.start[source + 1]):
        is_unpaid |= running.value[at] > 0 and support.paid[running.index[at]] < 0.999
    if not is_unpaid:
        return 0
    for rule in range(2):
        reached = left = _spread_potential(search, place, rule == 0)
        # All the demands together, and then each alone.
        best, demands = _weigh(search, reached, False), reached
        while left and reached & (reached - 1):
            alone = left & ~(left - 1)
            left ^= alone
            total = _weigh(search, alone, False)
            if total < best - 1e-6:
                best, demands = total, alone
        is_added = best < 1 - VIOLATION and close_cut(search, _weigh(search, demands, True), 1e-4)
        for k in range(support.inside_count):
            support.potential[support.inside[k]] = 0
        if is_added:
            return 1
    return 0


def _spread_potential(search: Search, place: int, largest: bool) -> int:
    """Each material gets the largest or least content that a maker gives it. Returns the demands reached."""
    support, arcs = cython.address(search.support), cython.address(search.arcs)
    running, potential, mark = cython.address(support.flows), support.potential, support.mark
    count, reached = 0, cython.cast(cython.ulonglong, 0)
    for k in range(place, support.count):
        m = support.order[k]
        if k > place and mark[m] != place + 1:
            continue
        mark[m] = 0
        content = 1.0 if k == place else 0.0
        for at in range(running.start[m], running.start[m + 1] if k > place else 0):
            u = running.index[at]
            if support.main[u] == m:
                taken = 0.0
                for arc in range(arcs.start[u], arcs.start[u + 1]):
                    taken -= arcs.value[arc] * potential[arcs.index[arc]]
                if taken > 0:
                    taken /= running.value[at]
                    content = max(content, taken) if largest or content == 0 else min(content, taken)
        if content > 0:
            potential[m], support.inside[count] = content, m
            count += 1
            reached |= support.serves[m] if support.demand[m] > 0 else 0
            for at in range(running.start[m], running.start[m + 1]):
                if running.value[at] < 0 and support.main[running.index[at]] >= 0:
                    mark[support.main[running.index[at]]] = place + 1
    support.inside_count = count
    search.clock.work += support.count + 20 * count
    return reached


def _weigh(search: Search, demands: int, write: bool) -> float:
    """The left side of the cut for the materials that serve these demands.

    With `write`, its terms are put, and the right side is returned.
    """
    support, lp = cython.address(search.support), cython.address(search.relaxation)
    flows = cython.address(search.flows) if write else cython.address(support.flows)
    x, gain, crossing = lp.basis.x, support.gain, support.crossing
    count, need = 0, 0.0
    for k in range(support.inside_count):
        m = support.inside[k]
        if support.serves[m] & demands:
            potential = support.potential[m]
            need += potential * support.demand[m]
            for at in range(flows.start[m], flows.start[m + 1]):
                u = flows.index[at]
                gain[u], crossing[count] = minus(gain[u], -potential * flows.value[at], 1e-15), u
                count += not support.is_crossing[u]
                support.is_crossing[u] = True
    search.clock.work += 10 * count
    # A unit that is paid for and full can give no more, so the others must give the rest.
    whole = need
    for k in range(count):
        u = crossing[k]
        if gain[u] > 0 and x[u] > 0.999999 * search.unit[u].most and support.paid[u] > 0.999999:
            need -= gain[u] * search.unit[u].most * (1 + 1e-13)
            gain[u] = 0
    total, low = 0.0 if need > 1e-4 * whole else INFINITY, 1.0
    for k in range(count):
        u = crossing[k]
        rate, gain[u], support.is_crossing[u] = gain[u] / need, 0, False
        if rate <= 0 or total == INFINITY or search.state[u] == OFF:
            continue
        unit = search.unit + u
        is_open = unit.gate >= 0 and search.state[unit.gate] == OPEN
        share = min(rate * unit.most, 1.0)
        flowing, paid = rate * x[u], share * support.paid[u] if is_open else INFINITY
        total += min(flowing, paid)
        if write:
            switch = search.unit[unit.gate].switch if is_open else u
            # Of two sides that are equal, take the one that costs more to raise, and y in doubt.
            is_dearer = lp.basis.reduced[switch] * rate * 2 >= lp.basis.reduced[u] * share
            if paid < flowing - 1e-9 or (paid <= flowing + 1e-9 and is_dearer):
                put(search, switch, share)
            else:
                put(search, u, rate)
    for k in range(support.inside_count if total < INFINITY else 0):
        m = support.inside[k]
        material = search.material + m
        is_sold = support.demand[m] == material.high and material.high > max(material.low, 0.0)
        if is_sold and support.serves[m] & demands:
            times = support.potential[m] / need
            total += times * (material.high - support.net[m])
            low -= times * material.high
            for at in range(flows.start[m], flows.start[m + 1] if write else 0):
                if search.state[flows.index[at]] != OFF:
                    put(search, flows.index[at], -times * flows.value[at])
    if not write:
        return total
    return low - 1e-13 * whole / need if total < INFINITY else -INFINITY
