"""The inverse of a linear program's basis, as a product of etas.

The etas are an LU factorisation, then one for each pivot since. A basic slack needs none.
"""

import cython
from cython.cimports.libc.math import fabs
from cython.cimports.libc.string import memset
from cython.cimports.pns.kernel.core.lp import (
    MOST_UPDATES,
    Etas,
    Lp,
    Sparse,
    above,
    forward_pairs,
    minus,
)
from cython.cimports.pns.kernel.core.rows import reserve, transpose

from pns.kernel.core.hints import Doubles

NOISE = cython.declare(cython.double, 1e-13)  # what is left of a difference in a row or column of the tableau


def factorise(lp: Lp) -> int:
    """Of the variables whose side is 0. A column that depends on the others gives way to a slack."""
    rows, columns, etas = cython.address(lp.rows), cython.address(lp.columns), cython.address(lp.inverse)
    if not lp.transposed:
        transpose(lp.pool, rows, columns, lp.n)
    head, side, waiting, count = lp.basis.head, lp.basis.side, lp.touched, 0
    etas.vectors.count = lp.pending.vectors.count = 0
    for i in range(lp.m):
        head[i], lp.row_count[i], lp.column[i] = lp.n + i if side[lp.n + i] == 0 else -1, 0, 0
    # mark[j] is 1 more than the entries of a waiting column in open rows, and 0 for any other column.
    for j in range(lp.n):
        if side[j] == 0:
            entries = 1
            for at in range(columns.start[j], columns.start[j + 1]):
                entries += head[columns.index[at]] < 0
                lp.row_count[columns.index[at]] += 1
            lp.mark[j], waiting[count] = entries, j
            count += 1
    count = _take_singletons(lp, count)
    first, work = etas.vectors.count, count * count
    while count:
        best = 0
        for at in range(1, count):
            if lp.mark[waiting[at]] < lp.mark[waiting[best]]:
                best = at
        _eliminate(lp, waiting[best], first)
        count -= 1
        waiting[best] = waiting[count]
    pending = cython.address(lp.pending)
    for k in range(pending.vectors.count - 1, -1, -1):
        _add_eta(lp, etas, cython.address(pending.vectors), k, pending.row[k], pending.pivot[k])
    for i in range(lp.m):
        if head[i] < 0:
            head[i], side[lp.n + i], lp.basis.weight[lp.n + i], lp.priced = lp.n + i, 0, 1, False
    lp.factor_work = work + 12 * (etas.vectors.start[etas.vectors.count] + lp.m) + 2 * lp.n + 300
    lp.clock.work += cython.cast(cython.longlong, lp.factor_work)
    lp.updates, lp.burden, lp.transposed, lp.factorised = 0, 0, True, True
    return 0


def _take_singletons(lp: Lp, count: int) -> int:
    """Pivots that need no elimination. Returns how many columns are left, at the front of `touched`."""
    rows, columns = cython.address(lp.rows), cython.address(lp.columns)
    head, mark, waiting, stack, size = lp.basis.head, lp.mark, lp.touched, lp.touched + count, 0
    # A column with one open row is solved for last.
    for k in range(count):
        if mark[waiting[k]] == 2 and size < lp.m:
            stack[size] = waiting[k]
            size += 1
    while size:
        size -= 1
        j = stack[size]
        if mark[j] == 2:
            at = columns.start[j]
            while head[columns.index[at]] >= 0:
                at += 1
            i = columns.index[at]
            head[i], mark[j] = j, 0
            _add_eta(lp, cython.address(lp.pending), columns, j, i, columns.value[at])
            for at in range(rows.start[i], rows.start[i + 1]):
                other = rows.index[at]
                if mark[other]:
                    mark[other] -= 1
                    if mark[other] == 2 and size < lp.m:
                        stack[size] = other
                        size += 1
    # A row with one waiting column is solved first.
    for i in range(lp.m):
        if head[i] < 0 and lp.row_count[i] == 1:
            stack[size] = i
            size += 1
    while size:
        size -= 1
        i = stack[size]
        if lp.row_count[i] == 1:
            at = rows.start[i]
            while not mark[rows.index[at]]:
                at += 1
            j = rows.index[at]
            head[i], mark[j] = j, 0
            _add_eta(lp, cython.address(lp.inverse), columns, j, i, rows.value[at])
            for at in range(columns.start[j], columns.start[j + 1]):
                other = columns.index[at]
                lp.row_count[other] -= 1
                if head[other] < 0 and lp.row_count[other] == 1:
                    stack[size] = other
                    size += 1
    for k in range(count):
        if mark[waiting[k]]:
            waiting[size] = waiting[k]
            size += 1
    return size


def _eliminate(lp: Lp, j: int, first: int) -> int:
    """One column of a left-looking LU, whose L begins at eta `first`."""
    columns, etas = cython.address(lp.columns), cython.address(lp.inverse)
    low, high = cython.address(etas.vectors), cython.address(lp.pending.vectors)
    head, v, listed, seen, count = lp.basis.head, lp.column, lp.row_list, lp.row_mark, 0
    lp.mark[j] = 0
    for at in range(columns.start[j], columns.start[j + 1]):
        i = columns.index[at]
        v[i], seen[i], listed[count] = columns.value[at], True, i
        lp.row_count[i] -= 1
        count += 1
    for k in range(first, low.count):
        times = v[etas.row[k]]
        if times != 0:
            for at in range(low.start[k], low.start[k + 1]):
                i = low.index[at]
                v[i] = minus(v[i], times * low.value[at], NOISE)
                listed[count] = i
                count += not seen[i]
                seen[i] = True
    largest, row = 0.0, -1
    for k in range(count):
        if head[listed[k]] < 0:
            largest = max(largest, fabs(v[listed[k]]))
    for k in range(count):
        i = listed[k]
        if head[i] < 0 and fabs(v[i]) > 0.1 * largest and (row < 0 or lp.row_count[i] < lp.row_count[row]):
            row = i
    to_low, to_high = reserve(lp.pool, low, count), reserve(lp.pool, high, count)
    pivot = v[row] if row >= 0 else 0.0
    for k in range(count):
        i = listed[k]
        if v[i] != 0 and head[i] >= 0:
            high.index[to_high], high.value[to_high] = i, v[i]
            to_high += 1
        elif v[i] != 0 and i != row:
            low.index[to_low], low.value[to_low] = i, v[i] / pivot
            to_low += 1
        v[i], seen[i] = 0, False
    if row < 0:
        lp.basis.side[j], lp.priced = 1, False
        return 0
    head[row] = j
    _close_eta(cython.address(lp.pending), to_high, row, pivot)
    if to_low > low.start[low.count]:
        _close_eta(etas, to_low, row, 1)
    for at in range(lp.rows.start[row], lp.rows.start[row + 1]):
        lp.mark[lp.rows.index[at]] -= lp.mark[lp.rows.index[at]] > 1
    return 0


def _add_eta(lp: Lp, etas: Etas, source: Sparse, k: int, row: int, pivot: float) -> int:
    """From vector k of the source, without its entry in the pivot's row."""
    target = cython.address(etas.vectors)
    to = reserve(lp.pool, target, source.start[k + 1] - source.start[k])
    index, value = target.index, target.value
    for at in range(source.start[k], source.start[k + 1]):
        index[to], value[to] = source.index[at], source.value[at]
        to += source.index[at] != row
    _close_eta(etas, to, row, pivot)
    return 0


def _close_eta(etas: Etas, end: int, row: int, pivot: float) -> None:
    k = etas.vectors.count
    etas.row[k], etas.pivot[k], etas.vectors.start[k + 1], etas.vectors.count = row, pivot, end, k + 1


def forward(lp: Lp, v: Doubles, tiny: float) -> None:
    """v = inverse * v"""
    etas = cython.address(lp.inverse)
    start, index, value, row = etas.vectors.start, etas.vectors.index, etas.vectors.value, etas.row
    for k in range(etas.vectors.count):
        if v[row[k]] != 0:
            times = v[row[k]] / etas.pivot[k]
            v[row[k]] = times
            for at in range(start[k], start[k + 1]):
                v[index[at]] = minus(v[index[at]], times * value[at], tiny)


def backward(lp: Lp, v: Doubles, tiny: float) -> None:
    """v = v * inverse"""
    etas = cython.address(lp.inverse)
    start, index, value, row = etas.vectors.start, etas.vectors.index, etas.vectors.value, etas.row
    pivot = etas.pivot
    for k in range(etas.vectors.count - 1, -1, -1):
        total = v[row[k]]
        gross = fabs(total)
        for at in range(start[k], start[k + 1]):
            term = value[at] * v[index[at]]
            total -= term
            gross += fabs(term)
        v[row[k]] = above(total / pivot[k], fabs(total), 0.5 * tiny * gross)
    lp.clock.work += 3 * start[etas.vectors.count] + 6 * lp.m


def solve_column(lp: Lp, j: int) -> None:
    """`column` becomes that of variable j in the tableau."""
    memset(lp.column, 0, lp.m * cython.sizeof(cython.double))
    if j >= lp.n:
        lp.column[j - lp.n] = 1
    else:
        for at in range(lp.columns.start[j], lp.columns.start[j + 1]):
            lp.column[lp.columns.index[at]] = lp.columns.value[at]
    forward(lp, lp.column, NOISE)


def solve_column_and_rho(lp: Lp, j: int) -> None:
    """In one pass: as `solve_column`, and `tau` becomes inverse * `rho`."""
    pairs, etas, vectors = lp.pairs, cython.address(lp.inverse), cython.address(lp.inverse.vectors)
    for i in range(lp.m):
        pairs[2 * i], pairs[2 * i + 1] = 0, lp.rho[i]
    if j >= lp.n:
        pairs[2 * (j - lp.n)] = 1
    else:
        for at in range(lp.columns.start[j], lp.columns.start[j + 1]):
            pairs[2 * lp.columns.index[at]] = lp.columns.value[at]
    forward_pairs(
        vectors.count, vectors.start, vectors.index, vectors.value, etas.row, etas.pivot, pairs, NOISE
    )
    for i in range(lp.m):
        lp.column[i], lp.tau[i] = pairs[2 * i], pairs[2 * i + 1]


def solve_row(lp: Lp, r: int) -> None:
    """`rho` becomes row r of the inverse."""
    memset(lp.rho, 0, lp.m * cython.sizeof(cython.double))
    lp.rho[r] = 1
    backward(lp, lp.rho, NOISE)


def add_update(lp: Lp, r: int) -> int:
    """The variable whose `column` was solved takes row r. Its eta lists the other rows that it moves."""
    etas, column = cython.address(lp.inverse), lp.column
    begin = to = reserve(lp.pool, cython.address(etas.vectors), lp.m)
    index, value, pivot = etas.vectors.index, etas.vectors.value, column[r]
    column[r] = 0
    for i in range(lp.m):
        index[to], value[to] = i, column[i]
        to += column[i] != 0
    column[r] = pivot
    _close_eta(etas, to, r, pivot)
    lp.updates += 1
    lp.burden += 2 * (begin - etas.vectors.start[etas.vectors.count - lp.updates])
    if lp.updates >= MOST_UPDATES - 1:
        lp.factorised = False
    return 0
