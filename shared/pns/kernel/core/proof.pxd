cimport cython

from pns.kernel.core.lp cimport Lp

@cython.locals(is_off=bint)
cdef void solve_values(Lp* lp, bint refine) noexcept nogil
cdef void drop_noise(double* v, int count) noexcept nogil
cdef void price(Lp* lp) noexcept nogil
cdef double row_noise(Lp* lp) noexcept nogil
cdef bint proves_infeasible(Lp* lp, double sign) noexcept nogil
cdef bint proves_unbounded(Lp* lp) noexcept nogil
cdef int mend_ties(Lp* lp) except -1 nogil

cdef bint _holds(Lp* lp) noexcept nogil
cdef double _gross(Lp* lp, int i) noexcept nogil
cdef bint _reduce_costs(Lp* lp) noexcept nogil
cdef bint _breaks_even(Lp* lp, int j) noexcept nogil
