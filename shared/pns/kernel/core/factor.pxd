cimport cython

from pns.kernel.core.lp cimport Etas, Lp, Sparse

@cython.locals(entries=int)
cdef int factorise(Lp* lp) except -1 nogil
cdef void forward(Lp* lp, double* v, double tiny) noexcept nogil
cdef void backward(Lp* lp, double* v, double tiny) noexcept nogil
cdef void solve_column(Lp* lp, int j) noexcept nogil
cdef void solve_column_and_rho(Lp* lp, int j) noexcept nogil
cdef void solve_row(Lp* lp, int r) noexcept nogil
@cython.locals(to=int)
cdef int add_update(Lp* lp, int r) except -1 nogil

cdef int _take_singletons(Lp* lp, int count) except -1 nogil
@cython.locals(count=int)
cdef int _eliminate(Lp* lp, int j, int first) except -1 nogil
@cython.locals(to=int)
cdef int _add_eta(Lp* lp, Etas* etas, Sparse* source, int k, int row, double pivot) except -1 nogil
cdef void _close_eta(Etas* etas, int end, int row, double pivot) noexcept nogil
