"""Reliability branching (Achterberg, Koch and Martin): pseudo-costs, and a trial where they are unknown."""

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.pns.kernel.core.memory import doubles, give_back, ints
from cython.cimports.pns.kernel.covering.bounds import cutoff, proved_bound
from cython.cimports.pns.kernel.covering.branching import Branch
from cython.cimports.pns.kernel.covering.model import CLOSED, FREE, NARROWED, Node, Search
from cython.cimports.pns.kernel.covering.node import make_child, release
from cython.cimports.pns.kernel.covering.propagation import fix
from cython.cimports.pns.kernel.covering.simplex import CUT_OFF, dual_simplex
from cython.cimports.pns.kernel.covering.vectors import is_fractional

LOOKAHEAD = cython.declare(cython.int, 4)  # candidates that may follow the best one without beating it
TRIAL_PIVOTS = cython.declare(cython.int, 20)
UP_FIRST = cython.declare(cython.double, 0.3)  # 1 is tried first unless 0 gains less than this share of it


def choose_branch(search: Search, node: Node, branch: Branch) -> int:
    """Fill in the branch and return 0, or return CLOSED or NARROWED. The node has a free variable."""
    if node.lagrangian:
        return _choose_by_multipliers(search, node, branch)
    blocks = cython.cast(cython.typeof(search.blocks), cython.NULL)
    candidates = ints(search.pool, cython.address(blocks), node.basis.k, 0)
    scores, count = doubles(search.pool, cython.address(blocks), node.basis.k), 0
    for p in range(node.basis.k):
        j = node.basis.basic[p]
        if node.fixed[j] == FREE and is_fractional(node.x[j]):
            candidates[count] = j
            scores[count] = _score(search, node, _estimate(search, node, j, 0), _estimate(search, node, j, 1))
            count += 1
    if not count:
        branch.j = _any_free(node)
        # For the next rank, a unit must be added; leaving out one after another would find nothing new.
        branch.first = node.x[branch.j] > 0.5 or search.ranking != cython.NULL

    best, result, since_best = -1.0, 0, 0
    while count and since_best < LOOKAHEAD and not search.stop:
        top = 0
        for at in range(count):
            if scores[at] > scores[top]:
                top = at
        j, score = candidates[top], scores[top]
        count -= 1
        candidates[top], scores[top] = candidates[count], scores[count]
        down, up = _estimate(search, node, j, 0), _estimate(search, node, j, 1)
        seen = search.pseudo_count + 2 * node.variable[j]
        if not (seen[0] and seen[1]):
            down = _try(search, node, j, 0)
            up = _try(search, node, j, 1) if down < INFINITY else 0
            if down == INFINITY or up == INFINITY:
                result = NARROWED if fix(search, node, j, down == INFINITY) else CLOSED
                break
            score = _score(search, node, down, up)
        since_best += 1
        if score > best:
            best, since_best, branch.j = score, 0, j
            branch.first = up * UP_FIRST <= down
    give_back(search.pool, cython.address(blocks))
    return result


def _choose_by_multipliers(search: Search, node: Node, branch: Branch) -> int:
    """The variable that is most in doubt, times the multipliers of the rows that it would satisfy."""
    best, branch.j, branch.first = 0.0, _any_free(node), 1
    for j in range(node.n):
        doubt = min(node.x[j], 1 - node.x[j])
        if node.fixed[j] != FREE or doubt < 0.01:
            continue
        served = 0.0
        for at in range(node.columns.start[2 * j], node.columns.start[2 * j + 1]):
            served += node.multiplier[node.columns.items[at]]
        if doubt * served > best:
            best, branch.j = doubt * served, j
    return 0


def learn(search: Search, variable: int, value: int, distance: float, gain: float) -> None:
    """Moving the variable `distance` toward `value` raised the bound by `gain`."""
    if distance > 1e-6:
        rate = max(gain, 0.0) / distance
        search.pseudo_sum[2 * variable + value] += rate
        search.pseudo_count[2 * variable + value] += 1
        search.pseudo_total[value] += rate
        search.pseudo_seen[value] += 1


def _estimate(search: Search, node: Node, j: int, value: int) -> float:
    at = 2 * node.variable[j] + value
    if search.pseudo_count[at]:
        rate = search.pseudo_sum[at] / search.pseudo_count[at]
    else:
        rate = (search.pseudo_total[value] + 1) / (search.pseudo_seen[value] + 1)
    return rate * fabs(value - node.x[j])


def _score(search: Search, node: Node, down: float, up: float) -> float:
    least = 1e-6 + 0.01 * (search.best.limit - node.bound)
    return (down + least) * (up + least)


def _try(search: Search, node: Node, j: int, value: int) -> float:
    """What a few pivots add to the bound with j fixed; infinity if they prove that it cannot be."""
    child = node[0]
    make_child(search, cython.address(child), node)
    gain, objective = INFINITY, 0.0
    if fix(search, cython.address(child), j, value):
        stop_at = cutoff(search, node)
        status = dual_simplex(search, cython.address(child), stop_at, TRIAL_PIVOTS, cython.address(objective))
        gain = min(objective, search.best.limit) - node.bound
        learn(search, node.variable[j], value, fabs(value - node.x[j]), gain)
        if status == CUT_OFF and proved_bound(search, cython.address(child)) > search.best.limit:
            gain = INFINITY
    release(search, cython.address(child))
    return max(gain, 0.0)


def _any_free(node: Node) -> int:
    """Where x is whole and yet proves nothing: a chosen unit if there is one, else the cheapest to add."""
    best = -1
    for j in range(node.n):
        if node.fixed[j] != FREE:
            continue
        if node.x[j] > 0.5:
            return j
        if best < 0 or node.reduced[j] < node.reduced[best]:
            best = j
    return best
