"""The dual simplex method, with steepest-edge pricing (Forrest and Goldfarb) and Harris's ratio test.

Nothing here has to be accurate for an answer to be right: `bounds` works out what the duals prove.
A variable is named by j, and the slack of row i by -1 - i.
"""

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.libc.string import memset
from cython.cimports.pns.kernel.core.native import (
    add_scaled,
    drain_scaled,
    eliminate,
    index_of,
    largest_pivot,
    least_ratio,
    most_negative,
    move_rows,
    scatter_pair,
)
from cython.cimports.pns.kernel.covering.basis import exchange, inverse_row, make_room
from cython.cimports.pns.kernel.covering.model import FREE, Node, Search, must_stop
from cython.cimports.pns.kernel.covering.simplex import CUT_OFF, INACCURATE, SOLVED, TOO_DENSE, UNFINISHED
from cython.cimports.pns.kernel.covering.vectors import is_wide, nudged, scatter, shift

from pns.kernel.core.hints import Doubles, Ints

LARGEST_BASIS = cython.declare(cython.int, 2500)  # an inverse of 50 MB
WIDE_WORK = cython.declare(cython.longlong, 500_000_000)  # after this, a priced core is quicker
LONG_ROOT = cython.declare(cython.longlong, 30_000_000)  # after this, it pauses for the rivals' turns
ENDLESS = cython.declare(cython.longlong, 2**61)
FEASIBLE = cython.declare(cython.double, 1e-7)
SMALLEST_PIVOT = cython.declare(cython.double, 1e-7)
DUAL_TOLERANCE = cython.declare(cython.double, 1e-9)
NOISE = cython.declare(cython.double, 1e-11)


def dual_simplex(search: Search, node: Node, cutoff: float, most_pivots: int, objective: Doubles) -> int:
    """Pivot until x is feasible, the objective passes `cutoff`, or the pivots or the room are used up."""
    _restore_tight_rows(search, node)
    total = node.offset
    for j in range(node.n):
        if node.x[j] != 0:
            total += nudged(node, j) * node.x[j]
    objective[0] = total
    leaving = entering = cython.cast(cython.int, 0)
    densest = max(3000.0, (node.n + node.m + node.rows.start[2 * node.m]) * _density_factor(search))
    end = search.clock.work + (WIDE_WORK if is_wide(search, node) and not search.keeps_basis else ENDLESS)
    pause = ENDLESS
    if search.rivals and end >= ENDLESS and not search.tree.has_root:
        pause = max(search.tree.next_turn, search.tree.began + LONG_ROOT)
    status = cython.cast(cython.int, CUT_OFF)
    while objective[0] <= cutoff:
        shortfall = _choose_leaving(search, node, cython.address(leaving))
        if shortfall == 0:
            status = SOLVED
            break
        if node.basis.k >= LARGEST_BASIS or node.density > densest or search.clock.work > end:
            status = TOO_DENSE
            break
        if most_pivots == 0 or must_stop(search) or search.clock.work > pause:
            status = UNFINISHED
            break
        most_pivots -= 1
        sign = 1.0 if shortfall > 0 else -1.0
        _price(search, node, leaving)
        node.density += 0.1 * (search.scratch.touched_count * node.basis.k - node.density)
        step = _choose_entering(search, node, sign, cython.address(entering))
        if step == INFINITY:
            # No variable can mend the row, so the duals may go as far as the proof needs.
            _move_duals(search, node, 0)
            step = (2 * (cutoff - objective[0]) + 1 + 1e-6 * fabs(cutoff)) / shortfall
            add_scaled(node.basis.dual, search.scratch.rho, -step, node.basis.k)
            _export_duals(node)
            if leaving < 0:
                node.multiplier[-1 - leaving] = step
            objective[0] = INFINITY
            return CUT_OFF
        if not _pivot(search, node, leaving, entering, shortfall, sign * step):
            status = INACCURATE
            break
        objective[0] += step * fabs(shortfall)
    _export_duals(node)
    return status


def _density_factor(search: Search) -> float:
    """How many passes over the matrix a pivot may cost before subgradient steps bound a node for less.

    In set covering they converge worse. Where units have one output, the root often ends the search.
    """
    if search.keeps_basis:
        return INFINITY
    if search.covering:
        return 20
    return 6 if search.graph.outputs.start[search.graph.units] < 1.1 * search.graph.units else 2


def _export_duals(node: Node) -> None:
    memset(node.multiplier, 0, node.m * cython.sizeof(cython.double))
    for q in range(node.basis.k):
        node.multiplier[node.basis.tight[q]] = max(node.basis.dual[q], 0.0)


def evict_fixed(search: Search, node: Node) -> int:
    """Pivot fixed variables out of a solved basis, where they would only make it larger."""
    entering = cython.cast(cython.int, 0)
    for p in range(node.basis.k - 1, -1, -1):
        j = node.basis.basic[p]
        if node.fixed[j] == FREE or fabs(node.x[j] - node.fixed[j]) > FEASIBLE:
            continue
        _price(search, node, j)
        sign = -1.0 if node.fixed[j] else 1.0
        step = _choose_entering(search, node, sign, cython.address(entering))
        if step == INFINITY:
            sign = -sign
            step = _choose_entering(search, node, sign, cython.address(entering))
        if step == INFINITY:
            _move_duals(search, node, 0)
        else:
            _pivot(search, node, j, entering, node.fixed[j] - node.x[j], sign * step)
    return 0


def reset_duals(search: Search, node: Node) -> None:
    """Work out the duals afresh from the costs, and put each nonbasic variable at the bound that they ask."""
    basis = cython.address(node.basis)
    for j in range(node.n):
        node.reduced[j] = nudged(node, j)
    for q in range(basis.k):
        row, dual = inverse_row(basis, q), 0.0
        for p in range(basis.k):
            dual += row[p] * node.reduced[basis.basic[p]]
        basis.dual[q] = dual
    for q in range(basis.k):
        scatter(node.rows, basis.tight[q], -basis.dual[q], node.reduced)
    for j in range(node.n):
        if node.side[j] * node.reduced[j] < -DUAL_TOLERANCE:
            node.side[j] = -node.side[j]
            shift(node, j, node.side[j] < 0)


def reset_basis(search: Search, node: Node) -> None:
    """Start again with no tight row, which sheds all rounding errors."""
    node.basis.k = 0
    for i in range(node.m):
        node.row_place[i], node.row_norm[i], node.slack[i] = -1, 1, -node.rhs[i]
    for j in range(node.n):
        node.column_place[j], node.x[j], node.side[j] = -1, 0, node.fixed[j] == FREE
        shift(node, j, node.fixed[j] == 1)
    reset_duals(search, node)


def take_up_basis(search: Search, node: Node) -> None:
    """From here on, the simplex bounds a node that had no basis."""
    node.lagrangian, node.density = False, 0
    reset_basis(search, node)
    node.moved = True


def _restore_tight_rows(search: Search, node: Node) -> None:
    if not node.moved:
        return
    node.moved = False
    basis, column = cython.address(node.basis), search.scratch.column
    memset(column, 0, basis.k * cython.sizeof(cython.double))
    for q in range(basis.k):
        if fabs(node.slack[basis.tight[q]]) > NOISE:
            add_scaled(column, inverse_row(basis, q), -node.slack[basis.tight[q]], basis.k)
    for p in range(basis.k):
        if fabs(column[p]) > NOISE:
            node.x[basis.basic[p]] += column[p]
            search.clock.work += scatter(node.columns, basis.basic[p], column[p], node.slack)
    for q in range(basis.k):
        node.slack[basis.tight[q]] = 0


def _choose_leaving(search: Search, node: Node, leaving: Ints) -> float:
    """The basic variable that is furthest out of bounds for its norm. Returns how far it must move."""
    basic, margin = node.basis.basic, search.scratch.column
    for p in range(node.basis.k):
        value, fixed = node.x[basic[p]], node.fixed[basic[p]]
        margin[p] = min(value - (fixed > 0), (fixed != 0) - value)
    row = most_negative(node.slack, node.row_norm, FEASIBLE, node.m)
    column = most_negative(margin, node.basis.norm, FEASIBLE, node.basis.k)
    if row < 0 and column < 0:
        return 0
    if row > column:
        leaving[0] = -1 - index_of(row)
        return -node.slack[index_of(row)]
    j = leaving[0] = basic[index_of(column)]
    return margin[index_of(column)] * (-1 if node.x[j] < (node.fixed[j] > 0) else 1)


def _price(search: Search, node: Node, leaving: int) -> None:
    """How the leaving variable moves with each tight row's slack (rho) and each variable (alpha)."""
    basis = cython.address(node.basis)
    rho, alpha = search.scratch.rho, search.scratch.alpha
    k, stride = basis.k, basis.stride
    if leaving >= 0:
        entries = basis.inverse + node.column_place[leaving]
        for q in range(k):
            rho[q] = entries[q * stride]
    else:
        i = -1 - leaving
        memset(rho, 0, k * cython.sizeof(cython.double))
        for at in range(node.rows.start[2 * i], node.rows.start[2 * i + 2]):
            j = node.rows.items[at]
            sign = 1.0 if at < node.rows.start[2 * i + 1] else -1.0
            alpha[j] = sign
            if node.column_place[j] >= 0:
                entries = basis.inverse + node.column_place[j]
                for q in range(k):
                    rho[q] += sign * entries[q * stride]
    touched, count, noise = search.scratch.touched, 0, NOISE
    for q in range(k):
        touched[count] = q
        count += fabs(rho[q]) > noise
    search.scratch.touched_count = count
    work = 4 * k + (node.n + node.m) // 2 + count * k // 4
    for at in range(count):
        work += scatter(node.rows, basis.tight[touched[at]], -rho[touched[at]], alpha)
    search.clock.work += work


def _choose_entering(search: Search, node: Node, sign: float, entering: Ints) -> float:
    """Among the variables whose reduced cost reaches zero first, the largest pivot. Returns the dual step."""
    rho, alpha, ones = search.scratch.rho, search.scratch.alpha, search.scratch.ones
    dual, k, tolerance = node.basis.dual, node.basis.k, DUAL_TOLERANCE
    # The factor keeps the first candidate within reach where costs are so large that the tolerance is lost.
    reach = (1 + 1e-14) * min(
        least_ratio(alpha, node.reduced, node.side, sign, SMALLEST_PIVOT, tolerance, node.n),
        least_ratio(rho, dual, ones, sign, SMALLEST_PIVOT, tolerance, k),
    )
    column = largest_pivot(alpha, node.reduced, node.side, sign, SMALLEST_PIVOT, reach, node.n)
    row = largest_pivot(rho, dual, ones, sign, SMALLEST_PIVOT, reach, k)
    if row < 0 and column < 0:
        return INFINITY
    if row >> 32 >= column >> 32:  # on a tie, the smaller basis
        q = index_of(row)
        entering[0] = -1 - node.basis.tight[q]
        return max(dual[q], 0.0) / fabs(rho[q])
    j = entering[0] = index_of(column)
    return max(node.side[j] * node.reduced[j], 0.0) / fabs(alpha[j])


def _move_duals(search: Search, node: Node, step: float) -> None:
    drain_scaled(node.reduced, search.scratch.alpha, -step, node.n)
    add_scaled(node.basis.dual, search.scratch.rho, -step, node.basis.k)


def _pivot(search: Search, node: Node, leaving: int, entering: int, shortfall: float, step: float) -> int:
    """Returns False if the row and the column of the inverse disagree on the pivot."""
    basis = cython.address(node.basis)
    make_room(search, basis)
    rho, column, tau = search.scratch.rho, search.scratch.column, search.scratch.tau
    k = basis.k
    memset(column, 0, (k + 8) * cython.sizeof(cython.double))
    memset(tau, 0, (k + 8) * cython.sizeof(cython.double))
    if entering >= 0:
        pivot = search.scratch.alpha[entering]
        for at in range(node.columns.start[2 * entering], node.columns.start[2 * entering + 2]):
            q = node.row_place[node.columns.items[at]]
            if q >= 0:
                sign = (1.0 if at < node.columns.start[2 * entering + 1] else -1.0) / pivot
                add_scaled(column, inverse_row(basis, q), sign, k)
    else:
        pivot = rho[node.row_place[-1 - entering]]
        add_scaled(column, inverse_row(basis, node.row_place[-1 - entering]), -1 / pivot, k)
    _move_duals(search, node, step)

    norm = 1.0 if leaving < 0 else 0.0
    touched, count = search.scratch.touched, search.scratch.touched_count
    for at in range(count):
        norm += rho[touched[at]] * rho[touched[at]]
    eliminate(basis.inverse, basis.stride, touched, count, rho, column, tau, k)
    _move_primals(search, node, entering, shortfall, pivot, norm)

    if leaving >= 0:
        target = node.fixed[leaving] if node.fixed[leaving] != FREE else shortfall < 0
        error = node.x[leaving] - target
        node.x[leaving] = target
        node.side[leaving] = 0 if node.fixed[leaving] != FREE else 1 - 2 * target
    else:
        error = node.slack[-1 - leaving]
        node.slack[-1 - leaving] = 0
    exchange(search, node, leaving, entering, pivot)
    if leaving < 0:
        basis.dual[node.row_place[-1 - leaving]] = step
    if entering >= 0:
        node.side[entering] = node.reduced[entering] = 0
        basis.norm[node.column_place[entering]] = norm / (pivot * pivot)
    else:
        node.slack[-1 - entering] = shortfall / pivot
        node.row_norm[-1 - entering] = norm / (pivot * pivot)
    return fabs(error) < 1e-6 * (1 + fabs(shortfall))


def _move_primals(
    search: Search, node: Node, entering: int, shortfall: float, pivot: float, norm: float
) -> None:
    """Move the basic variables, and their norms, as the leaving one goes to its bound."""
    basis = cython.address(node.basis)
    column, tau, row_change = search.scratch.column, search.scratch.tau, search.scratch.row_change
    start, items, noise = node.columns.start, node.columns.items, NOISE
    moving, count, work = search.scratch.touched, 0, 0
    for p in range(basis.k):
        moving[count] = p
        count += fabs(column[p]) + fabs(tau[p]) > noise
    for place in range(count):
        p = moving[place]
        j, moves, turns = basis.basic[p], column[p], tau[p]
        node.x[j] -= shortfall * moves
        basis.norm[p] = max(basis.norm[p] + moves * (moves * norm + 2 * turns), 1e-4)
        work += scatter_pair(start + 2 * j, items, moves, turns, row_change)
    if entering >= 0:
        j = entering
        node.x[j] += shortfall / pivot
        scatter_pair(start + 2 * j, items, -1 / pivot, 0, row_change)
    for q in range(basis.k):
        row_change[2 * basis.tight[q]] = 0
    move_rows(node.slack, node.row_norm, row_change, shortfall, norm, node.m)
    search.clock.work += work + 8 * count
