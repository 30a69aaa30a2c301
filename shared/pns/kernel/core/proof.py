"""What a basis proves, worked out from the program's own data and not from the pivots that led to it.

Any multipliers of the rows give a true bound, so an error in the factors can only weaken a proof. There are
no absolute tolerances here: a number counts as 0 only beside the terms that it is the sum of.
"""

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.libc.string import memset
from cython.cimports.pns.kernel.core.factor import add_update, backward, forward, solve_column, solve_row
from cython.cimports.pns.kernel.core.lp import Lp, above, minus, tie

from pns.kernel.core.hints import Doubles

RESIDUE = cython.declare(cython.double, 1e-12)  # of a sum that is 0 for a basic variable


def solve_values(lp: Lp, refine: bool) -> None:
    """The basic variables from the others. Refined, each row holds to the rounding of its own terms."""
    x, side, head, v = lp.basis.x, lp.basis.side, lp.basis.head, lp.tau
    start, index, value = lp.columns.start, lp.columns.index, lp.columns.value
    for j in range(lp.n + lp.m):
        x[j] = lp.lower[j] if side[j] > 0 else lp.upper[j] if side[j] < 0 else 0.0
    for i in range(lp.m):
        v[i] = -x[lp.n + i]
    for j in range(lp.n):
        if x[j] != 0:
            for at in range(start[j], start[j + 1]):
                v[index[at]] = minus(v[index[at]], value[at] * x[j], 1e-15)
    forward(lp, v, 1e-15)
    for i in range(lp.m):
        x[head[i]] = v[i]
    for _ in range(2 * refine):
        is_off = False
        for i in range(lp.m):
            total = x[lp.n + i]
            gross = fabs(total)
            for at in range(lp.rows.start[i], lp.rows.start[i + 1]):
                term = lp.rows.value[at] * x[lp.rows.index[at]]
                total += term
                gross += fabs(term)
            v[i] = total if fabs(total) > 4e-16 * gross else 0.0
            is_off |= v[i] != 0
        if not is_off:
            break
        forward(lp, v, 1e-13)
        drop_noise(v, lp.m)
        for i in range(lp.m):
            x[head[i]] = minus(x[head[i]], v[i], 1e-9)
    objective, magnitude = 0.0, 0.0
    for j in range(lp.n):
        objective += lp.cost[j] * x[j]
        magnitude = max(magnitude, fabs(x[j]))
    lp.objective, lp.magnitude, lp.fresh = objective, magnitude, refine
    lp.clock.work += 4 * (lp.n + lp.m)


def drop_noise(v: Doubles, count: int) -> None:
    """Of a vector that may be inexact anyway: a correction, or multipliers."""
    largest = 0.0
    for i in range(count):
        largest = max(largest, fabs(v[i]))
    for i in range(count):
        v[i] = v[i] if fabs(v[i]) > 1e-11 * largest else 0.0


def price(lp: Lp) -> None:
    """The reduced costs, and with them the `bound` and the `doubt`."""
    head, side, reduced, duals = lp.basis.head, lp.basis.side, lp.basis.reduced, lp.rho
    for i in range(lp.m):
        duals[i] = lp.cost[head[i]]
    backward(lp, duals, 4e-15)
    for _ in range(2):
        if _reduce_costs(lp):
            break
        for i in range(lp.m):
            lp.tau[i] = -reduced[head[i]]
        backward(lp, lp.tau, 1e-13)
        drop_noise(lp.tau, lp.m)
        for i in range(lp.m):
            duals[i] = minus(duals[i], lp.tau[i], 1e-9)
    else:
        _reduce_costs(lp)
    bound, doubt = 0.0, 0.0
    for j in range(lp.n + lp.m):
        slope = reduced[j]
        if slope == 0:
            continue
        if slope * side[j] <= 0 and lp.lower[j] < lp.upper[j]:
            if side[j] != 0 and _breaks_even(lp, j):
                bound += slope * (lp.lower[j] if side[j] > 0 else lp.upper[j])
                reduced[j] = 0
                continue
            doubt += fabs(slope) * (lp.upper[j] - lp.lower[j])
        bound += slope * (lp.lower[j] if slope > 0 else lp.upper[j])
    lp.bound, lp.doubt, lp.priced = bound if bound < INFINITY else -INFINITY, doubt, True


def _reduce_costs(lp: Lp) -> bool:
    """By the duals in `rho`. Returns whether they fit the basis."""
    side, reduced, scale, duals, misfit = lp.basis.side, lp.basis.reduced, lp.scale, lp.rho, 0.0
    start, index, value = lp.rows.start, lp.rows.index, lp.rows.value
    for j in range(lp.n):
        reduced[j], scale[j] = lp.cost[j], lp.turnover[j]
    for i in range(lp.m):
        dual = duals[i] = duals[i] if side[lp.n + i] != 0 else 0.0
        reduced[lp.n + i], scale[lp.n + i] = -dual, 0
        if dual != 0:
            for at in range(start[i], start[i + 1]):
                reduced[index[at]] -= dual * value[at]
                scale[index[at]] += fabs(dual * value[at])
    for j in range(lp.n):
        share = RESIDUE - (RESIDUE - 2 * tie()) * fabs(side[j])
        reduced[j] = above(reduced[j], fabs(reduced[j]), share * scale[j])
        misfit = max(misfit, fabs(reduced[j]) * (1 - fabs(side[j])))
    lp.clock.work += start[lp.m] + 4 * lp.n
    return misfit == 0


def _breaks_even(lp: Lp, j: int) -> bool:
    """Whether the gain from moving j is within the rounding of all the costs that move with it."""
    slope = fabs(lp.basis.reduced[j])
    if slope > 1e-4 * lp.scale[j] > 0 and not lp.priced:
        return False  # the basis was not chosen for these costs, and most such gains are real
    solve_column(lp, j)
    gross = lp.scale[j]
    for i in range(lp.m):
        gross += fabs(lp.column[i]) * lp.scale[lp.basis.head[i]]
    return slope <= 2 * tie() * gross


def _gross(lp: Lp, i: int) -> float:
    gross = fabs(lp.basis.x[lp.n + i])
    for at in range(lp.rows.start[i], lp.rows.start[i + 1]):
        gross += fabs(lp.rows.value[at] * lp.basis.x[lp.rows.index[at]])
    return gross


def row_noise(lp: Lp) -> float:
    """How far the basic variable of `rho` could move if all the data were rounded the other way."""
    gross = 0.0
    for i in range(lp.m):
        if lp.rho[i] != 0:
            gross += fabs(lp.rho[i]) * _gross(lp, i)
    return tie() * gross


def proves_infeasible(lp: Lp, sign: float) -> bool:
    """Whether the rows times sign * `rho` add up to more than 0 for all values within the bounds (Farkas)."""
    sums, terms = lp.ray, lp.terms
    memset(sums, 0, lp.n * cython.sizeof(cython.double))
    memset(terms, 0, lp.n * cython.sizeof(cython.double))
    for i in range(lp.m):
        times = sign * lp.rho[i]
        sums[lp.n + i], terms[lp.n + i] = times, fabs(times)
        if times != 0:
            for at in range(lp.rows.start[i], lp.rows.start[i + 1]):
                sums[lp.rows.index[at]] += times * lp.rows.value[at]
                terms[lp.rows.index[at]] += fabs(times * lp.rows.value[at])
    least, gross = 0.0, 0.0
    for j in range(lp.n + lp.m):
        if fabs(sums[j]) > RESIDUE * terms[j]:
            value = lp.lower[j] if sums[j] > 0 else lp.upper[j]
        else:
            value = min(max(lp.basis.x[j], lp.lower[j]), lp.upper[j])
        least += sums[j] * value
        gross += terms[j] * fabs(value)
    return least > 0.5 * tie() * gross


def proves_unbounded(lp: Lp) -> bool:
    """Whether the columns can move along `ray` without end, and earn more than rounding explains."""
    ray, gain, gross = lp.ray, 0.0, 0.0
    for j in range(lp.n):
        if (ray[j] > 0 and lp.upper[j] < INFINITY) or (ray[j] < 0 and lp.lower[j] > -INFINITY):
            ray[j] = 0
        gain -= lp.cost[j] * ray[j]
        gross += lp.turnover[j] * fabs(ray[j])
    for i in range(lp.m):
        slack, terms = 0.0, 0.0
        for at in range(lp.rows.start[i], lp.rows.start[i + 1]):
            slack -= lp.rows.value[at] * ray[lp.rows.index[at]]
            terms += fabs(lp.rows.value[at] * ray[lp.rows.index[at]])
        limit = lp.upper[lp.n + i] if slack > 0 else lp.lower[lp.n + i]
        if fabs(slack) > RESIDUE * terms and fabs(limit) < INFINITY:
            return False
    return gain > 2 * tie() * gross


def _holds(lp: Lp) -> bool:
    """Put the columns within their bounds, and say whether each row holds to a share of its own terms."""
    x = lp.basis.x
    for j in range(lp.n):
        x[j] = min(max(x[j], lp.lower[j]), lp.upper[j])
    for i in range(lp.m):
        slack, room = 0.0, 0.0
        for at in range(lp.rows.start[i], lp.rows.start[i + 1]):
            term = lp.rows.value[at] * x[lp.rows.index[at]]
            slack, room = slack - term, room + RESIDUE * fabs(term)
        if not lp.lower[lp.n + i] - room <= slack <= lp.upper[lp.n + i] + room:
            return False
    return True


def mend_ties(lp: Lp) -> int:
    """Move each violation that counted as a tie into the row with the largest terms, where it is a rounding.

    Left where it is, it could be a large share of a small flow. The basis is no longer optimal afterwards.
    Returns whether x is then proved feasible.
    """
    x, side, head = lp.basis.x, lp.basis.side, lp.basis.head
    if _holds(lp):
        return True
    solve_values(lp, True)
    for r in range(lp.m):
        j = head[r]
        if lp.lower[j] <= x[j] <= lp.upper[j] or not lp.factorised:
            continue
        solve_row(lp, r)
        drop_noise(lp.rho, lp.m)
        heaviest, most = -1, 0.0
        for i in range(lp.m):
            if lp.rho[i] != 0 and fabs(lp.rho[i]) * _gross(lp, i) > most:
                heaviest, most = i, fabs(lp.rho[i]) * _gross(lp, i)
        violation = max(lp.lower[j] - x[j], x[j] - lp.upper[j])
        if violation < RESIDUE * most and side[lp.n + heaviest] != 0:
            solve_column(lp, lp.n + heaviest)
            if lp.column[r] != 0:
                add_update(lp, r)
                head[r], side[lp.n + heaviest], side[j] = lp.n + heaviest, 0, 1 if x[j] < lp.lower[j] else -1
                lp.basis.weight[head[r]], lp.priced = 1, False
                solve_values(lp, True)
    return _holds(lp)
