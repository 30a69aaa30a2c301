"""A linear program's memory, and its rows, which come and go."""

import cython
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.pns.kernel.core.clock import Clock
from cython.cimports.pns.kernel.core.lp import MOST_UPDATES, Lp, Sparse, set_row_bounds
from cython.cimports.pns.kernel.core.memory import Pool, copy_doubles, copy_ints, doubles, give_back, ints

from pns.kernel.core.hints import Doubles, Ints, Pointer


def new_lp(lp: Lp, pool: Pool, owner: Pointer, clock: Clock, n: int, most_rows: int) -> int:
    """With no rows, no costs, and every column fixed at 0. `lp` is zeroed, and lasts as long as the pool."""
    lp.pool, lp.owner, lp.clock, lp.n, lp.most_rows = pool, owner, clock, n, most_rows
    rows, size = most_rows + 1, n + most_rows + 1
    etas = 2 * rows + MOST_UPDATES
    at = doubles(pool, owner, 18 * size + 7 * rows + etas)
    lp.cost, lp.turnover, lp.lower, lp.upper = at, at + size, at + 2 * size, at + 3 * size
    lp.scale, lp.ray, lp.alpha, lp.terms = at + 4 * size, at + 5 * size, at + 6 * size, at + 7 * size
    lp.true_lower, lp.true_upper = at + 8 * size, at + 9 * size
    at += 10 * size
    lp.basis.side, lp.basis.x, lp.basis.reduced, lp.basis.weight = at, at + size, at + 2 * size, at + 3 * size
    at += 4 * size
    lp.kept.side, lp.kept.x, lp.kept.reduced, lp.kept.weight = at, at + size, at + 2 * size, at + 3 * size
    at += 4 * size
    lp.rho, lp.column, lp.tau, lp.score = at, at + rows, at + 2 * rows, at + 3 * rows
    lp.pending.pivot, lp.pairs, lp.inverse.pivot = at + 4 * rows, at + 5 * rows, at + 7 * rows
    to = ints(pool, owner, 4 * size + 8 * rows + 2 * etas, 0)
    lp.touched, lp.mark, lp.spread, lp.columns.start = to, to + size, to + 2 * size, to + 3 * size
    to += 4 * size
    lp.basis.head, lp.kept.head, lp.row_count, lp.row_list = to, to + rows, to + 2 * rows, to + 3 * rows
    to += 4 * rows
    lp.row_mark, lp.rows.start = to, to + rows
    lp.pending.row, lp.pending.vectors.start = to + 2 * rows, to + 3 * rows
    lp.inverse.row, lp.inverse.vectors.start = to + 4 * rows, to + 4 * rows + etas
    for j in range(n):
        lp.basis.side[j] = 1
    return 0


def reserve(pool: Pool, vectors: Sparse, more: int) -> int:
    """Make room for more entries, and return where they begin."""
    used = vectors.start[vectors.count]
    if used + more > vectors.room:
        old = vectors.blocks
        vectors.blocks, vectors.room = cython.NULL, 2 * (used + more) + 256
        vectors.index = copy_ints(pool, cython.address(vectors.blocks), vectors.index, used, vectors.room)
        vectors.value = copy_doubles(pool, cython.address(vectors.blocks), vectors.value, used, vectors.room)
        give_back(pool, cython.address(old))
    return used


def add_row(lp: Lp, count: int, index: Ints, value: Doubles, low: float, high: float) -> int:
    """Its slack joins the basis. There must be fewer than `most_rows` rows."""
    rows, slack = cython.address(lp.rows), lp.n + lp.m
    at = reserve(lp.pool, rows, count + 1)
    memcpy(rows.index + at, index, count * cython.sizeof(cython.int))
    memcpy(rows.value + at, value, count * cython.sizeof(cython.double))
    set_row_bounds(lp, lp.m, low, high)
    lp.basis.side[slack], lp.basis.reduced[slack], lp.basis.weight[slack] = 0, 0, 1
    rows.count = lp.m = lp.m + 1
    rows.start[lp.m] = at + count
    lp.transposed = lp.factorised = False
    return 0


def keep_rows(lp: Lp, keep: Ints) -> None:
    """Drop the others. The duals stay valid if their slacks are basic."""
    rows, basis = cython.address(lp.rows), cython.address(lp.basis)
    count, to, end = 0, 0, 0
    for i in range(lp.m):
        begin, end = end, rows.start[i + 1]
        old, new = lp.n + i, lp.n + count
        if keep[i] and count == i:
            count, to = count + 1, end
        elif keep[i]:
            for at in range(begin, end):
                rows.index[to], rows.value[to] = rows.index[at], rows.value[at]
                to += 1
            lp.lower[new], lp.upper[new], basis.x[new] = lp.lower[old], lp.upper[old], basis.x[old]
            basis.side[new], basis.reduced[new] = basis.side[old], basis.reduced[old]
            basis.weight[new] = basis.weight[old]
            count += 1
            rows.start[count] = to
    if count < lp.m:
        rows.count = lp.m = count
        lp.transposed = lp.factorised = False


def transpose(pool: Pool, source: Sparse, target: Sparse, width: int) -> int:
    total, start = source.start[source.count], target.start
    target.count = 0
    reserve(pool, target, total)
    memset(start, 0, (width + 1) * cython.sizeof(cython.int))
    index, value, new_index, new_value = source.index, source.value, target.index, target.value
    for at in range(total):
        start[index[at]] += 1
    for j in range(width):
        start[j + 1] += start[j]
    for i in range(source.count - 1, -1, -1):
        for at in range(source.start[i], source.start[i + 1]):
            to = start[index[at]] = start[index[at]] - 1
            new_index[to], new_value[to] = i, value[at]
    target.count = width
    return 0
