cimport cython

from pns.kernel.core.lp cimport Basis, Lp

cdef int solve(Lp* lp, double cutoff) except -1 nogil
cdef int keep_basis(Lp* lp) except -1 nogil
cdef int probe(Lp* lp, double cutoff, int budget, bint proved) except -1 nogil

cdef void _copy_basis(Lp* lp, Basis* source, Basis* target) noexcept nogil
cdef int _place(Lp* lp, double reach) noexcept nogil
@cython.locals(is_far=bint, is_up=bint)
cdef int _make_dual_feasible(Lp* lp) except -1 nogil
@cython.locals(is_small=bint)
cdef int _iterate(Lp* lp, double cutoff, long long budget) except -1 nogil
cdef void _renew(Lp* lp, bint refine) noexcept nogil
cdef double _score(Lp* lp, int j) noexcept nogil
cdef double _spread_row(Lp* lp) noexcept nogil
@cython.locals(count=int)
cdef int _ratio_test(Lp* lp, double sign, double least_pivot) noexcept nogil
cdef int _pivot(Lp* lp, int r, int q, double sign, double norm) except -1 nogil
cdef void _perturb(Lp* lp) noexcept nogil
