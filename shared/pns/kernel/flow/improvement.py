"""Good structures early, by slope scaling (Kim and Pardalos).

Each fixed cost is spread over a guess of the unit's size, the balances are solved, and the sizes become the
next guess. Each turn starts from the best routes to the products, as they look with the units that the
relaxation pays for, or with those of a good structure, a few of which are shunned.
"""

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.libc.string import memcpy
from cython.cimports.pns.kernel.core.lp import OPTIMAL
from cython.cimports.pns.kernel.core.memory import doubles
from cython.cimports.pns.kernel.flow.model import OFF, ON, OPEN, Search
from cython.cimports.pns.kernel.flow.operation import offer, solve_sizes

from pns.kernel.core.hints import Doubles

RUNS = cython.declare(cython.double, 1e-9)  # the least size that counts
LEAST_SHARE = cython.declare(cython.double, 0.05)  # of the work
MOST_SHARE = cython.declare(cython.double, 0.4)
SETBACK = cython.declare(cython.double, 0.03)  # the walk may go on from a structure that is this much dearer
SHUNNED = cython.declare(cython.double, 1.5)  # units in a turn, on average


def set_up_walk(search: Search) -> int:
    pool, owner, walk = (
        cython.address(search.pool),
        cython.address(search.blocks),
        cython.address(search.walk),
    )
    walk.sizes = doubles(pool, owner, 2 * search.n + 3 * search.materials)
    walk.charge, walk.outlay = walk.sizes + search.n, walk.sizes + 2 * search.n
    walk.price, walk.amount = walk.outlay + search.materials, walk.outlay + 2 * search.materials
    walk.cost, walk.guide = INFINITY, -1
    for u in range(search.n):
        walk.has_slopes |= search.unit[u].kept and search.unit[u].fixed > 0
    return 0


def round_relaxation(search: Search) -> int:
    """Offer the units that the relaxation uses."""
    x = search.relaxation.basis.x
    for u in range(search.n):
        is_earning = search.unit[u].fixed < 0 and search.unit[u].kept and x[search.unit[u].switch] > 0.5
        search.chosen[u] = ON if is_earning or search.state[u] == ON else OFF
    return _offer_running(search, x)


def _offer_running(search: Search, x: Doubles) -> int:
    """Offer the units that are `chosen` or run at these sizes. Of rivals, the fullest stays."""
    groups, chosen, units = cython.address(search.groups), search.chosen, search.unit
    for u in range(search.n):
        chosen[u] = ON if x[u] > RUNS or chosen[u] == ON else OFF
    for group in range(groups.count):
        best = -1
        for at in range(groups.start[group], groups.start[group + 1]):
            u = groups.index[at]
            if chosen[u] == ON and (best < 0 or x[u] * units[best].most > x[best] * units[u].most):
                best, u = u, best
            if u >= 0:
                chosen[u] = OFF
    return offer(search, False)


def improve(search: Search, floor: float) -> int:
    """Take turns until the heuristic has had its share of the work, which is larger the wider the gap."""
    walk = cython.address(search.walk)
    while not search.clock.late:
        best = search.found[0].cost if search.found_count else INFINITY
        gap = (best - floor) / (fabs(best) + fabs(floor)) if floor < best < INFINITY else 0.0
        share = min(LEAST_SHARE + 1.5 * gap, MOST_SHARE)
        if walk.work + 300 > share * search.clock.work:
            break
        began = search.clock.work
        is_news = walk.guide != search.relaxation.pivots
        if walk.has_slopes and walk.cost < INFINITY and not (is_news and walk.turns % 4 == 0):
            _slopes_from_walk(search)
            _take_turn(search)
        elif not is_news:
            break
        elif walk.has_slopes:
            _slopes_from_relaxation(search)
            _take_turn(search)
            walk.guide = search.relaxation.pivots
        else:
            round_relaxation(search)
            walk.guide = search.relaxation.pivots
        walk.work += search.clock.work - began + 1000
    return 0


def _take_turn(search: Search) -> int:
    lp, walk = cython.address(search.operation), cython.address(search.walk)
    lp.exact = False
    cost = _scale_slopes(search)
    for u in range(search.n):
        lp.cost[u], lp.turnover[u] = search.unit[u].variable, search.unit[u].turnover
        search.chosen[u] = ON if search.unit[u].fixed < 0 else OFF
    lp.exact, lp.priced = True, False
    if cost < search.cutoff:
        _offer_running(search, search.unit_scratch)
    if cost < walk.cost + SETBACK * fabs(cost) * _chance(search):
        walk.cost = cost
        memcpy(walk.sizes, search.unit_scratch, search.n * cython.sizeof(cython.double))
    walk.turns += 1
    return 0


def _chance(search: Search) -> float:
    """From 0 to 1, in the same sequence for every search."""
    search.walk.seed = (search.walk.seed * 48271 + 1) % 2147483647
    return search.walk.seed / 2147483647.0


def _usual_size(search: Search, x: Doubles) -> float:
    total, count = 0.0, 0
    for u in range(search.n):
        if x[u] > RUNS and search.unit[u].fixed > 0:
            total, count = total + x[u], count + 1
    return total / count if count else 1.0


def _slopes_from_relaxation(search: Search) -> None:
    x, charge = search.relaxation.basis.x, search.walk.charge
    usual = _usual_size(search, x)
    for u in range(search.n):
        unit, charge[u] = search.unit + u, 0
        if unit.fixed > 0 and unit.most > 0:
            paid = min(max(x[unit.switch], 0.0), 1.0)
            size = x[u] / max(paid, 0.2) if x[u] > RUNS else usual
            charge[u] = unit.fixed * (1 - paid)
            search.operation.cost[u] += charge[u] / min(size, unit.most)
    _follow_routes(search, x, usual)


def _slopes_from_walk(search: Search) -> None:
    x, charge, count = search.walk.sizes, search.walk.charge, 0
    usual = _usual_size(search, x) * (0.3 + _chance(search))
    for u in range(search.n):
        count += x[u] > RUNS and search.unit[u].fixed > 0
    sunk = _chance(search)
    for u in range(search.n):
        unit, charge[u] = search.unit + u, 0
        if unit.fixed > 0 and unit.most > 0:
            if x[u] > RUNS:
                charge[u] = unit.fixed * (30.0 if _chance(search) * count < SHUNNED else sunk)
            else:
                charge[u] = unit.fixed * (0.7 + 0.6 * _chance(search))
            search.operation.cost[u] += charge[u] / (x[u] if x[u] > RUNS else min(usual, unit.most))
    _follow_routes(search, x, usual)


def _follow_routes(search: Search, x: Doubles, usual: float) -> None:
    """Favour the units of the best route to each product that is demanded, or sold at the sizes x.

    Slopes alone make light of a unit that runs at a small size, and a route with many inputs has many such.
    """
    walk, arcs, flows = cython.address(search.walk), cython.address(search.arcs), cython.address(search.flows)
    maker, wanted, size = search.material_list, search.material_list + search.materials, 0
    for m in range(search.materials):
        made, net = 0.0, 0.0
        for at in range(flows.start[m], flows.start[m + 1]):
            made += max(flows.value[at], 0.0) * x[flows.index[at]]
            net += flows.value[at] * x[flows.index[at]]
        walk.amount[m], wanted[size] = made if made > RUNS else usual, m
        size += search.material[m].low > 0 or (m < search.products and net > 0.5 * made)
    _find_routes(search)
    for u in range(search.n):
        search.operation.cost[u] += 20 * max(search.unit[u].fixed, 0.0) / usual
    for k in range(size):
        walk.amount[wanted[k]] = 0
    while size:
        size -= 1
        u = maker[wanted[size]]
        if u >= 0:
            search.operation.cost[u] = search.unit[u].variable
            for at in range(arcs.start[u], arcs.start[u + 1]):
                if arcs.value[at] < 0 and walk.amount[arcs.index[at]]:
                    wanted[size], walk.amount[arcs.index[at]] = arcs.index[at], 0
                    size += 1


def _find_routes(search: Search) -> None:
    """Put each material's best maker in `material_list`. Routes that share a unit each pay for it."""
    walk, arcs, maker = cython.address(search.walk), cython.address(search.arcs), search.material_list
    for m in range(search.materials):
        maker[m], walk.price[m], walk.outlay[m] = -1, 0, 0 if search.material[m].low < 0 else INFINITY
    for _ in range(12):
        has_changed = False
        for u in range(search.n):
            outlay, price = walk.charge[u], max(search.unit[u].variable, 0.0)
            for at in range(arcs.start[u], arcs.start[u + 1]):
                if arcs.value[at] < 0:
                    outlay += walk.outlay[arcs.index[at]]
                    price -= arcs.value[at] * walk.price[arcs.index[at]]
            for at in range(arcs.start[u], arcs.start[u + 1]):
                m, rate = arcs.index[at], arcs.value[at]
                known = walk.outlay[m] + walk.price[m] * walk.amount[m]
                if rate > 0 and outlay + price / rate * walk.amount[m] < 0.9999 * known:
                    maker[m], walk.outlay[m], walk.price[m], has_changed = u, outlay, price / rate, True
        search.clock.work += 4 * arcs.start[search.n]
        if not has_changed:
            break


def _scale_slopes(search: Search) -> float:
    """Leaves the best sizes in `unit_scratch`, and returns their cost. Least sizes and rivals are ignored."""
    lp, best = cython.address(search.operation), INFINITY
    for u in range(search.n):
        search.chosen[u] = ON if search.unit[u].required else OPEN if search.unit[u].kept else OFF
    for _ in range(6):
        for u in range(search.n):
            lp.turnover[u] = search.unit[u].turnover + fabs(lp.cost[u])
        lp.priced = False
        if solve_sizes(search, search.chosen, INFINITY) != OPTIMAL:
            break
        cost = 0.0
        for u in range(search.n):
            unit, size = search.unit + u, lp.basis.x[u]
            if size > RUNS or unit.fixed < 0 or unit.required:
                cost += unit.fixed + unit.variable * size
            if size > RUNS and unit.fixed > 0 and not unit.required:
                lp.cost[u] = unit.variable + unit.fixed / size
        if cost >= best - 1e-9 * fabs(cost):
            break
        best = cost
        memcpy(search.unit_scratch, lp.basis.x, search.n * cython.sizeof(cython.double))
    return best
