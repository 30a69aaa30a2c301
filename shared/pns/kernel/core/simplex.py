"""The dual simplex method with steepest edges, for a sparse program that changes a little between solves.

The pivots only propose. Each verdict comes from `proof`, and where that fails they go on with more care.
"""

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.libc.string import memcpy
from cython.cimports.pns.kernel.core.clock import is_late
from cython.cimports.pns.kernel.core.factor import add_update, factorise, solve_column_and_rho, solve_row
from cython.cimports.pns.kernel.core.lp import (
    CUT_OFF,
    FAILED,
    INFEASIBLE,
    OPTIMAL,
    STOPPED,
    UNBOUNDED,
    Basis,
    Lp,
    above,
    minus,
)
from cython.cimports.pns.kernel.core.proof import (
    drop_noise,
    price,
    proves_infeasible,
    proves_unbounded,
    row_noise,
    solve_values,
)

TOLERANCE = cython.declare(cython.double, 1e-9)  # on a bound, unless the program is `exact`
VAST = cython.declare(cython.double, 1e4)  # a bound this far off is visited only if it must be
ATTEMPTS = cython.declare(cython.int, 7)


def solve(lp: Lp, cutoff: float) -> int:
    """From the last basis. Whoever changes a cost clears `priced`.

    OPTIMAL leaves x and a `bound`, UNBOUNDED a feasible x and a `ray`.
    """
    for j in range(lp.n + lp.m):
        if lp.lower[j] > lp.upper[j]:
            return INFEASIBLE
    for attempt in range(ATTEMPTS):
        lp.least_pivot = 1e-7 if attempt == 0 else 1e-11 if attempt < 3 else 0.0
        if not lp.factorised or attempt > 1:
            factorise(lp)
        if not lp.priced:
            price(lp)
        start = _make_dual_feasible(lp) if _place(lp, VAST) else OPTIMAL
        if start == STOPPED:
            return STOPPED
        _renew(lp, lp.exact)
        status = _iterate(lp, cutoff if attempt == 0 and start == OPTIMAL else INFINITY, -1)
        if start != OPTIMAL:
            lp.priced = False
        if status in (INFEASIBLE, STOPPED):
            return status
        if status == OPTIMAL and start == UNBOUNDED:
            return UNBOUNDED
        if not lp.factorised:
            factorise(lp)
            _place(lp, INFINITY)
            status = FAILED
        lp.priced = True
        price(lp)
        if lp.bound >= cutoff:
            return CUT_OFF
        if status == OPTIMAL and lp.doubt <= (0 if lp.exact else 1e-11 * fabs(lp.objective)):
            return OPTIMAL
    return FAILED


def keep_basis(lp: Lp) -> int:
    """After a solve, for `probe` to come back to."""
    if lp.updates > 8 or not lp.factorised:
        factorise(lp)
    lp.kept_etas, lp.kept_updates = lp.inverse.vectors.count, lp.updates
    _copy_basis(lp, cython.address(lp.basis), cython.address(lp.kept))
    return 0


def probe(lp: Lp, cutoff: float, budget: int, proved: bool) -> int:
    """A few pivots under tighter bounds, which are then undone.

    `objective` says how far they got, which is a true bound if `proved`.
    """
    bound, burden, priced = lp.bound, lp.burden, lp.priced
    _renew(lp, False)
    lp.probing = True
    status = _iterate(lp, cutoff, budget)
    lp.probing = False
    if status == CUT_OFF or (proved and status != INFEASIBLE):
        price(lp)
        lp.objective = lp.bound if proved else lp.objective
        status = CUT_OFF if lp.bound >= cutoff else STOPPED
    _copy_basis(lp, cython.address(lp.kept), cython.address(lp.basis))
    lp.inverse.vectors.count, lp.updates, lp.factorised = lp.kept_etas, lp.kept_updates, True
    lp.bound, lp.burden, lp.priced = bound, burden, priced
    return status


def _copy_basis(lp: Lp, source: Basis, target: Basis) -> None:
    size = (lp.n + lp.m) * cython.sizeof(cython.double)
    memcpy(target.side, source.side, size)
    memcpy(target.x, source.x, size)
    memcpy(target.reduced, source.reduced, size)
    memcpy(target.weight, source.weight, size)
    memcpy(target.head, source.head, lp.m * cython.sizeof(cython.int))


def _place(lp: Lp, reach: float) -> int:
    """Put each nonbasic variable at the bound that its reduced cost asks for. Counts those beyond reach."""
    side, reduced, beyond = lp.basis.side, lp.basis.reduced, 0
    for j in range(lp.n + lp.m):
        if side[j] == 0:
            continue
        low, high = lp.lower[j], lp.upper[j]
        if high - low < reach:
            side[j] = 1 if low == high or reduced[j] > 0 else -1 if reduced[j] < 0 else side[j]
        else:
            near = 1.0 if fabs(low) <= fabs(high) else -1.0
            if reduced[j] * near >= 0:
                side[j] = near
            elif high - low == INFINITY or side[j] == near:
                side[j] = near
                beyond += 1
    return beyond


def _make_dual_feasible(lp: Lp) -> int:
    """Solve the program of directions, in which a far bound is 1 and any other 0 (Fourer's first phase).

    If it is not OPTIMAL, the reduced costs in the way become 0, so that feasibility can be settled.
    """
    size, side, exact = (lp.n + lp.m) * cython.sizeof(cython.double), lp.basis.side, lp.exact
    memcpy(lp.true_lower, lp.lower, size)
    memcpy(lp.true_upper, lp.upper, size)
    for stage in range(2):
        reach = INFINITY if stage else VAST
        for j in range(lp.n + lp.m):
            is_far, is_up = lp.upper[j] - lp.lower[j] >= reach, fabs(lp.lower[j]) <= fabs(lp.upper[j])
            lp.lower[j], lp.upper[j] = -1 if is_far and not is_up else 0, 1 if is_far and is_up else 0
        _place(lp, INFINITY)
        lp.exact = stage
        _renew(lp, stage == 1)
        status = _iterate(lp, INFINITY, -1)
        lp.exact = exact
        memcpy(lp.ray, lp.basis.x, size)
        memcpy(lp.lower, lp.true_lower, size)
        memcpy(lp.upper, lp.true_upper, size)
        if not lp.factorised:
            factorise(lp)
        for j in range(lp.n + lp.m):
            if side[j] != 0:
                side[j] = 1 if fabs(lp.lower[j]) <= fabs(lp.upper[j]) else -1
        if status == STOPPED:
            return STOPPED
        if not _place(lp, VAST):
            return OPTIMAL
        lp.priced = True
        price(lp)
        if not _place(lp, INFINITY):
            return OPTIMAL
    for j in range(lp.n + lp.m):
        if lp.basis.reduced[j] * side[j] < 0:
            lp.basis.reduced[j] = 0
    return UNBOUNDED if proves_unbounded(lp) else FAILED


def _iterate(lp: Lp, cutoff: float, budget: int) -> int:
    """Pivot until no basic variable is out of bounds. With no budget, a run that does not end has FAILED."""
    x, score, stalls = lp.basis.x, lp.score, 0
    for _ in range(budget if budget >= 0 else 1000 + 30 * (lp.n + lp.m)):
        if is_late(lp.clock) and not lp.patient:
            return STOPPED
        if not lp.probing and (not lp.factorised or lp.burden > lp.factor_work):
            factorise(lp)
            _renew(lp, lp.exact)
        r, worst = -1, 0.0
        for i in range(lp.m):
            if score[i] > worst:
                r, worst = i, score[i]
        if r < 0 and (lp.fresh or not lp.exact):
            return OPTIMAL
        if lp.objective >= cutoff:
            return CUT_OFF
        j = lp.basis.head[max(r, 0)]
        sign = 1.0 if x[j] < lp.lower[j] else -1.0
        target = lp.lower[j] if sign > 0 else lp.upper[j]
        violation = fabs(x[j] - target)
        is_small = violation < 1e-10 * lp.magnitude
        if r < 0 or (is_small and not lp.fresh):
            _renew(lp, True)
            continue
        solve_row(lp, r)
        q, norm = -1, 1.0
        if not (is_small and violation <= row_noise(lp)):
            norm = _spread_row(lp)
            q = _ratio_test(lp, sign, lp.least_pivot)
            if q < 0 and (lp.fresh or violation > 1e-6 * lp.magnitude) and proves_infeasible(lp, sign):
                return INFEASIBLE
            if q < 0 and lp.probing:
                return STOPPED
            if q < 0 and not lp.fresh:
                _renew(lp, True)
                continue
            if q < 0 and violation > row_noise(lp):
                if lp.updates:
                    lp.factorised = False
                    continue
                drop_noise(lp.rho, lp.m)
                if proves_infeasible(lp, sign):
                    return INFEASIBLE
                solve_row(lp, r)
                q = _ratio_test(lp, sign, 0)
                if q < 0:
                    return FAILED
        if q < 0:  # a tie: in decimals the bound may well be met
            x[j], score[r] = target, 0
            continue
        solve_column_and_rho(lp, q)
        if fabs(lp.column[r] - lp.alpha[q]) > 1e-7 * fabs(lp.alpha[q]) and (lp.updates or lp.column[r] == 0):
            if lp.probing or not lp.updates:
                return STOPPED if lp.probing else FAILED
            lp.factorised = False
            continue
        stalls = stalls + 1 if lp.basis.reduced[q] * lp.basis.side[q] <= 0 else 0
        _pivot(lp, r, q, sign, norm)
        if stalls > 50 + lp.m:
            _perturb(lp)
            stalls = 0
    return STOPPED if budget >= 0 else FAILED


def _renew(lp: Lp, refine: bool) -> None:
    solve_values(lp, refine)
    for i in range(lp.m):
        lp.score[i] = _score(lp, lp.basis.head[i])


def _score(lp: Lp, j: int) -> float:
    violation = max(lp.lower[j] - lp.basis.x[j], lp.basis.x[j] - lp.upper[j])
    return above(violation * violation / lp.basis.weight[j], violation, TOLERANCE * (1 - lp.exact))


def _spread_row(lp: Lp) -> float:
    """`alpha` becomes `rho` times the matrix, with its entries in `spread`. Returns the square of `rho`."""
    alpha, touched, mark, count, norm = lp.alpha, lp.spread, lp.mark, 0, 0.0
    start, index, value = lp.rows.start, lp.rows.index, lp.rows.value
    for k in range(lp.spread_count):
        alpha[touched[k]] = 0
    for i in range(lp.m):
        times = lp.rho[i]
        if times != 0:
            norm += times * times
            alpha[lp.n + i], touched[count] = times, lp.n + i
            count += 1
            for at in range(start[i], start[i + 1]):
                j = index[at]
                alpha[j] = minus(alpha[j], -times * value[at], 1e-13)
                touched[count] = j
                count += 1 - mark[j]
                mark[j] = 1
    for k in range(count):
        mark[touched[k]] = 0
    lp.spread_count = count
    lp.clock.work += 8 * count
    return norm


def _ratio_test(lp: Lp, sign: float, least_pivot: float) -> int:
    """The entering variable, or -1. Of those whose reduced costs reach 0 first, it has the largest pivot."""
    alpha, side, reduced, candidates = lp.alpha, lp.basis.side, lp.basis.reduced, lp.touched
    count, largest = 0, 0.0
    for k in range(lp.spread_count):
        j = lp.spread[k]
        pivot = above(-sign * side[j] * alpha[j], lp.upper[j], lp.lower[j])
        candidates[count] = j
        count += pivot > 0
        largest = max(largest, pivot)
    least, q, ratio, best = least_pivot * max(largest, 1e-2), -1, INFINITY, 0.0
    for k in range(count):
        j = candidates[k]
        pivot = fabs(alpha[j])
        if pivot > least:
            own = max(side[j] * reduced[j], 0.0) / pivot
            if own < ratio * (1 - 1e-13) or (own <= ratio * (1 + 1e-13) and pivot > best):
                q, ratio, best = j, own, pivot
    return q


def _pivot(lp: Lp, r: int, q: int, sign: float, norm: float) -> int:
    """Variable q takes row r, whose own goes to its lower bound if `sign` is positive."""
    x, side, reduced, weight, head = (
        lp.basis.x,
        lp.basis.side,
        lp.basis.reduced,
        lp.basis.weight,
        lp.basis.head,
    )
    j, pivot, alpha, tau = head[r], lp.column[r], lp.alpha, lp.tau
    target = lp.lower[j] if sign > 0 else lp.upper[j]
    step = (x[j] - target) / pivot
    dual_step = reduced[q] / alpha[q] if reduced[q] * side[q] > 0 else 0.0
    if dual_step != 0:
        for k in range(lp.spread_count):
            other = lp.spread[k]
            reduced[other] = minus(reduced[other], dual_step * alpha[other] * fabs(side[other]), 1e-13)
    lp.objective += dual_step * (x[j] - target)
    add_update(lp, r)
    moved = cython.address(lp.inverse.vectors)
    for at in range(moved.start[moved.count - 1], moved.start[moved.count]):
        i = moved.index[at]
        other, share = head[i], moved.value[at] / pivot
        x[other] = minus(x[other], step * moved.value[at], 1e-14)
        weight[other] = max(weight[other] + share * (share * norm - 2 * tau[i]), 1e-4)
        lp.score[i] = _score(lp, other)
    x[j], side[j], reduced[j] = target, sign, -dual_step
    x[q] += step
    head[r], side[q], reduced[q], weight[q] = q, 0, 0, max(norm / (pivot * pivot), 1e-4)
    lp.score[r] = _score(lp, q)
    lp.magnitude, lp.fresh = max(lp.magnitude, fabs(step)), False
    lp.pivots += 1
    return 0


def _perturb(lp: Lp) -> None:
    """Against cycling. The next `price` takes it back."""
    least = INFINITY
    for j in range(lp.n):
        if lp.cost[j] != 0:
            least = min(least, fabs(lp.cost[j]))
    for j in range(lp.n + lp.m):
        chance = 1 + ((j + lp.pivots) * 40503 % 1021) / 1021.0
        lp.basis.reduced[j] += lp.basis.side[j] * chance * 1e-6 * (least if least < INFINITY else 1.0)
