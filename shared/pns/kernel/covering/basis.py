"""The dense inverse of the basis. A variable is named by j, and the slack of row i by -1 - i."""

import cython
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.pns.kernel.core.memory import copy_doubles, copy_ints, give_back
from cython.cimports.pns.kernel.covering.model import Basis, Node, Search


def move_basis(search: Search, basis: Basis) -> int:
    """Copy the basis to arrays of its own, with room to grow. The old arrays are left to their owner."""
    old = basis[0]
    k = old.k
    basis.blocks = cython.NULL
    owner = cython.address(basis.blocks)
    # An odd number of cache lines, so that a column's entries do not evict each other.
    stride = basis.stride = ((k + k // 8 + 16) // 8 | 1) * 8
    basis.basic = copy_ints(search.pool, owner, old.basic, k, stride)
    basis.tight = copy_ints(search.pool, owner, old.tight, k, stride)
    basis.dual = copy_doubles(search.pool, owner, old.dual, k, stride)
    basis.norm = copy_doubles(search.pool, owner, old.norm, k, stride)
    basis.inverse = copy_doubles(search.pool, owner, cython.NULL, 0, stride * stride)
    for q in range(k):
        memcpy(basis.inverse + q * stride, old.inverse + q * old.stride, k * cython.sizeof(cython.double))
        memset(basis.inverse + q * stride + k, 0, (stride - k) * cython.sizeof(cython.double))
    search.clock.work += k * k // 4
    return 0


def make_room(search: Search, basis: Basis) -> int:
    if basis.k >= basis.stride:
        old_blocks = basis.blocks
        move_basis(search, basis)
        give_back(search.pool, cython.address(old_blocks))
    return 0


def exchange(search: Search, node: Node, leaving: int, entering: int, pivot: float) -> None:
    """Put the entering variable in the place of the leaving one. The elimination has been done."""
    basis = cython.address(node.basis)
    rho, column = search.scratch.rho, search.scratch.column
    inverse, stride, last = basis.inverse, basis.stride, basis.k - 1
    p = node.column_place[leaving] if leaving >= 0 else last + 1
    q = node.row_place[-1 - entering] if entering < 0 else last + 1
    if leaving >= 0:
        node.column_place[leaving] = -1
    if entering < 0:
        node.row_place[-1 - entering] = -1

    if leaving < 0:
        for other in range(basis.k):
            inverse[q * stride + other] = -column[other]
        memset(inverse + q * stride + basis.k, 0, (stride - basis.k) * cython.sizeof(cython.double))
        basis.tight[q] = -1 - leaving
        node.row_place[-1 - leaving] = q
    if entering >= 0:
        scale = -1 / pivot
        for other in range(basis.k):
            inverse[other * stride + p] = rho[other] * scale
        basis.basic[p] = entering
        node.column_place[entering] = p

    if leaving < 0 and entering >= 0:
        inverse[q * stride + p] = 1 / pivot
        basis.k += 1
    elif leaving >= 0 and entering < 0:
        basis.k = last
        if q < last:
            memcpy(inverse + q * stride, inverse + last * stride, (last + 1) * cython.sizeof(cython.double))
            basis.tight[q], basis.dual[q] = basis.tight[last], basis.dual[last]
            node.row_place[basis.tight[q]] = q
        if p < last:
            for other in range(last):
                inverse[other * stride + p] = inverse[other * stride + last]
            basis.basic[p], basis.norm[p] = basis.basic[last], basis.norm[last]
            node.column_place[basis.basic[p]] = p
