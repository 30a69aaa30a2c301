"""The plant in arrays: reduced, scaled, and with what can be known of each unit before the search."""

from typing import Any

import cython
from cython.cimports.libc.math import INFINITY, fabs, sqrt
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.pns.kernel.core.lp import Lp, Sparse, set_row_bounds
from cython.cimports.pns.kernel.core.memory import doubles, ints, take
from cython.cimports.pns.kernel.core.rows import add_row, new_lp, transpose
from cython.cimports.pns.kernel.flow.model import ON, Material, Search, Unit

from pns.kernel.core.hints import Pointer


def new_lists(search: Search, lists: Sparse, count: int, entries: int) -> int:
    """`count` empty lists, with room that never has to grow."""
    size = (entries + 1) * 12 + (count + 2) * 4
    block = memset(take(cython.address(search.pool), cython.address(search.blocks), size), 0, size)
    lists.value = cython.cast(cython.p_double, block)
    lists.index = cython.cast(cython.p_int, lists.value + entries + 1)
    lists.start, lists.count, lists.room = lists.index + entries + 1, count, entries + 1
    return 0


def read_plant(search: Search, plant: Any) -> int:
    pool, owner = cython.address(search.pool), cython.address(search.blocks)
    units, minimums, groups = plant.units, plant.minimums, plant.exclusions
    n, materials = search.n, search.materials = len(units), len(plant.limits)
    search.products = len(plant.products)
    search.unit = cython.cast(cython.pointer[Unit], doubles(pool, owner, n * cython.sizeof(Unit) // 8))
    search.material = cython.cast(
        cython.pointer[Material], take(pool, owner, materials * cython.sizeof(Material))
    )
    for m, limits in enumerate(plant.limits):
        material = search.material + m
        material.used_low, material.used_high = limits
        material.low, material.high = material.used_low, material.used_high
    for m in minimums:
        search.material[m].used_low, search.material[m].used_high = plant.limits_in_use(m)
    at = to = 0
    for given in units:
        at += len(given.rates)
        to += len(given.triggers) if minimums else 0
    new_lists(search, cython.address(search.arcs), n, at)
    new_lists(search, cython.address(search.flows), materials, at)
    new_lists(search, cython.address(search.triggers), n, to)
    new_lists(search, cython.address(search.touchers), materials, to)
    at = to = 0
    for u, given in enumerate(units):
        unit, rates = search.unit + u, given.rates
        unit.fixed, unit.variable, unit.turnover = given.fixed, given.variable, given.turnover
        unit.lower, unit.upper = given.lower, given.upper
        unit.required, unit.forbidden = given.required, given.forbidden
        for m, rate in rates.items():
            search.arcs.index[at], search.arcs.value[at] = m, rate
            at += 1
        triggers = given.triggers if minimums else ()
        for m in triggers:
            search.triggers.index[to] = m
            to += 1
        search.arcs.start[u + 1], search.triggers.start[u + 1] = at, to
    at = 0
    for group in groups:
        at += len(group)
    new_lists(search, cython.address(search.groups), len(groups), at)
    new_lists(search, cython.address(search.groups_of), n, at)
    at = 0
    for to, group in enumerate(groups):
        for u in group:
            search.groups.index[at], search.groups.value[at] = u, 1
            at += 1
        search.groups.start[to + 1] = at
    return 0


def lay_out(search: Search) -> int:
    pool, owner = cython.address(search.pool), cython.address(search.blocks)
    search.queue = ints(pool, owner, 4 * search.materials + 2 * search.n, 0)
    search.queued, search.material_list = search.queue + search.materials, search.queue + 2 * search.materials
    search.unit_list = search.queue + 4 * search.materials
    search.unit_scratch = doubles(pool, owner, search.n)
    transpose(pool, cython.address(search.arcs), cython.address(search.flows), search.materials)
    transpose(pool, cython.address(search.triggers), cython.address(search.touchers), search.materials)
    transpose(pool, cython.address(search.groups), cython.address(search.groups_of), search.n)
    _drop_idle_units(search)
    _scale(search)
    _bound_sizes(search)
    _classify(search)
    return 0


def _drop_idle_units(search: Search) -> int:
    """Those that are forbidden, have no capacity, need what nothing supplies, or make what can go nowhere."""
    arcs, flows = cython.address(search.arcs), cython.address(search.flows)
    left, stopped, count = search.material_list, search.unit_list, 0  # left: makers, then consumers
    for u in range(search.n):
        unit = search.unit + u
        unit.may_idle = unit.lower == 0 and unit.fixed >= 0 and not unit.required
        unit.stays_idle = unit.lower == 0 and not unit.may_idle
        unit.kept = not (unit.forbidden or unit.upper <= 0 or unit.upper < unit.lower)
        stopped[count] = u
        count += not unit.kept
        for at in range(arcs.start[u], arcs.start[u + 1]):
            left[2 * arcs.index[at] + (arcs.value[at] < 0)] += 1
    waiting, size, done = search.queue, search.materials, 0
    for m in range(size):
        waiting[m] = m
    while size or done < count:
        if size:
            size -= 1
            m = waiting[size]
            material = search.material + m
            if (material.low >= 0 and not left[2 * m]) or (material.high <= 0 and not left[2 * m + 1]):
                for at in range(flows.start[m], flows.start[m + 1]):
                    stopped[count] = flows.index[at]
                    count += search.unit[flows.index[at]].kept
                    search.unit[flows.index[at]].kept = False
            continue
        for at in range(arcs.start[stopped[done]], arcs.start[stopped[done] + 1]):
            side = 2 * arcs.index[at] + (1 if arcs.value[at] < 0 else 0)
            left[side] -= 1
            waiting[size] = arcs.index[at]
            size += not left[side]
        done += 1
    if count:
        to, end = 0, 0
        for u in range(search.n):
            unit = search.unit + u
            unit.kept |= unit.required or (unit.stays_idle and unit.upper >= 0 and not unit.forbidden)
            begin, end = end, arcs.start[u + 1]
            for at in range(begin, end if unit.kept else begin):
                arcs.index[to], arcs.value[to] = arcs.index[at], arcs.value[at]
                to += 1
            arcs.start[u + 1] = to
        transpose(cython.address(search.pool), arcs, flows, search.materials)
    return 0


def _power_of_two(number: float) -> float:
    """The largest one that is not above the number. Scaling by it rounds nothing."""
    bits = cython.declare(cython.ulonglong, 0)
    memcpy(cython.address(bits), cython.address(number), 8)
    bits = bits >> 52 << 52
    memcpy(cython.address(number), cython.address(bits), 8)
    return number


def _scale(search: Search) -> None:
    """Bring the rates near 1, and then the demands, so that the model's measurement units do not matter."""
    arcs, flows = cython.address(search.arcs), cython.address(search.flows)
    units, materials = search.unit, search.material
    for u in range(search.n):
        units[u].scale = 1
    for _ in range(4):
        for m in range(search.materials):
            least, most = INFINITY, 0.0
            for at in range(flows.start[m], flows.start[m + 1]):
                rate = fabs(flows.value[at]) * units[flows.index[at]].scale
                least, most = min(least, rate), max(most, rate)
            materials[m].scale = _power_of_two(max(sqrt(2 * least) * sqrt(most), 1e-150)) if most else 1.0
        for u in range(search.n):
            least, most = INFINITY, 0.0
            for at in range(arcs.start[u], arcs.start[u + 1]):
                rate = fabs(arcs.value[at]) / materials[arcs.index[at]].scale
                least, most = min(least, rate), max(most, rate)
            units[u].scale = 1 / _power_of_two(max(sqrt(2 * least) * sqrt(most), 1e-150)) if most else 1.0
    least, most, tightest = INFINITY, 0.0, INFINITY
    for k in range(search.materials + search.n):
        if k < search.materials:
            lower = max(materials[k].used_low, -materials[k].used_high) / materials[k].scale
            upper = max(materials[k].high, -materials[k].low) / materials[k].scale
        else:
            unit = units + (k - search.materials)
            lower, upper = unit.lower * unit.kept / unit.scale, unit.upper / unit.scale
        if lower > 0:
            least, most = min(least, lower), max(most, lower)
        if upper > 0:
            tightest = min(tightest, upper)
    amount = _power_of_two(sqrt(least) * sqrt(most) if most else tightest if tightest < INFINITY else 1.0)
    search.spread = 1
    for u in range(search.n):
        unit = units + u
        for at in range(arcs.start[u], arcs.start[u + 1]):
            arcs.value[at] *= unit.scale / materials[arcs.index[at]].scale
            rate = fabs(arcs.value[at])
            if rate > search.spread or rate * search.spread < 1:
                search.spread, search.widest = max(rate, 1 / rate), u
    for m in range(search.materials):
        material = materials + m
        for at in range(flows.start[m], flows.start[m + 1]):
            flows.value[at] *= units[flows.index[at]].scale / material.scale
        times = 1 / (material.scale * amount)
        material.low, material.high = material.low * times, material.high * times
        material.used_low, material.used_high = material.used_low * times, material.used_high * times
    for u in range(search.n):
        unit = units + u
        unit.scale *= amount
        unit.variable, unit.turnover = unit.variable * unit.scale, unit.turnover * unit.scale
        unit.lower, unit.upper = unit.lower / unit.scale, unit.upper / unit.scale


def _bound_sizes(search: Search) -> None:
    """A unit can use no more than can be supplied, and make no more than can go somewhere."""
    flows, units = cython.address(search.flows), search.unit
    for u in range(search.n):
        units[u].most = max(units[u].upper, 0.0) if units[u].kept else 0.0
    for _ in range(12):
        has_shrunk = False
        for m in range(search.materials):
            made, used, material = 0.0, 0.0, search.material + m
            for at in range(flows.start[m], flows.start[m + 1]):
                amount = flows.value[at] * units[flows.index[at]].most
                made, used = made + max(amount, 0.0), used + max(-amount, 0.0)
            # A little more, so that rounding cuts off nothing.
            supply = max(made - material.low, 0.0) + 1e-13 * (made + fabs(material.low))
            outlet = max(used + material.high, 0.0) + 1e-13 * (used + fabs(material.high))
            for at in range(flows.start[m], flows.start[m + 1]):
                unit, room = units + flows.index[at], outlet if flows.value[at] > 0 else supply
                if room < 0.99 * unit.most * fabs(flows.value[at]):
                    unit.most, has_shrunk = room / fabs(flows.value[at]), True
        if not has_shrunk:
            break


def _classify(search: Search) -> None:
    """Give out the switches, gates and rows."""
    arcs, flows, units = cython.address(search.arcs), cython.address(search.flows), search.unit
    only_maker, spills, rows = search.material_list, search.material_list + search.materials, 0
    for m in range(search.materials):
        material, makers, made, is_used = search.material + m, 0, 0.0, False
        for at in range(flows.start[m], flows.start[m + 1]):
            if flows.value[at] > 0:
                makers, only_maker[m] = makers + 1, flows.index[at]
                made += flows.value[at] * units[flows.index[at]].most
            is_used |= flows.value[at] < 0
        if makers != 1 or material.low < 0:
            only_maker[m] = -1
        spills[m] = made > material.used_high
        can_lack = material.used_low > (-INFINITY if is_used else 0.0)
        material.row = rows if can_lack or material.used_high < (INFINITY if makers else 0.0) else -1
        rows += material.row >= 0
    for u in range(search.n):
        unit = units + u
        is_tied = search.groups_of.start[u + 1] > search.groups_of.start[u]
        is_tied |= search.triggers.start[u + 1] > search.triggers.start[u]
        unit.switch = unit.gate = -1
        if unit.kept and (unit.fixed != 0 or unit.lower > 0 or is_tied):
            unit.switch, unit.gate = search.n + search.switches, u
            search.switches += 1
        is_optional = unit.fixed >= 0 and not unit.required
        unit.only_serves = is_optional and unit.variable >= 0
        for at in range(arcs.start[u], arcs.start[u + 1]):
            unit.only_serves &= arcs.value[at] > 0 or not spills[arcs.index[at]]
            # A needless maker of a product, which its least size keeps running, gives an alternative.
            is_maker = arcs.value[at] > 0 and arcs.index[at] < search.products
            unit.only_serves &= not (is_maker and unit.lower > 0 and search.wanted > 1)
    for _ in range(3):
        for u in range(search.n):
            for at in range(arcs.start[u], arcs.start[u + 1]):
                if units[u].gate < 0 and arcs.value[at] < 0 and only_maker[arcs.index[at]] >= 0:
                    units[u].gate = units[only_maker[arcs.index[at]]].gate


def new_program(search: Search, lp: Lp, switches: int, more_rows: int) -> int:
    """The balances, over the sizes and this many further columns."""
    pool, flows = cython.address(search.pool), cython.address(search.flows)
    columns, rows = search.n + switches, search.materials + more_rows
    new_lp(lp, pool, cython.address(search.blocks), cython.address(search.clock), columns, rows)
    for u in range(search.n):
        lp.cost[u], lp.turnover[u] = search.unit[u].variable, search.unit[u].turnover
    for m in range(search.materials):
        material, at = search.material + m, flows.start[m]
        if material.row >= 0:
            add_row(
                lp, flows.start[m + 1] - at, flows.index + at, flows.value + at, material.low, material.high
            )
    return 0


def limit_rows(search: Search, lp: Lp, state: Pointer) -> None:
    """Put in force the minimums that the units which are ON trigger, and no others."""
    touchers = cython.address(search.touchers)
    for m in range(search.materials if touchers.start[search.materials] else 0):
        material, is_used = search.material + m, False
        for at in range(touchers.start[m], touchers.start[m + 1]):
            is_used |= state[touchers.index[at]] == ON
        if is_used and material.row >= 0:
            set_row_bounds(lp, material.row, material.used_low, material.used_high)
        elif material.row >= 0:
            set_row_bounds(lp, material.row, material.low, material.high)
